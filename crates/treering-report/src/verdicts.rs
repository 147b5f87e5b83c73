//! Which methods of a diff may behave in another way.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use serde::Serialize;
use treering_dag::{Place, View};
use treering_diff::{Change, Changed, Declarations, Diff};
use treering_semantic::{Analyzer, Component, Correspondence, Extent, Judgement, Verdict};

use crate::text::paint;
use crate::{FileChange, Report, TextOptions, Version};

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

/// The verdict on a changed method.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct MethodVerdict {
    /// Its name, after those of the types around it.
    pub name: String,
    /// The types of its parameters.
    pub signature: String,
    /// Its file: after the change, unless it was removed.
    pub path: String,
    /// Its first line there.
    pub line: u32,
    /// `textual` or `semantic`.
    #[schema(value_type = String)]
    pub verdict: Verdict,
    /// Why it is semantic.
    pub reason: Option<String>,
    /// The components of its new version.
    pub components: Vec<ComponentVerdict>,
    /// Those of its old version that have no counterpart.
    pub deleted: Vec<ComponentVerdict>,
}

/// The verdict on a statement, a condition or a parameter.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct ComponentVerdict {
    /// `parameter`, `statement`, `condition`, `return`, `throw` or `jump`.
    pub kind: String,
    /// `unchanged`, `textual`, `semantic` or `deleted`.
    #[schema(value_type = String)]
    pub verdict: Verdict,
    /// Why it is semantic: `new`, `edited`, `values` or `effects`.
    pub cause: Option<String>,
    /// Its source.
    pub text: String,
    /// Its first byte, in the file as it is stored.
    pub start: u32,
    /// The byte after its last.
    pub end: u32,
    /// Its first line.
    pub line: u32,
    /// That of its counterpart in the old version.
    pub old_line: Option<u32>,
}

/// The verdict on a changed declaration, if it is a method with two versions.
pub fn judge(
    analyzer: &Analyzer,
    diff: &Diff<'_>,
    all: &Declarations<'_, '_>,
    files: &[FileChange],
    changed: &Changed,
) -> Option<Judgement> {
    let (a, b) = (all.old.all[changed.old?].place, all.new.all[changed.new?].place);
    let (old, new) =
        (files[diff.trees().locate_old(a).0].old.as_ref()?, files[diff.trees().locate_new(b).0].new.as_ref()?);
    analyzer.judge(diff, all, changed, [old.source.as_ref()?, new.source.as_ref()?])
}

impl Judged {
    /// The lines whose text stayed and whose values may differ.
    pub(crate) fn affected_lines(&self) -> impl Iterator<Item = u32> {
        let affected =
            self.judgement.components.iter().filter(|component| component.cause.as_deref() == Some("values"));
        affected.filter_map(|component| Some(component.new?.line))
    }

    /// Its verdict and the reason.
    pub(crate) fn describe(&self) -> String {
        self.judgement.reason.as_ref().map_or("textual".into(), |reason| format!("semantic: {reason}"))
    }
}

fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Textual => AnsiColor::Cyan.on_default(),
        Verdict::Semantic => AnsiColor::Yellow.on_default(),
        Verdict::Deleted => AnsiColor::Red.on_default(),
        _ => Style::new(),
    }
}

impl Report {
    #[doc(hidden)]
    #[must_use]
    pub fn with_verdicts(self, judged: Vec<Judged>) -> Self {
        Self { judged, ..self }
    }

    /// The same report, with a verdict on each Java method that was changed, added or removed.
    #[must_use]
    pub fn with_semantics(self, correspondence: Correspondence) -> Self {
        fn side<S>(
            view: &View<'_, S>,
            place: Place<S>,
            file: usize,
            version: &Option<Version>,
        ) -> Option<(usize, Extent)> {
            let (offsets, range) = (version.as_ref()?.source?.offsets(view.dag()), view.text_range(place));
            let extent =
                Extent { start: offsets.stored(range.start), end: offsets.stored(range.end), line: view.line(place) };
            Analyzer::covers(view.node(place)).then_some((file, extent))
        }
        let (analyzer, diff) = (Analyzer::new(correspondence), self.diff());
        let (trees, all) = (diff.trees(), Declarations::of(&diff));
        let judged = |changed: &Changed| {
            let (old, new) = (changed.old.map(|i| all.old.all[i].place), changed.new.map(|j| all.new.all[j].place));
            let (old, new) = (old.map(|a| (a, trees.locate_old(a).0)), new.map(|b| (b, trees.locate_new(b).0)));
            let sides = [
                old.and_then(|(a, file)| side(&trees.old, a, file, &self.files[file].old)),
                new.and_then(|(b, file)| side(&trees.new, b, file, &self.files[file].new)),
            ];
            let lone = [Change::Added, Change::Removed]
                .into_iter()
                .find(|&change| changed.changes.has(change) && sides != [None; 2]);
            let lone = lone.map(|change| Judgement {
                reason: Some(format!("it was {}", change.name())),
                analysed: true,
                components: Vec::new(),
            });
            let judgement = lone.or_else(|| judge(&analyzer, &diff, &all, &self.files, changed))?;
            let names = changed.new.map(|j| (all.new.name(j), all.new.signature(j)));
            let (name, signature) = names.or_else(|| changed.old.map(|i| (all.old.name(i), all.old.signature(i))))?;
            Some(Judged { name, signature, sides, judgement })
        };
        let judged = all.changed.iter().filter_map(judged).collect();
        self.with_verdicts(judged)
    }

