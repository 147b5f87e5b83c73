//! Where one pattern matches, in all trees at once.

use hashbrown::HashMap;
use treering_dag::{Node, NodeId, Record, RecordTable, line_breaks};

use crate::budget::Stop;
use crate::hits::{Edge, Hit, Hits, Shape};
use crate::matcher::{Match, Matcher};
use crate::parts::Placed;
use crate::pattern::Pattern;
use crate::sieve::{KindFacts, Sieve};

/// The records between two looks at the limits.
const RECORDS_PER_CHECK: u32 = 4096;

/// A match in one of several files.
#[derive(Clone, Debug)]
pub struct Found {
    /// The index of its file.
    pub file: usize,
    /// Where its node starts in that file's text.
    pub offset: u32,
    /// Its line, from 1.
    pub line: u32,
    /// The match.
    pub matched: Match,
}

impl Found {
    /// About the memory that one takes.
    pub(crate) const BYTES: usize = 160;

    /// Its text's range in its file.
    pub fn range(&self) -> std::ops::Range<u32> {
        self.offset + self.matched.range.start..self.offset + self.matched.range.end
    }

    /// By file and position, outer ones first.
    pub(crate) fn order(&self) -> (usize, u32, std::cmp::Reverse<u32>) {
        (self.file, self.range().start, std::cmp::Reverse(self.range().end))
    }
}

/// What a subtree holds.
#[derive(Clone, Copy, Default)]
struct Holds {
    all: Option<Hit>,
    /// Those of its matches that have a match of the outer pattern around them, within it.
    enclosed: Option<Hit>,
}

/// A child that holds something, and where it starts in its parent.
struct Below {
    holds: Holds,
    start: u32,
    line: u32,
}

/// What a record's parents need of it.
#[derive(Clone, Copy, Default)]
struct Summary {
    bits: u32,
    len: u32,
    lines: u32,
    holds: Holds,
}

/// The matches of a pattern, or only those inside a match of another.
pub struct Index<'p> {
    pub(crate) pattern: &'p Pattern,
    inside: Option<&'p Pattern>,
    pub(crate) hits: Hits,
    by_node: HashMap<NodeId, Holds>,
    by_record: Vec<Summary>,
}

impl<'p> Index<'p> {
    /// One that knows no tree yet.
    pub fn new(pattern: &'p Pattern, inside: Option<&'p Pattern>) -> Self {
        Self { pattern, inside, hits: Hits::default(), by_node: HashMap::new(), by_record: Vec::new() }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.hits.bytes() + self.by_node.allocation_size() + size_of_val(&*self.by_record)
    }

    fn wanted(&self, holds: Holds) -> Option<Hit> {
        if self.inside.is_some() { holds.enclosed } else { holds.all }
    }

    /// The matches below a record that was scanned.
    pub fn of_record(&self, number: u32) -> Option<Hit> {
        self.wanted(self.by_record.get(number as usize)?.holds)
    }

