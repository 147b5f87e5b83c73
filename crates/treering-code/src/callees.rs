//! Which of some methods in the changed files a call goes to.
//!
//! Most calls name none of them, and most of the others name just one. The resolver is asked only where a name leaves a choice, and
//! where it cannot tell, the number of arguments and nearness decide.

use std::cell::RefCell;
use std::sync::Arc;

use hashbrown::HashMap;
use treering_dag::{Kind, Node, Place, Role};
use treering_syntax::{Construct, Meant, Part, Tag, has_word};

use crate::code::Code;
use crate::outline::Outline;
use crate::resolve::{Certainty, FileId, Files, Resolver};
use crate::summary::{Flag, Summary, UseId};
use crate::views::{Call, blocks, called_names, is_rest, last_part, parameter_count, parameters};

/// The name under which constructors are filed.
const CONSTRUCTOR: &[u8] = b"";
/// A name that more methods have says too little by itself.
const NAMESAKES: usize = 32;
/// The most overloads that one call may go to.
const OVERLOADS: usize = 4;

/// A place that calls a method, passes it on, or has it as a tag in markup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site<'d> {
    /// The method's name. One constructor calls another with none.
    pub name: &'d [u8],
    /// How many arguments it gives, unless the method is only named.
    pub count: Option<usize>,
    /// The place of the leaf.
    pub place: u32,
    /// The type that a path such as `List::new` names before it.
    pub owner: Option<&'d [u8]>,
}

impl<'d> Site<'d> {
    /// That of a call, unless it calls something that has no name.
    pub fn of(call: Call<'d>) -> Option<Self> {
        let leaf = call.name()?;
        let name = if call.hands_over() {
            CONSTRUCTOR
        } else {
            Some(last_part(leaf.node.raw_label())).filter(|name| !name.is_empty())?
        };
        let path = call.callee.part(Part::Receiver).filter(|_| call.callee.construct() == Some(Construct::Path));
        let is_type = |last: &Code<'_>| {
            last.raw_label().first().is_some_and(u8::is_ascii_uppercase) && last.raw_label() != b"Self"
        };
        let owner = path.and_then(Code::last_name).filter(is_type).map(|last| last.node.raw_label());
        Some(Self { name, count: Some(call.count()), place: leaf.place, owner })
    }
}

/// Whether a name calls a method although no arguments follow it.
fn is_bare_call(outer: Code<'_>, name: Code<'_>) -> bool {
    name.rules().is_some_and(|rules| rules.typing.calls_bare)
        && !outer.role().is_declaration()
        && outer.role() != Role::Parameters
        && Call::of(outer).is_none_or(|call| call.callee.place != name.place)
        && outer.parts(Part::Target).iter().all(|target| target.place != name.place)
}

/// The files that one call is about, without the bodies that call none of the methods.
struct Involved {
    paths: Vec<String>,
    summaries: Vec<Option<Arc<Summary>>>,
}

impl Files for Involved {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn summary(&self, file: usize) -> Option<Arc<Summary>> {
        self.summaries[file].clone()
    }

    fn is_whole(&self) -> bool {
        false
    }
}

/// Some methods of an outline, such as those that only one side of a change has.
pub struct Callees<'a, 'v, 'd, S> {
    outline: &'a Outline<'v, 'd, S>,
    by_name: HashMap<&'d [u8], Vec<usize>>,
    /// For each declaration, whether calls in it are asked about.
    has_changed: Vec<bool>,
    /// By the place of a file's root.
    summaries: RefCell<HashMap<u32, Option<Arc<Summary>>>>,
    /// Whether a file, by its root, has the name of a type, by its index.
    mentions: RefCell<HashMap<(u32, usize), bool>>,
}