    /// A method's file, and a function that gives any part of the method as text.
    fn method_text(&self, judged: &Judged, side: usize) -> Option<(&Version, Extent, impl Fn(Extent) -> String)> {
        let (file, extent) = judged.sides[side]?;
        let version = [&self.files.get(file)?.old, &self.files.get(file)?.new][side].as_ref()?;
        let (root, offsets) = version.source.map(|source| (self.dag.node(source.root), source.offsets(&self.dag)))?;
        let (node, first) = root.covering(offsets.text(extent.start)..offsets.text(extent.end));
        let text = node.print();
        Some((version, extent, move |part: Extent| {
            let [start, end] = [part.start, part.end].map(|at| offsets.text(at).saturating_sub(first) as usize);
            String::from_utf8_lossy(text.get(start..end).unwrap_or_default()).into_owned()
        }))
    }

    fn verdict(&self, judged: &Judged) -> Option<MethodVerdict> {
        let sides = [0, 1].map(|side| self.method_text(judged, side));
        let component = |Component { kind, verdict, cause, old, new }: &Component| {
            let at @ Extent { start, end, line } = new.or(*old)?;
            let text = (sides[usize::from(new.is_some())].as_ref()?.2)(at);
            let (kind, cause, old_line) = (kind.to_string(), cause.as_deref().map(Into::into), old.map(|old| old.line));
            Some(ComponentVerdict { kind, verdict: *verdict, cause, text, start, end, line, old_line })
        };
        let (deleted, components) = judged
            .judgement
            .components
            .iter()
            .filter_map(component)
            .partition(|found| found.verdict == Verdict::Deleted);
        let (version, extent, _) = sides.iter().flatten().next_back()?;
        let (name, signature, reason) =
            (judged.name.clone(), judged.signature.clone(), judged.judgement.reason.clone());
        Some(MethodVerdict {
            name,
            signature,
            path: version.path.clone(),
            line: extent.line,
            verdict: judged.judgement.verdict(),
            reason,
            components,
            deleted,
        })
    }

    /// The verdicts that were stored, or that [`with_semantics`](Self::with_semantics) found.
    pub fn verdicts(&self) -> Vec<MethodVerdict> {
        self.judged.iter().filter_map(|judged| self.verdict(judged)).collect()
    }

    /// Writes each judged method, with a label on each line whose text or behaviour changed.
    pub fn write_verdicts(&self, mut out: impl Write, options: TextOptions) -> io::Result<()> {
        for (judged, method) in self.judged.iter().filter_map(|judged| Some((judged, self.verdict(judged)?))) {
            let mut put = |style, text: &str| {
                write!(
                    out,
                    "{}{}",
                    paint(options, style, text.trim_end_matches('\n')),
                    if text.ends_with('\n') { "\n" } else { "" }
                )
            };
            put(Style::new().bold(), &format!("{}{} ", method.name, method.signature))?;
            put(Style::new().dimmed(), &format!("{}:{} ", method.path, method.line))?;
            put(style(method.verdict), &(judged.describe() + "\n"))?;
            let text = self
                .method_text(judged, 1)
                .filter(|_| !method.components.is_empty())
                .map_or(String::new(), |(_, extent, text)| text(extent));
            let text = text.replace("\r\n", "\n");
            let lines = Vec::from_iter(text.split_terminator(['\n', '\r']));
            let margin = lines.last().map_or("", |last| &last[..last.len() - last.trim_start().len()]);
            let mut by_line = vec![Vec::new(); lines.len()];
            for component in method.components.iter().filter(|component| component.verdict != Verdict::Unchanged) {
                by_line
                    .get_mut(component.line.saturating_sub(method.line) as usize)
                    .into_iter()
                    .for_each(|all| all.push(component));
            }
            for ((number, line), components) in (method.line..).zip(lines).zip(by_line) {
                let worst = components
                    .iter()
                    .max_by_key(|found| (found.verdict as u8, found.cause.as_deref() != Some("effects")));
                let (verdict, cause) =
                    worst.map_or((Verdict::Unchanged, None), |found| (found.verdict, found.cause.as_deref()));
                let label = worst.map_or("", |_| verdict.name());
                put(Style::new().dimmed(), &format!("{number:5} "))?;
                put(style(verdict), &format!("{label:8} {:7} ", cause.unwrap_or_default()))?;
                put(Style::new(), &format!("{}\n", line.strip_prefix(margin).unwrap_or(line)))?;
            }
            for gone in &method.deleted {
                put(
                    style(gone.verdict),
                    &format!("{:5} deleted          {}\n", gone.line, gone.text.lines().next().unwrap_or_default()),
                )?;
            }
            put(Style::new(), "\n")?;
        }
        if self.judged.is_empty() { writeln!(out, "No Java method changed.") } else { Ok(()) }
    }
}
