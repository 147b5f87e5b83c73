//! The names that refactorings changed, and whether two leaves are one name.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use treering_code::{Call, Code, called_names, last_part, name_of};
use treering_dag::{Node, Place, Role, SyntaxId};
use treering_diff::Pair;
use treering_syntax::{Construct, Meant, Part, Tag};

use super::super::RefactoringType::*;
use super::super::bodies::is_member_name;
use super::super::findings::Findings;
use super::super::refactoring::{End, Refactoring, Sort};
use super::super::side::Side;
use super::marks::Cause;
use super::receivers::{is_called_by_name, may_be_foreign};

/// Whether a leaf is a name, or a path of names.
pub(super) fn is_name(node: Node<'_>) -> bool {
    let has_role = matches!(node.role(), Role::Name | Role::TypeName) || node.is(Tag::Identifier);
    node.size() == 1 && has_role && Code::root(node).is_name()
}

/// The words of a text and what stands between them, in turn.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || b"_$".contains(byte) || !byte.is_ascii();
    text.chunk_by(move |a, b| is_letter(a) == is_letter(b))
}

/// The simple name of a type or a member.
pub(super) fn own_name(end: &End) -> &[u8] {
    last_part(end.member.as_ref().or(end.class.as_ref()).map_or(&[][..], String::as_bytes))
}

/// Two names.
type Both<'s> = (&'s [u8], &'s [u8]);
type NameSet<'s> = HashSet<&'s [u8]>;

pub(super) struct Names<'s, 'a, 'd> {
    found: &'s Findings<'a, 'd>,
    list: &'s [Refactoring],
    /// For the old and the new name of a type or a member, the refactoring.
    members: HashMap<Both<'s>, usize>,
    /// For the name that declares a renamed variable, the one after and the refactoring.
    variables: HashMap<u32, (u32, usize)>,
    /// For the old and the new name of a parameter, the refactorings.
    parameters: HashMap<Both<'s>, Vec<usize>>,
    /// For each side, each moved name with a type or a module that qualifies it there.
    homes: [HashMap<Both<'s>, usize>; 2],
    involved: NameSet<'s>,
    /// Whether a rename is sure between two files, by their roots.
    sure: RefCell<HashMap<(u32, u32, usize), bool>>,
    /// For a file's tree and a sort of declaration, the involved names that it uses so.
    used: RefCell<HashMap<(SyntaxId, u8), NameSet<'s>>>,
}

impl<'s, 'a, 'd> Names<'s, 'a, 'd> {
    pub(super) fn new(found: &'s Findings<'a, 'd>, list: &'s [Refactoring]) -> Self {
        let mut this = Self {
            found,
            list,
            members: HashMap::new(),
            variables: HashMap::new(),
            parameters: HashMap::new(),
            homes: Default::default(),
            involved: HashSet::new(),
            sure: RefCell::default(),
            used: RefCell::default(),
        };
        for (at, Refactoring { kind, old, new, .. }) in list.iter().enumerate() {
            let (was, is) = (own_name(old), own_name(new));
            if let (RenameVariable | RenameParameter, Some((a, b))) = (kind, old.leaf.zip(new.leaf)) {
                this.add_variable((a, b), at);
            } else if kind.moves() || matches!(kind, RenameClass | RenameMethod | RenameAttribute | RenameModule) {
                this.members.extend((was != is).then_some(((was, is), at)));
                this.involved.extend([was, is]);
            }
            let sides = [kind.moves() || kind.inlines(), kind.moves() || kind.extracts()];
            for (side, end) in [old, new].into_iter().enumerate().filter(|&(side, _)| sides[side]) {
                let home = end.owner.rsplit('.').nth(usize::from(end.sort == Sort::Type)).unwrap_or_default();
                this.homes[side].insert((home.as_bytes(), own_name(end)), at);
                this.involved.insert(own_name(end));
            }
        }
        this
    }