impl<'a, 'v, 'd, S> Callees<'a, 'v, 'd, S> {
    /// Those among these declarations that are functions with a body. The resolver reads only the declarations that have changed.
    pub fn new(outline: &'a Outline<'v, 'd, S>, among: impl Iterator<Item = usize>, has_changed: Vec<bool>) -> Self {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for index in among.filter(|&index| !outline.all[index].is_local) {
            let name = match outline.all[index].role {
                Role::Method => Some(last_part(outline.simple_name(index))).filter(|name| !name.is_empty()),
                Role::Constructor => Some(CONSTRUCTOR),
                _ => None,
            };
            if let Some(name) = name.filter(|_| blocks(outline.node(index)).next().is_some()) {
                by_name.entry(name).or_default().push(index);
            }
        }
        Self { outline, by_name, has_changed, summaries: RefCell::default(), mentions: RefCell::default() }
    }

    /// Each of them, in no order.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.by_name.values().flatten().copied()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// Those with a name.
    pub fn named(&self, name: &[u8]) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// Those that a site may go to by its name alone. This takes no search, and [`Self::of`] gives some of them.
    pub fn namesakes(&self, site: Site<'_>) -> impl Iterator<Item = usize> {
        let named = Some(self.named(site.name)).filter(|named| named.len() <= NAMESAKES).unwrap_or_default();
        let owner = |index: usize| self.outline.all[index].parent.map(|owner| self.outline.simple_name(owner));
        // A trait's methods are called by the names of the types that have it, and of the trait itself.
        let may_have = move |index: usize, name: &[u8]| {
            owner(index).is_none_or(|own| own == name)
                || self.outline.all[index].parent.is_some_and(|at| {
                    let owner = self.outline.node(at);
                    owner.is(Tag::Interface) || owner.children().any(|part| part.role() == Role::Qualifier)
                })
        };
        named.iter().copied().filter(move |&index| site.owner.is_none_or(|name| may_have(index, name)))
    }

    /// The sites in a subtree that have the name of any, sorted.
    pub fn sites(&self, root: Code<'d>) -> Vec<Site<'d>> {
        let (mut found, mut pending) = (Vec::new(), Vec::from_iter((!self.is_empty()).then_some(root)));
        while let Some(outer) = pending.pop() {
            for (at, child) in outer.inside().enumerate() {
                if child.role() == Role::Arguments {
                    found
                        .extend(Call::of(outer).and_then(Site::of).filter(|site| self.by_name.contains_key(site.name)));
                }
                if child.size() > 1 {
                    pending.push(child);
                } else if child.role() == Role::Name && self.by_name.contains_key(child.raw_label()) {
                    let is_reference = || {
                        outer.construct() == Some(Construct::Member)
                            && outer.part(Part::Callee).is_some_and(|own| own.place == child.place)
                    };
                    let is_tag = || at == 0 && outer.is(Tag::Markup) && outer.construct() == Some(Construct::Call);
                    let is_passed = outer.role() == Role::Arguments || is_reference() || is_tag();
                    let is_bare = is_bare_call(outer, child);
                    found.extend((is_passed || is_bare).then_some(Site {
                        name: child.node.raw_label(),
                        count: is_bare.then_some(0),
                        place: child.place,
                        owner: None,
                    }));
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// Those that a site may go to. A method's calls of itself do not count.
    pub fn of(&self, site: Site<'_>) -> Vec<usize> {
        let (outline, place) = (self.outline, Place::new(site.place));
        let Some(caller) = outline.enclosing(place) else { return self.guess(site, None) };
        let mut in_file = outline.in_file(Place::new(outline.all[caller].root.0 + 1));
        let named = self.named(site.name);
        let is_rival = |index: usize| {
            outline.all[index].role == Role::Method
                && outline.simple_name(index) == site.name
                && !named.contains(&index)
        };
        let count = self.namesakes(site).count();
        let has_choice =
            site.count.is_some() && (count > 1 || (count == 1 && site.owner.is_none() && in_file.any(is_rival)));
        match has_choice.then(|| self.target(site, caller)).flatten() {
            Some(target) => Vec::from_iter(Some(target).filter(|target| named.contains(target) && *target != caller)),
            None => self.guess(site, Some(caller)),
        }
    }

    /// The same without the resolver.
    pub fn likely(&self, site: Site<'_>) -> Vec<usize> {
        self.guess(site, self.outline.enclosing(Place::new(site.place)))
    }

    /// Whether the resolver is to read a function's body.
    fn is_read(&self, body: Code<'_>) -> bool {
        let is_open = |at: usize| self.has_changed[at] || self.outline.all[at].is_local;
        self.outline.holding(body.place..=body.place).is_none_or(is_open)
            && called_names(body.node).any(|name| self.by_name.contains_key(last_part(name)))
    }

    fn summary(&self, root: u32) -> Option<Arc<Summary>> {
        let view = self.outline.view;
        let read =
            || self.outline.summaries.of(view.dag(), Code::at(view, Place::new(root)), |body| self.is_read(body));
        self.summaries.borrow_mut().entry(root).or_insert_with(read).clone()
    }

    /// The method that the resolver is sure of, unless that is one whose code is elsewhere. It sees the caller's file, and those
    /// of the methods with that name.
    fn target(&self, site: Site<'_>, caller: usize) -> Option<usize> {
        let (view, all) = (self.outline.view, &self.outline.all);
        let mut roots = Vec::from_iter(self.named(site.name).iter().chain([&caller]).map(|&index| all[index].root.0));
        roots.sort_unstable();
        roots.dedup();
        let path = |&root: &u32| {
            let file = view.parent(Place::new(root)).filter(|&file| view.kind(file) == Kind::FILE);
            String::from_utf8_lossy(file.map_or(&[], |file| view.node(file).raw_label())).into_owned()
        };
        let summaries = roots.iter().map(|&root| self.summary(root)).collect();
        let resolver = Resolver::new(Involved { paths: roots.iter().map(path).collect(), summaries });
        let file = FileId(roots.partition_point(|&root| root < site.place) as u32);
        let used = resolver.summary(file)?.uses.iter().rposition(|used| used.span.place == site.place)?;
        let found =
            resolver.reference(file, UseId(used as u32)).filter(|found| found.certainty == Certainty::Certain)?;
        let symbol = Some(resolver.symbol(found.target?)).filter(|symbol| !symbol.has(Flag::Stub))?;
        self.outline.enclosing(Place::new(symbol.span.place))
    }

    /// Those that come nearest to a site's number of arguments, and to its place.
    fn guess(&self, site: Site<'_>, caller: Option<usize>) -> Vec<usize> {
        let (outline, place) = (self.outline, Place::new(site.place));
        let is_outside = |outer: Place<S>| !outline.view.contains(outer, place);
        let rank = |index: usize| {
            let (node, declaration) = (outline.node(index), &outline.all[index]);
            let (taken, given) = (parameter_count(node), site.count.unwrap_or(parameter_count(node)));
            let misfit = match parameters(node).last().is_some_and(is_rest) {
                true => taken.saturating_sub(given + 1),
                // Fewer arguments may do, where parameters have defaults.
                false => taken.checked_sub(given)?,
            };
            let is_far = is_outside(declaration.root);
            let is_of_other_type = declaration.parent.is_none_or(|owner| is_outside(outline.all[owner].place));
            (is_outside(declaration.place) && (!is_far || self.is_known_to(caller?, index)))
                .then_some(((misfit, is_of_other_type, is_far), index))
        };
        let ranked = Vec::from_iter(self.namesakes(site).filter_map(rank));
        let best = ranked.iter().map(|one| one.0).min();
        ranked.into_iter().filter(|one| Some(one.0) == best).map(|one| one.1).take(OVERLOADS).collect()
    }

    /// A name alone is too little to lead into another file: the method must not be private, and the caller's file must name its type.
    fn is_known_to(&self, caller: usize, callee: usize) -> bool {
        let (outline, root) = (self.outline, self.outline.all[caller].root);
        let mut around = std::iter::successors(Some(callee), |&at| outline.all[at].parent).take(16);
        if around.any(|at| has_word(outline.node(at), &["private"])) {
            return false;
        }
        let Some(owner) = outline.all[callee].parent else { return true };
        let name = outline.simple_name(owner);
        let is_it = |leaf: Node<'_>| {
            let parts = || leaf.raw_label().split(|byte| matches!(byte, b'.' | b':'));
            leaf.size() == 1 && leaf.raw_label().len() >= name.len() && parts().any(|part| part == name)
        };
        *self.mentions.borrow_mut().entry((root.0, owner)).or_insert_with(|| outline.view.node(root).walk().any(is_it))
    }
}
