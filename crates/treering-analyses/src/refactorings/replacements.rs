//! Loops, anonymous classes and type arguments that gave way to another way of writing them.

use treering_code::{Call, Code, blocks, is_function, last_part};
use treering_dag::{Node, Place, Role};
use treering_syntax::{Construct, Meant, Part, Tag};

use super::RefactoringType::*;
use super::bodies::{Body, statement_around};
use super::findings::Findings;
use super::tokens::{Tokens, is_apart};

/// With more changed loops or anonymous classes in a member, none are compared.
const MOST: usize = 32;

pub(super) fn find<'d, S: Ord, T: Ord>(
    found: &Findings<'_, 'd>,
    old: &Body<'_, '_, 'd, S, T>,
    new: &Body<'_, '_, 'd, T, S>,
) {
    find_pipelines(found, old, new);
    find_pipelines(found, new, old);
    find_anonymous(found, old, new);
    find_diamonds(found, old, new);
}

/// Whether a node is a comprehension, or a call that does the work of a loop.
fn is_pipeline(code: Code<'_>) -> bool {
    let is_clause = |part: Node<'_>| part.is(Tag::Branch) && matches!(part.construct(), Some(Construct::Each(_)));
    let is_listed = |name: Code<'_>| {
        code.rules().is_some_and(|rules| {
            rules.conventions.pipelines.iter().any(|own| own.as_bytes() == last_part(name.raw_label()))
        })
    };
    Call::of(code).and_then(Call::name).is_some_and(is_listed)
        || (code.is(Tag::Scope) && code.children().any(is_clause))
}

/// A loop that only one side has, whose code the other has in a pipeline over the same values.
fn find_pipelines<S: Ord, T: Ord>(
    found: &Findings<'_, '_>,
    body: &Body<'_, '_, '_, S, T>,
    other: &Body<'_, '_, '_, T, S>,
) {
    let loops = Vec::from_iter(body.changed.iter().filter(|code| code.role() == Role::Loop && body.is_lone(**code)));
    if loops.is_empty() || loops.len() > MOST {
        return;
    }
    let pipelines = other.changed.iter().filter(|&&code| is_pipeline(code) && other.is_lone(code));
    let mut statements =
        Vec::from_iter(pipelines.filter_map(|code| statement_around(other.side.view, Place::new(code.place))));
    statements.dedup();
    let statements = Vec::from_iter(statements.into_iter().take(MOST).map(|at| {
        let node = other.side.view.node(at);
        // The blocks of its lambdas are a part of it, and its own are not.
        (at, Tokens::of(node.children().filter(|&part| !is_apart(part)), |_| true))
    }));
    for each in loops {
        let own = Tokens::of(each.parts(Part::Target).iter().map(|target| target.node), |_| true);
        let mut values =
            each.part(Part::Value).map_or_else(|| Tokens::of_head(each.node), |value| Tokens::all(value.node));
        let mut code = Tokens::of(each.children().filter(|&part| is_apart(part)), |_| true);
        [&mut values, &mut code].into_iter().for_each(|tokens| tokens.retain(|token| own.count(token) == 0));
        let (values, code) = (values.distinct(), code.distinct());
        let least = if each.part(Part::Value).is_some() { 0.6 } else { 0.2 };
        let scored = statements
            .iter()
            .filter(|(_, all)| values.share_in(all) >= least)
            .map(|(at, all)| (code.share_in(all), *at));
        let best = scored.filter(|one| one.0 >= 0.5).max_by(|a, b| a.0.total_cmp(&b.0));
        let ends = body.side.code_end(Place::new(each.place)).zip(best.and_then(|(_, at)| other.side.code_end(at)));
        if let Some((own, to)) = ends {
            found.add_from(body.side, [ReplaceLoopWithPipeline, ReplacePipelineWithLoop], own, to);
        }
    }
}