    /// A rename explains nothing if a use of either name stayed as it was, or if only one of the two has uses.
    fn add_variable(&mut self, (a, b): (u32, u32), at: usize) {
        fn is_whole<S: Ord, T: Ord>(
            side: &Side<'_, '_, S, T>,
            other: &Side<'_, '_, T, S>,
            name: u32,
        ) -> Option<(u32, bool)> {
            let member = side.outline.enclosing(Place::new(name))?;
            let variables = side.variables(member);
            let mut partners = variables.uses(name).filter_map(|own| side.partner(Place::new(own)));
            let label = side.view.node(Place::new(name)).raw_label();
            let is_kept =
                partners.any(|to| other.view.node(to).raw_label() == label && !is_member_name(other.view, to));
            // Where variables have a sigil, `compact('a')` uses one by a string.
            let bare = side.node(member).rules().and_then(|rules| label.strip_prefix(rules.scoping.sigil.as_bytes()));
            let is_quoted = bare.filter(|bare| bare.len() < label.len()).is_some_and(|bare| {
                let lists = side.node(member).walk().filter(|list| list.role() == Role::Arguments);
                lists.flat_map(|list| list.children()).any(|text| {
                    text.is(Tag::String) && text.raw_label().get(1..text.raw_label().len().max(1) - 1) == Some(bare)
                })
            });
            Some((
                variables.declaration(name).filter(|_| !is_kept && !is_quoted)?,
                variables.uses(name).next().is_some(),
            ))
        }
        let (old, new, one) = (&self.found.old, &self.found.new, &self.list[at]);
        if let Some(((a, was_used), (b, is_used))) = is_whole(old, new, a).zip(is_whole(new, old, b))
            && was_used == is_used
        {
            self.variables.insert(a, (b, at));
            let [was, is] = [&one.old, &one.new].map(|end| end.name.as_deref().unwrap_or_default().as_bytes());
            self.parameters.entry((was, is)).or_default().push(at);
        }
    }

    pub(super) fn has_any(&self) -> bool {
        !self.involved.is_empty()
    }

    /// Whether a leaf has the name of something that was renamed, moved, extracted or inlined.
    pub(super) fn is_involved(&self, leaf: Node<'_>) -> bool {
        leaf.size() == 1 && self.involved.contains(last_part(leaf.raw_label()))
    }

    /// The refactoring that put a name into the type or the module which qualifies it.
    pub(super) fn at_home(&self, side: treering_change::Side, home: &[u8], name: &[u8]) -> Option<Cause> {
        self.homes[side as usize].get(&(home, name)).map(|&at| Cause::Refactoring(at))
    }

    /// The rename between two variables, which are given by the names that declare them. `None` if the first has none.
    pub(super) fn variable(&self, a: u32) -> Option<(u32, Cause)> {
        self.variables.get(&a).map(|&(b, at)| (b, Cause::Refactoring(at)))
    }

    /// The rename that makes one leaf of another.
    pub(super) fn renamed(&self, (a, b): Pair) -> Option<Cause> {
        let (old, new) = (&self.found.old, &self.found.new);
        if self.members.is_empty() && self.variables.is_empty() {
            return None;
        }
        let (was, is) = (old.view.node(a), new.view.node(b));
        if was.role() == Role::Comment {
            return self.in_comment(was.raw_label(), is.raw_label());
        }
        let labels = (was.raw_label(), is.raw_label());
        let is_known = || self.parameters.contains_key(&labels) || self.in_words(labels, |_| true).is_some();
        if !is_name(was) || !is_name(is) || !is_known() {
            return None;
        }
        let may_be_variable = !is_member_name(old.view, a) && was.role() != Role::TypeName;
        let declarations = if may_be_variable { (old.declaration_of(a), new.declaration_of(b)) } else { (None, None) };
        match declarations {
            (Some(from), Some(to)) => self.variable(from).filter(|own| own.0 == to).map(|own| own.1),
            (None, None) => self.keyword((a, b)).or_else(|| self.in_words(labels, |at| self.is_sure((a, b), at))),
            _ => None,
        }
        .filter(|_| was.construct() != Some(Construct::Entry) && !is_shorthand(old, a))
    }

    /// The first rename between two texts that differ in nothing but renames that pass a test.
    fn in_words(&self, (was, is): (&[u8], &[u8]), is_sure: impl Fn(usize) -> bool) -> Option<Cause> {
        let (mut first, mut others) = (None, words(is));
        for word in words(was) {
            let other = others.next()?;
            if word != other {
                first = first.or(Some(*self.members.get(&(word, other)).filter(|&&at| is_sure(at))?));
            }
        }
        first.filter(|_| others.next().is_none()).map(Cause::Refactoring)
    }

