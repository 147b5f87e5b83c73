//! Follows declarations into another language, where only names and parameters can speak for them.

use hashbrown::HashMap;
use treering_dag::{Node, Role};
use treering_syntax::Meant;

use crate::outline::Outline;
use crate::views::{name_of, parameters, written_type};

/// The most declarations of one name that are compared.
const OVERLOADS: usize = 64;

/// Whether the second of two nodes is in a language that the first's is ported to, or the other way round.
pub fn is_ported(old: Node<'_>, new: Node<'_>) -> bool {
    old.language().zip(new.language()).is_some_and(|(old, new)| new.is_port_of(old) || old.is_port_of(new))
}

/// How many names and types two lists of parameters share, if each parameter has either in common.
fn agreement(old: Node<'_>, new: Node<'_>) -> Option<usize> {
    let [olds, news] = [old, new].map(|node| Vec::from_iter(parameters(node).filter(|_| node.role() != Role::Type)));
    let ty = |parameter: Node<'_>| {
        let written = if parameter.role() == Role::TypeName {
            crate::compact([parameter].into_iter())
        } else {
            written_type(parameter, None)
        };
        written
            .to_ascii_lowercase()
            .replace("[]", "array")
            .replace('?', "")
            .replace("object", "any")
            .replace("integer", "int")
    };
    let shared = |(&a, &b): (&Node<'_>, &Node<'_>)| {
        let count = usize::from(name_of(a).map(Node::raw_label) == name_of(b).map(Node::raw_label))
            + usize::from(ty(a) == ty(b));
        (count > 0).then_some(count)
    };
    (olds.len() == news.len()).then(|| olds.iter().zip(&news).map(shared).sum())?
}

/// The pairs among some declarations of two outlines that have one name, and parameters that agree. Those that stand in namesakes go
/// first. A member may also have left its class for the top of the file, and a method with no parameters may be a property now.
pub fn ported_pairs<S, T>(
    (old, olds): (&Outline<'_, '_, S>, impl Iterator<Item = usize>),
    (new, news): (&Outline<'_, '_, T>, impl Iterator<Item = usize>),
) -> Vec<(usize, usize)> {
    let mut named: HashMap<&[u8], Vec<usize>> = HashMap::new();
    olds.for_each(|i| named.entry(old.simple_name(i)).or_default().push(i));
    let mut scored = Vec::new();
    for j in news {
        for &i in named.get(new.simple_name(j)).into_iter().flatten().take(OVERLOADS) {
            let roles = [old.all[i].role, new.all[j].role];
            let is_member = |role: &Role| matches!(role, Role::Method | Role::Field);
            let owners = [old.owner(i).map(|at| old.name(at)), new.owner(j).map(|at| new.name(at))];
            let is_placed =
                owners[0] == owners[1] || (owners.contains(&None) && !old.is_nested(i) && !new.is_nested(j));
            if let Some(shared) = agreement(old.node(i), new.node(j))
                .filter(|_| is_placed && (roles[0] == roles[1] || roles.iter().all(is_member)))
            {
                scored.push((std::cmp::Reverse((owners[0] == owners[1], roles[0] == roles[1], shared)), i, j));
            }
        }
    }
    scored.sort_unstable();
    let (mut old_taken, mut new_taken) = (vec![false; old.all.len()], vec![false; new.all.len()]);
    let mut take = |&(i, j): &(usize, usize)| {
        let is_free = !old_taken[i] && !new_taken[j];
        (old_taken[i], new_taken[j]) = (old_taken[i] | is_free, new_taken[j] | is_free);
        is_free
    };
    scored.into_iter().map(|(_, i, j)| (i, j)).filter(|pair| take(pair)).collect()
}
