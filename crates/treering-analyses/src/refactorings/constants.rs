//! Attributes that were extracted, inlined or encapsulated.

use hashbrown::HashMap;
use treering_code::{Assignment, Code, blocks};
use treering_dag::{Node, Role};
use treering_diff::Change;
use treering_syntax::{Construct, Meant, Part, Visibility};

use super::RefactoringType::*;
use super::bodies::Body;
use super::findings::Findings;
use super::side::Side;
use super::tokens::{Token, Tokens, token};

/// What a field starts as.
pub(super) fn field_value(field: Code<'_>) -> Option<Code<'_>> {
    let holder = field.inside().find(|part| part.role() == Role::Declarator).unwrap_or(field);
    let values = holder.parts(Part::Value);
    values.first().copied().filter(|_| values.len() == 1)
}

/// The fields with a value that only one side has, by their names.
pub(super) struct Lone(HashMap<Token, (usize, Tokens)>);

impl Lone {
    pub(super) fn of<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>) -> Self {
        /// A larger value is a table or a class, and was never written in place.
        const LARGEST: u32 = 200;
        let entry = |&at: &usize| {
            let value = field_value(side.code(at)).filter(|value| value.size() <= LARGEST)?;
            Some((token(side.outline.name_leaf(at)?), (at, Tokens::all(value.node))))
        };
        Self(side.lone.iter().filter(|&&at| side.role(at) == Role::Field).filter_map(entry).collect())
    }

    /// A statement of `body` names one of them, where the other version has its value.
    pub(super) fn find<S: Ord, T: Ord>(
        &mut self,
        found: &Findings<'_, '_>,
        body: &Body<'_, '_, '_, S, T>,
        other: &Side<'_, '_, T, S>,
    ) {
        for rewrite in if self.0.is_empty() { &[] } else { body.rewrites() } {
            for name in rewrite.has.iter() {
                let is_value = self.0.get(&name).is_some_and(|(_, value)| value.share_in(&rewrite.lacks) >= 0.8);
                if let Some((from, member)) = is_value
                    .then(|| other.outline.enclosing(rewrite.other))
                    .flatten()
                    .and_then(|member| Some((self.0.remove(&name)?.0, member)))
                {
                    let end = other.placed(other.end(member), rewrite.other);
                    found.add_from(body.side, [InlineAttribute, ExtractAttribute], body.side.end(from), end);
                }
            }
        }
    }
}

/// Whether all that a method does is to give or to set the member of this name.
fn is_accessor(method: Node<'_>, name: &[u8]) -> bool {
    let mut code = blocks(method).flat_map(Node::children).filter(|item| item.role() != Role::Comment);
    let Some(only) = code.next().filter(|_| code.next().is_none()).map(Code::root) else { return false };
    let inner = only.operands().next().filter(|_| only.role().is_statement()).unwrap_or(only);
    let named = match Assignment::plain(inner) {
        Some(assignment) => assignment.targets().first().copied(),
        None => Some(inner).filter(|_| only.construct() == Some(Construct::Return) || !only.role().is_statement()),
    };
    named.and_then(Code::last_name).is_some_and(|own| own.raw_label() == name)
}

/// A field was hidden, and its type has new methods that give or set it.
pub(super) fn find_encapsulated(found: &Findings<'_, '_>) {
    let (old, new) = (&found.old, &found.new);
    for kept in
        found.kept.iter().filter(|kept| new.role(kept.new) == Role::Field && kept.changes.has(Change::Modifiers))
    {
        let reach = new.outline.own_visibility(kept.new);
        if reach != Visibility::Private || old.outline.own_visibility(kept.old) == reach {
            continue;
        }
        let is_new = |&at: &usize| new.partners[at].is_none() && new.role(at) == Role::Method;
        let name = new.outline.simple_name(kept.new);
        let accessors = new.siblings(kept.new).filter(is_new).filter(|&at| is_accessor(new.node(at), name));
        let heads = Vec::from_iter(accessors.map(|at| new.end(at).head));
        if !heads.is_empty() {
            found.add_ends(EncapsulateAttribute, old.end(kept.old), new.end(kept.new).about(heads.join(" and ")));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn a_constant_is_extracted_and_inlined() {
        let [inline, named] =
            ["void f() { wait(60 * 1000); }", "static int DELAY = 60 * 1000; void f() { wait(DELAY); }"];
        assert_eq!(in_class(inline, named), ["Extract Attribute A.DELAY from A.f()"]);
        assert_eq!(in_class(named, inline), ["Inline Attribute A.DELAY into A.f()"]);
        assert_eq!(in_class(inline, &named.replace("60 * 1000", "5000")), NONE);
        assert_eq!(
            in_file("a.py", "def f():\n  wait('slow', 1)\n", "MODE = 'slow'\ndef f():\n  wait(MODE, 1)\n"),
            ["Extract Attribute MODE from f()"]
        );
    }

    #[test]
    fn a_field_is_hidden_behind_accessors() {
        let found = in_class("public int size;", "private int size; public int getSize() { return size; }");
        assert_eq!(
            found,
            ["Encapsulate Attribute A.size", "Change Attribute Access Modifier public → private of A.size"]
        );
        assert_eq!(in_class("public int size;", "private int size; int twice() { return size * 2; }").len(), 1);
    }
}
