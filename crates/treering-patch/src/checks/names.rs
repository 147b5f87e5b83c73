//! The names that one file declares and uses, and what each use means.
//!
//! It sees no types and no other file. That is enough, since it only has to give the same answer where nothing changed.

use hashbrown::HashMap;
use treering_dag::{Node, Role};
use treering_diff::{name_of, receiver};
use treering_syntax::{Binds, Rules, is_kind};

use crate::declared::{entry_name, is_repeatable};
use crate::imports::{imported_names, is_wildcard};
use crate::tree::{Spot, Tree, is_word, label, rules_of};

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
}

pub(super) struct Use {
    pub spot: Spot,
    pub name: String,
    scope: usize,
    /// Whether it stands after a dot.
    pub is_member: bool,
    pub arguments: Option<Spot>,
}

/// What a use means.
pub(super) struct Binding {
    pub sort: Sort,
    pub binder: Option<Binder>,
    /// All that the scope has of that name.
    pub overloads: Vec<Binder>,
    /// Whether it needs the declaration before that is made.
    pub is_early: bool,
}

struct Scope {
    parent: Option<usize>,
    sort: Sort,
    /// Whether its code runs later than the code around it.
    is_function: bool,
}

pub(crate) struct Names<'a, 'd> {
    pub(super) tree: &'a Tree<'d>,
    scopes: Vec<Scope>,
    binders: HashMap<(usize, String), Vec<Binder>>,
    /// Those of all types.
    members: HashMap<String, Vec<Binder>>,
    /// The scope of each declared name.
    bound: HashMap<Spot, usize>,
    /// In the order of the text.
    pub(super) uses: Vec<Use>,
    /// The imports that bring in names which the file does not show.
    pub(super) wildcards: usize,
}

/// Uses in code that nests deeper mean nothing that is known.
const SCOPES: usize = 200;

fn is_access(sign: &[u8]) -> bool {
    matches!(sign.trim_ascii(), b"." | b"?." | b"->" | b"::")
}

/// The words of a macro's body, and those in the braces of a string that a macro is given.
fn words_in(text: &str, is_string: bool) -> impl Iterator<Item = (&str, bool)> {
    let before = move |word: &str| &text[..word.as_ptr() as usize - text.as_ptr() as usize];
    let words = text.split(|c| !is_word(c)).filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()));
    let counts = move |word: &&str| !is_string || (before(word).ends_with('{') && !before(word).ends_with("{{"));
    words.filter(counts).map(move |word| (word, before(word).ends_with('.') || before(word).ends_with("->")))
}

