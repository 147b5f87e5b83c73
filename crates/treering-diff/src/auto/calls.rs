//! Finds the calls that lead into added or removed methods.

use std::cell::{OnceCell, RefCell};

use hashbrown::{HashMap, HashSet};
use treering_dag::{Node, Place, Role, SyntaxId, View};

use crate::Outline;
use crate::anatomy::{self, blocks, parameters};
use crate::similarity::{has_word, shared};

/// The name that is called with these arguments: the last token before them.
pub(super) fn called_name<'d, S>(view: &View<'d, S>, arguments: Place<S>) -> Option<&'d [u8]> {
    anatomy::called_name(view.node(view.before(arguments).next()?))
}

/// The distinct leaves of some subtrees that have a label, sorted.
pub(super) fn distinct_leaves<'d>(roots: impl Iterator<Item = Node<'d>>) -> Vec<SyntaxId> {
    let leaves = roots
        .flat_map(Node::walk)
        .filter(|node| node.size() == 1 && node.raw_label().iter().any(u8::is_ascii_alphanumeric));
    let mut leaves: Vec<_> = leaves.map(Node::syntax).collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}

/// The name under which constructors are filed.
const CONSTRUCTOR: &[u8] = b"";

/// The methods of one side that may have taken in code, by name.
pub(super) struct Callees<'a, 'v, 'd, S> {
    pub outline: &'a Outline<'v, 'd, S>,
    by_name: HashMap<&'d [u8], Vec<usize>>,
    /// The names in each, once they were asked for.
    names: Vec<OnceCell<Vec<SyntaxId>>>,
    /// The text of the callers' files, by their place.
    files: RefCell<HashMap<u32, Vec<u8>>>,
    /// The statements that are paired with declarations.
    recast: HashSet<u32>,
}

impl<'a, 'v, 'd, S> Callees<'a, 'v, 'd, S> {
    pub(super) fn new(outline: &'a Outline<'v, 'd, S>, is_callee: impl Fn(usize) -> bool) -> Self {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for index in (0..outline.all.len()).filter(|&index| is_callee(index) && !outline.all[index].is_local) {
            match outline.all[index].role {
                Role::Method => by_name.entry(outline.simple_name(index)).or_default().push(index),
                Role::Constructor => by_name.entry(CONSTRUCTOR).or_default().push(index),
                _ => {}
            }
        }
        Self {
            outline,
            by_name,
            names: outline.all.iter().map(|_| OnceCell::new()).collect(),
            files: RefCell::default(),
            recast: HashSet::new(),
        }
    }

    /// The same, where these statements are paired with declarations.
    pub(super) fn beside(self, recast: impl Iterator<Item = Place<S>>) -> Self {
        Self { recast: recast.map(|place| place.0).collect(), ..self }
    }

    /// Whether an item is aligned by itself, and not among the statements around it.
    pub(super) fn stands_apart(&self, item: Place<S>, parent: Role) -> bool {
        let may_be_member = self.outline.view.role(item).is_declaration() || parent == Role::Members;
        (may_be_member && self.outline.is_member(item)) || self.recast.contains(&item.0)
    }

    /// Whether a method has enough of the names in `lost` to be worth a closer look.
    pub(super) fn may_hold(&self, callee: usize, lost: &[SyntaxId]) -> bool {
        let body = || blocks(self.outline.node(callee));
        // A short method may only pass the call on.
        if !lost.is_empty() && body().all(|body| body.holds_call() && body.child_count() == 1 && body.size() < 30) {
            return true;
        }
        let own = self.names[callee].get_or_init(|| distinct_leaves(body()));
        shared(own, lost) as f64 >= (0.5 * own.len().min(lost.len()) as f64).max(1.0)
    }

    /// A name alone is too little to lead into another file: the caller's must name the method's type too.
    fn is_known_at(&self, callee: usize, call: Place<S>) -> bool {
        let (view, declaration) = (self.outline.view, &self.outline.all[callee]);
        let Some(owner) = declaration.parent.filter(|_| !view.contains(declaration.root, call)) else { return true };
        let Some(caller) = self.outline.enclosing(call).map(|index| self.outline.all[index].root) else { return false };
        let mut files = self.files.borrow_mut();
        has_word(files.entry(caller.0).or_insert_with(|| view.node(caller).print()), self.outline.simple_name(owner))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// The methods that these arguments may go to: the nearest of that name that take as many.
    /// It finds none if no method of that name `is_wanted`, which spares the search.
    pub(super) fn resolve(&self, arguments: Place<S>, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        /// A name that more methods have says too little.
        const MOST: usize = 32;
        /// Overloads are told apart only by what they hold.
        const OVERLOADS: usize = 4;
        let view = self.outline.view;
        // One constructor hands over to another in a statement of its own.
        let hands_over = view.parent(arguments).is_some_and(|parent| view.role(parent).is_statement());
        let name = if hands_over { Some(CONSTRUCTOR) } else { called_name(view, arguments) };
        let Some(named) = name
            .and_then(|name| self.by_name.get(name))
            .filter(|named| named.len() <= MOST && named.iter().any(|&index| is_wanted(index)))
        else {
            return Vec::new();
        };
        let count = view.node(arguments).children().filter(|argument| argument.role() != Role::Comment).count();
        let rank = |&index: &usize| {
            let declaration = &self.outline.all[index];
            let near = |owner: Option<Place<S>>| !owner.is_some_and(|owner| view.contains(owner, arguments));
            let owner = declaration.parent.map(|parent| self.outline.all[parent].place);
            (parameters(self.outline.node(index)).count().abs_diff(count), near(owner), near(Some(declaration.root)))
        };
        let has_body = |&index: &usize| blocks(self.outline.node(index)).next().is_some();
        let others = named
            .iter()
            .copied()
            .filter(has_body)
            .filter(|&index| !view.contains(self.outline.all[index].place, arguments));
        let mut ranked = Vec::from_iter(others.map(|index| (rank(&index), index)));
        ranked.sort_unstable();
        let known = |equals: &[(_, usize)]| {
            let known = equals.iter().map(|entry| entry.1).filter(|&index| self.is_known_at(index, arguments));
            Some(Vec::from_iter(known.take(OVERLOADS))).filter(|known| !known.is_empty())
        };
        ranked.chunk_by(|a, b| a.0 == b.0).find_map(known).unwrap_or_default()
    }
}
