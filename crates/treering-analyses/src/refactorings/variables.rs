//! Which variable or parameter of a member became which, and what changed about it.

use treering_dag::{New, Old, Role};
use treering_diff::Change;
use treering_syntax::{Meant, Tag};

use super::RefactoringType::*;
use super::bodies::{Body, statement_around};
use super::evidence::{Evidence, is_declared_alike, link_best, may_be_one};
use super::findings::{Findings, Kept};
use super::heads::is_other_type;
use super::locals::{Is, Was, variables};
use super::qualifiers::{self, Qualifiers};
use super::{conversions, merges, parameters, values};

/// With more variables in the changed code of one member, only their declarations pair them.
const MOST: usize = 200;
/// The most pairs of variables with different names that are weighed in one member.
const WEIGHED: usize = 2500;

/// The variables of both versions of a member, the parameters first.
struct Pairing<'s, 'a, 'd> {
    olds: Vec<Was<'s, 'a, 'd>>,
    news: Vec<Is<'s, 'a, 'd>>,
    /// For each old one, the index of the new.
    pairs: Vec<Option<usize>>,
    /// Those that were merged or split, before and after.
    taken: [Vec<usize>; 2],
}

impl<'s, 'a, 'd> Pairing<'s, 'a, 'd> {
    fn free_olds(&self) -> Vec<usize> {
        (0..self.olds.len()).filter(|i| self.pairs[*i].is_none() && !self.taken[0].contains(i)).collect()
    }

    fn free_news(&self) -> Vec<usize> {
        let mut is_free = vec![true; self.news.len()];
        self.pairs.iter().flatten().chain(&self.taken[1]).for_each(|&j| is_free[j] = false);
        (0..self.news.len()).filter(|&j| is_free[j]).collect()
    }

    fn free(&self) -> (Vec<&Was<'s, 'a, 'd>>, Vec<&Is<'s, 'a, 'd>>) {
        let olds = self.free_olds().into_iter().map(|i| &self.olds[i]).collect();
        (olds, self.free_news().into_iter().map(|j| &self.news[j]).collect())
    }

    /// Pairs each free old variable with the first free new one that passes a test.
    fn link(&mut self, is_same: impl Fn(&Was<'s, 'a, 'd>, &Is<'s, 'a, 'd>) -> bool) {
        let mut news = self.free_news();
        for i in self.free_olds() {
            self.pairs[i] = news.iter().position(|&j| is_same(&self.olds[i], &self.news[j])).map(|at| news.remove(at));
        }
    }

    /// Pairs the free variables that `score` takes for one, the best first.
    fn link_scored(&mut self, score: impl Fn(&Was<'s, 'a, 'd>, &Is<'s, 'a, 'd>) -> Option<f64>) {
        let (olds, news) = (self.free_olds(), self.free_news());
        let is_few = olds.len() * news.len() <= WEIGHED;
        let all = olds.iter().flat_map(|&i| news.iter().map(move |&j| (i, j)));
        let all =
            all.filter(|&(i, j)| is_few || self.olds[i].side.partner(self.olds[i].name) == Some(self.news[j].name));
        let scored = all.filter_map(|(i, j)| Some((score(&self.olds[i], &self.news[j])?, i, j))).collect();
        link_best(scored, &mut self.pairs);
    }

    /// Notes the variables that were merged into one, or split from one.
    fn find_merges(&mut self, found: &Findings<'_, '_>, bodies: &Bodies<'_, 's, 'a, 'd>) {
        let (olds, news) = self.free();
        let merged = merges::find(found, bodies.0, &olds, &news);
        let split = merges::find(found, bodies.1, &news, &olds);
        let (i, j) = (self.free_olds(), self.free_news());
        for (own, other) in merged.into_iter().chain(split.into_iter().map(|(own, other)| (other, own))) {
            self.taken[0].push(i[own]);
            self.taken[1].push(j[other]);
        }
    }
}

type Bodies<'b, 's, 'a, 'd> = (&'b Body<'s, 'a, 'd, Old, New>, &'b Body<'s, 'a, 'd, New, Old>);

