//! Whether a name that changed as a member's did is that member, by what stands before its dot.

use treering_code::{Access, Call, Code, Import, is_own_object, last_part, supertypes};
use treering_dag::{Place, Role};
use treering_syntax::{Construct, Meant, Part};

use super::super::refactoring::{End, Sort};
use super::super::side::Side;

/// What stands before the dot of a name.
fn receiver<'d, S: Ord, T: Ord>(side: &Side<'_, 'd, S, T>, name: Place<S>) -> Option<Code<'d>> {
    let outer = side.code_at(side.view.parent(name)?);
    let of_call =
        || Call::of(outer).filter(|call| call.callee.place == name.0).and_then(|_| outer.part(Part::Receiver));
    let of_path =
        || outer.part(Part::Receiver).filter(|own| outer.construct() == Some(Construct::Path) && own.place != name.0);
    Access::of(outer)
        .filter(|access| access.name.place == name.0)
        .map(|access| access.receiver)
        .or_else(of_call)
        .or_else(of_path)
}

/// Whether the name at a place may be of some other type than the one that has `member`. `names` has both of the member's.
pub(super) fn may_be_foreign<S: Ord, T: Ord>(
    side: &Side<'_, '_, S, T>,
    name: Place<S>,
    member: &End,
    names: [&[u8]; 2],
) -> bool {
    let Some(object) = receiver(side, name).filter(|_| member.sort != Sort::Type).map(Code::bare) else { return false };
    let home = last_part(member.owner.as_bytes());
    let is_home = |label: &[u8]| {
        last_part(label) == home
            || label == b"Self"
            || side.types_named(label).iter().any(|&class| side.extends(class, home))
    };
    if matches!(object.construct(), Some(Construct::This | Construct::Super)) || is_own_object(object.raw_label()) {
        return false;
    }
    // A variable's declaration, or the object itself, may name the type.
    let variable = side.declaration_of(Place::new(object.place)).and_then(|own| side.view.parent(Place::new(own)));
    let holder =
        variable.map(|own| side.view.parent(own).filter(|_| side.view.role(own) == Role::Declarator).unwrap_or(own));
    let head = holder
        .map_or(object, |own| side.code_at(own))
        .walk_in(|part| !matches!(part.role(), Role::Block | Role::Arguments));
    if head.into_iter().any(|part| part.size() == 1 && is_home(part.raw_label())) {
        return false;
    }
    let Some(around) = side.outline.enclosing(name) else { return is_library(side, object) };
    // A method often passes a call on to a namesake, and then both names change for a reason.
    let is_inside = side.place(around).0 == member.declaration
        || (member.class.is_some() && side.class_name(around) == member.class);
    let common = object.rules().map_or(&[][..], |rules| rules.typing.common_members);
    is_inside || is_library(side, object) || names.iter().all(|name| common.iter().any(|own| own.as_bytes() == *name))
}

/// Whether an object is the name of a type, or one that an import brings in.
fn is_library<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, object: Code<'_>) -> bool {
    let (place, label) = (Place::new(object.place), object.raw_label());
    let is_imported = || {
        let imports = side.file_of(place).into_iter().flat_map(|root| root.node.children()).filter_map(Import::of);
        imports.flat_map(Import::names).any(|name| name == label)
    };
    object.size() == 1
        && !side.is_variable(place)
        && (label.first().is_some_and(u8::is_ascii_uppercase) || is_imported())
}

/// Whether something outside the changed files may call a method by its name: the language, a test runner or a supertype.
pub(super) fn is_called_by_name<S: Ord, T: Ord>(
    side: &Side<'_, '_, S, T>,
    method: usize,
    names: [&str; 2],
    has_callers: impl Fn() -> bool,
) -> bool {
    let Some(rules) = side.node(method).rules() else { return true };
    let [was, is] = names.map(rules.running.purpose);
    let has_unseen = |class: usize| supertypes(side.node(class)).iter().any(|name| side.types_named(name).is_empty());
    was != is || (was.is_none() && side.owner(method).is_some_and(has_unseen) && !has_callers())
}
