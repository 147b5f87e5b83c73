//! What holds of a language as a whole.

use treering_dag::{Node, Role};

use crate::variant::Names;

/// Where a type's members can be named with nothing before them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    /// Nowhere.
    Never,
    /// In the type, but not in its methods.
    Beside,
    /// In its methods too, and so can those that it inherits.
    Always,
}

/// What an assignment to a name declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assigning {
    /// Nothing.
    Nothing,
    /// A variable of its function.
    Local,
    /// At the top of a file, a variable that has no declaration yet.
    Global,
}

/// Where a name is seen.
#[derive(Clone)]
pub struct Scoping {
    /// Whether blocks and loops have a scope.
    pub block_scopes: bool,
    /// Where members need no receiver.
    pub members: Sight,
    /// Whether a call never means a variable, and a plain name never a function.
    pub calls_apart: bool,
    /// The same where a call may also mean a type, or a variable that plainly holds a function.
    pub calls_first: bool,
    /// Whether a name in a type never means a variable.
    pub types_apart: bool,
    /// The declarations that can be used above their place.
    pub hoisted: &'static [Role],
    /// Whether even a function's body sees only what is declared above it.
    pub reads_down: bool,
    /// Whether a declaration makes a new variable from its end on, which may hide another of its block.
    pub shadows: fn(Node<'_>) -> bool,
    /// Whether a declaration in a block is for its whole function.
    pub is_function_wide: fn(Node<'_>) -> bool,
    /// Whether a declaration in a function is for the whole file.
    pub is_file_wide: fn(Node<'_>) -> bool,
    /// Whether a type's constants are named in the scope around it.
    pub is_open: fn(Node<'_>) -> bool,
    /// Whether a statement takes the meaning from its names.
    pub unbinds: fn(Node<'_>) -> bool,
    /// What assigning to a name declares. Unless that is nothing, assigning to a member declares the member.
    pub assigning: Assigning,
    /// Whether a function with no name assigns to the variable around it, if there is one.
    pub assigns_outward: bool,
    /// Whether a name in a pattern is a constant if it starts with a capital.
    pub capitals_match: bool,
    /// The name of a method's receiver, where that is a parameter.
    pub own_name: &'static str,
    /// Whether a function has that parameter without listing it.
    pub has_self: fn(Node<'_>) -> bool,
    /// Whether the first parameter of every method is its receiver.
    pub takes_self: bool,
    /// The name of the type around a place.
    pub own_type: &'static str,
    /// The names that each call of a function with a `this` binds.
    pub call_names: Names,
    /// The names of constructors, beside that of their type.
    pub constructors: Names,
    /// Whether a parameter also declares a field.
    pub is_field: fn(Node<'_>) -> bool,
    /// What such a field's name lacks of the parameter's.
    pub sigil: &'static str,
    /// The parameter that a function has without listing it, such as `it`.
    pub unlisted: fn(Node<'_>) -> &'static str,
    /// Whether a method, or those in a node, are the type's own where that is apart from what its values have.
    pub is_static: fn(Node<'_>) -> bool,
    /// Whether a type is one with the others of its full name.
    pub is_partial: fn(Node<'_>) -> bool,
    /// The modifiers of a declaration for which each platform has its own.
    pub announcing: Names,
}

impl Scoping {
    pub(crate) const USUAL: Self = Self {
        block_scopes: true,
        members: Sight::Never,
        calls_apart: false,
        calls_first: false,
        types_apart: false,
        hoisted: &[Role::Type, Role::Method],
        reads_down: false,
        shadows: |_| false,
        is_function_wide: |_| false,
        is_file_wide: |_| false,
        is_open: |_| false,
        unbinds: |_| false,
        assigning: Assigning::Nothing,
        assigns_outward: false,
        capitals_match: false,
        own_name: "",
        has_self: |_| false,
        takes_self: false,
        own_type: "",
        call_names: &[],
        constructors: &[],
        is_field: |_| false,
        sigil: "",
        unlisted: |_| "",
        is_static: |_| false,
        is_partial: |_| false,
        announcing: &[],
    };
}

/// What type a value has.
#[derive(Clone)]
pub struct Typing {
    /// Source text that declares the best-known types of the standard library, as far as they pass values on.
    ///
    /// Members with two underscores at each end stand for syntax: `__item__` and `__key__` are what a loop gives, `__index__` is
    /// `a[0]`, `__await__` is `await a` or `a?`, and the members of `__deref__` can be named as if they were the type's own.
    pub prelude: &'static str,
    /// The type that all others extend.
    pub top: &'static str,
    /// The methods by which a type of the program does what `__deref__` does.
    pub derefs: Names,
    /// The type of a comparison.
    pub boolean: &'static str,
    /// The type that wins in a sum.
    pub string: &'static str,
    /// Lists of primitive types, of which each can stand for those after it.
    pub widenings: &'static [Names],
    /// Primitive types, each with the class that has its members.
    pub boxes: &'static [(&'static str, &'static str)],
    /// Words that stand where a type would, and leave it to the value.
    pub inferred: Names,
    /// Generic types from outside that are as good as their first argument.
    pub wrappers: Names,
    /// Members that are as good as what has them.
    pub transparent: Names,
    /// Functions from outside that make a type parameter.
    pub variables: Names,
    /// Annotations and modifiers that make a method read as a field.
    pub getters: Names,
    /// Annotations that leave a method without a receiver, and those that make that its type.
    pub statics: [Names; 2],
    /// Whether a declaration is what its annotations return for it.
    pub decorates: bool,
    /// Whether a string may stand for a type.
    pub quotes_types: bool,
    /// Whether a type can be passed on as a value, so that it is not taken for one of its values.
    pub types_are_values: bool,
    /// Whether all declarations of one name in a scope make one type.
    pub merges_types: bool,
    /// Whether any function has a `this`: what it is called on, or what it constructs.
    pub has_free_this: bool,
    /// The prelude's type of a parameter that gathers arguments. With none, that type is what is written.
    pub gathered: &'static str,
    /// Whether a value may come with a second one that says how it went.
    pub has_second_results: bool,
    /// Whether an array or a pointer is known only by its element's type.
    pub is_flat: bool,
    /// Whether a value fits a type by its members alone, or by a conversion that is not written.
    pub is_structural: bool,
    /// Whether types are mostly not written, so that a member is best known by its name.
    pub is_dynamic: bool,
    /// Members of the built-in types. After a value of no known type, they are not taken for the program's own.
    pub common_members: Names,
    /// Whether a call may leave out any argument.
    pub loose_calls: bool,
    /// Whether to name a method is to call it, and to assign to a member is to call `name=`.
    pub calls_bare: bool,
    /// What the name of an annotation's type may have at its end beyond what is written.
    pub annotation_ending: &'static str,
    /// The member of a type that makes a value of it.
    pub maker: &'static str,
    /// Whether a function that ends a call's arguments goes to the last parameter, and may have a `this` that this one gives it.
    pub has_trailing_functions: bool,
}

impl Typing {
    /// How else a use may spell a declaration's name.
    pub fn other_spellings(&self, name: &str) -> Vec<String> {
        let endings = [self.annotation_ending, if self.calls_bare { "=" } else { "" }];
        let shorter =
            endings.into_iter().filter_map(|ending| name.strip_suffix(ending).filter(|rest| rest.len() < name.len()));
        shorter.map(String::from).collect()
    }

    pub(crate) const USUAL: Self = Self {
        prelude: "",
        top: "",
        derefs: &[],
        boolean: "bool",
        string: "",
        widenings: &[],
        boxes: &[],
        inferred: &[],
        wrappers: &[],
        transparent: &[],
        variables: &[],
        getters: &[],
        statics: [&[]; 2],
        decorates: false,
        quotes_types: false,
        types_are_values: false,
        merges_types: false,
        has_free_this: false,
        gathered: "",
        has_second_results: false,
        is_flat: false,
        is_structural: false,
        is_dynamic: false,
        common_members: &[],
        loose_calls: false,
        calls_bare: false,
        annotation_ending: "",
        maker: "",
        has_trailing_functions: false,
    };
}

/// How a name leads to another file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ModuleSystem {
    /// A file declares its package, and is named after its public type.
    Packages,
    /// All files declare into one tree of namespaces.
    Global,
    /// The same with no includes: every file sees what any other declares, by its full name.
    Named,
    /// A folder is a package, which a path in quotes names.
    Folders,
    /// A file is a module, which dots name from a root or from the file.
    Dotted,
    /// A file is a module, which a path names from the file or from a package.
    Paths,
    /// A file is a module that its parent declares.
    Tree,
}

/// How files find each other.
#[derive(Clone)]
pub struct Modules {
    /// The way in general.
    pub system: ModuleSystem,
    /// The files that stand for their folder, without their extension.
    pub unnamed: Names,
    /// The file that names a package, and the word in it that the name follows.
    pub manifest: [&'static str; 2],
    /// The words for the own module, its parent and the root.
    pub relatives: [&'static str; 3],
    /// Names that every file has for its own module. To assign to the last as a member says what the module is.
    pub own_names: Names,
    /// The modifier that gives a declaration a second name for other files.
    pub default: &'static str,
    /// Whether a declaration at the top of a file is seen in all files with no import.
    pub is_shared: fn(Node<'_>) -> bool,
    /// Whether a file at this path is built on Linux with no options.
    pub is_usual: fn(&str, Node<'_>) -> bool,
    /// Whether the condition of a region or an annotation holds in such a build, if that is plain to see.
    pub holds: fn(Node<'_>) -> Option<bool>,
    /// Whether a name that a file does not declare may be one that another file has assigned to.
    pub has_globals: bool,
    /// Whether a file that declares its package sees the packages around that.
    pub sees_outer: bool,
    /// The namespace of the standard library.
    pub standard: &'static str,
    /// Languages that may use each other's files have the same.
    pub family: &'static str,
}

impl Modules {
    pub(crate) const USUAL: Self = Self {
        system: ModuleSystem::Global,
        unnamed: &[],
        manifest: [""; 2],
        relatives: [""; 3],
        own_names: &[],
        default: "",
        is_shared: |_| false,
        is_usual: |_, _| true,
        holds: |_| None,
        has_globals: false,
        sees_outer: false,
        standard: "",
        family: "",
    };

    /// Whether all files declare into one tree of namespaces.
    pub fn is_one_tree(&self) -> bool {
        matches!(self.system, ModuleSystem::Global | ModuleSystem::Named)
    }

    /// Whether a file's path, and no declaration in it, gives its module a name.
    pub fn go_by_path(&self) -> bool {
        matches!(self.system, ModuleSystem::Dotted | ModuleSystem::Paths | ModuleSystem::Tree)
    }
}

/// Who can reach a declaration, from the fewest to all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visibility {
    /// Only its type, function or file.
    Private,
    /// Other files of its package, crate or repository, and no client.
    Package,
    /// A client that extends its type.
    Protected,
    /// Any client.
    Public,
}

impl Visibility {
    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        ["private", "package", "protected", "public"][self as usize]
    }
}

/// What is public, deprecated or a test.
#[derive(Clone)]
pub struct Conventions {
    /// The modifiers and sections that say who can reach a declaration. One that ends in a bracket stands for all that start so.
    pub modifiers: &'static [(&'static str, Visibility)],
    /// Whether they also stand alone, for the members below them.
    pub has_sections: bool,
    /// Whether a field has code that runs when it is read or written.
    pub is_computed: fn(Node<'_>) -> bool,
    /// The visibility of a declaration with none of them, given its name and the type around it.
    pub unwritten: fn(declaration: Node<'_>, name: &str, owner: Option<Node<'_>>) -> Visibility,
    /// Whether a node that is no declaration keeps all in it to its file.
    pub hides: fn(Node<'_>) -> bool,
    /// Whether a declaration in the file at a path is for that file alone, whatever its modifiers say.
    pub stays_in: fn(&str, Node<'_>) -> bool,
    /// Whether a folder or a file with this name is not for clients.
    pub is_hidden: fn(&str) -> bool,
    /// The variable that lists what a file offers.
    pub offers: &'static str,
    /// How the comments start that document what stands below them. With none, all do.
    pub doc_marks: Names,
    /// Parts of the annotations that offer a declaration to all.
    pub exporters: Names,
    /// Parts of the annotations and doc comments that mark a declaration as deprecated.
    pub deprecations: Names,
    /// Parts of the annotations that mark a test, or code that only tests have.
    pub tests: Names,
    /// The modifiers that say something else than who can reach a declaration.
    pub qualities: Names,
    /// The modifiers and annotations that a compiler checks, and that change nothing at run time.
    pub inert: Names,
    /// The methods and functions that do the work of a loop.
    pub pipelines: Names,
}

impl Conventions {
    pub(crate) const USUAL: Self = Self {
        modifiers: &[
            ("public", Visibility::Public),
            ("protected", Visibility::Protected),
            ("private", Visibility::Private),
        ],
        has_sections: false,
        is_computed: |_| false,
        unwritten: |_, _, _| Visibility::Public,
        hides: |_| false,
        stays_in: |_, _| false,
        is_hidden: |_| false,
        offers: "",
        doc_marks: &[],
        exporters: &[],
        deprecations: &["@deprecated"],
        tests: &[],
        qualities: &[],
        inert: &[],
        pipelines: &[],
    };
}

/// What a merge may repeat or reorder.
#[derive(Clone)]
pub struct Merging {
    /// Whether a declaration forbids to write to its variables.
    pub is_fixed: fn(Node<'_>) -> bool,
    /// Where that also holds for a value's parts: the well-known methods that write to it.
    pub mutators: Names,
    /// Whether overloads must differ in more than their type arguments.
    pub erases: bool,
    /// Whether two functions clash if their names differ only in capitals.
    pub ignores_case: bool,
    /// Names that may be declared again.
    pub repeatable_names: Names,
    /// Parts of the annotations that tell declarations of one name apart.
    pub conditions: Names,
    /// Parts of those that let a name be repeated freely.
    pub repeaters: Names,
    /// Whether a field of a list, or a constant, gets its meaning from its position.
    pub is_positional: fn(list: Node<'_>, field: Node<'_>) -> bool,
    /// Whether a file may rely on those positions in the type of this name.
    pub is_counted: fn(file: Node<'_>, name: &[u8]) -> bool,
    /// Whether an import or a local variable that nothing uses is an error.
    pub needs_use: bool,
    /// The words that let an imported name stand only in types.
    pub only_types: Names,
    /// Whether a type's constants must have different values, although its kind does not say so.
    pub is_enum: fn(Node<'_>) -> bool,
    /// Kinds that must stand first in their list, in this order. What documents a list from inside stands before them.
    pub(crate) firsts: Names,
}

impl Merging {
    pub(crate) const USUAL: Self = Self {
        is_fixed: |_| false,
        mutators: &[],
        erases: false,
        ignores_case: false,
        repeatable_names: &["_"],
        conditions: &[],
        repeaters: &[],
        is_positional: |_, _| false,
        is_counted: |_, _| true,
        needs_use: false,
        only_types: &[],
        is_enum: |_| false,
        firsts: &[],
    };

    /// The lower it is, the earlier an item must stand in its list. Most items have none.
    pub fn rank(&self, item: Node<'_>) -> Option<usize> {
        self.firsts.iter().position(|kind| *kind == &*item.info().name)
    }
}
