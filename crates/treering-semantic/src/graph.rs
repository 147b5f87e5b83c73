//! The program representation graph: each vertex is an operator on the values of its operands.

use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Vertex(pub u32);

/// What a variable holds before it is assigned. Java never reads it.
pub(crate) const UNDEFINED: Vertex = Vertex(0);
pub(crate) const TRUE: Vertex = Vertex(1);
pub(crate) const FALSE: Vertex = Vertex(2);
/// The operator of the φ after a branch: a condition, and the values if it holds and if not.
const SELECT: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edge {
    Value,
    World,
    Control,
}

/// The sorts of a vertex's first edges. Any further ones carry values.
pub(crate) type Shape = &'static [Edge];
pub(crate) const PURE: Shape = &[];
pub(crate) const EFFECT: Shape = &[Edge::World];
pub(crate) const CONTROL: Shape = &[Edge::Control, Edge::Control];
pub(crate) const COMPONENT: Shape = &[Edge::World, Edge::Control];

struct Record {
    operator: u32,
    shape: Shape,
    operands: Range<usize>,
    /// It may vary with the iterations of this many loops around it.
    depth: u32,
}

pub(crate) struct Graph {
    records: Vec<Record>,
    operands: Vec<Vertex>,
    operators: HashMap<Rc<str>, u32>,
    names: Vec<Rc<str>>,
    /// Equal operators on equal operands are one vertex, which lets the φ vertices simplify.
    interned: HashTable<(u64, Vertex)>,
    hasher: DefaultHashBuilder,
}

impl Graph {
    pub(crate) fn new() -> Self {
        let mut graph = Self {
            records: Vec::with_capacity(256),
            operands: Vec::with_capacity(1024),
            operators: HashMap::with_capacity(100),
            names: Vec::new(),
            interned: HashTable::with_capacity(256),
            hasher: Default::default(),
        };
        // No name in a program starts with a space.
        for name in [" undefined", " true", " false", " select"] {
            graph.text(name);
        }
        graph
    }

    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    pub(crate) fn operator(&self, vertex: Vertex) -> u32 {
        self.records[vertex.0 as usize].operator
    }

    pub(crate) fn name(&self, vertex: Vertex) -> Rc<str> {
        self.names[self.operator(vertex) as usize].clone()
    }

    pub(crate) fn depth(&self, vertex: Vertex) -> u32 {
        self.records[vertex.0 as usize].depth
    }

    pub(crate) fn operands(&self, vertex: Vertex) -> &[Vertex] {
        &self.operands[self.records[vertex.0 as usize].operands.clone()]
    }

    pub(crate) fn edge(&self, vertex: Vertex, index: usize) -> Edge {
        self.records[vertex.0 as usize].shape.get(index).copied().unwrap_or(Edge::Value)
    }

    fn operator_named(&mut self, name: &str) -> u32 {
        self.operators.get(name).copied().unwrap_or_else(|| {
            self.names.push(name.into());
            self.operators.insert(self.names[self.names.len() - 1].clone(), self.names.len() as u32 - 1);
            self.names.len() as u32 - 1
        })
    }

    fn push(&mut self, operator: u32, shape: Shape, operands: &[Vertex]) -> Vertex {
        let (start, depth) = (self.operands.len(), operands.iter().map(|&operand| self.depth(operand)).max());
        self.operands.extend(operands);
        self.records.push(Record { operator, shape, operands: start..self.operands.len(), depth: depth.unwrap_or(0) });
        Vertex(self.records.len() as u32 - 1)
    }

    fn intern(&mut self, operator: u32, shape: Shape, operands: &[Vertex]) -> Vertex {
        let hash = self.hasher.hash_one((operator, operands));
        let is_it =
            |&(_, vertex): &(u64, Vertex)| self.operator(vertex) == operator && self.operands(vertex) == operands;
        self.interned.find(hash, is_it).map(|found| found.1).unwrap_or_else(|| {
            let vertex = self.push(operator, shape, operands);
            self.interned.insert_unique(hash, (hash, vertex), |entry| entry.0);
            vertex
        })
    }

    pub(crate) fn add(&mut self, name: &str, shape: Shape, operands: &[Vertex]) -> Vertex {
        let operator = self.operator_named(name);
        self.intern(operator, shape, operands)
    }

    /// A constant: a literal, a name or a type.
    pub(crate) fn text(&mut self, text: &str) -> Vertex {
        self.add(text, PURE, &[])
    }

    pub(crate) fn number(&mut self, number: usize) -> Vertex {
        self.text(&number.to_string())
    }

    /// A vertex that stands alone, because its last operand is yet to be [closed](Self::close) or
    /// because it makes an object.
    pub(crate) fn distinct(&mut self, name: &str, shape: Shape, operands: &[Vertex]) -> Vertex {
        let operator = self.operator_named(name);
        self.push(operator, shape, operands)
    }

    pub(crate) fn close(&mut self, vertex: Vertex, last: Vertex) {
        self.operands[self.records[vertex.0 as usize].operands.end - 1] = last;
    }

    pub(crate) fn at_depth(&mut self, vertex: Vertex, depth: u32) -> Vertex {
        self.records[vertex.0 as usize].depth = depth;
        vertex
    }

    fn as_select(&self, vertex: Vertex) -> Option<[Vertex; 3]> {
        self.operands(vertex).try_into().ok().filter(|_| self.operator(vertex) == SELECT)
    }

    pub(crate) fn select(&mut self, mut condition: Vertex, mut then: Vertex, mut otherwise: Vertex) -> Vertex {
        if let Some([negated, FALSE, TRUE]) = self.as_select(condition) {
            (condition, then, otherwise) = (negated, otherwise, then);
        }
        then = self.as_select(then).filter(|inner| inner[0] == condition).map_or(then, |inner| inner[1]);
        otherwise = self.as_select(otherwise).filter(|inner| inner[0] == condition).map_or(otherwise, |inner| inner[2]);
        match (condition, then, otherwise) {
            (TRUE, value, _)
            | (FALSE, _, value)
            | (_, UNDEFINED, value)
            | (_, value, UNDEFINED)
            | (value, TRUE, FALSE) => value,
            _ if then == otherwise => then,
            _ => self.intern(SELECT, PURE, &[condition, then, otherwise]),
        }
    }

    pub(crate) fn not(&mut self, condition: Vertex) -> Vertex {
        self.select(condition, FALSE, TRUE)
    }

    /// For each vertex, whether `root` depends on it.
    pub(crate) fn reached_from(&self, root: Vertex) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.len()], vec![root]);
        while let Some(vertex) = pending.pop() {
            if !std::mem::replace(&mut reached[vertex.0 as usize], true) {
                pending.extend(self.operands(vertex));
            }
        }
        reached
    }
}
