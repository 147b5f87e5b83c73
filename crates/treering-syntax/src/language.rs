//! The table of facts that makes a language.

use treering_dag::{Note, Notes, Role, Spacing, Traits};

use crate::groups::Group;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::PieceFacts;
use crate::repair::Repair;
use crate::rules::Rules;
use crate::variant::{Names, Test, Variant};

/// A programming language that treering can parse.
#[derive(Clone)]
pub struct Language {
    pub(crate) name: &'static str,
    pub(crate) extensions: Names,
    /// The whole names of its files that have no extension of its own.
    pub(crate) file_names: Names,
    /// What else it is called: by Linguist, and in a shebang line.
    pub(crate) aliases: Names,
    pub(crate) grammar: fn() -> tree_sitter::Language,
    pub(crate) dialect: Option<Dialect>,
    /// The grammar's version, then this table's. Raise it whenever the same text gives another tree.
    pub version: &'static str,
    /// The tables of earlier releases, oldest first. Their patches name places by those trees.
    pub earlier: &'static [&'static Self],
    pub(crate) comments: Names,
    /// Kinds that are one leaf, whatever the grammar sees inside.
    pub atoms: &'static [(&'static str, Spacing)],
    /// Atoms that run to the end of their line, white space and all.
    pub(crate) trimmed: Names,
    /// Kinds that are layout.
    pub(crate) layout: Names,
    /// Kinds whose children stand in their place.
    pub inlined: Names,
    /// Tokens that are layout, because their parent's kind implies them.
    pub(crate) silent: Names,
    /// The same for those of which the grammar makes no node.
    pub(crate) hidden: Names,
    /// The kinds of a line comment and of a block comment, where the grammar is not shown every one.
    pub(crate) hidden_comments: Option<[&'static str; 2]>,
    /// A parent and a silent token that counts there. `*` stands for every token.
    pub(crate) kept: &'static [(&'static str, &'static str)],
    /// Lists in which a comma with no item before it leaves a place empty, and so counts.
    pub(crate) sparse: Names,
    /// A parent, a field and the kind of a node to wrap it in, where only silent tokens tell its role.
    pub(crate) wrapped: &'static [(&'static str, &'static str, &'static str)],
    /// The nodes that the grammar lacks around several children.
    pub(crate) groups: &'static [Group],
    /// Where an expression is a statement with no node to say so: the kind that is put around it, and where.
    pub(crate) statement: Option<(&'static str, Test)>,
    /// Kinds that the grammar puts after the item that they belong to.
    pub(crate) trailing: Names,
    /// The kinds that play each role. Comments have theirs already.
    pub roles: &'static [(Role, Names)],
    pub(crate) notes: &'static [(Note, Names)],
    /// Kinds that go by the name of another, so that a change from one to the other is an update.
    pub(crate) renamed: &'static [(&'static str, &'static str)],
    /// Kinds whose children stand in running text, and the kind of that text. A space between two of them counts.
    pub(crate) markup: Option<(Names, &'static str)>,
    /// The first that holds decides a node's role.
    pub(crate) variants: &'static [Variant],
    pub(crate) repairs: &'static [Repair],
    /// Only the first tables have none, and give a whole file to the grammar whatever comes of it.
    pub(crate) pieces: Option<&'static PieceFacts>,
    /// Whether functions may share a name if their parameters differ.
    pub overloads: bool,
    /// Whether indentation makes the blocks, and a line's end ends a statement.
    pub indents: bool,
    /// The language whose files it also reads, so that one of those can be renamed into it.
    pub extends: Option<&'static str>,
    /// Whether it reads those with that language's table, since its own grammar cannot.
    pub(crate) falls_back: bool,
    /// How names are found, and where order counts.
    pub rules: Rules,
    /// How the pattern of a search is read.
    pub patterns: PatternFacts,
}

/// A second grammar with the same kinds. The text chooses, so that a tree does not depend on a path.
#[derive(Clone)]
pub(crate) struct Dialect {
    pub grammar: fn() -> tree_sitter::Language,
    /// It is used for a text with any of these, unless only the first grammar parses that.
    pub signs: Names,
}

impl Language {
    /// A table that says nothing yet.
    pub(crate) const fn new(name: &'static str, grammar: fn() -> tree_sitter::Language) -> Self {
        Self {
            name,
            extensions: &[],
            file_names: &[],
            aliases: &[],
            grammar,
            dialect: None,
            version: "",
            earlier: &[],
            comments: &[],
            atoms: &[],
            trimmed: &[],
            layout: &[],
            inlined: &[],
            silent: &[],
            hidden: &[],
            hidden_comments: None,
            kept: &[],
            sparse: &[],
            wrapped: &[],
            groups: &[],
            statement: None,
            trailing: &[],
            roles: &[],
            notes: &[],
            renamed: &[],
            markup: None,
            variants: &[],
            repairs: &[],
            pieces: None,
            overloads: false,
            indents: false,
            extends: None,
            falls_back: false,
            rules: Rules::USUAL,
            patterns: PatternFacts::PLAIN,
        }
    }

    /// Its name, in lower case.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The version of its grammar and of treering's rules for it.
    pub fn version(&self) -> &'static str {
        self.version
    }

    /// The names of the kinds in its grammar.
    pub fn kind_names(&self) -> Vec<String> {
        let grammar = (self.grammar)();
        let named = (0..grammar.node_kind_count() as u16).filter(|&id| grammar.node_kind_is_named(id));
        named.filter_map(|id| grammar.node_kind_for_id(id)).map(String::from).collect()
    }

    /// The table of that version, or the first if none is named. An unknown version gets the current one.
    pub fn at_version(&'static self, version: Option<&str>) -> &'static Self {
        self.earlier.iter().find(|table| version.is_none_or(|version| table.version == version)).unwrap_or(&self)
    }

    /// Whether a file of another language gets into this one by being written anew, so that the two trees share no kind.
    pub fn is_port_of(&self, other: &Self) -> bool {
        self.falls_back && self.extends == Some(other.name)
    }

    pub(crate) fn suggests_dialect(&self, text: &[u8]) -> bool {
        let mut signs = self.dialect.iter().flat_map(|dialect| dialect.signs);
        signs.any(|sign| memchr::memmem::find(text, sign.as_bytes()).is_some())
    }

    pub(crate) fn traits(&self, kind: &str, variant: Option<&Variant>) -> Traits {
        let mut roles = self.roles.iter().copied().chain([(Role::Comment, self.comments)]);
        let usual = || roles.find(|(_, kinds)| kinds.contains(&kind)).map(|(role, _)| role);
        let role = variant.map(|variant| variant.role).or_else(usual).unwrap_or_default();
        let spacing = match self.atoms.iter().find(|(name, _)| *name == kind) {
            Some(&(_, spacing)) => spacing,
            None if self.comments.contains(&kind) => Spacing::Margins,
            None if variant.is_some() && role == Role::Name => Spacing::Free,
            None => Spacing::LineEnds,
        };
        let nests = self.pieces.is_some() && matches!(role, Role::Type | Role::Method | Role::Constructor);
        let listed = self.notes.iter().filter(|(_, kinds)| kinds.contains(&kind)).map(|&(note, _)| note);
        let own = variant.map_or(Notes::NONE, |variant| variant.notes);
        let notes = listed.chain(nests.then_some(Note::Anywhere)).fold(own, Notes::with);
        Traits { spacing: variant.and_then(|variant| variant.spacing).unwrap_or(spacing), role, notes }
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Language {}

impl std::hash::Hash for Language {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl std::fmt::Debug for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
