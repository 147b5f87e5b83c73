//! What a node's parent wants of it. The walk hands each job down, and so needs no recursion.

use treering_dag::Role;

use super::data::{Reach, Relation, ScopeId, Sort, Space, SymbolId, TermId};

/// What holds around a node.
#[derive(Clone, Copy)]
pub(super) struct Around {
    pub scope: ScopeId,
    /// The innermost function.
    pub function: Option<SymbolId>,
    /// The value that the innermost switch chooses by, and the variable that names it.
    pub subject: (TermId, Option<u32>),
    /// The place and the role of the statement or declaration, unless a scope has opened since.
    pub declaration: Option<(u32, Role)>,
    /// Whether the methods here are those of their type itself.
    pub is_static: bool,
}

impl Around {
    pub(super) const FILE: Self = Self {
        scope: ScopeId::FILE,
        function: None,
        subject: (TermId::NONE, None),
        declaration: None,
        is_static: false,
    };
}

/// The node is an expression or a type.
#[derive(Clone, Copy)]
pub(super) struct Want {
    /// The term that it fills in, if its type matters.
    pub slot: TermId,
    /// What it is a member of.
    pub of: TermId,
    /// Whether it is a plain name if that has no such member.
    pub is_key: bool,
    pub space: Space,
    pub relation: Relation,
    pub is_qualifier: bool,
    /// How many type arguments it has.
    pub arity: u8,
    /// The call that it is the callee of.
    pub call: TermId,
    /// The type that its place asks for.
    pub expected: TermId,
    /// The scope that it is read in, if not the one that it stands in.
    pub scope: Option<ScopeId>,
}

impl Want {
    pub(super) const VALUE: Self = Self {
        slot: TermId::NONE,
        of: TermId::NONE,
        is_key: false,
        space: Space::Value,
        relation: Relation::Read,
        is_qualifier: false,
        arity: 0,
        call: TermId::NONE,
        expected: TermId::NONE,
        scope: None,
    };
    pub(super) const TYPE: Self = Self { space: Space::Type, relation: Relation::Type, ..Self::VALUE };

    /// What is wanted of a part that is a type if this is one, and else a value.
    pub(super) fn alike(self) -> Self {
        if self.is_type() { Self::TYPE } else { Self::VALUE }
    }

    pub(super) fn is_type(self) -> bool {
        matches!(self.space, Space::Type | Space::Path)
    }
}

/// The node is a name or a pattern that declares.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub sort: Sort,
    pub scope: ScopeId,
    pub ty: TermId,
    pub value: TermId,
    pub holder: u32,
    pub declaration: (u32, Role),
    /// The first place that sees it, if not that of its name.
    pub from: u32,
    pub reach: Reach,
    pub flags: u32,
    /// The function or type that gets the name.
    pub named: Option<SymbolId>,
    /// The function or type whose parameter it is.
    pub parameter_of: Option<SymbolId>,
    /// Whether it is the target of an assignment, which may be no pattern at all.
    pub is_assigned: bool,
}

impl Binder {
    /// What the node at a place says of the names that it declares, before its own parts add to that.
    pub(super) fn at(sort: Sort, place: u32, around: &Around) -> Self {
        Self {
            sort,
            scope: around.scope,
            ty: TermId::NONE,
            value: TermId::NONE,
            holder: place,
            declaration: around.declaration.unwrap_or((place, Role::Other)),
            from: 0,
            reach: Reach::Usual,
            flags: 0,
            named: None,
            parameter_of: None,
            is_assigned: false,
        }
    }
}

/// The node is an item of an import.
#[derive(Clone, Copy)]
pub(super) struct Item {
    /// The module that it comes from. With none, its path starts in the scope around it.
    pub from: TermId,
    /// The scope that gets its name.
    pub scope: ScopeId,
    pub declaration: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Job {
    /// It is read by its own kind alone.
    Plain,
    /// Its parent has dealt with it.
    Done,
    Fill(Want),
    Bind(Binder),
    Import(Item),
    /// It is the entry at an index of a literal of this type.
    Entry(TermId, u32),
    /// It is an entry of a pattern for this binder's value.
    Take(Binder),
    /// It is an entry that declares a member in this scope.
    Declare(ScopeId),
}
