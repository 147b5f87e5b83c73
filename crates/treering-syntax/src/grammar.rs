//! A language's table, turned into arrays for one DAG.

use treering_dag::{Dag, Kind, Role};

use crate::Language;
use crate::repair::Repairs;
use crate::variant::Variant;

/// What a tree-sitter symbol becomes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// A node with the grammar's children.
    Tree,
    /// Nothing itself: its children stand in its parent.
    Inlined,
    /// A leaf, labelled with its text.
    Atom,
    /// The same, without the white space that ends it.
    Trimmed,
    /// A trimmed leaf that may stand anywhere.
    Comment,
    /// Layout, unless its parent keeps it.
    Silent,
}

#[derive(Clone)]
pub(crate) struct Symbol {
    pub kind: Kind,
    pub role: Role,
    pub form: Form,
    pub keeps_all: bool,
    pub is_sparse: bool,
    /// Silent symbols that count below this one.
    pub keeps: Vec<u16>,
    /// Fields, and the kinds that wrap them.
    pub wraps: Vec<(u16, Kind)>,
    /// What it is instead, at some sites.
    pub variants: Vec<(&'static Variant, Self)>,
}

/// How the reduced parse treats a kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cutting {
    /// The shortest item, if this is a list.
    pub placeholder: Option<&'static str>,
    /// The shortest head, if its head can be cut.
    pub head: Option<&'static str>,
    pub comment: bool,
    pub anchor: bool,
    pub closed: bool,
    /// The index of the family that it is an item of, and of the one that it is a list of.
    pub family: Option<u8>,
    pub holds: Option<u8>,
}

pub(crate) struct Grammar {
    pub language: &'static Language,
    pub is_dialect: bool,
    pub parser: tree_sitter::Parser,
    /// Compiled when the first file has an error.
    pub repairs: Option<Repairs>,
    /// By tree-sitter's number, then one more for `ERROR`.
    symbols: Vec<Symbol>,
    cutting: Vec<Cutting>,
    /// Text that the grammar made no node of.
    pub token: Kind,
    /// A token that the grammar expected and did not find.
    pub missing: Kind,
    pub block_comment: Option<Kind>,
    pub line_comment: Option<Kind>,
}

impl Grammar {
    pub(crate) fn new(dag: &Dag, language: &'static Language, is_dialect: bool) -> Self {
        let grammar =
            language.dialect.as_ref().filter(|_| is_dialect).map_or(language.grammar, |dialect| dialect.grammar)();
        let register = |namespace: &str, name: &str, variant| {
            dag.kind(namespace, name, language.traits(name, variant))
                .expect("the grammars have far fewer kinds than a DAG holds")
        };
        let kind = |name: &str| register(language.name, name, None);
        let plain = |name: &str, form| {
            let (kind, (keeps_all, keeps, wraps, variants)) = (kind(name), Default::default());
            Symbol {
                kind,
                role: dag.kind_info(kind).traits.role,
                form,
                keeps_all,
                is_sparse: false,
                keeps,
                wraps,
                variants,
            }
        };
        let symbol = |id: u16| {
            let name = grammar.node_kind_for_id(id).unwrap_or_default();
            if !grammar.node_kind_is_named(id) {
                let form = if language.silent.contains(&name) { Form::Silent } else { Form::Atom };
                // One kind for all keywords and one for all operators makes a change of either an update.
                return plain(if name.contains(char::is_alphabetic) { "keyword" } else { "operator" }, form);
            }
            if language.comments.contains(&name) {
                return plain(name, Form::Comment);
            }
            if language.atoms.iter().any(|(atom, _)| *atom == name) {
                return plain(name, if language.trimmed.contains(&name) { Form::Trimmed } else { Form::Atom });
            }
            if language.layout.contains(&name) {
                return plain(name, Form::Silent);
            }
            let kept = language.kept.iter().filter(|(parent, _)| *parent == name);
            let wrapped = language.wrapped.iter().filter(|(parent, ..)| *parent == name);
            Symbol {
                keeps_all: kept.clone().any(|(_, token)| *token == "*"),
                is_sparse: language.sparse.contains(&name),
                keeps: kept.map(|(_, token)| grammar.id_for_node_kind(token, false)).collect(),
                wraps: wrapped
                    .filter_map(|(_, field, wrapper)| Some((grammar.field_id_for_name(field)?.get(), kind(wrapper))))
                    .collect(),
                ..plain(name, if language.inlined.contains(&name) { Form::Inlined } else { Form::Tree })
            }
        };
        let with_variants = |id: u16| {
            let (usual, name) = (symbol(id), grammar.node_kind_for_id(id).unwrap_or_default());
            let variants = language
                .variants
                .iter()
                .filter(|variant| grammar.node_kind_is_named(id) && variant.kinds.contains(&name));
            let variants = variants.map(|variant| {
                let kind = register(&variant.namespace(language.name), name, Some(variant.role));
                let form = if variant.role == Role::Name { Form::Atom } else { usual.form };
                (variant, Symbol { kind, role: variant.role, form, ..usual.clone() })
            });
            Symbol { variants: variants.collect(), ..usual }
        };
        let mut symbols: Vec<_> = (0..grammar.node_kind_count() as u16).map(with_variants).collect();
        symbols.push(Symbol { keeps_all: true, ..plain("ERROR", Form::Tree) });

        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&grammar).expect("the grammar crates are pinned to versions that tree-sitter reads");
        Self {
            language,
            is_dialect,
            parser,
            repairs: None,
            symbols,
            cutting: cutting(language, kind),
            token: kind("token"),
            missing: kind("MISSING"),
            block_comment: language.cuts.block_comment.map(kind),
            line_comment: language.cuts.line_comment.map(kind),
        }
    }

    #[inline]
    pub(crate) fn symbol(&self, id: u16) -> &Symbol {
        &self.symbols[usize::from(id).min(self.symbols.len() - 1)]
    }

    #[inline]
    pub(crate) fn cutting(&self, kind: Kind) -> Cutting {
        self.cutting.get(kind.index()).copied().unwrap_or_default()
    }
}

fn cutting(language: &Language, kind: impl Fn(&str) -> Kind) -> Vec<Cutting> {
    let mut table = Vec::new();
    let mut set = |name: &str, change: &dyn Fn(&mut Cutting)| {
        let index = kind(name).index();
        table.resize(table.len().max(index + 1), Cutting::default());
        change(&mut table[index]);
    };
    let facts = &language.cuts;
    facts.lists.iter().for_each(|(list, item)| set(list, &|cutting| cutting.placeholder = Some(item)));
    facts.heads.iter().for_each(|(name, head)| set(name, &|cutting| cutting.head = Some(head)));
    language.comments.iter().for_each(|name| set(name, &|cutting| cutting.comment = true));
    facts.anchors.iter().for_each(|name| set(name, &|cutting| cutting.anchor = true));
    facts.closed.iter().for_each(|name| set(name, &|cutting| cutting.closed = true));
    for (index, family) in (0..).zip(facts.families) {
        family.items.iter().for_each(|name| set(name, &|cutting| cutting.family = Some(index)));
        family.lists.iter().for_each(|name| set(name, &|cutting| cutting.holds = Some(index)));
    }
    table
}