    /// The matches in a tree.
    pub fn of_tree<'d>(&mut self, matcher: &mut Matcher<'d>, root: Node<'d>) -> Result<Option<Hit>, Stop> {
        self.walk(matcher, root).map(|holds| self.wanted(holds))
    }

    /// How many matches there are.
    pub fn count(&self, hit: Option<Hit>) -> u32 {
        hit.map_or(0, |hit| self.hits.get(hit).count)
    }

    /// The matches of one file in order, outer ones first.
    pub fn list(&self, matcher: &mut Matcher<'_>, file: usize, hit: Hit) -> Result<Vec<Found>, Stop> {
        matcher.check(self.count(Some(hit)) as usize * Found::BYTES)?;
        self.all(matcher, file, Edge { hit, start: 0, line: 0 })
    }

    /// The same for a subtree that stands somewhere in a file.
    pub(crate) fn all(&self, matcher: &mut Matcher<'_>, file: usize, top: Edge) -> Result<Vec<Found>, Stop> {
        let (mut found, mut stack) = (Vec::new(), vec![top]);
        while let Some(at) = stack.pop() {
            found.extend(self.own(matcher, file, at)?);
            let below = self.hits.edges(at.hit).iter().rev();
            stack.extend(below.map(|edge| Edge { start: at.start + edge.start, line: at.line + edge.line, ..*edge }));
        }
        found.sort_by_key(Found::order);
        Ok(found)
    }

    /// The matches at the root of a subtree that stands somewhere in a file.
    pub(crate) fn own(&self, matcher: &mut Matcher<'_>, file: usize, at: Edge) -> Result<Vec<Found>, Stop> {
        let Some(node) = self.hits.get(at.hit).own else { return Ok(Vec::new()) };
        let matches = matcher.matches(self.pattern, matcher.dag.node(node))?;
        let place = |matched: Match| Found { file, offset: at.start, line: at.line + matched.line + 1, matched };
        Ok(matches.into_iter().map(place).collect())
    }

    /// Tests every stored subtree. Children come before their parents, so it is one pass.
    pub fn scan(&mut self, matcher: &mut Matcher<'_>, table: &RecordTable) -> Result<(), Stop> {
        let (pattern, inside) = (self.pattern, self.inside);
        let sieve = Sieve::new(pattern.programs.iter().chain(inside.iter().flat_map(|outer| &outer.programs)));
        let (mut kinds, mut below) = (Vec::<Option<KindFacts>>::new(), Vec::new());
        self.by_record = Vec::with_capacity(table.count() as usize);
        for number in 0..table.count() {
            if number % RECORDS_PER_CHECK == 0 {
                matcher.check(self.bytes())?;
            }
            let record = table.record(number)?;
            let kind = table.kind(&record)?;
            kinds.resize_with(kinds.len().max(kind.index() + 1), || None);
            let facts = kinds[kind.index()].get_or_insert_with(|| sieve.facts(matcher.dag, kind));
            if !facts.is_searched {
                self.by_record.push(Summary::default());
                continue;
            }
            below.clear();
            let (label, is_leaf) = record.label();
            let mut summary = if is_leaf {
                let (bits, len) = (sieve.label_bits(label), label.len() as u32);
                Summary { bits, len, lines: line_breaks(label), holds: Holds::default() }
            } else {
                self.sum_up(&record, &mut below)
            };
            summary.bits |= facts.bits;
            let (dag, shape) = (matcher.dag, Shape { len: summary.len, is_list: facts.is_list });
            if is_leaf && facts.is_folded(label) {
                summary.bits = u32::MAX;
                summary.holds = self.walk(matcher, dag.node(table.node(dag, number)?))?;
            } else if facts.passes(summary.bits) {
                summary.holds = self.join(matcher, Some(dag.node(table.node(dag, number)?)), shape, &below)?;
            } else if !below.is_empty() {
                summary.holds = self.join(matcher, None, shape, &below)?;
            }
            self.by_record.push(summary);
        }
        Ok(())
    }

    /// Adds up a record's children and gaps, and lists the children that hold something.
    #[inline]
    fn sum_up(&self, record: &Record<'_>, below: &mut Vec<Below>) -> Summary {
        let (mut sum, mut children) = (Summary::default(), record.children());
        for gap in record.gaps() {
            sum.len = sum.len.saturating_add(gap.len() as u32);
            sum.lines = sum.lines.saturating_add(line_breaks(gap));
            let Some(child) = children.next().map(|child| self.by_record[child as usize]) else { break };
            if child.holds.all.is_some() {
                below.push(Below { holds: child.holds, start: sum.len, line: sum.lines });
            }
            sum.bits |= child.bits;
            sum.len = sum.len.saturating_add(child.len);
            sum.lines = sum.lines.saturating_add(child.lines);
        }
        sum
    }

    /// Tests each subtree of a tree that was not tested before.
    fn walk<'d>(&mut self, matcher: &mut Matcher<'d>, root: Node<'d>) -> Result<Holds, Stop> {
        let (mut stack, mut below) = (vec![root], Vec::new());
        while let Some(&stored) = stack.last() {
            if self.by_node.contains_key(&stored.id()) {
                stack.pop();
                continue;
            }
            let (node, waiting) = (matcher.unfolder.open(stored), stack.len());
            below.clear();
            for (_, child) in Placed::root(node).children() {
                match self.by_node.get(&child.node.id()) {
                    Some(&holds) if holds.all.is_some() => {
                        below.push(Below { holds, start: child.start, line: child.line });
                    }
                    Some(_) => {}
                    None => stack.push(child.node),
                }
            }
            if stack.len() == waiting {
                let shape = Shape { len: node.text_len(), is_list: node.role().is_list() };
                let holds = self.join(matcher, Some(node), shape, &below)?;
                self.by_node.insert(stored.id(), holds);
            }
        }
        Ok(self.by_node[&root.id()])
    }

    /// What a subtree holds, from what its children do. `node` is given if it may match itself.
    fn join<'d>(
        &mut self,
        matcher: &mut Matcher<'d>,
        node: Option<Node<'d>>,
        shape: Shape,
        below: &[Below],
    ) -> Result<Holds, Stop> {
        let edges = |side: fn(Holds) -> Option<Hit>| {
            below
                .iter()
                .filter_map(move |child| Some(Edge { hit: side(child.holds)?, start: child.start, line: child.line }))
        };
        let own = match node {
            Some(node) => Some((node.id(), matcher.count(self.pattern, node)?)).filter(|own| own.1 > 0),
            None => None,
        };
        let all = self.hits.add(own, shape, edges(|holds| holds.all));
        let enclosed = match (self.inside.filter(|_| !below.is_empty()), node) {
            (None, _) => None,
            (Some(outer), Some(node)) if matcher.count(outer, node)? > 0 => {
                self.hits.add(None, shape, edges(|holds| holds.all))
            }
            (Some(_), _) => self.hits.add(None, shape, edges(|holds| holds.enclosed)),
        };
        Ok(Holds { all, enclosed })
    }
}
