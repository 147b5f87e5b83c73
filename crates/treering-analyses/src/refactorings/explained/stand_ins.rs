//! The extracted or inlined variables and constants of one side that surely stand for their values.

use hashbrown::HashMap;
use treering_code::{Code, Conditional, bound_by};
use treering_dag::{Place, Role};
use treering_syntax::{Meant, Part};

use super::super::bodies::statement_around;
use super::super::constants::field_value;
use super::super::refactoring::End;
use super::super::side::Side;
use super::marks::Cause;
use super::order::{Delay, Needs, is_written, needs};
use super::passing::{is_guard, keeps_type, passes};

#[derive(Clone, Copy)]
pub(super) struct StandIn<'d> {
    pub value: Code<'d>,
    /// The statement or the field that declares it.
    pub declaration: Code<'d>,
    pub cause: Cause,
}

#[derive(Default)]
pub(super) struct StandIns<'d> {
    /// By the name that declares each.
    pub variables: HashMap<u32, StandIn<'d>>,
    pub constants: HashMap<&'d [u8], StandIn<'d>>,
}

/// A variable that a statement of its own declares, with its list and its uses.
struct Candidate<'d> {
    name: u32,
    own: StandIn<'d>,
    list: Code<'d>,
    uses: Vec<u32>,
}

fn candidate<'d, S: Ord, T: Ord>(side: &Side<'_, 'd, S, T>, end: &End, cause: Cause) -> Option<Candidate<'d>> {
    let name = Place::new(end.leaf?);
    let (member, statement) = (side.outline.enclosing(name)?, statement_around(side.view, name)?);
    let (declaration, list) = (side.code_at(statement), side.code_at(side.view.parent(statement)?));
    let values =
        declaration.down_to(name.0).map(|own| own.parts(Part::Value)).filter(|values| !values.is_empty()).last()?;
    let bound = declaration.walk_in(|part| !values.iter().any(|value| value.place == part.place));
    let is_alone = bound.flat_map(|own| bound_by(own, false)).all(|own| own.name.place == name.0);
    let is_plain = declaration.role() == Role::Statement
        && Conditional::of(declaration).is_none()
        && declaration.children().all(|part| !part.role().is_list())
        && declaration.down_to(name.0).all(|own| own.place == name.0 || !is_pattern(own));
    let uses = Vec::from_iter(side.variables(member).uses(name.0));
    let is_at_home = uses.iter().all(|&own| side.outline.enclosing(Place::new(own)) == Some(member));
    let own = StandIn { value: values[0], declaration, cause };
    let is_same = passes(side, name.0, values[0], &uses) && !is_guard(side, name.0, declaration);
    (values.len() == 1 && is_same && is_alone && is_plain && is_at_home && list.role().is_list()).then_some(Candidate {
        name: name.0,
        own,
        list,
        uses,
    })
}

/// Whether a node takes a value apart.
fn is_pattern(code: Code<'_>) -> bool {
    use treering_syntax::Construct::*;
    matches!(code.construct(), Some(Record | Variant | Entry | Built(_) | Each(_)))
        || (code.construct() == Some(Tuple) && code.gaps().any(|gap| !gap.trim_ascii().is_empty()))
}

impl<'d> StandIns<'d> {
    /// Takes the ends of the variables and the attributes that only this side has.
    pub(super) fn new<'e, S: Ord, T: Ord>(
        side: &Side<'_, 'd, S, T>,
        ends: impl Iterator<Item = (&'e End, Cause)>,
    ) -> Self {
        let (mut this, mut candidates) = (Self::default(), Vec::new());
        for (end, cause) in ends {
            match end.leaf {
                Some(_) => candidates.extend(candidate(side, end, cause)),
                None => this.constants.extend(constant(side, end, cause)),
            }
        }
        // Whether one may be put off depends on those below it.
        candidates.sort_unstable_by_key(|one| std::cmp::Reverse(one.name));
        let mut put_off: Vec<(Code<'_>, u32)> = Vec::new();
        for Candidate { name, own, list, uses } in candidates {
            let through = |name: u32| {
                std::iter::successors(Some(name), |&at| put_off.iter().find(|own| own.0.holds(at)).map(|own| own.1))
                    .last()
                    .unwrap_or(name)
            };
            let first = uses.first().map_or(0, |&name| through(name));
            let is_skipped = |place: u32| put_off.iter().any(|own| own.0.holds(place) && through(own.1) > first);
            let mut ends = Vec::from_iter(uses.iter().copied().chain(uses.iter().map(|&name| through(name))));
            ends.sort_unstable();
            ends.dedup();
            let delay = |uses| Delay { value: own.value, list, from: own.declaration.place + 1, uses };
            let is_in_same = |place: u32| {
                put_off
                    .iter()
                    .any(|other| other.0.holds(place) && uses.iter().any(|&name| other.0.holds(name) && name < place))
            };
            let is_last_fine = ends.len() == uses.len()
                || delay(&ends[ends.len() - 1..]).is_harmless(side, |place| is_skipped(place) || is_in_same(place));
            if delay(&uses).is_harmless(side, is_skipped) && is_last_fine {
                put_off.extend(uses.first().map(|&first| (own.declaration, first)));
                this.variables.insert(name, own);
            }
        }
        this
    }
}

/// An attribute whose value needs nothing, and which its file never assigns.
fn constant<'d, S: Ord, T: Ord>(side: &Side<'_, 'd, S, T>, end: &End, cause: Cause) -> Option<(&'d [u8], StandIn<'d>)> {
    let index = side.outline.index_of(Place::new(end.declaration))?;
    let (declaration, name) = (side.code(index), side.outline.simple_name(index));
    let value = field_value(declaration)
        .filter(|&value| needs(side, value) == Needs::Nothing && keeps_type(side, &end.declared_type, value))?;
    let mut others = side.code_at(side.outline.all[index].root).walk_in(|code| code.place != declaration.place);
    let is_target = |code: Code<'_>| {
        let outer = side.view.parent(Place::new(code.place)).filter(|_| code.raw_label() == name);
        outer.is_some_and(|outer| is_written(side, code.place) || is_written(side, outer.0))
    };
    let has_more = declaration.inside().filter(|part| part.role() == Role::Declarator).count() > 1;
    let is_marked =
        side.outline.annotations(index).next().is_some() || !treering_code::annotations(declaration).is_empty();
    (!has_more && !is_marked && !others.any(is_target)).then_some((name, StandIn { value, declaration, cause }))
}