    fn in_comment(&self, was: &[u8], is: &[u8]) -> Option<Cause> {
        let differing = words(was).zip(words(is)).filter(|(a, b)| a != b);
        let cause = |pair| self.members.get(&pair).or_else(|| self.parameters.get(&pair)?.first()).copied();
        let all: Vec<usize> = differing.map(cause).collect::<Option<_>>()?;
        all.first().filter(|_| words(was).count() == words(is).count()).map(|&at| Cause::Refactoring(at))
    }

    /// The rename of the parameter that an argument names.
    fn keyword(&self, (a, b): Pair) -> Option<Cause> {
        let view = self.found.new.view;
        let argument = view.parent(b).filter(|&own| view.node(own).construct() == Some(Construct::Keyword))?;
        let called = Call::with(view, view.parent(argument)?)?.name()?;
        let labels = (self.found.old.view.node(a).raw_label(), view.node(b).raw_label());
        let is_called = |&&at: &&usize| {
            let end = &self.list[at].new;
            end.sort == Sort::Parameter
                && [&end.member, &end.class].into_iter().flatten().any(|name| name.as_bytes() == called.raw_label())
        };
        self.parameters.get(&labels)?.iter().find(is_called).map(|&at| Cause::Refactoring(at))
    }

    /// Whether a renamed method had callers that no changed file shows.
    fn may_lose_callers(&self, one: &Refactoring) -> bool {
        let old = &self.found.old;
        let method = old.outline.index_of(Place::new(one.old.declaration)).filter(|_| one.old.sort == Sort::Method);
        let names = [&one.old, &one.new].map(|end| end.member.as_deref().unwrap_or_default());
        let has_callers = || called_names(old.view.node(old.view.root())).any(|name| name == names[0].as_bytes());
        method.is_some_and(|at| is_called_by_name(old, at, names, has_callers))
    }

    /// Whether a name that changed as a member did is that member. It is in doubt where its file had a use for the new name before,
    /// or still has one for the old.
    fn is_sure(&self, (a, b): Pair, at: usize) -> bool {
        let (old, new, one) = (&self.found.old, &self.found.new, &self.list[at]);
        let is_declared = old.outline.enclosing(a).is_some_and(|i| {
            let is_own_name = old.outline.name_leaf(i).is_some_and(|own| own.id() == old.view.node(a).id());
            let is_head = old
                .view
                .ancestors(a)
                .take_while(|&up| up != old.place(i))
                .all(|up| old.view.role(up) == Role::Declarator);
            old.place(i).0 == one.old.declaration && is_own_name && is_head
        });
        let Some((before, after)) = old.file_of(a).zip(new.file_of(b)).filter(|_| !is_declared) else {
            return is_declared && !self.may_lose_callers(one);
        };
        if may_be_foreign(new, b, &one.new, [own_name(&one.old), own_name(&one.new)]) {
            return false;
        }
        *self.sure.borrow_mut().entry((before.place, after.place, at)).or_insert_with(|| {
            let (was, is) = (own_name(&one.old), own_name(&one.new));
            // In a chain of renames, one member gives up the name that another takes.
            let was_fresh = self.members.keys().any(|own| own.0 == is) || !self.is_used(before, one.new.sort, is);
            was_fresh && (self.members.keys().any(|own| own.1 == was) || !self.is_used(after, one.new.sort, was))
        })
    }

    /// Whether a file has an involved name as that of a method, an attribute or a type.
    fn is_used(&self, root: Code<'_>, sort: Sort, name: &[u8]) -> bool {
        let involved = |name: &[u8]| self.involved.get(name).copied();
        let attribute = |outer: Code<'_>| match outer.construct() {
            Some(Construct::Member) => involved(outer.part(Part::Name)?.raw_label()),
            _ => involved(name_of(Some(outer.node).filter(|own| own.role() == Role::Field)?)?.raw_label()),
        };
        let list = || match sort {
            Sort::Method => called_names(root.node).filter_map(involved).collect(),
            Sort::Attribute => root.walk_in(|code| code.size() > 1).filter_map(attribute).collect(),
            _ => root.walk().map(Node::raw_label).filter(|label| !label.is_empty()).filter_map(involved).collect(),
        };
        self.used.borrow_mut().entry((root.syntax(), sort as u8)).or_insert_with(list).contains(name)
    }
}

/// Whether a name is the key and the value of an entry at once. Another name there is another key.
fn is_shorthand<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, name: Place<S>) -> bool {
    let outer = side.view.parent(name).map(|above| side.view.node(above));
    outer.is_some_and(|own| own.construct() == Some(Construct::Entry) && own.child_count() == 1)
}
