//! The tables of a summary.

use hashbrown::{HashMap, HashSet};
use treering_dag::{Node, Role};
use treering_syntax::{Language, Rules};

use super::builds::LeftOut;
use super::offers::Offers;
use crate::code::Code;
use crate::word::Word;

macro_rules! index {
    ($(#[$doc:meta])* $visibility:vis $name:ident, $item:ty, $list:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(pub u32);

        impl std::ops::Index<$name> for Summary {
            type Output = $item;

            #[inline]
            fn index(&self, id: $name) -> &$item {
                &self.$list[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$name> for Summary {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self.$list[id.0 as usize]
            }
        }
    };
}

index!(
    /// A scope of one summary.
    pub ScopeId, Scope, scopes
);
index!(
    /// A symbol of one summary.
    pub SymbolId, Symbol, symbols
);
index!(
    /// A use of one summary.
    pub UseId, Use, uses
);
index!(
    /// A term of one summary.
    pub TermId, Term, terms
);

impl ScopeId {
    /// The whole file.
    pub const FILE: Self = Self(0);
    /// The names that the file has only for others.
    pub const EXPORTS: Self = Self(1);
}

impl TermId {
    /// Nothing is written, or nothing is asked.
    pub(crate) const NONE: Self = Self(0);

    pub(crate) fn is_some(self) -> bool {
        self != Self::NONE
    }

    /// This one if there is one, and else the other.
    pub(crate) fn or(self, other: Self) -> Self {
        if self.is_some() { self } else { other }
    }
}

/// Where a name is written. One leaf may hold several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// The leaf's place.
    pub place: u32,
    /// The name's first byte in the leaf.
    pub offset: u32,
    /// Its bytes. None if the name is not written at all.
    pub len: u16,
}

impl Span {
    /// The name, given the root of its tree.
    pub fn text<'d>(self, root: Code<'d>) -> &'d [u8] {
        self.text_in(root.down_to(self.place).last().unwrap_or(root).node)
    }

    /// The same, given its leaf.
    pub fn text_in(self, leaf: Node<'_>) -> &[u8] {
        leaf.raw_label().get(self.offset as usize..).and_then(|rest| rest.get(..self.len.into())).unwrap_or_default()
    }
}

/// What has a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeSort {
    /// The file, or what it exports.
    File,
    /// A namespace or a module.
    Namespace,
    /// A type's members.
    Type,
    /// Members that are given to a type from outside it.
    Extension,
    /// A function. Its code runs later than the code around it.
    Function,
    /// A block, or the head of a generic declaration.
    Block,
}

/// A stretch of code with the names that are declared for it.
#[derive(Clone, Debug)]
pub struct Scope {
    /// The one around it.
    pub parent: Option<ScopeId>,
    /// What has it.
    pub sort: ScopeSort,
    /// The declaration that has it.
    pub owner: Option<SymbolId>,
    /// The path of the package or namespace that it lies in.
    pub(crate) package: Word,
    /// The modules and types all of whose names it brings in.
    pub(crate) wildcards: Vec<TermId>,
    pub(crate) has_symbols: bool,
}

/// What a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A variable, a constant or a field.
    Variable,
    /// A function's parameter.
    Parameter,
    /// A function or a method.
    Function,
    /// A type, or an enum's constant.
    Type,
    /// Another name for a type.
    Alias,
    /// A type that is a parameter.
    TypeParameter,
    /// A namespace or a module.
    Namespace,
    /// What gives a type members from outside. Its name is that type's.
    Extension,
    /// A name for something that is declared elsewhere.
    Import,
    /// A place to jump to.
    Label,
}

/// Where a declared name is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// As its language has it for its role.
    Usual,
    /// Only further down, where it hides others of its scope.
    Below,
    /// In all of its scope, as a label or a type parameter is.
    Whole,
}

