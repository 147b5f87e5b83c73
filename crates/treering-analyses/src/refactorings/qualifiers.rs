//! Modifiers, annotations and thrown types that a declaration or a variable gained, lost or changed.

use treering_code::{Code, Codes, annotation_name, annotations, compact, last_part, qualities, thrown};
use treering_dag::{Place, Role};
use treering_diff::{Change, same_code};

use super::RefactoringType::{self, *};
use super::findings::{Findings, Kept};
use super::refactoring::{End, Sort};
use super::side::Side;

/// The types for a modifier that is added or removed, and for an annotation that is added, removed or modified.
#[rustfmt::skip]
fn types(sort: Sort) -> [RefactoringType; 5] {
    match sort {
        Sort::Type => [AddClassModifier, RemoveClassModifier, AddClassAnnotation, RemoveClassAnnotation, ModifyClassAnnotation],
        Sort::Method => [AddMethodModifier, RemoveMethodModifier, AddMethodAnnotation, RemoveMethodAnnotation, ModifyMethodAnnotation],
        Sort::Attribute => [AddAttributeModifier, RemoveAttributeModifier, AddAttributeAnnotation, RemoveAttributeAnnotation, ModifyAttributeAnnotation],
        Sort::Parameter => [AddParameterModifier, RemoveParameterModifier, AddParameterAnnotation, RemoveParameterAnnotation, ModifyParameterAnnotation],
        Sort::Variable => [AddVariableModifier, RemoveVariableModifier, AddVariableAnnotation, RemoveVariableAnnotation, ModifyVariableAnnotation],
    }
}

/// What qualifies one version of a declaration or a variable.
pub(super) struct Qualifiers<'d> {
    modifiers: Codes<'d>,
    annotations: Codes<'d>,
    thrown: Codes<'d>,
}

impl<'d> Qualifiers<'d> {
    pub(super) fn of(code: Code<'d>) -> Self {
        Self { modifiers: qualities(code), annotations: annotations(code), thrown: thrown(code) }
    }

    fn of_declaration<S: Ord, T: Ord>(side: &Side<'_, 'd, S, T>, index: usize) -> Self {
        let mut own = Self::of(side.code(index));
        own.annotations.extend(side.outline.annotations(index).map(|place| side.code_at(place)));
        own.annotations.sort_unstable_by_key(|annotation| annotation.place);
        own
    }
}

/// Takes the pairs that are the same out of two lists, and returns them.
fn take_pairs<'d>(
    olds: &mut Codes<'d>,
    news: &mut Codes<'d>,
    is_same: impl Fn(Code<'d>, Code<'d>) -> bool,
) -> Vec<(Code<'d>, Code<'d>)> {
    let mut pairs = Vec::new();
    olds.retain(|&mut was| {
        let partner = news.iter().position(|&is| is_same(was, is)).map(|at| news.remove(at));
        pairs.extend(partner.map(|is| (was, is)));
        partner.is_none()
    });
    pairs
}

fn text(code: Code<'_>) -> String {
    Vec::from_iter(String::from_utf8_lossy(&code.print()).split_whitespace()).join(" ")
}

/// `ends` gives the two versions as ends.
pub(super) fn compare<'d>(
    found: &Findings<'_, 'd>,
    (mut was, mut is): (Qualifiers<'d>, Qualifiers<'d>),
    ends: impl Fn() -> (End, End),
) {
    /// With more, generated code would take quadratic time.
    const MOST: usize = 64;
    if was.annotations.len().max(was.thrown.len()) > MOST {
        return;
    }
    let add = |kind: &dyn Fn(Sort) -> RefactoringType, a: Option<Code<'_>>, b: Option<Code<'_>>| {
        let (old, new) = ends();
        let kind = kind(new.sort);
        let old = a.map_or(old.clone(), |a| found.old.placed(old, Place::new(a.place)).about(text(a)));
        let new = b.map_or(new.clone(), |b| found.new.placed(new, Place::new(b.place)).about(text(b)));
        found.add_ends(kind, old, new);
    };
    let simple = |code: Code<'_>| last_part(compact([code.node].into_iter()).as_bytes()).to_vec();
    let name = |code: Code<'_>| {
        let name = annotation_name(code.node);
        last_part(&name).iter().copied().skip_while(|byte| !byte.is_ascii_alphabetic()).collect::<Vec<_>>()
    };
    take_pairs(&mut was.modifiers, &mut is.modifiers, |a, b| a.raw_label() == b.raw_label());
    take_pairs(&mut was.annotations, &mut is.annotations, |a, b| same_code(vec![a.node], vec![b.node]));
    take_pairs(&mut was.thrown, &mut is.thrown, |a, b| {
        simple(a) == simple(b) || found.is_renamed_type(&simple(a), &simple(b))
    });
    take_pairs(&mut was.annotations, &mut is.annotations, |a, b| found.is_renamed_type(&name(a), &name(b)));
    for (a, b) in take_pairs(&mut was.annotations, &mut is.annotations, |a, b| name(a) == name(b)) {
        add(&|sort| types(sort)[4], Some(a), Some(b));
    }
    for (a, b) in take_pairs(&mut was.thrown, &mut is.thrown, |_, _| true) {
        add(&|_| ChangeThrownExceptionType, Some(a), Some(b));
    }
    for (added, olds, news) in [(0, &was.modifiers, &is.modifiers), (2, &was.annotations, &is.annotations)] {
        news.iter().for_each(|&b| add(&|sort| types(sort)[added], None, Some(b)));
        olds.iter().for_each(|&a| add(&|sort| types(sort)[added + 1], Some(a), None));
    }
    is.thrown.iter().for_each(|&b| add(&|_| AddThrownExceptionType, None, Some(b)));
    was.thrown.iter().for_each(|&a| add(&|_| RemoveThrownExceptionType, Some(a), None));
}

