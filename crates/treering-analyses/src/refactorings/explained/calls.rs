//! Calls of extracted or inlined methods, and how the code of each may stand in its call's place.

use hashbrown::HashMap;
use treering_code::{
    Call, Callees, Code, Site, annotation_name, annotations, bound_by, is_function, is_inert, is_own_object, is_rest,
    last_part, leads_to_body, qualities, receiver, written_type,
};
use treering_dag::{Place, Role};
use treering_syntax::{Construct, Meant, Part, Sight, Tag};

use super::super::locals::own_parameters;
use super::super::side::Side;
use super::marks::Cause;
use super::order::{Delay, Needs, needs};
use super::passing::{is_guard, keeps_type, passes};

/// A call whose method's code does, with these values for its parameters, just what the call does.
pub(super) struct Expansion<'d> {
    /// The method's index in the outline.
    pub callee: usize,
    pub cause: Cause,
    /// The value for each parameter, by the name that declares it.
    pub arguments: Vec<(u32, Code<'d>)>,
    /// Its statements but the last, if that gives the result.
    pub statements: Vec<Code<'d>>,
    /// That last one, with the result.
    pub result: Option<(Code<'d>, Code<'d>)>,
    /// The statements and expressions among the others that leave the method.
    pub exits: Vec<Code<'d>>,
}

/// The methods of one side that were extracted or inlined.
pub(super) struct Calls<'s, 'a, 'd, S, T> {
    side: &'s Side<'a, 'd, S, T>,
    callees: Callees<'a, 'a, 'd, S>,
    causes: HashMap<usize, Cause>,
}

