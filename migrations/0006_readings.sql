-- A reading is the set of language tables that made some of a repository's trees. Each repository
-- numbers its own. `_repos.scope` has the versions of the current one.
ALTER TABLE _repos ADD COLUMN reading INTEGER NOT NULL DEFAULT 0;
ALTER TABLE _commits ADD COLUMN reading INTEGER NOT NULL DEFAULT 0;

-- The earlier readings. They stay for as long as any commit has one of them.
CREATE TABLE _readings (
    repo_id  INTEGER NOT NULL,
    reading  INTEGER NOT NULL,
    -- JSON: each language's version.
    grammars TEXT NOT NULL,
    -- Whether a summary has told of it.
    reported INTEGER NOT NULL,
    PRIMARY KEY (repo_id, reading)
) WITHOUT ROWID;

CREATE VIEW earlier_readings AS
SELECT r.name AS repo, c.sha, e.grammars
FROM _readings e
JOIN _repos r ON r.id = e.repo_id
JOIN _commits c ON c.repo_id = e.repo_id AND c.reading = e.reading;

-- While there are earlier readings, `key` and `rank` hold across all of them, and these two hold
-- what they would be with the row's own reading alone.
ALTER TABLE _declarations ADD COLUMN reading INTEGER NOT NULL DEFAULT 0;
ALTER TABLE _declarations ADD COLUMN own_key TEXT;
ALTER TABLE _declarations ADD COLUMN own_rank INTEGER;
CREATE INDEX _declarations_by_own_key ON _declarations (own_key) WHERE own_key IS NOT NULL;

-- SQLite cannot change a key, so three tables are made again.
CREATE TABLE _copy AS SELECT *, 0 FROM _sources;
DROP TABLE _sources;
CREATE TABLE _sources (
    blob       TEXT NOT NULL,
    repo_id    INTEGER NOT NULL,
    language   TEXT NOT NULL,
    root       INTEGER NOT NULL,
    -- Null for UTF-8.
    encoding   TEXT,
    error_line INTEGER,
    reading    INTEGER NOT NULL,
    PRIMARY KEY (blob, repo_id, language, reading)
) WITHOUT ROWID;
INSERT INTO _sources SELECT * FROM _copy;
DROP TABLE _copy;

CREATE TABLE _copy AS SELECT *, 0 FROM _outlines;
DROP TABLE _outlines;
CREATE TABLE _outlines (
    path_id      INTEGER NOT NULL,
    blob         TEXT NOT NULL,
    repo_id      INTEGER NOT NULL,
    declarations BLOB NOT NULL,
    reading      INTEGER NOT NULL,
    PRIMARY KEY (path_id, blob, repo_id, reading)
) WITHOUT ROWID;
INSERT INTO _outlines SELECT * FROM _copy;
DROP TABLE _copy;

-- A kind's traits are its role and its spacing. With them a stored tree needs no language table.
CREATE TABLE _copy AS
SELECT id, language, name, substr(language, 1, instr(language || '/', '/') - 1) AS base,
       nullif(substr(language, instr(language || '/', '/') + 1), '') AS variant
FROM _kinds;
DROP TABLE _kinds;
CREATE TABLE _kinds (
    id       INTEGER PRIMARY KEY,
    language TEXT NOT NULL,
    name     TEXT NOT NULL,
    traits   TEXT NOT NULL,
    UNIQUE (language, name, traits)
);

