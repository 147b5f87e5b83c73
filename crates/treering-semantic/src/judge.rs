//! Verdicts on the changed methods of a diff, and on their components.

use std::borrow::Cow;
use std::sync::Arc;

use hashbrown::HashMap;
use serde::Serialize;
use treering_dag::{Cache, Place, Role, SyntaxId, View};
use treering_diff::{Change, Changed, Declarations, Diff};
use treering_syntax::{Offsets, Source};

use crate::analysis::{Analysis, Classified, analyse};
use crate::correspondence::{self, Correspondence, Partners};
use crate::java::Context;

/// What a change did to a method or a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// A component has the same text and behaviour.
    Unchanged,
    /// Only the text differs.
    Textual,
    /// It is new, or its behaviour may differ.
    Semantic,
    /// A component of the old version has no counterpart.
    Deleted,
}

impl Verdict {
    /// Every verdict.
    pub const ALL: &[Self] = &[Self::Unchanged, Self::Textual, Self::Semantic, Self::Deleted];

    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        ["unchanged", "textual", "semantic", "deleted"][self as usize]
    }
}

/// Where code stands in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Extent {
    /// The first byte, in the file as it is stored.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
    /// The first line, from 1.
    pub line: u32,
}

/// A statement, a condition or a parameter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Component {
    /// `parameter`, `statement`, `condition`, `return`, `throw` or `jump`.
    pub kind: Cow<'static, str>,
    /// What the change did to it.
    pub verdict: Verdict,
    /// Why it is semantic: it is `new`; it was `edited`; its text is the same, and its `values` or
    /// the conditions around it are not; or only the `effects` before it may differ.
    pub cause: Option<Cow<'static, str>>,
    /// Before.
    pub old: Option<Extent>,
    /// After.
    pub new: Option<Extent>,
}

/// The verdict on one method.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    /// Why its behaviour may differ. `None` if the change is textual.
    pub reason: Option<String>,
    /// False if the method has something that is not modelled.
    pub analysed: bool,
    /// Those of the new version in order, then the deleted ones.
    pub components: Vec<Component>,
}

impl Judgement {
    /// Textual or semantic.
    pub fn verdict(&self) -> Verdict {
        if self.reason.is_some() { Verdict::Semantic } else { Verdict::Textual }
    }
}

type Key = ([SyntaxId; 2], [Context; 2]);

/// Judges the methods of one DAG, and analyses a pair once while it is remembered. Threads share it.
pub struct Analyzer {
    correspondence: Correspondence,
    known: Cache<Key, Arc<Analysis>>,
}

impl Default for Analyzer {
    fn default() -> Self {
        Self::new(Correspondence::default())
    }
}

/// One version of a method.
struct Side<'v, 'd, S> {
    view: &'v View<'d, S>,
    first: u32,
    offsets: Offsets,
}

impl<'v, 'd, S> Side<'v, 'd, S> {
    fn new(view: &'v View<'d, S>, method: Place<S>, source: &Source) -> Self {
        Self { view, first: view.span(method).start, offsets: source.offsets(view.dag()) }
    }

    fn place(&self, inside: u32) -> Place<S> {
        Place::new(self.first + inside)
    }

    fn extent(&self, component: &Classified) -> Extent {
        let (place, range) = (self.place(component.span), self.view.text_range(self.place(component.span)));
        Extent {
            start: self.offsets.stored(range.start),
            end: self.offsets.stored(range.end),
            line: self.view.line(place),
        }
    }

    fn keys(&self, components: &[Classified]) -> Vec<(u32, SyntaxId)> {
        components.iter().map(|component| (component.class, self.view.syntax(self.place(component.span)))).collect()
    }
}

fn context<S>(view: &View<'_, S>, method: Place<S>) -> Context {
    Context::new(view.node(method), view.ancestors(method).map(|place| view.node(place)))
}

impl Analyzer {
    /// One that pairs components in this way.
    pub fn new(correspondence: Correspondence) -> Self {
        /// The nodes of all methods whose analyses are kept. An analysis takes a few bytes for each.
        const NODES: usize = 1 << 20;
        Self { correspondence, known: Cache::new(NODES) }
    }