/// The block of a function, or the expression that stands for one.
fn body(function: Code<'_>) -> Option<Code<'_>> {
    let leads_on =
        |part: &Code<'_>| leads_to_body(part.node) || matches!(part.role(), Role::Declarator | Role::Function);
    let holder = std::iter::successors(Some(function), |outer| {
        outer.inside().filter(leads_on).last().filter(|_| outer.children().all(|part| part.role() != Role::Block))
    });
    let holder = holder.last()?;
    holder
        .inside()
        .find(|part| part.role() == Role::Block)
        .or_else(|| holder.part(Part::Value).filter(|_| is_function(holder.node)))
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Calls<'s, 'a, 'd, S, T> {
    pub(super) fn new(side: &'s Side<'a, 'd, S, T>, causes: HashMap<usize, Cause>) -> Self {
        let mut all = Vec::from_iter(causes.keys().copied());
        all.sort_unstable();
        Self { side, callees: Callees::new(side.outline, all.into_iter(), side.has_changed.clone()), causes }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.causes.is_empty()
    }

    /// The expansion of a call, or of an `await` with a call.
    pub(super) fn expansion(&self, code: Code<'d>) -> Option<Expansion<'d>> {
        let is_awaited = code.is(Tag::Await);
        let call =
            Call::of(if is_awaited { code.operands().next()? } else { code }).filter(|call| !call.is_construction())?;
        let site = Site::of(call).filter(|site| !self.callees.named(site.name).is_empty())?;
        let [callee] = self.callees.of(site)[..] else { return None };
        let (function, body) = (self.side.code(callee), body(self.side.code(callee))?);
        if !self.is_plain(callee, is_awaited) {
            return None;
        }
        let mut statements = if body.role() == Role::Block { body.inside().collect() } else { vec![body] };
        let last = statements.iter().rposition(|item| item.role() != Role::Comment)?;
        let value = match statements[last] {
            own if own.construct() == Some(Construct::Return) => own.operands().next(),
            own if own.role().is_statement() || own.role().is_declaration() => None,
            own => Some(own),
        };
        let result = value.map(|value| (statements.remove(last), value));
        let inside = statements
            .iter()
            .copied()
            .chain(result.map(|own| own.1))
            .flat_map(|own| own.walk_in(|part| !is_function(part.node)));
        let exits = Vec::from_iter(inside.filter(|own| own.is(Tag::Exit)));
        if !self.gives_same(code, callee, result.map(|own| own.1), &exits) || self.ends_guard(&statements) {
            return None;
        }
        let arguments = self.arguments(call, callee, function)?;
        let variables = self.side.variables(callee);
        let mut last_effect = 0;
        for &(name, value) in &arguments {
            let uses = Vec::from_iter(variables.uses(name));
            let is_own = is_own_object(self.side.view.node(Place::new(name)).raw_label()) && value.size() == 1;
            let list = if body.role() == Role::Block {
                body
            } else {
                self.side.code_at(self.side.view.parent(Place::new(body.place))?)
            };
            if !(is_own || Delay { value, list, from: body.first(), uses: &uses }.is_harmless(self.side, |_| false)) {
                return None;
            }
            if !is_own && !passes(self.side, name, value, &uses) {
                return None;
            }
            if needs(self.side, value) >= Needs::State
                && !is_own
                && std::mem::replace(&mut last_effect, uses[0]) > uses[0]
            {
                return None;
            }
        }
        Some(Expansion { callee, cause: self.causes[&callee], arguments, statements, result, exits })
    }

    /// Whether a method's type leaves its results as they are, or as the caller's own type makes them.
    fn gives_same(&self, call: Code<'d>, callee: usize, result: Option<Code<'d>>, exits: &[Code<'d>]) -> bool {
        let (side, place) = (self.side, Place::new(call.place));
        let written = written_type(side.node(callee), None);
        let is_returned =
            side.view.parent(place).is_some_and(|outer| side.view.node(outer).construct() == Some(Construct::Return));
        let is_passed_on =
            || side.outline.enclosing(place).is_some_and(|caller| written_type(side.node(caller), None) == written);
        let returns = exits.iter().filter(|exit| exit.construct() == Some(Construct::Return));
        let mut values = result.into_iter().chain(returns.flat_map(|exit| exit.operands()));
        (is_returned && is_passed_on()) || values.all(|value| keeps_type(side, &written, value))
    }

    /// Whether a method's statements declare a guard, which would work on until the end of the caller's block.
    fn ends_guard(&self, statements: &[Code<'d>]) -> bool {
        let is_one =
            |&item: &Code<'d>| bound_by(item, false).iter().any(|bound| is_guard(self.side, bound.name.place, item));
        statements.iter().any(is_one)
    }

    /// Whether nothing in a method's head changes what its code does.
    fn is_plain(&self, callee: usize, is_awaited: bool) -> bool {
        let (side, function) = (self.side, self.side.code(callee));
        let statics = function.rules().map_or(&[][..], |rules| rules.typing.statics[0]);
        let is_static = |name: Vec<u8>| statics.iter().any(|own| name.strip_prefix(b"@") == Some(own.as_bytes()));
        let mut marks = side.outline.annotations(callee).map(|place| side.code_at(place)).chain(annotations(function));
        let words = Vec::from_iter(
            qualities(function).into_iter().filter(|word| !is_inert(word.node)).map(|word| word.node.raw_label()),
        );
        marks.all(|own| is_inert(own.node) || is_static(annotation_name(own.node)))
            && words.contains(&&b"async"[..]) == is_awaited
            && words.iter().all(|word| matches!(*word, b"async" | b"static" | b"const" | b"default"))
            && !function.children().any(|part| part.raw_label() == b"*")
    }

    /// The value of each parameter, in the order in which they are worked out. `None` unless each has one that is written.
    fn arguments(&self, call: Call<'d>, callee: usize, function: Code<'d>) -> Option<Vec<(u32, Code<'d>)>> {
        let side = self.side;
        let names = |list: Option<Code<'d>>| {
            let all = list.into_iter().flat_map(Code::operands).filter(|own| !own.is(Tag::Separator));
            let bound = |own: Code<'d>| {
                let names = bound_by(own, true);
                let is_plain = |name: Code<'_>| {
                    own.down_to(name.place)
                        .all(|step| step.size() == 1 || matches!(step.construct(), Some(Construct::Binding)))
                };
                (!is_rest(own.node) && names.iter().all(|bound| is_plain(bound.name))).then_some(names)
            };
            Some(Vec::from_iter(
                all.map(bound).collect::<Option<Vec<_>>>()?.into_iter().flatten().map(|bound| bound.name),
            ))
        };
        let mut parameters = names(own_parameters(function))?;
        let listed_apart = receiver(function.node).and(function.inside().next());
        let own = match listed_apart {
            Some(list) => names(Some(list))?.pop(),
            None => parameters
                .first()
                .copied()
                .filter(|first| is_own_object(first.raw_label()))
                .map(|_| parameters.remove(0)),
        };
        let object = call.whole.part(Part::Receiver).or_else(|| call.callee.part(Part::Receiver));
        let home = side.end(callee).owner;
        let is_home = |code: Code<'_>| {
            code.last_name()
                .is_some_and(|name| name.raw_label() == last_part(home.as_bytes()) || name.raw_label() == b"Self")
        };
        let is_this = |code: Code<'_>| code.construct() == Some(Construct::This) || is_own_object(code.raw_label());
        let sees_members = function.rules().is_some_and(|rules| rules.scoping.members == Sight::Always);
        let has_this = || function.walk().any(|part| part.construct() == Some(Construct::This));
        let mut all = match (own, object) {
            (Some(name), Some(object)) if !is_home(object) => vec![(name.place, object)],
            (None, Some(object)) if is_this(object) || (is_home(object) && !has_this()) => Vec::new(),
            (None, None) if sees_members || !has_this() => Vec::new(),
            _ => return None,
        };
        for argument in call.arguments.operands() {
            let (at, value) = match argument.construct() {
                Some(Construct::Keyword) => {
                    let key = argument.part(Part::Key)?;
                    (parameters.iter().position(|own| own.raw_label() == key.raw_label())?, argument.part(Part::Value)?)
                }
                _ if argument.is(Tag::Spread) || parameters.is_empty() => return None,
                _ => (0, argument),
            };
            all.push((parameters.remove(at).place, value));
        }
        parameters.is_empty().then_some(all)
    }
}
