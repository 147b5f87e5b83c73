//! The names that one file declares and uses, and in which scopes.
//!
//! It sees no types and no other file. That is enough, since it only has to give the same answer where nothing changed.

use hashbrown::{HashMap, HashSet};
use treering_dag::{Node, Role};
use treering_diff::{name_of, receiver};
use treering_syntax::{Binds, Rules, is_kind};

use super::uses::{Use, is_access, jump_label};
use crate::declared::is_repeatable;
use crate::imports::{imported_names, is_wildcard};
use crate::tree::{Spot, Tree, is_function, label, rules_of};

/// Where a name is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sort {
    /// Not in this file.
    Outside,
    Import,
    File,
    Member,
    Local,
}

impl Sort {
    pub(crate) const ALL: [Self; 5] = [Self::Outside, Self::Import, Self::File, Self::Member, Self::Local];

    pub(crate) fn word(self) -> &'static str {
        ["outside", "import", "file", "member", "local"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Binder {
    /// Its name's, or its import's.
    pub spot: Spot,
    /// The node that declares it.
    pub owner: Spot,
    pub scope: usize,
    /// The first place that sees it, unless it is hoisted.
    pub from: Spot,
    pub reach: Reach,
}

/// Where a declared name is seen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// As its language has it for its role.
    Usual,
    /// Only further down, where it hides others of its scope.
    Below,
    /// In all of its scope, as a label or a type parameter is.
    Whole,
}

pub(super) struct Scope {
    pub parent: Option<usize>,
    pub sort: Sort,
    /// Whether its code runs later than the code around it.
    pub is_function: bool,
}

/// A name that stands deeper in a pattern has no known declaration.
const PATTERN_DEPTH: usize = 8;

pub(crate) struct Names<'a, 'd> {
    pub(super) tree: &'a Tree<'d>,
    pub(super) scopes: Vec<Scope>,
    pub(super) binders: HashMap<(usize, String), Vec<Binder>>,
    /// Those of all types.
    pub(super) members: HashMap<String, Vec<Binder>>,
    /// The scope of each declared name.
    bound: HashMap<Spot, usize>,
    /// The names that a function assigns to, and that are not its own.
    pub(super) outers: HashSet<(usize, String)>,
    /// For each name, the statements that take its meaning away, with their scope.
    pub(super) unbound: HashMap<String, Vec<(Spot, usize)>>,
    /// In the order of the text.
    pub(super) uses: Vec<Use>,
    /// The imports that bring in names which the file does not show.
    pub(super) wildcards: usize,
}

impl Binder {
    fn new(spot: Spot, owner: Spot, scope: usize) -> Self {
        Self { spot, owner, scope, from: spot, reach: Reach::Usual }
    }
}

impl<'a, 'd> Names<'a, 'd> {
    pub(crate) fn of(tree: &'a Tree<'d>) -> Self {
        let (binders, members, bound, outers, unbound, uses, wildcards) = Default::default();
        let scopes = vec![Scope { parent: None, sort: Sort::File, is_function: false }];
        let mut names = Self { tree, scopes, binders, members, bound, outers, unbound, uses, wildcards };
        let Some(rules) = rules_of(tree.node(tree.root())) else { return names };
        let mut stack = vec![(tree.root(), 0)];
        while let Some((spot, outer)) = stack.pop() {
            let node = tree.node(spot);
            match node.role() {
                Role::Comment | Role::Package => {}
                Role::Import => names.import(spot, outer),
                _ if node.size() == 1 => names.leaf(rules, spot, outer),
                _ => {
                    let scope = names.enter(rules, spot, outer);
                    stack.extend(tree.view.children(spot).rev().map(|child| (child, scope)));
                }
            }
        }
        names
    }

    fn import(&mut self, spot: Spot, scope: usize) {
        self.wildcards += usize::from(is_wildcard(self.tree.node(spot)));
        for name in imported_names(self.tree.node(spot)) {
            self.binders.entry((scope, name)).or_default().push(Binder::new(spot, spot, scope));
        }
    }