    /// Whether a declaration is a Java method or constructor.
    pub fn covers(method: treering_dag::Node<'_>) -> bool {
        matches!(method.role(), Role::Method | Role::Constructor) && &*method.info().namespace == "java"
    }

    /// Judges a changed declaration of these two files, if it is a method whose own syntax changed.
    pub fn judge(
        &self,
        diff: &Diff<'_>,
        all: &Declarations<'_, '_>,
        changed: &Changed,
        sources: [&Source; 2],
    ) -> Option<Judgement> {
        let (trees, (i, j)) = (diff.trees(), changed.old.zip(changed.new)?);
        let (a, b, methods) = (all.old.all[i].place, all.new.all[j].place, [all.old.node(i), all.new.node(j)]);
        let is_event = changed.changes.has(Change::Extracted) || changed.changes.has(Change::Inlined);
        if is_event || !methods.into_iter().all(Self::covers) || methods[0].syntax() == methods[1].syntax() {
            return None;
        }
        let key = (methods.map(|method| method.syntax()), [context(&trees.old, a), context(&trees.new, b)]);
        let analysis = self.known.get(&key).unwrap_or_else(|| {
            let analysis = Arc::new(analyse(methods, &key.1, self.correspondence == Correspondence::Search));
            self.known.put(key.clone(), analysis.clone(), (methods[0].size() + methods[1].size()) as usize);
            analysis
        });
        let stays = all.new.all[j].parent.map(|owner| all.origins[owner]) == all.old.all[i].parent.map(Some);
        let moved = (!stays).then(|| "it is in another type, where its names may mean other things".into());
        Some(Judgement {
            reason: analysis.difference.clone().or(moved),
            analysed: !analysis.gave_up,
            components: self.components(
                diff,
                &analysis,
                Side::new(&trees.old, a, sources[0]),
                Side::new(&trees.new, b, sources[1]),
            ),
        })
    }

    fn components(
        &self,
        diff: &Diff<'_>,
        analysis: &Analysis,
        old: Side<'_, '_, treering_dag::Old>,
        new: Side<'_, '_, treering_dag::New>,
    ) -> Vec<Component> {
        let [before, after] = &analysis.components;
        let sides = [old.keys(before), new.keys(after)];
        let by_tree = || -> Partners {
            let anchors: HashMap<_, _> =
                before.iter().enumerate().map(|(i, component)| (old.place(component.anchor), i)).collect();
            after.iter().map(|component| anchors.get(&diff.old_of(new.place(component.anchor))?).copied()).collect()
        };
        let partners = match self.correspondence {
            Correspondence::Tree => correspondence::greedy(&sides, by_tree()),
            Correspondence::Greedy => correspondence::greedy(&sides, vec![None; after.len()]),
            Correspondence::Search => correspondence::search(&sides, &analysis.edges),
        };
        let mut is_deleted = vec![true; before.len()];
        partners.iter().flatten().for_each(|&i| is_deleted[i] = false);
        let judged = after.iter().zip(partners).zip(&sides[1]).map(|((component, partner), key)| {
            let (verdict, cause) = match partner.map(|i| (&before[i], sides[0][i].1 == key.1)) {
                None => (Verdict::Semantic, Some("new")),
                Some((was, true)) if was.class == component.class => (Verdict::Unchanged, None),
                Some((was, _)) if was.class == component.class => (Verdict::Textual, None),
                Some((was, _)) if was.own_class == component.own_class => (Verdict::Semantic, Some("effects")),
                Some((_, same_text)) => (Verdict::Semantic, Some(if same_text { "values" } else { "edited" })),
            };
            let (old, new) = (partner.map(|i| old.extent(&before[i])), Some(new.extent(component)));
            Component { kind: component.kind.into(), verdict, cause: cause.map(Into::into), old, new }
        });
        let deleted = before.iter().zip(is_deleted).filter(|entry| entry.1).map(|(component, _)| Component {
            kind: component.kind.into(),
            verdict: Verdict::Deleted,
            cause: None,
            old: Some(old.extent(component)),
            new: None,
        });
        judged.chain(deleted).collect()
    }
}