/// A further fact about a symbol.
#[derive(Clone, Copy)]
pub(crate) enum Flag {
    /// A function with no body, or with one that another of its name stands in for.
    Stub,
    Getter,
    /// A parameter that is its method's receiver.
    Receiver,
    Optional,
    Rest,
    Interface,
    Final,
    Enum,
    /// A type whose constants are named in the scope around it.
    Open,
    Constant,
    Macro,
    /// An assignment made it, where no declaration did.
    Assigned,
    /// Other files see it with no import.
    Shared,
    /// A function with a `this` of its own.
    OwnsThis,
    /// A type whose name is no value, as that of a struct with named fields is in Rust.
    OnlyType,
    /// It declares a member as well as a parameter.
    Field,
    /// A type that is one with the others of its full name.
    Partial,
    /// Each platform has its own declaration for it.
    Announced,
    /// A method of its type itself, where those are apart from its values' methods.
    Static,
    /// A method that assigning to its name calls.
    Setter,
    /// A member that is reached only through an interface.
    Hidden,
    /// A function whose first parameter is the value that it extends.
    TakesExtended,
}

/// What a function or a type has beside its name.
#[derive(Debug, Default)]
pub(crate) struct Head {
    pub parameters: Vec<SymbolId>,
    pub type_parameters: Vec<SymbolId>,
    /// Of a type parameter, its bounds.
    pub supertypes: Vec<TermId>,
    /// Of a function, the first few values that it returns.
    pub results: Vec<TermId>,
    /// Innermost last.
    pub decorators: Vec<TermId>,
    /// The type that its place asks of a function with no name.
    pub expected: TermId,
    /// The type as whose member it can be named, although it is declared outside that.
    pub extended: TermId,
}

/// Something that is declared.
#[derive(Debug)]
pub struct Symbol {
    /// Its name.
    pub name: Word,
    /// Where that is written.
    pub span: Span,
    /// What it is.
    pub sort: Sort,
    /// The scope that it is declared in.
    pub scope: ScopeId,
    /// The place of the node that has its type, such as a parameter.
    pub holder: u32,
    /// The place of the whole statement or declaration.
    pub declaration: u32,
    /// The role of that.
    pub role: Role,
    /// The first place that sees it, unless it is hoisted.
    pub from: u32,
    /// Where else it is seen.
    pub reach: Reach,
    /// The scope of its members or its parameters.
    pub(crate) inner: Option<ScopeId>,
    /// Its written type, or a function's result.
    pub(crate) ty: TermId,
    /// Its value, what it stands for, or the type that it extends.
    pub(crate) value: TermId,
    /// The one before it of its name and scope.
    pub(super) previous: Option<SymbolId>,
    pub(super) flags: u32,
    pub(super) head: Option<Box<Head>>,
}

impl Symbol {
    pub(crate) fn has(&self, flag: Flag) -> bool {
        self.flags >> flag as u16 & 1 == 1
    }

    pub(super) fn set(&mut self, flag: Flag, holds: bool) {
        self.flags |= u32::from(holds) << flag as u16;
    }

    pub(crate) fn head(&self) -> &Head {
        static NONE: Head = Head {
            parameters: Vec::new(),
            type_parameters: Vec::new(),
            supertypes: Vec::new(),
            results: Vec::new(),
            decorators: Vec::new(),
            expected: TermId::NONE,
            extended: TermId::NONE,
        };
        self.head.as_deref().unwrap_or(&NONE)
    }

    pub(super) fn head_mut(&mut self) -> &mut Head {
        self.head.get_or_insert_default()
    }

    /// A function's parameters, in order.
    pub fn parameters(&self) -> &[SymbolId] {
        &self.head().parameters
    }

    /// A function's or a type's type parameters, in order.
    pub fn type_parameters(&self) -> &[SymbolId] {
        &self.head().type_parameters
    }

    /// Its name as it is written, given the root of its tree.
    pub fn spelling(&self, root: Node<'_>) -> String {
        String::from_utf8_lossy(self.span.text(Code::root(root))).into()
    }

