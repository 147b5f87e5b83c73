//! Verdicts on methods, with the text of their components.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use serde::Serialize;
use treering_analyses::Judged;
use treering_change::Version;
use treering_semantic::{Component, Extent, Verdict};

use crate::style::paint;
use crate::{Report, TextOptions};

/// The verdict on a changed method.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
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

fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Textual => AnsiColor::Cyan.on_default(),
        Verdict::Semantic => AnsiColor::Yellow.on_default(),
        Verdict::Deleted => AnsiColor::Red.on_default(),
        _ => Style::new(),
    }
}

impl Report {
    /// A method's file, and a function that gives any part of the method as text.
    fn method_text(&self, judged: &Judged, side: usize) -> Option<(&Version, Extent, impl Fn(Extent) -> String)> {
        let (file, extent) = judged.sides[side]?;
        let version = [&self.change.files().get(file)?.old, &self.change.files().get(file)?.new][side].as_ref()?;
        let (root, offsets) =
            version.source.map(|source| (self.change.dag().node(source.root), source.offsets(self.change.dag())))?;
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
                if let Some(on_line) = by_line.get_mut(component.line.saturating_sub(method.line) as usize) {
                    on_line.push(component);
                }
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
