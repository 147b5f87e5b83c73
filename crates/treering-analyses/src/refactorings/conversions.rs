//! A variable or a parameter whose uses are uses of an attribute in the other version.

use treering_dag::{Place, Role};
use treering_diff::word_likeness;

use super::RefactoringType::*;
use super::attributes::own_member;
use super::bodies::is_member_name;
use super::findings::Findings;
use super::locals::Variable;
use super::refactoring::End;
use super::side::Side;

/// The attribute that a name means: one of the own object, or a field or constant that is declared around it.
fn attribute<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, name: Place<S>) -> Option<End> {
    let (member, label) = (side.outline.enclosing(name)?, side.view.node(name).raw_label());
    let is_own = own_member(side.code_at(side.view.parent(name)?)).is_some_and(|own| own.place == name.0);
    if !is_own && is_member_name(side.view, name) {
        return None;
    }
    let mut seen = [member].into_iter().chain(side.around(member)).flat_map(|at| side.siblings(at));
    let declared = seen.find(|&at| side.role(at) != Role::Type && side.outline.simple_name(at) == label);
    match declared {
        Some(at) => (side.role(at) == Role::Field && (is_own || !side.is_variable(name))).then(|| side.end(at)),
        None if is_own => {
            Some(side.placed(side.end(side.owner(member)?).of_field(&String::from_utf8_lossy(label)), name))
        }
        None => None,
    }
}

/// `variable` has no partner among the other side's variables.
pub(super) fn find<S: Ord, T: Ord>(
    found: &Findings<'_, '_>,
    variable: &Variable<'_, '_, '_, S, T>,
    other: &Side<'_, '_, T, S>,
) {
    /// The most uses that are looked at.
    const USES: usize = 8;
    let side = variable.side;
    // One that holds an attribute's value only stands for it.
    let holds = |name: &End| {
        let name = name.member.as_deref().unwrap_or_default().as_bytes();
        variable.first_value().is_some_and(|value| value.walk().any(|leaf| leaf.raw_label() == name))
    };
    if !has_mapped_namesake(variable) {
        return;
    }
    let partners = Vec::from_iter(variable.uses().iter().filter_map(|&at| side.partner(at)).take(USES));
    let Some(&first) = partners.first() else { return };
    let is_same = |&to: &Place<T>| other.view.node(to).raw_label() == other.view.node(first).raw_label();
    let is_most = 2 * partners.len() >= variable.uses().len().min(USES) && partners.iter().all(is_same);
    let Some(field) = is_most.then(|| attribute(other, first)).flatten().filter(|field| !holds(field)) else { return };
    let name = field.member.as_deref().unwrap_or_default().as_bytes();
    let is_same_type = !field.declared_type.is_empty() && field.declared_type == variable.declared_type();
    if !is_same_type && word_likeness(name, variable.label()) == 0.0 {
        return;
    }
    let Some(member) = other.outline.enclosing(first).map(|at| other.end(at)) else { return };
    // As an end, the attribute stands in the member that uses it.
    let field = End { name: field.member, declared_type: field.declared_type, ..other.placed(member, first) };
    let made = if variable.is_parameter { ParameterizeAttribute } else { ReplaceAttributeWithVariable };
    found.add_from(side, [ReplaceVariableWithAttribute, made], variable.end(), field);
}

/// Whether any name like a variable's has a partner. Most new variables have none, which spares binding their uses.
fn has_mapped_namesake<S: Ord, T: Ord>(variable: &Variable<'_, '_, '_, S, T>) -> bool {
    let (side, label) = (variable.side, variable.label());
    let mut below = side.code(variable.member).walk_in(|code| code.place > variable.name.0);
    below.any(|code| code.size() == 1 && code.raw_label() == label && side.partner(Place::new(code.place)).is_some())
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn a_variable_and_an_attribute_replace_each_other() {
        let local = "void f() { Clock clock = Clock.system(); start(clock); stop(clock); }";
        let field = "Clock clock = Clock.system(); void f() { start(clock); stop(clock); }";
        assert_eq!(in_class(local, field), ["Replace Variable With Attribute clock in A.f()"]);
        assert_eq!(in_class(field, local), ["Replace Attribute With Variable clock in A.f()"]);
        assert_eq!(
            in_class(field, "void f(Clock time) { start(time); stop(time); }"),
            ["Add Parameter time in A.f(Clock)", "Parameterize Attribute clock → time in A.f(Clock)"]
        );
    }

    #[test]
    fn an_attribute_needs_no_declaration() {
        let version = |name: &str| format!("class A:\n  def f(self):\n    {name} = Clock(5)\n    start({name}, 1)\n");
        assert_eq!(
            in_file("a.py", &version("clock"), &version("self.clock")),
            ["Replace Variable With Attribute clock in A.f(self)"]
        );
    }
}
