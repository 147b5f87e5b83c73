//! Extracted and inlined methods. One is the other, read backward.

use std::cell::OnceCell;

use hashbrown::HashMap;
use treering_code::{Code, blocks, bound_by, name_of, parameters, receiver};
use treering_dag::{Node, Role};
use treering_diff::Change;
use treering_syntax::{Meant, Tag};

use super::RefactoringType::*;
use super::bodies::statement_around;
use super::findings::Findings;
use super::heads::is_function;
use super::reach::{Binding, Reach, Reached};
use super::side::Side;
use super::tokens::{Token, Tokens, token};

/// Each as an old declaration and a new one.
pub(super) struct Extractions {
    pub extracted: Vec<(usize, usize)>,
    pub inlined: Vec<(usize, usize)>,
}

/// The names of a function's parameters and variables.
fn own_names(function: Node<'_>) -> Vec<Token> {
    let locals = Code::root(function).walk_in(|_| true).skip(1).flat_map(|part| bound_by(part, false));
    parameters(function).filter_map(name_of).chain(locals.map(|bound| bound.name.node)).map(token).collect()
}

/// The search in one direction: `before` has the code in its place, and `after` has it in a method of its own.
struct Search<'s, 'a, 'd, S, T> {
    before: &'s Side<'a, 'd, S, T>,
    after: &'s Side<'a, 'd, T, S>,
    /// The methods that only `after` has.
    lone: Reach<'s, 'a, 'd, T, S>,
    /// The tokens of those, without the names of their parameters and variables.
    bodies: HashMap<usize, OnceCell<Tokens>>,
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Search<'s, 'a, 'd, S, T> {
    fn new(before: &'s Side<'a, 'd, S, T>, after: &'s Side<'a, 'd, T, S>) -> Self {
        let lone = Reach::new(after);
        let bodies = lone.all().map(|at| (at, OnceCell::new())).collect();
        Self { before, after, lone, bodies }
    }

    fn body(&self, callee: usize) -> &Tokens {
        self.bodies[&callee].get_or_init(|| {
            let node = self.after.node(callee);
            let names = own_names(node);
            let mut tokens = Tokens::of(blocks(node), |_| true);
            tokens.retain(|token| !names.contains(&token));
            tokens
        })
    }

    /// How many of a callee's statements came from a declaration, and how many it has.
    fn statements_from(&self, source: usize, callee: usize) -> (usize, usize) {
        let (view, origin) = (self.after.view, self.before.place(source));
        let (mut stack, mut taken, mut all) = (vec![(self.after.place(callee), false)], 0, 0);
        while let Some((place, is_copy)) = stack.pop() {
            let node = view.node(place);
            let is_item = node.role().is_statement()
                || (view.parent(place).is_some_and(|up| view.role(up) == Role::Block) && !node.role().is_attached());
            let from = self.after.all_partners(place).find(|&at| self.before.view.contains(origin, at));
            all += usize::from(is_item);
            taken += usize::from(is_item && (is_copy || from.is_some()));
            if node.holds_block() {
                let is_copy = is_copy || from.is_some_and(|at| self.before.view.syntax(at) == node.syntax());
                stack.extend(view.children(place).map(|child| (child, is_copy)));
            }
        }
        (taken, all)
    }

    /// The tokens that the statements which call a method have lost, if any of those was there before.
    fn lost_at_calls(&self, caller: usize, callee: usize) -> Option<Tokens> {
        let (view, name) = (self.after.view, self.after.outline.simple_name(callee));
        let calls = view.subtree(self.after.place(caller)).filter(|&at| view.node(at).raw_label() == name);
        let pairs =
            calls.filter_map(|at| statement_around(view, at)).filter_map(|own| Some((own, self.after.partner(own)?)));
        let lost = |(own, former)| {
            let now = Tokens::of([view.node(own)], |part| !part.role().is_list() && part.raw_label() != name);
            Tokens::of_head(self.before.view.node(former)).without(&now)
        };
        pairs.map(lost).max_by_key(|lost| self.body(callee).shared(lost))
    }

    /// The lone methods that hold code which `source` had, and that `caller` reaches.
    fn callees(&self, source: usize, caller: usize) -> Vec<usize> {
        // Binding a name may take the resolver, and few callers have lost code to any method of that name.
        let likely = self.holders(source, caller, Binding::ByName);
        if likely.is_empty() { likely } else { self.holders(source, caller, Binding::Resolved(&likely)) }
    }

    fn holders(&self, source: usize, caller: usize, binding: Binding<'_>) -> Vec<usize> {
        let reached = self.lone.from(caller, self.before.node(source), binding);
        if reached.is_empty() {
            return Vec::new();
        }
        // A method that wraps a namesake holds that name, although the caller still has it.
        let names = Vec::from_iter(reached.iter().map(|one| self.after.outline.simple_name(one.callee)));
        let is_code = |node: Node<'_>| !(node.role() == Role::Name && names.contains(&node.raw_label()));
        let lost = Tokens::of(blocks(self.before.node(source)), |_| true)
            .without(&Tokens::of(blocks(self.after.node(caller)), is_code));
        reached.iter().filter(|one| self.holds_code(source, caller, one, &lost)).map(|one| one.callee).collect()
    }

    /// Whether all that is left of `source` is a call to a method of its former shape, as when it is deprecated.
    fn only_forwards(&self, source: usize, caller: usize, callee: usize) -> bool {
        let shapes = |node| Vec::from_iter(blocks(node).map(Node::shape));
        let (before, after) = (shapes(self.before.node(source)), self.after.node(caller));
        blocks(after).all(|block| block.child_count() == 1)
            && before != shapes(after)
            && before == shapes(self.after.node(callee))
    }

    /// Whether most of what the source lost is in a method, whatever else that has.
    fn took_most(&self, callee: usize, lost: &Tokens) -> bool {
        let (mut gone, names) = (lost.clone(), own_names(self.after.node(callee)));
        gone.retain(|token| !names.contains(&token));
        gone.len() >= 4 && 10 * self.body(callee).shared(&gone) >= 7 * gone.len()
    }

    /// Whether a method has all the names that the source lost, or nearly all the texts. Variables may have any name there.
    fn took_all(&self, source: usize, one: &Reached, lost: &Tokens) -> bool {
        let (body, former) = (self.body(one.callee), self.before.node(source));
        if body.shared(lost) < 2 {
            return false;
        }
        let variables = [own_names(former), own_names(self.after.node(one.callee))].concat();
        let mut gone = lost.clone().distinct();
        gone.retain(|token| !variables.contains(&token));
        if gone.len() >= 2 && gone.share_in(body) == 1.0 {
            return true;
        }
        let texts = Tokens::of(former.walk().filter(|part| part.is(Tag::String)), |_| true);
        gone.retain(|token| texts.count(token) > 0);
        one.is_new && gone.len() >= 2 && gone.share_in(body) >= 0.8
    }

    /// Whether a method holds code of `source`, which lost the tokens `lost` in becoming `caller`.
    fn holds_code(&self, source: usize, caller: usize, one: &Reached, lost: &Tokens) -> bool {
        let (body, (taken, all)) = (self.body(one.callee), self.statements_from(source, one.callee));
        let share_of = |tokens: &Tokens| body.shared(tokens) as f64 / body.len().max(1) as f64;
        let share = share_of(lost);
        let is_near = self.after.outline.all[one.callee].root == self.after.outline.all[caller].root;
        // The getter or the setter of another type stands for its attribute, and not for code.
        if !is_near && all == 1 && !blocks(self.after.node(one.callee)).any(Node::holds_call) {
            return false;
        }
        if taken > 0 && (share >= 0.3 || (2 * taken >= all && (share > 0.0 || body.len() == 0))) {
            return true;
        }
        if !one.is_direct {
            return false;
        }
        if is_near && one.is_new && self.only_forwards(source, caller, one.callee) {
            return true;
        }
        if share == 0.0 || !(is_near || one.is_new) {
            return false;
        }
        if self.took_all(source, one, lost) {
            return true;
        }
        // With no statement to show for it, the code must have gone where the call came.
        let replaced = self.lost_at_calls(caller, one.callee);
        let in_place = replaced.as_ref().map_or(0.0, share_of);
        // A helper may hold the code that its call replaced among much else.
        let is_held = replaced.is_some_and(|code| body.shared(&code) >= 2 && 5 * body.shared(&code) >= 4 * code.len());
        // A method in another file, or one that was called before, needs more to speak for it.
        match (is_near, one.is_new) {
            // A name or two are among much lost code by chance.
            (true, true) if body.len() <= 2 && in_place == 0.0 && lost.len() > 20 => false,
            (true, true) => is_held || share >= 0.45 || (share >= 0.3 && (all > 1 || in_place > 0.0)),
            (true, false) => is_held || in_place >= 0.8,
            (false, _) => self.took_most(one.callee, lost) || (share >= 0.8 && body.len() >= 4) || in_place >= 0.6,
        }
    }
}