pub(super) fn find<'s, 'a, 'd>(found: &'s Findings<'a, 'd>, kept: Kept, bodies: Bodies<'_, 's, 'a, 'd>) {
    let (olds, news) = (variables(bodies.0), variables(bodies.1));
    let listed =
        [olds.iter().filter(|one| one.is_parameter).count(), news.iter().filter(|one| one.is_parameter).count()];
    let is_few = olds.len().max(news.len()) <= MOST;
    let mut all = Pairing { pairs: vec![None; olds.len()], olds, news, taken: Default::default() };
    let are_locals = |was: &Was<'_, '_, '_>, is: &Is<'_, '_, '_>| !was.is_parameter && !is.is_parameter;

    all.link(|was, is| {
        was.token == is.token && was.is_parameter == is.is_parameter && (is.is_parameter || is_declared_alike(was, is))
    });
    // Two that are declared alike and used alike are one, even if another has the same name.
    all.link_scored(|was, is| {
        let known = (are_locals(was, is) && is_declared_alike(was, is)).then(|| Evidence::of(bodies.0, was, is))?;
        ((known.kept == 0 && known.uses > 0 && known.values >= 0.5) || (known.is_same_value && known.strays == 0))
            .then(|| known.score())
    });
    all.link(|was, is| is_few && was.token == is.token && are_locals(was, is));
    if is_few {
        all.find_merges(found, &bodies);
    }
    let lists = (&all.olds[..listed[0]], &all.news[..listed[1]]);
    let is_taken = |i, j| all.taken[0].contains(&i) || all.taken[1].contains(&j);
    parameters::pair(bodies.0, lists, &mut all.pairs[..listed[0]], is_taken);
    all.link_scored(|was, is| {
        let known = (are_locals(was, is) && may_be_one(bodies.0, was, is)).then(|| Evidence::of(bodies.0, was, is))?;
        is_renamed(known).then(|| known.score())
    });
    // A variable became a parameter, or the reverse.
    all.link_scored(|was, is| {
        let known = (was.is_parameter != is.is_parameter && may_be_one(bodies.0, was, is))
            .then(|| Evidence::of(bodies.0, was, is))?;
        (known.uses > 0 && (was.token == is.token || (known.kept == 0 && known.is_kin()))).then(|| known.score())
    });

    if kept.changes.has(Change::Signature) {
        let (olds, news) = all.free();
        let order = Vec::from_iter(all.pairs[..listed[0]].iter().flatten().copied().filter(|&j| j < listed[1]));
        parameters::report(found, (kept.old, kept.new), (&olds, &news), order.is_sorted());
    }
    for (was, j) in all.olds.iter().zip(&all.pairs).filter_map(|(was, j)| Some((was, (*j)?))) {
        compare(found, was, &all.news[j]);
    }
    if is_few {
        let (removed, added) = all.free();
        let inlined = values::find(found, bodies.0, bodies.1, &removed);
        let extracted = values::find(found, bodies.1, bodies.0, &added);
        removed
            .iter()
            .filter(|one| !inlined.contains(&one.name))
            .for_each(|one| conversions::find(found, one, &found.new));
        added
            .iter()
            .filter(|one| !extracted.contains(&one.name))
            .for_each(|one| conversions::find(found, one, &found.old));
    }
}

/// Whether two local variables of different names are one.
fn is_renamed(known: Evidence) -> bool {
    let is_used_alike = known.uses + known.swaps > 0;
    // Where no types are written, that they are the same says nothing.
    let is_kin =
        known.names > 0.0 || known.types > 0.0 || (known.is_same_type && (known.uses > 0 || known.values >= 0.5));
    let signs = [known.values >= 0.5, is_kin, known.uses > 0, known.swaps > 0 || known.is_unused];
    let signs = signs.into_iter().filter(|&sign| sign).count();
    // A new variable may have taken the old name over.
    let is_carried_on = known.is_declared_alike && known.uses > 0 && known.swaps > 0 && known.strays == 0;
    let is_alike = if known.is_declared_alike {
        let is_much_the_same = known.types == 1.0 && known.names >= 0.5 && known.values >= 0.4;
        signs >= 2 && (is_used_alike || known.is_unused || known.values >= 0.8 || is_much_the_same)
    } else {
        signs >= 3 && (known.names > 0.0 || (known.values >= 0.3 && known.types > 0.0))
    };
    is_carried_on || (known.kept <= known.uses / 2 && (is_alike || (known.is_same_value && known.is_same_type)))
}