    /// Whether it is a function with no code, or one that another of its name stands in for.
    pub fn is_stub(&self) -> bool {
        self.has(Flag::Stub)
    }

    /// Whether it is a method that is read as a field.
    pub fn is_getter(&self) -> bool {
        self.has(Flag::Getter)
    }

    /// Whether it is a method of its type itself, where those are apart from its values' methods.
    pub fn is_static(&self) -> bool {
        self.has(Flag::Static)
    }

    /// Whether it is the parameter that stands for its method's receiver.
    pub fn is_receiver(&self) -> bool {
        self.has(Flag::Receiver)
    }

    /// Whether it is a parameter that takes any number of arguments.
    pub fn is_rest(&self) -> bool {
        self.has(Flag::Rest)
    }

    /// Whether it is a parameter that a call may leave out.
    pub fn is_optional(&self) -> bool {
        self.has(Flag::Optional) || self.is_rest()
    }
}

/// What sort of thing a use may mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    /// A value, or else a type.
    Value,
    /// Something that is called.
    Call,
    /// A type, standing for its values.
    Type,
    /// A type or a module as such, as before `::`.
    Path,
    /// Anything, as in an import.
    Any,
    /// A macro.
    Macro,
    /// A place to jump to.
    Label,
}

/// What a use does with what it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    /// It calls or constructs it.
    Call,
    /// It takes its value.
    Read,
    /// It assigns to it.
    Write,
    /// It names it as a type.
    Type,
    /// It extends or implements it.
    Inherit,
    /// It imports it.
    Import,
}

impl Relation {
    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        ["call", "read", "write", "type", "inherit", "import"][self as usize]
    }
}

/// A name that means something declared elsewhere.
#[derive(Clone, Debug)]
pub struct Use {
    /// The name.
    pub name: Word,
    /// Where it is written.
    pub span: Span,
    /// The scope that it stands in.
    pub scope: ScopeId,
    /// What it may mean.
    pub space: Space,
    /// What it does with that.
    pub relation: Relation,
    /// Whether it stands after a dot, or is the key of a typed literal.
    pub is_member: bool,
    /// Whether a dot follows it.
    pub is_qualifier: bool,
    pub(crate) is_lowercase: bool,
    /// How many type arguments it has.
    pub(crate) arity: u8,
    /// Its own term.
    pub(crate) term: TermId,
    /// The call or the construction that it is the callee of.
    pub(crate) call: TermId,
}

/// Some terms in a row.
#[derive(Clone, Copy, Debug, Default)]
pub struct List {
    pub(super) start: u32,
    pub(super) len: u32,
}

/// An expression or a type, as far as it says what type something has.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    Unknown,
    Null,
    /// A value of the primitive or the prelude's type with this name.
    Named(Word),
    Name(UseId),
    Member(TermId, UseId),
    /// A member of the term if that has one, and else a plain name.
    Key(TermId, UseId),
    /// A member that no use names.
    Field(TermId, Word),
    /// The callee, and the arguments.
    Call(TermId, List),
    /// The type, and the arguments.
    New(TermId, List),
    Keyword(Word, TermId),
    Spread,
    Same(TermId),
    Either(List),
    /// What the first of these members gives, or else the term itself.
    Through(TermId, &'static [&'static str]),
    /// The same with no fallback.
    Element(TermId, &'static str),
    Applied(TermId, List),
    /// A value of a type.
    Instance(TermId),
    Built(Word, List),
    Tuple(List),
    Nth(TermId, u32),
    /// The payload at an index of a variant, given the value that was matched.
    Payload(TermId, TermId, u32),
    /// The result of an operator that computes.
    Sum(List),
    Symbol(SymbolId),
    This(ScopeId),
    Super(ScopeId),
    OwnType(ScopeId),
    /// The module that the summary's source at this index names.
    Source(u32),
    /// The package that holds all others.
    Root,
    OwnModule,
    /// The file of a module that this one declares.
    Submodule(SymbolId),
    /// The type that the argument at an index of a call must have.
    Argument(TermId, u32),
    /// The type of the parameter at an index of a function with no name, by what its place asks.
    Expected(SymbolId, u32),
    /// The `this` that its place gives a function with no name, if any.
    Receiver(SymbolId),
    /// The type of the entry at an index of a literal of this type.
    Entry(TermId, u32),
}

