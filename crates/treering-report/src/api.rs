//! The changes to an interface, as text and as Markdown.

use std::io::{self, Write};

use treering_api::{ApiChange, Change};

use crate::markdown::{code, count, prose};
use crate::style::{fitted, printable};

/// The most other names that are shown for one change.
const OTHERS: usize = 3;

/// The changes of one name that stand together, under a title.
fn sections(changes: &[ApiChange]) -> impl Iterator<Item = (&'static str, Vec<&ApiChange>)> {
    let title = |own: &ApiChange| match own.change {
        _ if own.breaking => "Breaking",
        Change::Deprecated if own.new.as_ref().is_some_and(|new| new.is_deprecated) => "Deprecated",
        Change::Added => "Added",
        _ => "Changed",
    };
    let section = move |name| (name, Vec::from_iter(changes.iter().filter(|own| title(own) == name)));
    ["Breaking", "Deprecated", "Changed", "Added"].into_iter().map(section).filter(|section| !section.1.is_empty())
}

fn total(changes: &[ApiChange]) -> String {
    let breaking = changes.iter().filter(|own| own.breaking).count();
    match changes.len() {
        0 => "The public interface is the same.".into(),
        all => format!("{}, {breaking} of them breaking.", count(all, "change")),
    }
}

/// The head of a declaration that only one side has, where another of its name may be meant.
fn head(change: &ApiChange) -> Option<&str> {
    let only = change.old.as_ref().xor(change.new.as_ref())?;
    Some(&*only.signature).filter(|_| matches!(change.kind, "method" | "constructor"))
}

fn place(change: &ApiChange) -> String {
    change.new.as_ref().or(change.old.as_ref()).map(|end| format!("{}:{}", end.path, end.line)).unwrap_or_default()
}

fn others(change: &ApiChange, shown: impl Fn(&str) -> String) -> Option<String> {
    let names = Vec::from_iter(change.also.iter().take(OTHERS).map(|name| shown(name))).join(", ");
    let more = change.also.len().saturating_sub(OTHERS);
    (!names.is_empty())
        .then(|| if more > 0 { format!("also as {names} and {more} more") } else { format!("also as {names}") })
}

/// Writes them for a terminal.
pub fn write_api_text(out: &mut dyn Write, changes: &[ApiChange]) -> io::Result<()> {
    for (title, all) in sections(changes) {
        writeln!(out, "{title}")?;
        for same in all.chunk_by(|a, b| (&a.name, place(a)) == (&b.name, place(b))) {
            writeln!(out, "  {}", printable(&format!("{}  ({})", same[0].name, place(same[0]))))?;
            for change in same {
                let head = head(change).map(|head| format!(": {head}")).unwrap_or_default();
                let sha = change.sha.as_ref().map(|sha| format!("  [{sha:.10}]")).unwrap_or_default();
                writeln!(out, "      {}{sha}", fitted(&printable(&format!("{}{head}", change.detail)), 240))?;
                change.refactoring.iter().try_for_each(|cause| writeln!(out, "        by {}", printable(cause)))?;
            }
            others(same[0], str::to_owned).iter().try_for_each(|names| writeln!(out, "      {}", printable(names)))?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{}", total(changes))
}

/// Writes them for release notes or a pull request.
pub fn write_api_markdown(out: &mut dyn Write, [old, new]: [&str; 2], changes: &[ApiChange]) -> io::Result<()> {
    writeln!(out, "## The public interface, from {} to {}\n\n{}", code(old), code(new), total(changes))?;
    for (title, all) in sections(changes) {
        writeln!(out, "\n### {title}\n")?;
        for change in all {
            let parts = change.detail.split('`').enumerate();
            let detail = String::from_iter(parts.map(|(at, part)| if at % 2 == 1 { code(part) } else { prose(part) }));
            let remarks = [
                head(change).map(code),
                others(change, code),
                change.refactoring.as_deref().map(prose),
                change.sha.as_ref().map(|sha| format!("{sha:.10}")),
            ];
            let remarks = Vec::from_iter(remarks.into_iter().flatten()).join("; ");
            writeln!(
                out,
                "- {}: {detail}{}",
                code(&change.name),
                if remarks.is_empty() { remarks } else { format!(" ({remarks})") }
            )?;
        }
    }
    Ok(())
}