    /// Notes what a node binds, and returns the scope of its children.
    fn enter(&mut self, rules: &Rules, spot: Spot, outer: usize) -> usize {
        let (tree, node) = (self.tree, self.tree.node(spot));
        let role = node.role();
        let is_function = is_function(node);
        let is_block = rules.block_scopes
            && matches!(role, Role::Block | Role::Loop | Role::Clause)
            && !is_kind(node, rules.regions);
        // An anonymous class has members, and nothing that declares it.
        let is_type = role == Role::Type
            || (role == Role::Members
                && tree.view.parent(spot).is_some_and(|parent| tree.view.role(parent) == Role::Other));
        let mut scope = outer;
        if is_function || is_type || is_block || is_kind(node, rules.scopes) {
            self.scopes.push(Scope {
                parent: Some(outer),
                sort: if is_type { Sort::Member } else { Sort::Local },
                is_function,
            });
            scope = self.scopes.len() - 1;
        }
        self.note_unwritten(rules, spot, scope);
        let declarators = || tree.view.children(spot).filter(|&child| tree.view.role(child) == Role::Declarator);
        match role {
            Role::Type | Role::Method
                if is_repeatable(node) && node.children().all(|child| child.role() != Role::Name) => {}
            Role::Field | Role::Statement | Role::Other if declarators().next().is_some() => {
                for declarator in declarators() {
                    self.bind_name_of(declarator, spot, outer);
                }
            }
            Role::Type | Role::Method | Role::Field => self.bind_name_of(spot, spot, outer),
            Role::Parameters => {
                for parameter in tree.view.children(spot).filter(|&child| tree.view.role(child) != Role::Comment) {
                    self.bind_pattern(parameter, scope);
                    self.bind_name_of(parameter, parameter, scope);
                }
            }
            _ => {}
        }
        if let Some(&(_, binds)) = rules.binders.iter().find(|(kind, _)| *kind == &*node.info().name) {
            let is_part = |&child: &Spot| {
                !matches!(tree.view.role(child), Role::Modifiers | Role::Comment)
                    && !is_kind(tree.node(child), &["keyword", "label"])
            };
            let mut parts = tree.view.children(spot).filter(is_part);
            let holders = match binds {
                Binds::First => Vec::from_iter(parts.next()),
                Binds::Last => Vec::from_iter(parts.next_back()),
                Binds::Name => Vec::from_iter(parts.find(|&child| tree.view.role(child) == Role::Name)),
                Binds::Each => parts.collect(),
                Binds::Type => {
                    if let Some(name) = parts.find(|&child| tree.view.role(child) == Role::TypeName) {
                        self.bound.insert(name, scope);
                        self.bind_whole(label(tree.node(name)), Binder::new(name, spot, scope));
                    }
                    Vec::new()
                }
            };
            for holder in holders {
                self.bind_pattern(holder, if role.is_declaration() { outer } else { scope });
            }
        }
        scope
    }

    /// Notes what a node does to names that it does not declare as variables.
    fn note_unwritten(&mut self, rules: &Rules, spot: Spot, scope: usize) {
        let (tree, node) = (self.tree, self.tree.node(spot));
        let named = || {
            let parts = node
                .children()
                .flat_map(|part| part.children().filter(move |_| is_kind(part, &["expression_list"])).chain([part]));
            parts
                .filter(|part| matches!(part.role(), Role::Name | Role::Value))
                .map(|name| label(name).trim().to_owned())
        };
        if is_kind(node, rules.outers) {
            self.outers.extend(named().map(|name| (scope, name)));
        }
        if (rules.unbinds)(node) {
            for name in named() {
                self.unbound.entry(name).or_default().push((spot, scope));
            }
        }
        if (rules.has_self)(node) {
            self.bind_whole("self".into(), Binder::new(spot, spot, scope));
        }
        let is_labelled =
            node.role() == Role::Loop || is_kind(node, &["labeled_statement", "label_statement", "block"]);
        let first = tree.view.children(spot).next().filter(|_| is_labelled);
        if let Some(name) =
            first.filter(|&name| node.info().name.starts_with("label") || is_kind(tree.node(name), &["label"]))
        {
            let function = self.around(scope).find(|&scope| self.scopes[scope].is_function).unwrap_or(0);
            self.bound.insert(name, function);
            self.bind_whole(jump_label(tree.node(name)), Binder::new(name, name, function));
        }
    }

    fn bind_whole(&mut self, name: String, binder: Binder) {
        self.binders.entry((binder.scope, name)).or_default().push(Binder { reach: Reach::Whole, ..binder });
    }

    /// The statement, the member or the parameter that declares the name at this place.
    pub(super) fn declaration_of(&self, name: Spot) -> Option<Spot> {
        let (view, rules) = (&self.tree.view, rules_of(self.node(name))?);
        let declares = |&spot: &Spot| {
            let (role, kind) = (view.role(spot), &*view.node(spot).info().name);
            role.is_declaration()
                || role.is_statement()
                || role == Role::Parameters
                || view.parent(spot).is_some_and(|list| view.role(list) == Role::Parameters)
                || (role != Role::Declarator && rules.binders.iter().any(|binder| binder.0 == kind))
        };
        view.ancestors(name).take(PATTERN_DEPTH).find(declares)
    }

