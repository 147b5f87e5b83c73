//! Which parameter of a function became which, and those that were added, removed or reordered.

use treering_code::is_own_object;
use treering_dag::{New, Old};

use super::RefactoringType::*;
use super::bodies::Body;
use super::evidence::{Evidence, link_best};
use super::findings::Findings;
use super::heads::listed_parameters;
use super::locals::{Is, Was};

/// Longer lists are paired by name alone.
const LONGEST: usize = 32;

/// Pairs the parameters that are left after their names, by their uses and then by type and place. `pairs` has the index of the
/// new one for each old one, and `is_taken` tells those that were merged or split.
pub(super) fn pair(
    body: &Body<'_, '_, '_, Old, New>,
    (olds, news): (&[Was<'_, '_, '_>], &[Is<'_, '_, '_>]),
    pairs: &mut [Option<usize>],
    is_taken: impl Fn(usize, usize) -> bool,
) {
    let mut scored = Vec::new();
    let is_few = olds.len().max(news.len()) <= LONGEST;
    for (i, was) in olds.iter().enumerate().filter(|&(i, _)| pairs[i].is_none() && is_few) {
        for (j, is) in news.iter().enumerate().filter(|&(j, _)| !pairs.contains(&Some(j)) && !is_taken(i, j)) {
            // `**rest` takes the place of parameters, and is none of them.
            if was.is_rest() != is.is_rest() || is_own_object(was.label()) != is_own_object(is.label()) {
                continue;
            }
            let known = Evidence::of(body, was, is);
            let before = pairs[..i].iter().rposition(Option::is_some);
            let is_in_place = before.map_or(i == j, |at| pairs[at].is_some_and(|to| to + i == j + at))
                || olds.len() - i == news.len() - j;
            let is_untyped = was.declared_type().is_empty() || is.declared_type().is_empty();
            let is_kin = known.is_same_type || is_untyped || known.names > 0.0 || known.types >= 0.5;
            let is_as_long = olds.len() == news.len();
            let is_replaced = is_in_place && is_kin && (is_as_long || (known.is_unused && known.is_same_type));
            let is_used = known.uses + known.swaps > 0 && (is_kin || is_in_place || known.uses > 0);
            // A new variable may have taken the old name over.
            let kept = if is_in_place && known.is_same_type && is_as_long && known.uses > 0 {
                known.strays
            } else {
                known.kept
            };
            // And a parameter may take the name of an attribute, as in `this.size = size`.
            let hides = is_replaced
                && known.is_same_type
                && !was.uses().is_empty()
                && was.kept_uses(is.side.view) == 0
                && is.hides_attribute();
            let kept = if hides { 0 } else { kept };
            if (is_used || is_replaced) && kept <= known.uses {
                let score = known.uses.max(known.swaps) as f64 + known.names;
                scored.push((score + f64::from(known.is_same_type) + f64::from(is_in_place), i, j));
            }
        }
    }
    link_best(scored, pairs);
}

/// Reports the parameters among the variables that became no other, and a change of order.
pub(super) fn report(
    found: &Findings<'_, '_>,
    (i, j): (usize, usize),
    (olds, news): (&[&Was<'_, '_, '_>], &[&Is<'_, '_, '_>]),
    is_in_order: bool,
) {
    let (old, new) = (&found.old, &found.new);
    for was in olds.iter().filter(|was| was.is_plain_parameter()) {
        found.add_ends(RemoveParameter, was.end(), new.end(j));
    }
    for is in news.iter().filter(|is| is.is_plain_parameter()) {
        found.add_ends(AddParameter, old.end(i), is.end());
    }
    if !is_in_order {
        let [was, is] = [old.node(i), new.node(j)].map(|function| listed_parameters(function, " : "));
        found.add_ends(ReorderParameter, old.end(i).about(was), new.end(j).about(is));
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn parameters_come_go_and_change_places() {
        let version = |parameters: &str| format!("void f({parameters}) {{ use(a); }}");
        let changed = |old, new| in_class(&version(old), &version(new));
        assert_eq!(changed("int a", "int a, String b"), ["Add Parameter b in A.f(int, String)"]);
        assert_eq!(changed("int a, String b", "int a"), ["Remove Parameter b in A.f(int, String)"]);
        assert_eq!(
            changed("int a, String b", "String b, int a"),
            ["Reorder Parameter A.f(int, String) → A.f(String, int)"]
        );
    }

    #[test]
    fn the_remaining_arguments_are_no_other_parameter() {
        let python = |parameters| format!("def f({parameters}):\n    return g(*args)\n");
        assert_eq!(in_file("a.py", &python("*args, **kwargs"), &python("*args: int, **kwargs: Any")), NONE);
        assert_eq!(
            in_file("a.py", &python("*args, timeout"), &python("*args, **kwargs")),
            ["Add Parameter kwargs in f(*args, **kwargs)", "Remove Parameter timeout in f(*args, timeout)"]
        );
    }

    #[test]
    fn a_parameter_takes_the_name_of_its_attribute() {
        assert_eq!(
            in_class("int n; void set(int v) { n = v; }", "int n; void set(int n) { this.n = n; }"),
            ["Rename Parameter v → n in A.set(int)"]
        );
    }

    #[test]
    fn a_parameter_gets_a_name_and_a_type_at_once() {
        let version = |parameters| format!("function f({parameters}) {{ done(1); }}");
        assert_eq!(
            in_file("a.ts", &version("_, done"), &version("_path: any, done: any")),
            ["Rename Parameter _ → _path in f(any, any)"]
        );
    }

    #[test]
    fn a_parameter_that_declares_an_attribute_is_that_alone() {
        let kotlin = |name: &str| format!("class A(val {name}: Int) {{\n  fun f() = {name} + 1\n}}\n");
        assert_eq!(in_file("a.kt", &kotlin("size"), &kotlin("count")), ["Rename Attribute A.size → A.count"]);
        let old = "<?php class A { private int $n; function __construct(int $n) { $this->n = $n; } }";
        assert_eq!(in_file("a.php", old, "<?php class A { function __construct(private int $n) {} }"), NONE);
        let ruby = |name: &str| {
            format!("class A\n  attr_reader :{name}\n  def initialize\n    @{name} = read(1)\n  end\nend\n")
        };
        assert_eq!(in_file("a.rb", &ruby("size"), &ruby("count")), ["Rename Attribute A.size → A.count"]);
    }
}