/// Whether a function stands inside its caller, or beside one that only a path such as `M.draw` puts into some object.
fn is_helper<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, function: usize, caller: usize) -> bool {
    let is_near = side.outline.all[function].root == side.outline.all[caller].root;
    let is_in_type = side.owner(caller).is_some()
        || receiver(side.node(caller)).is_some()
        || side.outline.simple_name(caller).contains(&b':');
    side.around(function).any(|at| at == caller) || (is_near && !is_in_type && side.class_name(function).is_none())
}

pub(super) fn find(found: &Findings<'_, '_>) -> Extractions {
    let (forward, backward) = (Search::new(&found.old, &found.new), Search::new(&found.new, &found.old));
    let (mut extracted, mut inlined, mut list) = (Vec::new(), Vec::new(), Vec::new());
    // An anonymous class's method counts as a part of the code around it.
    let is_source = |j: usize| {
        (is_function(found.new.role(j))
            && !(found.new.outline.all[j].is_local && found.new.around(j).any(|at| is_function(found.new.role(at)))))
            || found.new.role(j) == Role::Initializer
    };
    for kept in found.kept.iter().filter(|kept| kept.changes.has(Change::Body) && is_source(kept.new)) {
        for j in forward.callees(kept.old, kept.new) {
            let is_at_home = found.have_one_home(kept.old, j) || is_helper(&found.new, j, kept.new);
            // What goes into the constructor of a supertype is pulled up.
            if is_at_home || found.new.role(j) != Role::Constructor {
                list.push((if is_at_home { ExtractMethod } else { ExtractAndMoveMethod }, kept.old, j));
                extracted.push((kept.old, j));
            }
        }
        for i in backward.callees(kept.new, kept.old) {
            let is_at_home = found.have_one_home(i, kept.new) || is_helper(&found.old, i, kept.old);
            list.push((if is_at_home { InlineMethod } else { MoveAndInlineMethod }, i, kept.new));
            inlined.push((i, kept.new));
        }
    }
    for (kind, i, j) in list {
        found.add(kind, i, j);
    }
    Extractions { extracted, inlined }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn methods_are_extracted_and_inlined() {
        let whole = "void run(int n) { open(); int size = n * 2; log(\"size\", size); close(); }";
        let part = "void measure(int n) { int size = n * 2; log(\"size\", size); }";
        let divided = format!("void run(int n) {{ open(); measure(n); close(); }} {part}");
        assert_eq!(in_class(whole, &divided), ["Extract Method A.measure(int) from A.run(int)"]);
        assert_eq!(in_class(&divided, whole), ["Inline Method A.measure(int) into A.run(int)"]);
        let here = format!("class A {{ {whole} }} class B {{ int b; }}");
        let there = format!(
            "class A {{ void run(int n) {{ open(); B.measure(n); close(); }} }} class B {{ int b; static {part} }}"
        );
        assert_eq!(in_file("A.java", &here, &there), ["Extract And Move Method B.measure(int) from A.run(int)"]);
        assert_eq!(in_file("A.java", &there, &here), ["Move And Inline Method B.measure(int) into A.run(int)"]);
        let fresh = whole.replace("close();", "close(); greet();") + " void greet() { print(\"hello\"); }";
        assert_eq!(in_class(whole, &fresh), NONE);
    }

    #[test]
    fn a_method_that_only_forwards_gave_its_body_away() {
        let old = "int length; int getLength() { return length; }";
        let new = "int size; int getLength() { return getSize(); } int getSize() { return size; }";
        assert!(in_class(old, new).contains(&"Extract Method A.getSize() from A.getLength()".into()));
    }

    #[test]
    fn a_helper_in_another_file_may_do_more_than_it_took_unless_it_is_private() {
        let old = "class A { void read(Json json) { host = json.text(\"host\"); port = json.number(\"port\"); } }";
        let new = "class A { void read(Json json) { B.fill(json, this); } }";
        let helper = "class B { static void fill(Json json, A a) {
            if (json.has(\"host\")) { a.setHost(json.text(\"host\").trim(), host); }
            if (json.has(\"port\")) { a.setPort(Math.abs(json.number(\"port\")), port); }
            log.debug(\"filled\", Clock.now(), Thread.currentThread().getName()); } }";
        let found = |helper: &str| between(&[("A.java", old)], &[("A.java", new), ("B.java", helper)]);
        assert_eq!(found(helper), ["Extract And Move Method B.fill(Json, A) from A.read(Json)"]);
        assert_eq!(found(&helper.replace("static", "private static")), NONE);
    }

    #[test]
    fn a_helper_that_reads_the_same_texts_took_the_code() {
        let old = "class A { A(Json json) { host = json.text(\"host\"); port = json.number(\"port\"); } }";
        let new = "class A { A(Json json) { B.fill(json, this); } }";
        let helper = "class B { static void fill(Json in, A a) {
            if (in.get(\"host\") instanceof String) a.setHost(cast(in.get(\"host\")));
            if (in.get(\"port\") instanceof Number) a.setPort(cast(in.get(\"port\"))); } }";
        assert_eq!(
            between(&[("A.java", old)], &[("A.java", new), ("B.java", helper)]),
            ["Extract And Move Method B.fill(Json, A) from A.A(Json)"]
        );
    }

    #[test]
    fn the_source_is_the_innermost_function_and_its_module_is_home() {
        let module = |helper: &str, draw: &str| {
            format!(
                "module.exports = function (Chart) {{ {helper} Chart.Axis = extend({{ fit: function () {{ go(); }}, draw: function (ctx) {{ ctx.save(); {draw} }} }}); }};"
            )
        };
        let code = "ctx.moveTo(0, ctx.height / 2); ctx.lineTo(ctx.width, 5);";
        assert_eq!(
            in_file("a.js", &module("", code), &module(&format!("function rule(ctx) {{ {code} }}"), "rule(ctx);")),
            ["Extract Method rule(ctx) from draw(ctx)"]
        );
    }

    #[test]
    fn markup_goes_into_a_component() {
        let top = "<header className='top'><img src={user.photo} alt='portrait' /></header>";
        let card =
            |top: &str| format!("function Card({{ user }}) {{ return <section>{top}<p>{{user.bio}}</p></section>; }}");
        let new = format!("function Top({{ user }}) {{ return {top}; }}\n{}", card("<Top user={user} />"));
        assert_eq!(in_file("a.jsx", &card(top), &new), ["Extract Method Top(user) from Card(user)"]);
    }

    #[test]
    fn a_function_that_keeps_its_name_and_calls_its_former_code_is_not_renamed() {
        let code = "    near = search(grid, values[at])\n    gaps = abs(near - values[at])\n    values[at] = pick(near, gaps)\n    return values\n";
        let new = format!(
            "def snap(values, count):\n    return _snap(values, 0, make(count), 1)\ndef _snap(values, at, grid, step):\n{code}"
        );
        let found = in_file("a.py", &format!("def snap(values, depth):\n{code}"), &new);
        assert!(found[0].starts_with("Extract Method _snap("), "{found:?}");
    }
}
