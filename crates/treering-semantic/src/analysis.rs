//! Compares two versions of a method. The result depends on their syntax alone, so it can be kept.

use hashbrown::HashSet;
use treering_dag::Node;
use treering_diff::same_code;

use crate::flow::Writers;
use crate::graph::{Edge, Graph, PURE};
use crate::java::{self, Built, Context, GaveUp};
use crate::partition::{Partition, Users};

/// A component, by its places in its method.
pub(crate) struct Classified {
    pub kind: &'static str,
    pub anchor: u32,
    pub span: u32,
    /// Equal for components that give the same values, equally often.
    pub class: u32,
    /// Equal for those that would, if all effects before them were the same.
    pub own_class: u32,
}

#[derive(Default)]
pub(crate) struct Analysis {
    /// Why the behaviour may differ. `None` if it cannot.
    pub difference: Option<String>,
    pub gave_up: bool,
    pub components: [Vec<Classified>; 2],
    /// The flow and control dependences between each side's components, if they were asked for.
    pub edges: [Vec<(u32, u32)>; 2],
}

fn edges(built: &Built) -> Vec<(u32, u32)> {
    let mut edges = Vec::new();
    for (user, part) in (0..).zip(&built.parts) {
        let (mut pending, mut seen) = (part.sources.clone(), HashSet::new());
        while let Some(writers) = pending.pop() {
            match writers {
                Writers::Component(source) => edges.push((source, user)),
                Writers::Join(index) if seen.insert(index) => pending.extend(built.joins[index as usize]),
                _ => {}
            }
        }
    }
    edges.sort_unstable();
    edges.dedup();
    edges
}

pub(crate) fn analyse(methods: [Node<'_>; 2], contexts: &[Context; 2], with_edges: bool) -> Analysis {
    let gave_up = |reason: &str| Analysis {
        difference: Some(format!("not analysed: {reason}")),
        gave_up: true,
        ..Analysis::default()
    };
    if methods.into_iter().any(java::hides_code) {
        return gave_up("a Unicode escape or an ignorable character may hide code");
    }
    let compared = |is_strict| compare(methods, contexts, is_strict, with_edges);
    match compared(false).and_then(|analysis| analysis.map_or_else(|| compared(true), |analysis| Ok(Some(analysis)))) {
        Ok(Some(analysis)) => {
            Analysis { difference: java::difference(methods).map(Into::into).or(analysis.difference), ..analysis }
        }
        _ if same_code(vec![methods[0]], vec![methods[1]]) => Analysis::default(),
        Ok(None) => gave_up("its strings cannot be told apart"),
        Err(GaveUp(reason)) => gave_up(&reason),
    }
}

/// `None` if the answer hangs on two equal strings being one object, so that it needs `is_strict`.
fn compare(
    methods: [Node<'_>; 2],
    contexts: &[Context; 2],
    is_strict: bool,
    with_edges: bool,
) -> Result<Option<Analysis>, GaveUp> {
    let mut graph = Graph::new();
    let built = [
        java::build(&mut graph, methods[0], &contexts[0], is_strict)?,
        java::build(&mut graph, methods[1], &contexts[1], is_strict)?,
    ];
    let roots = built.each_ref().map(|built| graph.add("outcome", PURE, &built.outcome));

    let (users, mut partition) = (Users::of(&graph), Partition::by_operator(&graph));
    partition.refine(&users, &[Edge::Value]);
    let mut own = partition.clone();
    own.refine(&users, &[Edge::Value, Edge::Control]);
    // Horwitz's two passes: along the flow of values, the world among them, and then along control.
    partition.refine(&users, &[Edge::Value, Edge::World]);
    let is_same = partition.class(roots[0]) == partition.class(roots[1]);
    partition.refine(&users, &[Edge::Control]);

    let has_twins = |side: usize| {
        let (reached, mut classes) = (graph.reached_from(roots[side]), HashSet::new());
        built[side].strings.iter().any(|&string| reached[string.0 as usize] && !classes.insert(partition.class(string)))
    };
    if is_same && (0..2).any(|side| built[side].strings.len() > 1 && has_twins(side)) {
        return Ok(None);
    }
    let difference = match own.class(built[0].outcome[1]) == own.class(built[1].outcome[1]) {
        true => "what it calls, writes or throws may differ",
        false => "what it returns may differ",
    };
    let classified = |part: &java::Part| Classified {
        kind: part.kind,
        anchor: part.anchor,
        span: part.span,
        class: partition.class(part.vertex),
        own_class: own.class(part.vertex),
    };
    Ok(Some(Analysis {
        difference: (!is_same).then(|| difference.into()),
        gave_up: false,
        components: built.each_ref().map(|built| built.parts.iter().map(classified).collect()),
        edges: built.each_ref().map(|built| if with_edges { edges(built) } else { Vec::new() }),
    }))
}