    fn bind_name_of(&mut self, holder: Spot, owner: Spot, scope: usize) {
        let (tree, Some(name)) = (self.tree, name_of(self.tree.node(holder))) else { return };
        let is_it = |&spot: &Spot| tree.node(spot).id() == name.id();
        // A parameter that is only a type has no name.
        if let Some(spot) = tree
            .view
            .subtree(holder)
            .find(is_it)
            .filter(|_| name.role() == Role::Name || tree.view.role(owner).is_declaration())
        {
            self.bind(spot, owner, scope);
        }
    }

    /// Binds each name in what may be a pattern or a list of them. `self.a` makes a member.
    fn bind_pattern(&mut self, pattern: Spot, scope: usize) {
        let (tree, mut stack) = (self.tree, vec![pattern]);
        while let Some(spot) = stack.pop() {
            let (node, kind) = (tree.node(spot), &*tree.node(spot).info().name);
            let is_in_pattern = tree.view.parent(spot).is_some_and(|parent| {
                tree.node(parent).info().name.ends_with("pattern") || is_kind(tree.node(parent), &["let_condition"])
            });
            let is_constructor = is_in_pattern && node.raw_label().first().is_some_and(u8::is_ascii_uppercase);
            if node.size() == 1
                && (node.role() == Role::Name || kind.ends_with("identifier_pattern"))
                && !is_constructor
            {
                self.bind(spot, pattern, scope);
            } else if is_kind(
                node,
                &["assignment_pattern", "object_assignment_pattern", "assignment_statement", "default_parameter"],
            ) {
                stack.extend(tree.view.children(spot).next());
            } else if kind.ends_with("pattern") || kind.ends_with("_list") || kind == "inferred_parameters" {
                stack.extend(tree.view.children(spot));
            } else if node.child_count() == 2
                && node.children().next().is_some_and(|owner| owner.raw_label() == b"self")
            {
                let member = tree.view.children(spot).next_back().filter(|&name| tree.view.role(name) == Role::Name);
                if let Some(name) = member.filter(|_| node.gaps().any(is_access)) {
                    self.members.entry(label(tree.node(name))).or_default().push(Binder::new(name, spot, scope));
                }
            }
        }
    }

    fn bind(&mut self, spot: Spot, owner: Spot, scope: usize) {
        let (path, mut binder) = (label(self.tree.node(spot)), Binder::new(spot, owner, scope));
        let (Some(rules), key) = (rules_of(self.node(spot)), (scope, path.clone())) else { return };
        // At the top of a file, an assignment declares only what has no declaration yet.
        let assigns = self.tree.view.role(owner) == Role::Field
            && !(rules.shadows)(self.node(owner))
            && self
                .tree
                .around(spot)
                .take(2)
                .any(|above| is_kind(self.node(above), &["assignment_expression", "assignment_statement"]));
        if (assigns && self.binders.contains_key(&key))
            || self.outers.contains(&key)
            || self.bound.try_insert(spot, scope).is_err()
        {
            return;
        }
        if let Some(declaration) = self.declaration_of(spot).filter(|&found| (rules.shadows)(self.node(found))) {
            // A function sees its own name.
            let is_function =
                self.tree.view.role(declaration) == Role::Method && self.tree.view.parent(spot) == Some(declaration);
            binder.from = if is_function { spot } else { declaration };
            binder.reach = Reach::Below;
        } else if !rules.block_scopes && self.scopes[scope].sort == Sort::Local && !self.scopes[scope].is_function {
            // A comprehension names its variable after its uses.
            binder.reach = Reach::Whole;
        }
        let name = path.rsplit(['.', ':']).next().unwrap_or_default().to_owned();
        let is_elsewhere = name != path || receiver(self.tree.node(owner)).is_some();
        let is_entry = self.tree.view.parent(owner).is_some_and(|list| self.tree.view.role(list) == Role::Other)
            && self.tree.view.role(owner) == Role::Method;
        if is_elsewhere || is_entry || self.scopes[scope].sort == Sort::Member {
            self.members.entry_ref(&name).or_default().push(binder);
        }
        if !is_elsewhere && !is_entry {
            self.binders.entry((scope, name)).or_default().push(binder);
        }
    }

    /// The use of this name in a leaf.
    pub(super) fn use_at(&self, spot: Spot, name: &str) -> Option<&Use> {
        let first = self.uses.partition_point(|each| each.spot < spot);
        self.uses[first..].iter().take_while(|each| each.spot == spot).find(|each| each.name == name)
    }

    /// The scope of a name that is declared at this place.
    pub(super) fn scope_of(&self, spot: Spot) -> Option<usize> {
        self.bound.get(&spot).copied()
    }

    pub(super) fn node(&self, spot: Spot) -> Node<'d> {
        self.tree.node(spot)
    }
}