-- The traits that kinds had up to format 5.
WITH roles (languages, word, names) AS (VALUES
    ('c cpp', 'type', 'namespace_definition type_definition alias_declaration concept_definition'),
    ('c cpp', 'method', 'function_definition preproc_function_def'),
    ('c cpp', 'field', 'field_declaration enumerator preproc_def'),
    ('c cpp', 'members', 'translation_unit declaration_list field_declaration_list enumerator_list'),
    ('c cpp', 'members', 'linkage_specification template_declaration'),
    ('c cpp', 'import', 'preproc_include using_declaration'),
    ('c cpp', 'statement', 'expression_statement declaration if_statement switch_statement labeled_statement'),
    ('c cpp', 'statement', 'case_statement try_statement static_assert_declaration'),
    ('c cpp', 'jump', 'return_statement break_statement continue_statement goto_statement throw_statement'),
    ('c cpp', 'jump', 'co_return_statement'),
    ('c cpp', 'loop', 'for_statement for_range_loop while_statement do_statement'),
    ('c cpp', 'block', 'compound_statement'),
    ('c cpp', 'clause', 'else_clause catch_clause preproc_if preproc_ifdef preproc_else preproc_elif'),
    ('c cpp', 'clause', 'preproc_elifdef'),
    ('c cpp', 'name', 'identifier field_identifier namespace_identifier operator_name destructor_name'),
    ('c cpp', 'typename', 'type_identifier primitive_type sized_type_specifier template_type'),
    ('c cpp', 'declarator', 'init_declarator function_declarator pointer_declarator reference_declarator'),
    ('c cpp', 'declarator', 'array_declarator parenthesized_declarator attributed_declarator'),
    ('c cpp', 'parameters', 'parameter_list preproc_params'),
    ('c cpp', 'arguments', 'argument_list'),
    ('c cpp', 'modifiers', 'storage_class_specifier virtual_specifier explicit_function_specifier'),
    ('c cpp', 'annotation', 'attribute_declaration attribute_specifier'),
    ('c cpp', 'comment', 'comment'),
    ('go', 'method', 'function_declaration method_declaration method_elem'),
    ('go', 'field', 'field_declaration'),
    ('go', 'members', 'source_file import_declaration field_declaration_list'),
    ('go', 'package', 'package_clause'),
    ('go', 'import', 'import_spec'),
    ('go', 'statement', 'expression_statement assignment_statement short_var_declaration inc_statement'),
    ('go', 'statement', 'dec_statement send_statement go_statement defer_statement if_statement'),
    ('go', 'statement', 'expression_switch_statement type_switch_statement select_statement labeled_statement'),
    ('go', 'statement', 'var_declaration const_declaration type_declaration'),
    ('go', 'jump', 'return_statement break_statement continue_statement goto_statement fallthrough_statement'),
    ('go', 'loop', 'for_statement'),
    ('go', 'block', 'block'),
    ('go', 'clause', 'expression_case type_case communication_case default_case'),
    ('go', 'name', 'identifier field_identifier'),
    ('go', 'typename', 'type_identifier pointer_type slice_type map_type qualified_type generic_type'),
    ('go', 'parameters', 'parameter_list'),
    ('go', 'arguments', 'argument_list'),
    ('go', 'comment', 'comment'),
    ('java', 'type', 'class_declaration interface_declaration enum_declaration record_declaration'),
    ('java', 'type', 'annotation_type_declaration'),
    ('java', 'method', 'method_declaration annotation_type_element_declaration'),
    ('java', 'constructor', 'constructor_declaration compact_constructor_declaration'),
    ('java', 'field', 'field_declaration constant_declaration enum_constant'),
    ('java', 'initializer', 'static_initializer'),
    ('java', 'members', 'program class_body interface_body enum_body enum_body_declarations annotation_type_body'),
    ('java', 'package', 'package_declaration'),
    ('java', 'import', 'import_declaration'),
    ('java', 'statement', 'expression_statement local_variable_declaration if_statement try_statement'),
    ('java', 'statement', 'try_with_resources_statement switch_expression switch_label synchronized_statement'),
    ('java', 'statement', 'labeled_statement assert_statement explicit_constructor_invocation'),
    ('java', 'jump', 'return_statement throw_statement break_statement continue_statement yield_statement'),
    ('java', 'loop', 'for_statement enhanced_for_statement while_statement do_statement'),
    ('java', 'block', 'block constructor_body'),
    ('java', 'clause', 'catch_clause finally_clause switch_block switch_block_statement_group switch_rule'),
    ('java', 'name', 'identifier'),
    ('java', 'typename', 'type_identifier'),
    ('java', 'declarator', 'variable_declarator'),
    ('java', 'parameters', 'formal_parameters'),
    ('java', 'arguments', 'argument_list'),
    ('java', 'modifiers', 'modifiers'),
    ('java', 'annotation', 'annotation marker_annotation'),
    ('java', 'comment', 'line_comment block_comment'),
    ('javascript typescript', 'type', 'class_declaration abstract_class_declaration interface_declaration'),
    ('javascript typescript', 'type', 'enum_declaration type_alias_declaration internal_module module'),
    ('javascript typescript', 'method', 'function_declaration generator_function_declaration function_signature'),
    ('javascript typescript', 'method', 'method_definition method_signature abstract_method_signature'),
    ('javascript typescript', 'field', 'field_definition public_field_definition property_signature'),
    ('javascript typescript', 'field', 'enum_assignment'),
    ('javascript typescript', 'initializer', 'class_static_block'),
    ('javascript typescript', 'members', 'program class_body interface_body enum_body export_statement'),
    ('javascript typescript', 'members', 'ambient_declaration'),
    ('javascript typescript', 'import', 'import_statement'),
    ('javascript typescript', 'statement', 'expression_statement lexical_declaration variable_declaration'),
    ('javascript typescript', 'statement', 'if_statement switch_statement try_statement labeled_statement'),
    ('javascript typescript', 'statement', 'with_statement debugger_statement using_declaration'),
    ('javascript typescript', 'jump', 'return_statement throw_statement break_statement continue_statement'),
    ('javascript typescript', 'loop', 'for_statement for_in_statement while_statement do_statement'),
    ('javascript typescript', 'block', 'statement_block'),
    ('javascript typescript', 'clause', 'else_clause catch_clause finally_clause switch_body switch_case'),
    ('javascript typescript', 'clause', 'switch_default'),
    ('javascript typescript', 'name', 'identifier property_identifier private_property_identifier'),
    ('javascript typescript', 'name', 'shorthand_property_identifier'),
    ('javascript typescript', 'typename', 'type_identifier type_annotation predefined_type'),
    ('javascript typescript', 'declarator', 'variable_declarator assignment_pattern required_parameter'),
    ('javascript typescript', 'declarator', 'optional_parameter'),
    ('javascript typescript', 'parameters', 'formal_parameters'),
    ('javascript typescript', 'arguments', 'arguments'),
    ('javascript typescript', 'modifiers', 'accessibility_modifier override_modifier'),
    ('javascript typescript', 'annotation', 'decorator'),
    ('javascript typescript', 'comment', 'comment html_comment hash_bang_line'),
    ('lua', 'method', 'function_declaration'),
    ('lua', 'members', 'chunk'),
    ('lua', 'statement', 'assignment_statement variable_declaration if_statement do_statement label_statement'),
    ('lua', 'jump', 'return_statement break_statement goto_statement'),
    ('lua', 'loop', 'for_statement while_statement repeat_statement'),
    ('lua', 'block', 'block'),
    ('lua', 'clause', 'elseif_statement else_statement'),
    ('lua', 'name', 'identifier'),
    ('lua', 'parameters', 'parameters'),
    ('lua', 'arguments', 'arguments'),
    ('lua', 'comment', 'comment hash_bang_line'),
    ('python', 'type', 'class_definition'),
    ('python', 'method', 'function_definition'),
    ('python', 'members', 'module'),
    ('python', 'import', 'import_statement import_from_statement future_import_statement'),
    ('python', 'statement', 'expression_statement if_statement try_statement with_statement match_statement'),
    ('python', 'statement', 'assert_statement delete_statement pass_statement global_statement nonlocal_statement'),
    ('python', 'statement', 'print_statement exec_statement type_alias_statement'),
    ('python', 'jump', 'return_statement raise_statement break_statement continue_statement'),
    ('python', 'loop', 'for_statement while_statement'),
    ('python', 'block', 'block'),
    ('python', 'clause', 'elif_clause else_clause except_clause finally_clause case_clause'),
    ('python', 'name', 'identifier'),
    ('python', 'typename', 'type'),
    ('python', 'declarator', 'default_parameter typed_default_parameter'),
    ('python', 'parameters', 'parameters'),
    ('python', 'arguments', 'argument_list'),
    ('python', 'annotation', 'decorator'),
    ('python', 'comment', 'comment'),
    ('rust', 'type', 'struct_item enum_item union_item trait_item impl_item mod_item'),
    ('rust', 'method', 'function_item function_signature_item macro_definition'),
    ('rust', 'field', 'field_declaration enum_variant const_item static_item type_item associated_type'),
    ('rust', 'members', 'source_file declaration_list field_declaration_list enum_variant_list'),
    ('rust', 'import', 'use_declaration extern_crate_declaration'),
    ('rust', 'statement', 'expression_statement let_declaration if_expression match_expression match_arm'),
    ('rust', 'loop', 'for_expression while_expression loop_expression'),
    ('rust', 'block', 'block'),
    ('rust', 'clause', 'else_clause match_block'),
    ('rust', 'name', 'identifier field_identifier'),
    ('rust', 'typename', 'type_identifier generic_type scoped_type_identifier reference_type primitive_type'),
    ('rust', 'parameters', 'parameters'),
    ('rust', 'arguments', 'arguments'),
    ('rust', 'modifiers', 'visibility_modifier function_modifiers mutable_specifier'),
    ('rust', 'annotation', 'attribute_item'),
    ('rust', 'comment', 'line_comment block_comment shebang')
), spacings (languages, word, names) AS (VALUES
    ('c cpp', 'margins', 'comment preproc_arg'),
    ('c cpp', 'lineends', 'string_literal raw_string_literal'),
    ('c cpp', 'exact', 'char_literal null storage_class_specifier access_specifier virtual_specifier'),
    ('c cpp', 'free', 'operator_name destructor_name'),
    ('go', 'margins', 'comment'),
    ('go', 'exact', 'interpreted_string_literal'),
    ('go', 'lineends', 'raw_string_literal'),
    ('java', 'margins', 'line_comment block_comment'),
    ('java', 'lineends', 'string_literal'),
    ('java', 'exact', 'integral_type floating_point_type asterisk requires_modifier'),
    ('java', 'free', 'dimensions'),
    ('javascript typescript', 'margins', 'comment html_comment hash_bang_line jsx_text'),
    ('javascript typescript', 'lineends', 'string template_string template_literal_type'),
    ('javascript typescript', 'exact', 'regex accessibility_modifier'),
    ('javascript typescript', 'free', 'predefined_type meta_property'),
    ('lua', 'margins', 'comment hash_bang_line'),
    ('lua', 'lineends', 'string'),
    ('python', 'margins', 'comment'),
    ('python', 'lineends', 'string'),
    ('python', 'free', 'import_prefix'),
    ('python', 'exact', 'wildcard_import'),
    ('rust', 'margins', 'line_comment block_comment shebang'),
    ('rust', 'lineends', 'string_literal raw_string_literal'),
    ('rust', 'exact', 'boolean_literal fragment_specifier'),
    ('rust', 'free', 'lifetime label visibility_modifier')
)
INSERT INTO _kinds
SELECT id, language, name,
       coalesce(variant, (SELECT word FROM roles WHERE instr(' ' || languages || ' ', ' ' || k.base || ' ') AND instr(' ' || names || ' ', ' ' || k.name || ' ')), 'other')
       || ' ' ||
       coalesce((SELECT word FROM spacings WHERE instr(' ' || languages || ' ', ' ' || k.base || ' ') AND instr(' ' || names || ' ', ' ' || k.name || ' ')),
                CASE WHEN language = '' THEN 'exact' WHEN variant = 'name' THEN 'free' ELSE 'lineends' END)
FROM _copy k;
DROP TABLE _copy;