/// What changed between two versions of one variable.
fn compare(found: &Findings<'_, '_>, was: &Was<'_, '_, '_>, is: &Is<'_, '_, '_>) {
    let (old, new) = (&found.old, &found.new);
    let add = |kind| found.add_ends(kind, was.end(), is.end());
    if [old.view.role(was.holder), new.view.role(is.holder)].contains(&Role::Field) {
        return;
    }
    match (was.is_parameter, is.is_parameter) {
        (true, false) => add(LocalizeParameter),
        (false, true) => add(ParameterizeVariable),
        _ if was.token == is.token => {}
        (true, true) => add(RenameParameter),
        // That declares nothing.
        (false, false) if was.label() == b"_" => {}
        (false, false) => add(RenameVariable),
    }
    let (a, b) = (old.code_at(was.holder), new.code_at(is.holder));
    if a.syntax() == b.syntax() {
        return;
    }
    if was.is_parameter == is.is_parameter {
        if is_other_type(was.declared_type(), is.declared_type()) {
            add(if is.is_parameter { ChangeParameterType } else { ChangeVariableType });
        }
        if a.same_sort(b.node) {
            qualifiers::compare(found, (Qualifiers::of(a), Qualifiers::of(b)), || (was.end(), is.end()));
        }
    }
    // A cast into a variable gave way to a test that binds the same name, or the reverse.
    if was.token == is.token && is.is_bound_by_test() && !was.is_bound_by_test() {
        found.add_ends(InlineVariable, was.end(), new.placed(new.end(is.member), is.holder));
    }
    if b.is(Tag::Resource) && !a.is(Tag::Resource) && !was.is_parameter {
        let from = statement_around(old.view, was.holder).and_then(|at| old.code_end(at));
        if let Some((from, to)) = from.zip(statement_around(new.view, is.holder).and_then(|at| new.code_end(at))) {
            found.add_ends(TryWithResources, from, to);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn a_variable_is_renamed_and_retyped() {
        assert_eq!(
            in_class(SUM, &SUM.replace("int total", "long total").replace("total", "result")),
            [
                "Rename Variable total → result in A.sum(int[])",
                "Change Variable Type int → long of result in A.sum(int[])"
            ]
        );
    }

    #[test]
    fn lambdas_and_comprehensions_have_variables_and_types_have_none() {
        let lambda = |name| format!("all.forEach({name} -> show({name}.id));");
        assert_eq!(in_method(&lambda("k"), &lambda("item")), ["Rename Variable k → item in A.f()"]);
        let listed = |name| format!("def f(xs):\n    return [int({name}) for {name} in xs if {name}]\n");
        assert_eq!(in_file("a.py", &listed("k"), &listed("digit")), ["Rename Variable k → digit in f(xs)"]);
        let bound = |name| format!("function f<T extends (...{name}: any) => any>(run: T) {{ return run(); }}");
        assert_eq!(in_file("a.ts", &bound("args"), &bound("rest")), NONE);
    }

    #[test]
    fn every_language_has_renames() {
        for (name, text) in [
            ("a.py", "def NAME(items):\n    total = weigh(items) * 2\n    log(total)\n    return total\n"),
            ("a.ts", "function NAME(items: Item[]) { const total = weigh(items) * 2; log(total); return total; }"),
            (
                "a.go",
                "package a\nfunc NAME(items []Item) int {\n\ttotal := weigh(items) * 2\n\tlog(total)\n\treturn total\n}\n",
            ),
            ("a.rs", "fn NAME(items: &[Item]) -> u32 { let total = weigh(items) * 2; log(total); total }"),
            ("a.c", "int NAME(int *items) { int total = weigh(items) * 2; log(total); return total; }"),
            ("a.lua", "function NAME(items)\n  local total = weigh(items) * 2\n  log(total)\n  return total\nend\n"),
        ] {
            let new = text.replace("NAME", "grand_sum").replace("items", "lines").replace("total", "result");
            let found = in_file(name, &text.replace("NAME", "sum"), &new);
            let types = Vec::from_iter(found.iter().map(|line| Vec::from_iter(line.split(' ').take(2)).join(" ")));
            assert_eq!(types, ["Rename Method", "Rename Parameter", "Rename Variable"], "{name}: {found:?}");
        }
    }

    #[test]
    fn a_variable_becomes_a_parameter_and_the_reverse() {
        let [local, given] = ["void f() { int size = 4; fill(size); }", "void f(int size) { fill(size); }"];
        assert_eq!(in_class(local, given), ["Parameterize Variable size in A.f(int)"]);
        assert_eq!(in_class(given, local), ["Localize Parameter size in A.f()"]);
    }

    #[test]
    fn a_cast_is_inlined_into_a_pattern() {
        let old = "boolean f(Object o) { A other = (A) o; return id == other.id; }";
        let new = "boolean f(Object o) { return o instanceof A other && id == other.id; }";
        assert_eq!(in_class(old, new), ["Inline Variable other in A.f(Object)"]);
    }

    #[test]
    fn a_variable_becomes_a_resource() {
        assert_eq!(
            in_method(
                "In in = open(); try { read(in); } finally { in.close(); }",
                "try (In in = open()) { read(in); }"
            ),
            ["Try With Resources In in = open() → try (In in = open()) in A.f()"]
        );
        assert_eq!(
            in_file(
                "a.py",
                "def f():\n  a = open(p)\n  read(a)\n  a.close()\n",
                "def f():\n  with open(p) as a:\n    read(a)\n"
            ),
            ["Try With Resources a = open(p) → with open(p) as a in f()"]
        );
    }

    #[test]
    fn a_new_variable_may_take_the_name_that_another_gave_up() {
        let old =
            "void f(long[] value) { put(value.length); for (int i = 0; i < value.length; i++) { put(value[i]); } }";
        let new = "void f(long[] values) { put(values.length); for (long value : values) { put(value); } }";
        assert_eq!(in_class(old, new), ["Rename Parameter value → values in A.f(long[])"]);
    }
}
