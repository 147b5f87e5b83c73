//! Which changed methods may behave in another way.

use treering_change::{Compared, Location};
use treering_diff::{Change, Changed};
use treering_semantic::{Analyzer, Component, Correspondence, Extent, Judgement};

use crate::analysis::Subject;
use crate::{Analysis, Fact, Parts, Value};

/// A verdict on each changed Java method, and on each of its components.
#[rustfmt::skip]
pub static VERDICTS: Analysis = Analysis {
    name: "verdicts",
    is_default: false,
    is_for_merges: true,
    records: "verdicts",
    fields: &[
        "declaration_id", "name_id", "reason", "analysed",
        "old_file", "old_start", "old_end", "old_line", "new_file", "new_start", "new_end", "new_line",
    ],
    parts: Some(Parts {
        records: "components",
        owner: "verdict_id",
        fields: &["seq", "kind", "verdict", "cause", "old_start", "old_end", "old_line", "new_start", "new_end", "new_line"],
    }),
    start: || {
        let analyzer = Analyzer::default();
        Box::new(move |&Subject { change, .. }| (0..change.declarations.changed.len()).filter_map(|at| fact(&analyzer, change, at)).collect())
    },
};

/// A method with its verdict.
#[derive(Clone, Debug)]
pub struct Judged {
    /// Its last name.
    pub name: String,
    /// The types of its parameters.
    pub signature: String,
    /// Before and after: the index of its file, and its place there.
    pub sides: [Option<(usize, Extent)>; 2],
    /// The verdict.
    pub judgement: Judgement,
}

impl Judged {
    /// The lines whose text stayed and whose values may differ.
    pub fn affected_lines(&self) -> impl Iterator<Item = u32> {
        let affected =
            self.judgement.components.iter().filter(|component| component.cause.as_deref() == Some("values"));
        affected.filter_map(|component| Some(component.new?.line))
    }

    /// Its verdict and the reason.
    pub fn describe(&self) -> String {
        self.judgement.reason.as_ref().map_or("textual".into(), |reason| format!("semantic: {reason}"))
    }
}

/// The verdict on a changed declaration, if it is a method with two versions.
fn judge(analyzer: &Analyzer, change: &Compared<'_, '_>, changed: &Changed) -> Option<Judgement> {
    let (trees, all) = (change.diff.trees(), &change.declarations);
    // What a nested method captures is not known to its graph.
    if all.old.is_nested(changed.old?) || all.new.is_nested(changed.new?) {
        return None;
    }
    let old = change.files[trees.locate_old(all.old.all[changed.old?].place).0].old.as_ref()?;
    let new = change.files[trees.locate_new(all.new.all[changed.new?].place).0].new.as_ref()?;
    analyzer.judge(change.diff, all, changed, [old.source.as_ref()?, new.source.as_ref()?])
}

fn fact(analyzer: &Analyzer, change: &Compared<'_, '_>, index: usize) -> Option<Fact> {
    let (all, changed) = (&change.declarations, &change.declarations.changed[index]);
    let Judgement { reason, analysed, components } = judge(analyzer, change, changed)?;
    let (i, j) = changed.old.zip(changed.new)?;
    let method = change.new_declaration(j);
    let values = [Value::Identity(method.slot), Value::Name(method.into()), reason.into(), u32::from(analysed).into()]
        .into_iter()
        .chain(Value::of_location(&change.locate_old(all.old.all[i].place)))
        .chain(Value::of_location(&change.locate_new(all.new.all[j].place)));
    Some(Fact { about: Some(index), values: values.collect(), parts: (0..).zip(components).map(part).collect() })
}

fn part((seq, Component { kind, verdict, cause, old, new }): (u32, Component)) -> Vec<Value> {
    let extent =
        |side: Option<Extent>| side.map_or([None; 3], |at| [at.start, at.end, at.line].map(Some)).map(Value::from);
    let head = [seq.into(), Value::Text(kind), (verdict as u32).into(), cause.map_or(Value::Null, Value::Text)];
    head.into_iter().chain(extent(old)).chain(extent(new)).collect()
}

/// A verdict on each Java method that was changed, added or removed.
pub fn judge_methods(change: &Compared<'_, '_>, correspondence: Correspondence) -> Vec<Judged> {
    let (analyzer, all) = (Analyzer::new(correspondence), &change.declarations);
    let side = |Location { file, start, end, line, .. }| (file as usize, Extent { start, end, line });
    let judged = |changed: &Changed| {
        let old = changed.old.filter(|&i| Analyzer::covers(all.old.node(i)) && !all.old.is_nested(i));
        let new = changed.new.filter(|&j| Analyzer::covers(all.new.node(j)) && !all.new.is_nested(j));
        let method = new.map(|j| change.new_declaration(j)).or_else(|| old.map(|i| change.old_declaration(i)))?;
        let lone = [Change::Added, Change::Removed].into_iter().find(|&lone| changed.changes.has(lone));
        let judgement = match lone {
            Some(lone) => {
                Judgement { reason: Some(format!("it was {}", lone.name())), analysed: true, components: Vec::new() }
            }
            None => judge(&analyzer, change, changed)?,
        };
        let sides = [
            old.map(|i| side(change.locate_old(all.old.all[i].place))),
            new.map(|j| side(change.locate_new(all.new.all[j].place))),
        ];
        Some(Judged { name: method.name.name, signature: method.name.signature, sides, judgement })
    };
    all.changed.iter().filter_map(judged).collect()
}