/// An anonymous class whose code is now in a lambda, or in a new class that is made in its place.
fn find_anonymous<S: Ord, T: Ord>(
    found: &Findings<'_, '_>,
    old: &Body<'_, '_, '_, S, T>,
    new: &Body<'_, '_, '_, T, S>,
) {
    let mut used = Vec::new();
    let classes = old.changed.iter().filter(|code| code.construct() == Some(Construct::New));
    for (class, members) in classes.filter_map(|&code| Some((code, code.part(Part::Body)?))).take(MOST) {
        let methods = Vec::from_iter(members.children().filter(|member| member.role() == Role::Method));
        if methods.is_empty() || !old.is_lone(members) {
            continue;
        }
        let code = Tokens::of(methods.iter().flat_map(|&method| blocks(method)), |_| true).distinct();
        let likeness = |node: Node<'_>| {
            let own = Tokens::all(node).distinct();
            // A reference to a method leaves out the arguments.
            if is_function(node) { code.share_in(&own) } else { own.share_in(&code).min(3.0 * code.share_in(&own)) }
        };
        let is_lambda = |own: &&Code<'_>| {
            let is_reference = own.construct() == Some(Construct::Member) && own.part(Part::Callee).is_some();
            let is_function = is_reference || (is_function(own.node) && !own.role().is_declaration());
            methods.len() == 1 && is_function && new.is_lone(**own) && !used.contains(&own.place)
        };
        let lambdas = new.changed.iter().filter(is_lambda).take(MOST).map(|own| (likeness(own.node), own.place));
        let lambda = lambdas.filter(|one| one.0 >= 0.5).reduce(|best, next| if next.0 > best.0 { next } else { best });
        let Some(from) = old.side.code_end(Place::new(class.place)) else { continue };
        if let Some((to, end)) = lambda.and_then(|(_, at)| Some((at, new.side.code_end(Place::new(at))?))) {
            used.push(to);
            found.add_ends(ReplaceAnonymousWithLambda, from, end);
            continue;
        }
        let made = new.changed.iter().filter(|own| own.construct() == Some(Construct::New));
        let mut named = made
            .filter_map(|own| own.part(Part::Type)?.last_name())
            .flat_map(|name| new.side.types_named(name.node.raw_label()));
        if let Some(&to) =
            named.find(|&&at| new.side.partners[at].is_none() && code.share_in(&Tokens::all(new.side.node(at))) >= 0.7)
        {
            found.add_ends(ReplaceAnonymousWithClass, from, new.side.end(to));
        }
    }
}

/// `new List<T>()` became `new List<>()`.
fn find_diamonds<S: Ord, T: Ord>(found: &Findings<'_, '_>, old: &Body<'_, '_, '_, S, T>, new: &Body<'_, '_, '_, T, S>) {
    let arguments = |made: Code<'_>| {
        let applied = made.part(Part::Type).filter(|_| made.construct() == Some(Construct::New))?;
        applied.children().find(|part| part.is(Tag::TypeArguments)).map(Node::child_count)
    };
    for &made in
        new.changed.iter().filter(|code| code.construct() == Some(Construct::New) && arguments(**code) == Some(0))
    {
        let at = Place::new(made.place);
        let former =
            new.side.partner(at).filter(|&from| arguments(old.side.code_at(from)).is_some_and(|count| count > 0));
        let name = |code: Code<'_>| code.part(Part::Type).and_then(Code::last_name).map(|name| name.syntax());
        let former = former.filter(|&from| name(old.side.code_at(from)) == name(made));
        if let Some((from, to)) = former.and_then(|from| old.side.code_end(from)).zip(new.side.code_end(at)) {
            found.add_ends(ReplaceGenericWithDiamond, from, to);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    fn first(found: Vec<String>) -> String {
        found.into_iter().find(|line| line.starts_with("Replace")).unwrap_or_default()
    }

    #[test]
    fn loops_and_pipelines_replace_each_other() {
        let [each, piped] = ["for (Item i : items) { store.save(i); }", "items.forEach(i -> store.save(i));"];
        assert_eq!(
            first(in_method(each, piped)),
            "Replace Loop With Pipeline for (Item i : items) → items.forEach(i -> store.save(i)) in A.f()"
        );
        assert!(first(in_method(piped, each)).starts_with("Replace Pipeline With Loop"));
        assert_eq!(first(in_method(each, "users.forEach(u -> mail.send(u));")), "");
        let python = |code| format!("def f(items):\n  {code}\n  return out\n");
        let found = in_file(
            "a.py",
            &python("out = []\n  for i in items:\n    out.append(i.price * 2)"),
            &python("out = [i.price * 2 for i in items]"),
        );
        assert!(first(found).starts_with("Replace Loop With Pipeline for i in items"));
    }

    #[test]
    fn an_anonymous_class_becomes_a_lambda_or_gets_a_name() {
        let old = "void f() { submit(new Job() { public void run() { store.save(item, true); } }); }";
        assert_eq!(
            in_class(old, "void f() { submit(() -> store.save(item, true)); }"),
            ["Replace Anonymous With Lambda new Job() → () -> store.save(item, true) in A.f()"]
        );
        let named = "void f() { submit(new Saver()); } class Saver implements Job { public void run() { store.save(item, true); } }";
        assert_eq!(in_class(old, named), ["Replace Anonymous With Class new Job() in A.f() → Saver"]);
    }

    #[test]
    fn type_arguments_give_way_to_a_diamond() {
        assert_eq!(
            in_class("List<T> all = new ArrayList<T>();", "List<T> all = new ArrayList<>();"),
            ["Replace Generic With Diamond new ArrayList<T>() → new ArrayList<>() in A.all"]
        );
    }
}