impl<'a, 'd> Names<'a, 'd> {
    pub(crate) fn of(tree: &'a Tree<'d>) -> Self {
        let (binders, members, bound, uses, wildcards) = Default::default();
        let scopes = vec![Scope { parent: None, sort: Sort::File, is_function: false }];
        let mut names = Self { tree, scopes, binders, members, bound, uses, wildcards };
        let Some(rules) = rules_of(tree.node(tree.root())) else { return names };
        let mut stack = vec![(tree.root(), 0)];
        while let Some((spot, outer)) = stack.pop() {
            let node = tree.node(spot);
            match node.role() {
                Role::Comment | Role::Package => {}
                Role::Import => names.import(spot, outer),
                _ if node.size() == 1 => names.leaf(spot, outer),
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
            self.binders.entry((scope, name)).or_default().push(Binder { spot, owner: spot, scope });
        }
    }

    /// Notes what a node binds, and returns the scope of its children.
    fn enter(&mut self, rules: &Rules, spot: Spot, outer: usize) -> usize {
        let (tree, node) = (self.tree, self.tree.node(spot));
        let role = node.role();
        let is_function = matches!(role, Role::Method | Role::Constructor | Role::Function)
            || is_kind(node, &["lambda", "lambda_expression", "closure_expression"]);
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
            };
            for holder in holders {
                self.bind_pattern(holder, if role.is_declaration() { outer } else { scope });
            }
        }
        scope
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
            let is_constructor = spot != pattern && node.raw_label().first().is_some_and(u8::is_ascii_uppercase);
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
                    self.members.entry(label(tree.node(name))).or_default().push(Binder {
                        spot: name,
                        owner: spot,
                        scope,
                    });
                }
            }
        }
    }

    fn bind(&mut self, spot: Spot, owner: Spot, scope: usize) {
        if self.bound.try_insert(spot, scope).is_err() {
            return;
        }
        let (path, binder) = (label(self.tree.node(spot)), Binder { spot, owner, scope });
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

    fn leaf(&mut self, spot: Spot, scope: usize) {
        let (view, node) = (&self.tree.view, self.tree.node(spot));
        let Some(parent) = view.parent(spot).filter(|_| !self.bound.contains_key(&spot)) else { return };
        let is_string = is_kind(node, &["string_literal"]) && is_kind(view.node(parent), &["token_tree"]);
        if is_string || node.role() == Role::Value {
            let words = words_in(self.tree.text_of(spot), is_string);
            return self.uses.extend(words.map(|(word, is_member)| Use {
                spot,
                name: word.into(),
                scope,
                is_member,
                arguments: None,
            }));
        }
        let before = view.before(spot).next();
        let is_key = before.is_none()
            && entry_name(view.node(parent)).is_some()
            && !is_kind(view.node(parent), &["assignment_expression", "assignment_statement"]);
        if !matches!(node.role(), Role::Name | Role::TypeName | Role::Loose)
            || is_key
            || !self.tree.text_of(spot).starts_with(is_word)
        {
            return;
        }
        let sign =
            before.map(|before| &self.tree.text.as_bytes()[self.tree.range(before).end..self.tree.range(spot).start]);
        let is_method = is_kind(view.node(parent), &["method_index_expression"]) && before.is_some();
        let is_member = is_method
            || (sign.is_some_and(is_access)
                && !is_kind(view.node(parent), &["lambda_expression", "switch_rule", "function_item"]))
            || before.is_some_and(|before| is_access(view.node(before).raw_label()));
        let next = |spot: Spot| view.children(view.parent(spot)?).nth(view.index_in_parent(spot) as usize + 1);
        let arguments = next(spot)
            .or_else(|| next(parent).filter(|_| is_member))
            .filter(|&next| view.role(next) == Role::Arguments);
        self.uses.push(Use { spot, name: label(node), scope, is_member, arguments });
    }

    /// The use of this name in a leaf.
    pub(super) fn use_at(&self, spot: Spot, name: &str) -> Option<&Use> {
        let first = self.uses.partition_point(|each| each.spot < spot);
        self.uses[first..].iter().take_while(|each| each.spot == spot).find(|each| each.name == name)
    }

    fn around(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent).take(SCOPES)
    }

    pub(super) fn resolve(&self, used: &Use) -> Binding {
        let outside = Binding { sort: Sort::Outside, binder: None, overloads: Vec::new(), is_early: false };
        let Some(rules) = rules_of(self.tree.node(used.spot)) else { return outside };
        let role = |binder: &Binder| self.tree.view.role(binder.owner);
        let fitting = |all: Option<&Vec<Binder>>| -> Vec<Binder> {
            let fits = |binder: &&Binder| match role(binder) {
                _ if !rules.calls_apart => true,
                Role::Import | Role::Type => true,
                role => (role == Role::Method) == used.arguments.is_some(),
            };
            all.into_iter().flatten().filter(fits).copied().collect()
        };
        if used.is_member {
            let overloads = fitting(self.members.get(&used.name));
            let Some(&binder) = overloads.first() else { return outside };
            let is_now = self.around(used.scope).all(|scope| !self.scopes[scope].is_function);
            let is_early = is_now
                && binder.spot > used.spot
                && role(&binder) == Role::Field
                && !rules.hoisted.contains(&Role::Field);
            return Binding { sort: Sort::Member, binder: Some(binder), overloads, is_early };
        }
        let mut is_later = false;
        for scope in self.around(used.scope) {
            let sort = self.scopes[scope].sort;
            let is_seen = sort != Sort::Member || !is_later || rules.sees_members;
            let overloads = if is_seen { fitting(self.binders.get(&(scope, used.name.clone()))) } else { Vec::new() };
            let above = overloads.iter().rfind(|binder| binder.spot < used.spot);
            let is_hoisted = |binder: &Binder| role(binder) == Role::Import || rules.hoisted.contains(&role(binder));
            // In a block, a name that is declared further down still means the outer one.
            let below =
                overloads.first().filter(|binder| sort != Sort::Local || !rules.block_scopes || is_hoisted(binder));
            if let Some(&binder) = above.or(below) {
                let is_macro = self.tree.view.role(used.spot) == Role::Value;
                let is_early = above.is_none()
                    && !is_hoisted(&binder)
                    && !is_macro
                    && (!is_later || (rules.reads_down && sort == Sort::File));
                let sort = if role(&binder) == Role::Import { Sort::Import } else { sort };
                return Binding { sort, binder: Some(binder), overloads, is_early };
            }
            is_later |= self.scopes[scope].is_function;
        }
        outside
    }

    /// The scope of a name that is declared at this place.
    pub(super) fn scope_of(&self, spot: Spot) -> Option<usize> {
        self.bound.get(&spot).copied()
    }

    pub(super) fn node(&self, spot: Spot) -> Node<'d> {
        self.tree.node(spot)
    }
}
