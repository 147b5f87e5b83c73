//! Which old component each new one is compared with.

use std::collections::VecDeque;

use hashbrown::HashMap;
use treering_dag::SyntaxId;

/// The most choices and edges that the search tries.
const BUDGET: usize = 1_000_000;

/// How the components of two versions are paired. It decides their labels, and not the method's verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Correspondence {
    /// As the matcher paired their syntax, and the rest greedily.
    #[default]
    Tree,
    /// Among components that behave alike, those with equal text first.
    Greedy,
    /// The fewest changed components and new dependences that a search finds within its budget.
    Search,
}

/// The class and the text of each side's components.
pub(crate) type Sides = [Vec<(u32, SyntaxId)>; 2];

/// For each new component, its old one.
pub(crate) type Partners = Vec<Option<usize>>;

/// Pairs what is left within each class.
pub(crate) fn greedy([old, new]: &Sides, mut partners: Partners) -> Partners {
    for by_text in [true, false] {
        let key = |(class, text): (u32, SyntaxId)| (class, by_text.then_some(text));
        let mut is_free = vec![true; old.len()];
        partners.iter().flatten().for_each(|&i| is_free[i] = false);
        let mut free: HashMap<_, VecDeque<usize>> = HashMap::new();
        (0..old.len()).filter(|&i| is_free[i]).for_each(|i| free.entry(key(old[i])).or_default().push_back(i));
        for (partner, &component) in partners.iter_mut().zip(new).filter(|(partner, _)| partner.is_none()) {
            *partner = free.get_mut(&key(component)).and_then(VecDeque::pop_front);
        }
    }
    partners
}

/// Backtracks over the choices, from the greedy answer on. The edges are sorted.
pub(crate) fn search(sides @ [old, new]: &Sides, edges: &[Vec<(u32, u32)>; 2]) -> Partners {
    let mut closing = vec![Vec::new(); new.len()];
    edges[1].iter().for_each(|&(from, to)| closing[from.max(to) as usize].push((from as usize, to as usize)));
    // What the last of these components adds: itself if it changed, and each edge up to it that is new.
    let cost = |partners: &[Option<usize>]| {
        let j = partners.len() - 1;
        let is_old = |(a, b): (usize, usize)| edges[0].binary_search(&(a as u32, b as u32)).is_ok();
        let new_edges = closing[j].iter().filter(|&&(from, to)| !partners[from].zip(partners[to]).is_some_and(is_old));
        new_edges.count() + usize::from(partners[j].is_none_or(|i| old[i].1 != new[j].1))
    };
    let mut best = greedy(sides, vec![None; new.len()]);
    let mut least: usize = (1..=new.len()).map(|count| cost(&best[..count])).sum();

    let mut choices: HashMap<u32, Vec<Option<usize>>> = HashMap::new();
    old.iter().enumerate().for_each(|(i, component)| choices.entry(component.0).or_default().push(Some(i)));
    // Going without a partner is a choice only in a class that has too few.
    let mut counts: HashMap<u32, usize> = HashMap::new();
    new.iter().for_each(|component| *counts.entry(component.0).or_default() += 1);
    for (class, count) in counts {
        let options = choices.entry(class).or_default();
        options.extend((options.len() < count).then_some(None));
    }

    // For each component so far, the index of its next choice and the cost before it.
    let (mut stack, mut partners, mut taken, mut work) = (vec![(0, 0)], Partners::new(), vec![false; old.len()], 0);
    while let Some(j) = stack.len().checked_sub(1).filter(|_| work < BUDGET) {
        partners.drain(j.min(partners.len())..).flatten().for_each(|i| taken[i] = false);
        let (next, before) = stack[j];
        let Some(&choice) = new.get(j).and_then(|component| choices[&component.0].get(next)) else {
            if j == new.len() {
                (best, least) = (partners.clone(), before);
            }
            stack.pop();
            continue;
        };
        (stack[j].0, work) = (next + 1, work + 1 + closing[j].len());
        if choice.is_none_or(|i| !std::mem::replace(&mut taken[i], true)) {
            partners.push(choice);
            stack.extend(Some(before + cost(&partners)).filter(|&total| total < least).map(|total| (0, total)));
        }
    }
    best
}