pub(super) fn find(found: &Findings<'_, '_>) {
    let (old, new) = (&found.old, &found.new);
    for &Kept { old: i, new: j, changes } in &found.kept {
        let may_differ =
            [Change::Modifiers, Change::Annotations, Change::Signature].iter().any(|&own| changes.has(own));
        let is_other_method = changes.has(Change::Renamed) && new.is_in_anonymous_class(j);
        if may_differ && !is_other_method && old.role(i) == new.role(j) && new.role(j) != Role::Initializer {
            let both = (Qualifiers::of_declaration(old, i), Qualifiers::of_declaration(new, j));
            compare(found, both, || (old.end(i), new.end(j)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn each_sort_of_declaration_gains_and_loses_modifiers_and_annotations() {
        let version = |[class, field, method, parameter, variable]: [&str; 5]| {
            format!(
                "{class} class A {{ {field} int a; {method} void f({parameter} int p) {{ {variable} int v = p; use(v); }} }}"
            )
        };
        let subjects = [
            ("Class", "A"),
            ("Attribute", "A.a"),
            ("Method", "A.f(int)"),
            ("Parameter", "p in A.f(int)"),
            ("Variable", "v in A.f(int)"),
        ];
        for (at, (sort, subject)) in subjects.into_iter().enumerate() {
            let with = |word| version(std::array::from_fn(|own| if own == at { word } else { "" }));
            let changed = |old, new| in_file("A.java", &with(old), &with(new));
            assert_eq!(changed("", "final"), [format!("Add {sort} Modifier final to {subject}")]);
            assert_eq!(changed("final", ""), [format!("Remove {sort} Modifier final from {subject}")]);
            assert_eq!(changed("", "@N"), [format!("Add {sort} Annotation @N to {subject}")]);
            assert_eq!(changed("@N @O", "@O"), [format!("Remove {sort} Annotation @N from {subject}")]);
            assert_eq!(changed("@N(1)", "@N(2)"), [format!("Modify {sort} Annotation @N(1) → @N(2) of {subject}")]);
            assert_eq!(changed("@N @O", "@O @N"), NONE);
        }
    }

    #[test]
    fn thrown_types_are_compared_by_their_simple_names() {
        let changed = |old, new| in_class(&format!("void f() {old} {{ g(); }}"), &format!("void f() {new} {{ g(); }}"));
        assert_eq!(changed("throws E", "throws E, F"), ["Add Thrown Exception Type F to A.f()"]);
        assert_eq!(changed("throws E", ""), ["Remove Thrown Exception Type E from A.f()"]);
        assert_eq!(changed("throws E", "throws F"), ["Change Thrown Exception Type E → F of A.f()"]);
        assert_eq!(changed("throws E", "throws io.E"), NONE);
    }

    #[test]
    fn other_languages_have_their_own() {
        for (name, old, new, wanted) in [
            ("a.py", "def f(): g()", "@cache\ndef f(): g()", "Add Method Annotation @cache to f()"),
            ("a.py", "def f(): g()", "async def f(): g()", "Add Method Modifier async to f()"),
            ("a.ts", "const f = () => g()", "const f = async () => g()", "Add Method Modifier async to f()"),
            (
                "a.ts",
                "function f() { let a = 1 }",
                "function f() { const a = 1 }",
                "Add Variable Modifier const to a in f()",
            ),
            ("a.rs", "fn f(mut a: u8) {}", "fn f(a: u8) {}", "Remove Parameter Modifier mut from a in f(u8)"),
            (
                "a.rs",
                "#[derive(Eq)]\nstruct S;",
                "#[derive(Eq, Ord)]\nstruct S;",
                "Modify Class Annotation #[derive(Eq)] → #[derive(Eq, Ord)] of S",
            ),
            ("a.c", "int f() { g(); }", "static int f() { g(); }", "Add Method Modifier static to f()"),
        ] {
            assert_eq!(in_file(name, old, new), [wanted]);
        }
        assert_eq!(in_file("a.ts", "const f = () => { g() }", "function f() { g() }"), NONE);
    }
}
