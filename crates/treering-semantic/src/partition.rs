//! Hopcroft's refinement: the coarsest classes in which equal vertices have equal operands.

use std::ops::Range;

use hashbrown::HashMap;

use crate::graph::{Edge, Graph, Vertex};

/// The vertices in an order that keeps each class together.
#[derive(Clone)]
pub(crate) struct Partition {
    order: Vec<u32>,
    positions: Vec<u32>,
    classes: Vec<u32>,
    /// Each class's part of `order`, and how many at its start are marked.
    blocks: Vec<(Range<u32>, u32)>,
}

/// For each vertex, those that have it as an operand, and as which.
pub(crate) struct Users {
    starts: Vec<u32>,
    edges: Vec<(u32, u32, Edge)>,
}

fn vertices(graph: &Graph) -> impl Iterator<Item = Vertex> + use<> {
    (0..graph.len() as u32).map(Vertex)
}

/// Turns counts into the end of each one's range.
fn accumulate(counts: &mut [u32]) {
    (1..counts.len()).for_each(|at| counts[at] += counts[at - 1]);
}

impl Users {
    pub(crate) fn of(graph: &Graph) -> Self {
        let mut starts = vec![0; graph.len() + 1];
        vertices(graph).flat_map(|vertex| graph.operands(vertex)).for_each(|operand| starts[operand.0 as usize] += 1);
        accumulate(&mut starts);
        let mut edges = vec![(0, 0, Edge::Value); starts[graph.len()] as usize];
        for user in vertices(graph) {
            for (index, operand) in graph.operands(user).iter().enumerate() {
                starts[operand.0 as usize] -= 1;
                edges[starts[operand.0 as usize] as usize] = (user.0, index as u32, graph.edge(user, index));
            }
        }
        Self { starts, edges }
    }
}

impl Partition {
    /// One class for each operator and number of operands.
    pub(crate) fn by_operator(graph: &Graph) -> Self {
        let mut numbers = HashMap::new();
        let class = |vertex| {
            let next = numbers.len() as u32;
            *numbers.entry((graph.operator(vertex), graph.operands(vertex).len())).or_insert(next)
        };
        let classes: Vec<u32> = vertices(graph).map(class).collect();
        let mut ends = vec![0; numbers.len()];
        classes.iter().for_each(|&class| ends[class as usize] += 1);
        accumulate(&mut ends);
        let mut blocks = Vec::from_iter(ends.into_iter().map(|end| (end..end, 0)));
        let (mut order, mut positions) = (vec![0; graph.len()], vec![0; graph.len()]);
        for (vertex, &class) in classes.iter().enumerate() {
            let start = &mut blocks[class as usize].0.start;
            *start -= 1;
            (order[*start as usize], positions[vertex]) = (vertex as u32, *start);
        }
        Self { order, positions, classes, blocks }
    }

    pub(crate) fn class(&self, vertex: Vertex) -> u32 {
        self.classes[vertex.0 as usize]
    }

    /// Returns whether it is the first of its class to be marked.
    fn mark(&mut self, vertex: u32) -> bool {
        let (range, marked) = &mut self.blocks[self.classes[vertex as usize] as usize];
        let (from, to) = (self.positions[vertex as usize], range.start + *marked);
        self.order.swap(from as usize, to as usize);
        self.positions[self.order[from as usize] as usize] = from;
        self.positions[vertex as usize] = to;
        *marked += 1;
        *marked == 1
    }

    /// Parts a class's marked vertices from the others. The smaller part is the new class.
    fn split(&mut self, class: u32) {
        let new = self.blocks.len() as u32;
        let (range, marked) = &mut self.blocks[class as usize];
        let middle = range.start + std::mem::take(marked);
        let (mut small, mut large) = (range.start..middle, middle..range.end);
        if small.len() > large.len() {
            std::mem::swap(&mut small, &mut large);
        }
        if !small.is_empty() {
            *range = large;
            small.clone().for_each(|at| self.classes[self.order[at as usize] as usize] = new);
            self.blocks.push((small, 0));
        }
    }

    /// Refines along these sorts of edge. Each class splits the others once. A vertex is in a new
    /// class only when that is at most half of its old one, so the whole takes O(N log N).
    pub(crate) fn refine(&mut self, users: &Users, along: &[Edge]) {
        let mut by_operand: Vec<Vec<u32>> = Vec::new();
        let (mut indexes, mut touched, mut next) = (Vec::new(), Vec::new(), 0);
        while let Some((range, _)) = self.blocks.get(next) {
            next += 1;
            for &vertex in &self.order[range.start as usize..range.end as usize] {
                let edges =
                    &users.edges[users.starts[vertex as usize] as usize..users.starts[vertex as usize + 1] as usize];
                for &(user, index, _) in edges.iter().filter(|edge| along.contains(&edge.2)) {
                    if self.blocks[self.classes[user as usize] as usize].0.len() > 1 {
                        by_operand.resize_with(by_operand.len().max(index as usize + 1), Vec::new);
                        indexes.extend(by_operand[index as usize].is_empty().then_some(index as usize));
                        by_operand[index as usize].push(user);
                    }
                }
            }
            for index in indexes.drain(..) {
                for user in by_operand[index].drain(..) {
                    touched.extend(self.mark(user).then_some(self.classes[user as usize]));
                }
                touched.drain(..).for_each(|class| self.split(class));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::graph::PURE;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

        #[test]
        fn it_equals_the_naive_fixed_point(plan in prop::collection::vec((0..3usize, 0..99u32, 0..99u32), 1..40)) {
            let mut graph = Graph::new();
            for &(operator, first, _) in &plan {
                let first = Vertex(graph.len() as u32 - 1 - first % graph.len().min(6) as u32);
                graph.distinct("f", PURE, &[first, first][..operator.max(1)]);
            }
            let count = graph.len() as u32;
            (count - plan.len() as u32..).zip(&plan).for_each(|(vertex, step)| graph.close(Vertex(vertex), Vertex(step.2 % count)));
            let mut partition = Partition::by_operator(&graph);
            let mut naive = partition.classes.clone();
            partition.refine(&Users::of(&graph), &[Edge::Value]);
            for _ in 0..count {
                let key = |vertex: Vertex| Vec::from_iter([vertex].iter().chain(graph.operands(vertex)).map(|at| naive[at.0 as usize]));
                naive = vertices(&graph).map(|a| vertices(&graph).position(|b| key(a) == key(b)).unwrap() as u32).collect();
            }
            for (a, b) in vertices(&graph).flat_map(|a| vertices(&graph).map(move |b| (a, b))) {
                prop_assert_eq!(partition.class(a) == partition.class(b), naive[a.0 as usize] == naive[b.0 as usize]);
            }
        }
    }
}