/// What one file declares, imports and uses.
#[derive(Debug)]
pub struct Summary {
    /// The file's language.
    pub language: &'static Language,
    /// Every scope, outer ones first.
    pub scopes: Vec<Scope>,
    /// Everything that it declares.
    pub symbols: Vec<Symbol>,
    /// Every use, in the order of the text.
    pub uses: Vec<Use>,
    pub(crate) terms: Vec<Term>,
    pub(super) lists: Vec<TermId>,
    /// The last symbol of each name in each scope.
    pub(super) named: HashMap<(ScopeId, Word), SymbolId>,
    /// The members of extensions, by name.
    pub(crate) attached: HashMap<Word, Vec<SymbolId>>,
    /// The extensions, by the name of their type.
    pub(crate) extensions: HashMap<Word, Vec<SymbolId>>,
    /// The names that a function assigns to, and that are not its own.
    pub(super) outers: HashSet<(ScopeId, Word)>,
    /// The type that its place asks of each call that is given a function.
    pub(crate) expected: HashMap<TermId, TermId>,
    /// A longer name that the leaf at a place may stand for.
    pub(crate) longer: HashMap<u32, Word>,
    /// The paths of the modules that it imports, as they are written, each with its place.
    pub(crate) sources: Vec<(Box<str>, u32)>,
    /// The value that the file as a whole stands for.
    pub(crate) result: TermId,
    /// The paths of the packages around the one that it declares. The innermost is last.
    pub(crate) outer_packages: Vec<Word>,
    /// Whether a plain build has the file.
    pub(crate) is_usual: bool,
    pub(crate) offers: Offers,
    pub(crate) left_out: LeftOut,
}

impl Summary {
    /// The packages around its own whose names it sees.
    pub(crate) fn seen_packages(&self) -> &[Word] {
        if self.rules().modules.sees_outer { &self.outer_packages } else { &[] }
    }

    pub(crate) fn rules(&self) -> &'static Rules {
        &self.language.rules
    }

    /// Whether a method overloads those of its name in its supertypes, and does not hide them.
    pub(crate) fn has_inherited_overloads(&self) -> bool {
        self.language.overloads && !self.rules().scoping.reads_down
    }

    pub(crate) fn list(&self, list: List) -> &[TermId] {
        &self.lists[list.start as usize..][..list.len as usize]
    }

    /// The names under which the file imports something that has another name where it comes from.
    pub fn aliases(&self) -> impl Iterator<Item = Word> {
        let is_renamed = |symbol: &&Symbol| match self[symbol.value] {
            Term::Name(id) | Term::Member(_, id) => self[id].name != symbol.name,
            _ => true,
        };
        self.symbols.iter().filter(|symbol| symbol.sort == Sort::Import).filter(is_renamed).map(|symbol| symbol.name)
    }

    /// The place of the name that a term ends in, or else one after all others.
    pub(crate) fn place_of(&self, term: TermId) -> u32 {
        if let Term::Name(id) | Term::Member(_, id) = self[term] { self[id].span.place } else { u32::MAX }
    }

    /// The path of the package that the file declares.
    pub(crate) fn package(&self) -> Word {
        self[ScopeId::FILE].package
    }

    /// About how many bytes it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.scopes[..])
            + 2 * size_of_val(&self.symbols[..])
            + size_of_val(&self.uses[..])
            + size_of_val(&self.terms[..])
            + size_of_val(&self.lists[..])
    }
}
