//! Whether a value may be worked out at another time than where it stands, without anyone telling.

use treering_code::{Assignment, Code, Conditional, is_function, operator};
use treering_dag::{Place, Role};
use treering_syntax::{Construct, Meant, Part, Tag};

use super::super::side::Side;
use super::names::is_name;

/// The most nodes between a value and its last use that are looked through.
const FARTHEST: u32 = 4000;

/// Whether working a node out may change something, or makes a thing that has an identity.
pub(super) fn has_effect(code: Code<'_>) -> bool {
    use Construct::*;
    matches!(code.construct(), Some(Call | New | Load | Assignment | Update | Record | Object | Built(_) | Tokens))
        && !code.is_type()
        || code.is(Tag::Await)
        || code.is(Tag::Exit)
        || code.is(Tag::Markup)
        || code.rules().is_some_and(|rules| (rules.running.has_state)(code.node))
        || operator(code.node) == Some(b"<-")
}

fn is_constant_name(code: Code<'_>) -> bool {
    code.raw_label().first().is_some_and(u8::is_ascii_uppercase)
}

/// What a value depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Needs {
    /// Nothing: it has only literals, and names of constants and types.
    Nothing,
    Variables,
    /// Attributes or elements, which any call may change and which may be missing.
    State,
    /// It has an effect.
    Time,
}

pub(super) fn needs<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, value: Code<'_>) -> Needs {
    let own = |code: Code<'_>| match code.construct() {
        _ if has_effect(code) => Needs::Time,
        _ if is_name(code.node) && side.is_variable(Place::new(code.place)) => Needs::Variables,
        _ if is_name(code.node) && !is_constant_name(code) && !code.is_type() => Needs::State,
        Some(Construct::Through(_) | Construct::Cast) => Needs::State,
        _ if code.is(Tag::Unary) && operator(code.node) == Some(b"*") => Needs::State,
        _ if matches!(operator(code.node), Some(b"/" | b"%")) => Needs::State,
        _ => Needs::Nothing,
    };
    // A function's code runs when it is called.
    if is_function(value.node) {
        Needs::Variables
    } else {
        value.walk_in(|_| true).map(own).max().unwrap_or(Needs::Nothing)
    }
}

/// Whether a name is assigned to.
pub(super) fn is_written<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, name: u32) -> bool {
    let mut around =
        side.view.ancestors(Place::new(name)).take(2).filter_map(|above| Assignment::of(side.code_at(above)));
    around.any(|own| {
        own.targets()
            .iter()
            .any(|target| target.place == name || (target.holds(name) && target.construct() == Some(Construct::Tuple)))
    })
}

/// Whether a node is worked out once, and surely, when the statement of `list` that holds it runs.
pub(super) fn is_certain(list: Code<'_>, place: u32) -> bool {
    let path = Vec::from_iter(list.down_to(place).skip(1));
    path.windows(2).all(|step| {
        let (outer, inner) = (step[0], step[1]);
        let is_first = outer.operands().next().is_some_and(|first| first.place == inner.place);
        let is_lazy =
            outer.is(Tag::Logical) && matches!(operator(outer.node), Some(b"&&" | b"||" | b"??" | b"and" | b"or"));
        let is_source = || outer.part(Part::Value).is_some_and(|value| value.place == inner.place);
        match Conditional::of(outer) {
            Some(own) => inner.holds(own.condition.place),
            None if outer.role() == Role::Loop => matches!(outer.construct(), Some(Construct::Each(_))) && is_source(),
            None => {
                let is_later = is_function(outer.node)
                    || outer.role().is_list()
                    || outer.is(Tag::Scope)
                    || outer.is(Tag::Exit) && outer.construct() != Some(Construct::Return);
                !is_later
                    && !inner.role().is_list()
                    && (is_first || !(is_lazy || outer.children().any(|part| part.is(Tag::Optional))))
            }
        }
    })
}

/// A value that is worked out before the place `from` in `list`, and the names that stand for it further down.
pub(super) struct Delay<'u, 'd> {
    pub value: Code<'d>,
    pub list: Code<'d>,
    pub from: u32,
    pub uses: &'u [u32],
}

impl Delay<'_, '_> {
    /// Whether the value could as well be worked out at each use. `is_skipped` tells the nodes that are themselves put off past those.
    pub(super) fn is_harmless<S: Ord, T: Ord>(
        &self,
        side: &Side<'_, '_, S, T>,
        is_skipped: impl Fn(u32) -> bool,
    ) -> bool {
        let Self { value, list, from, uses } = *self;
        let (Some(&first), Some(&last)) = (uses.first(), uses.last()) else { return false };
        if first < from || !list.holds(last) || uses.iter().any(|&name| is_written(side, name)) {
            return false;
        }
        let needs = needs(side, value);
        // In a loop or a function, a use may come again after what stands below it.
        let again = |name: u32| {
            let outer = list.down_to(name).skip(1).find(|own| own.role() == Role::Loop || is_function(own.node));
            outer
                .filter(|_| !is_certain(list, name))
                .map_or(name, |own| if is_function(own.node) { list.place } else { own.place })
        };
        let end = uses.iter().map(|&name| again(name)).max().unwrap_or(last);
        if needs == Needs::Nothing || end - from > FARTHEST {
            return needs == Needs::Nothing;
        }
        let between = || (from..end).filter(|&place| !is_skipped(place)).map(|place| side.code_at(Place::new(place)));
        let names = Vec::from_iter(value.walk().filter(|&leaf| is_name(leaf)).map(|leaf| leaf.raw_label()));
        let changes_it =
            |code: Code<'_>| code.size() == 1 && names.contains(&code.raw_label()) && is_written(side, code.place);
        let may_leave = |code: Code<'_>| code.place < first && code.role() == Role::Jump;
        // A name that is assigned stands before the value that it gets.
        let is_late = |code: Code<'_>| {
            side.view.ancestors(Place::new(code.place)).take(2).any(|above| {
                end == last
                    && side.view.contains(above, Place::new(end))
                    && Assignment::of(side.code_at(above)).is_some()
            })
        };
        match needs {
            Needs::Variables => !between().any(|code| changes_it(code) && !is_late(code)),
            _ if needs == Needs::Time && uses.len() > 1 => false,
            _ => is_certain(list, first) && !between().any(|code| has_effect(code) || may_leave(code)),
        }
    }
}
