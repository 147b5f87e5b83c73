//! A language's table, turned into arrays for one DAG.

use std::cell::{Cell, OnceCell, RefCell};

use treering_dag::{Dag, Kind, Notes, Role};

use crate::Language;
use crate::groups::Grouping;
use crate::lr::{Driver, Outcome, Runtime, Tables};
use crate::repair::Repairs;
use crate::tree::Tree;
use crate::variant::{Form, Variant, variant};

#[derive(Clone)]
pub(crate) struct Symbol {
    /// The grammar's name for it.
    pub name: Box<str>,
    pub kind: Kind,
    pub role: Role,
    pub form: Form,
    pub keeps_all: bool,
    pub is_sparse: bool,
    /// Its index among the lists whose items are parsed one by one.
    pub list: Option<u8>,
    /// The kind of the running text in which its children stand.
    pub text: Option<Kind>,
    /// Silent symbols that count below this one.
    pub keeps: Vec<u16>,
    /// Fields, and the kinds that wrap them.
    pub wraps: Vec<(u16, Kind)>,
    /// The kind that is put around it.
    pub wrapper: Option<Kind>,
    pub grouping: Option<Box<Grouping>>,
    /// Whether it belongs to the item before it.
    pub is_trailing: bool,
    /// Whether it may be an expression that stands as a statement.
    pub may_be_statement: bool,
    /// What it is instead, at some sites.
    pub variants: Vec<(&'static Variant, Self)>,
}

pub(crate) struct Grammar {
    pub language: &'static Language,
    pub is_dialect: bool,
    runtime: RefCell<Runtime>,
    tables: &'static Tables,
    driver: RefCell<Driver>,
    /// The most parser steps for each byte.
    work: u32,
    /// The bytes that it was given to parse.
    pub parsed: Cell<u64>,
    /// Compiled when the first file has an error.
    repairs: OnceCell<Repairs>,
    /// By tree-sitter's number, then one more for `ERROR`.
    symbols: Vec<Symbol>,
    /// The kinds that its table lists as comments.
    pub comments: Vec<Kind>,
    /// Text that the grammar made no node of.
    pub token: Kind,
    /// A line of such tokens.
    pub tokens: Kind,
    pub error: Kind,
    /// What is put around an expression that stands as a statement.
    pub statement: Option<Kind>,
    /// A token that the grammar expected and did not find.
    pub missing: Kind,
}

impl Grammar {
    pub(crate) fn new(dag: &Dag, language: &'static Language, is_dialect: bool, work: u32) -> Self {
        let grammar =
            language.dialect.as_ref().filter(|_| is_dialect).map_or(language.grammar, |dialect| dialect.grammar)();
        let register = |namespace: &str, name: &str, variant| {
            let name = language.renamed.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| new);
            dag.kind(namespace, name, language.traits(name, variant)).expect(FEW_KINDS)
        };
        let kind = |name: &str| register(language.name, name, None);
        let plain = |name: &str, form| {
            let (kind, (keeps_all, keeps, wraps, variants)) = (kind(name), Default::default());
            Symbol {
                name: name.into(),
                list: None,
                text: None,
                kind,
                role: dag.kind_info(kind).traits.role,
                form,
                keeps_all,
                is_sparse: false,
                keeps,
                wraps,
                wrapper: None,
                grouping: None,
                is_trailing: language.trailing.contains(&name),
                may_be_statement: false,
                variants,
            }
        };
        let symbol = |id: u16| {
            let name = grammar.node_kind_for_id(id).unwrap_or_default();
            if !grammar.node_kind_is_named(id) {
                let form = if language.silent.contains(&name) { Form::Silent } else { Form::Atom };
                return plain(token_kind(name), form);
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
            let grouping = language.groups.iter().find(|group| group.parents.contains(&name)).map(|group| {
                Grouping::new(group, &grammar, kind(group.kind), language.traits(group.kind, None).role).into()
            });
            Symbol {
                grouping,
                keeps_all: kept.clone().any(|(_, token)| *token == "*"),
                list: (0..)
                    .zip(language.pieces.map_or(&[][..], |facts| facts.lists))
                    .find(|(_, list)| list.kinds.contains(&name))
                    .map(|(at, _)| at),
                text: language.markup.filter(|(kinds, _)| kinds.contains(&name)).map(|(_, text)| kind(text)),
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
            let is_token = !grammar.node_kind_is_named(id);
            // A token and a kind may have one name, as `string` does, so a table writes tokens in quotes.
            let listed = if is_token { format!("'{name}'") } else { name.into() };
            let settled = |symbol: Symbol| {
                let is_whole = matches!(symbol.form, Form::Tree | Form::Atom) && !is_token && !symbol.is_trailing;
                let is_value = matches!(symbol.role, Role::Other | Role::Name | Role::Function);
                Symbol { may_be_statement: language.statement.is_some() && is_whole && is_value, ..symbol }
            };
            let variants =
                language.variants.iter().filter(|variant| variant.kinds.contains(&&*listed)).map(|variant| {
                    let kind = match variant.name {
                        Some(own) => called(dag, language, own, variant),
                        None => {
                            let name = if is_token { token_kind(name) } else { name };
                            register(&variant.namespace(language.name), name, Some(variant))
                        }
                    };
                    let form = variant.form.unwrap_or(if is_token { Form::Atom } else { usual.form });
                    let keeps_all = usual.keeps_all && !variant.is_bare;
                    let wrapper = variant.wrapper.map(|(name, role)| named(dag, language, name, role));
                    (variant, settled(Symbol { kind, role: variant.role, form, keeps_all, wrapper, ..usual.clone() }))
                });
            let variants = variants.collect();
            settled(Symbol { variants, ..usual })
        };
        let mut symbols: Vec<_> = (0..grammar.node_kind_count() as u16).map(with_variants).collect();
        symbols.push(Symbol { keeps_all: true, ..plain("ERROR", Form::Tree) });

        let with_role = |name, role| named(dag, language, name, role);
        let tables = Tables::of(&grammar);
        Self {
            language,
            is_dialect,
            runtime: Runtime::new(tables).into(),
            tables,
            driver: Driver::new(tables).into(),
            work,
            parsed: Cell::new(0),
            repairs: OnceCell::new(),
            symbols,
            comments: language.comments.iter().map(|name| kind(name)).collect(),
            token: if language.pieces.is_some() { with_role("token", Role::Loose) } else { kind("token") },
            tokens: with_role("tokens", Role::Statement),
            error: kind("ERROR"),
            statement: language.statement.map(|(name, _)| kind(name)),
            missing: kind("MISSING"),
        }
    }

    /// The kind with this name and role, for a node that the grammar did not make.
    pub(crate) fn named(&self, dag: &Dag, name: &str, role: Role) -> Kind {
        named(dag, self.language, name, role)
    }

    pub(crate) fn repairs(&self) -> &Repairs {
        self.repairs.get_or_init(|| Repairs::new(self.language.repairs))
    }

    /// Parses within the budget, which counts steps so that every machine agrees.
    pub(crate) fn run(&self, text: &[u8]) -> Option<Tree> {
        match self.drive(text) {
            Outcome::Sound(tree) => Some(tree),
            Outcome::Flawed | Outcome::Undecided => self.run_with(text, false),
        }
    }

    /// The same for a tree without errors. It gives up at the first.
    pub(crate) fn run_sound(&self, text: &[u8]) -> Option<Tree> {
        match self.drive(text) {
            Outcome::Sound(tree) => Some(tree),
            Outcome::Flawed => None,
            Outcome::Undecided => self.run_with(text, true),
        }
    }

    fn steps(&self, text: &[u8]) -> u64 {
        u64::from(self.work) * (text.len() as u64 + 10_000)
    }

    fn drive(&self, text: &[u8]) -> Outcome {
        self.parsed.set(self.parsed.get() + text.len() as u64);
        self.driver.borrow_mut().parse(text, self.steps(text))
    }

    /// Runs tree-sitter's own parser.
    fn run_with(&self, text: &[u8], stop_at_error: bool) -> Option<Tree> {
        let tree = self.runtime.borrow_mut().parse(text, self.steps(text), |state| stop_at_error && state.has_error());
        tree.filter(|tree| !(stop_at_error && tree.root_node().has_error())).map(|tree| Tree::of(&tree, self.tables))
    }

    #[inline]
    pub(crate) fn symbol(&self, id: u16) -> &Symbol {
        &self.symbols[usize::from(id).min(self.symbols.len() - 1)]
    }
}

const FEW_KINDS: &str = "the grammars have far fewer kinds than a DAG holds";

/// One kind for all keywords and one for all operators makes a change of either an update.
fn token_kind(token: &str) -> &'static str {
    if token.contains(char::is_alphabetic) { "keyword" } else { "operator" }
}

/// The kind of a variant that has a name of its own.
fn called(dag: &Dag, language: &Language, name: &str, variant: &Variant) -> Kind {
    if variant.spacing.is_none() && variant.notes == Notes::NONE {
        return named(dag, language, name, variant.role);
    }
    dag.kind(&variant.namespace(language.name), name, language.traits(name, Some(variant))).expect(FEW_KINDS)
}

fn named(dag: &Dag, language: &Language, name: &str, role: Role) -> Kind {
    let (usual, other) = (language.traits(name, None), variant(&[], role, |_| true));
    if usual.role == role {
        return dag.kind(language.name, name, usual).expect(FEW_KINDS);
    }
    dag.kind(&other.namespace(language.name), name, language.traits(name, Some(&other))).expect(FEW_KINDS)
}
