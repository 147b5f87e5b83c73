use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anstyle::AnsiColor;
use anyhow::Result;
use serde::Serialize;
use treering_db::RevRange;
use treering_query::{CodeMatch, MatchChange, MatchCount, MatchEdit, SearchOptions, Searched};
use treering_report::printable;
use treering_syntax::Language;
use treering_workspace::Workspace;

use crate::db_flag::DbFlag;
use crate::filters::{CodeFlags, DateFlags, PathFlags};
use crate::output::{self, brief, colored, count, day, say};
use crate::{chart, flags};

/// Find code by its shape: its matches, commits, edits or count over time
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering search '$A == null'
  treering search 'assertEquals($$$ARGS)' --at v2.0
  treering search '$A.size() == 0' --to '$A.isEmpty()'
  treering search 'new Vector<$_>($$$)' --timeline --no-tests")]
pub struct Search {
    /// Code with holes: $A for one subtree, $$$ARGS for any number, $_ and $$$ for code that is not kept
    #[arg(allow_hyphen_values = true, value_parser = pattern)]
    pattern: String,
    /// List the matches at this commit
    #[arg(long, value_name = "REV", conflicts_with_all = ["to", "timeline", "rev", "first_parent", "since", "until"])]
    at: Option<String>,
    /// List the edits that turned a match into one of this pattern
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, conflicts_with = "timeline")]
    to: Option<String>,
    /// Count the matches at each commit of the main line
    #[arg(long, conflicts_with = "limit")]
    timeline: bool,
    /// Read the pattern only as a node of this kind, such as type_identifier [default: in every way]
    #[arg(long)]
    kind: Option<String>,
    /// The most commits, matches or edits
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<usize>,
    /// Exit 1 if nothing is found, as grep does
    #[arg(long)]
    exit_code: bool,
    /// Matching steps for each subtree that is tested, after which the search gives up
    #[arg(long, value_name = "N", default_value_t = SearchOptions::default().max_work)]
    max_work: u32,
    #[command(flatten)]
    db: DbFlag,
    /// Only this repository [default: the one around us, or else all]
    #[arg(long, value_name = "NAME")]
    repo: Option<String>,
    /// How to print the answer
    #[arg(long, default_value = "text", requires_if("chart", "timeline"))]
    format: Format,
    #[command(flatten)]
    filters: Filters,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For people. A timeline is a chart in a terminal, and rows elsewhere
    Text,
    /// A list
    Json,
    /// A timeline's chart
    Chart,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
struct Filters {
    /// Only these languages [default: each stored one that reads the pattern]
    #[arg(long, value_parser = flags::language(), value_delimiter = ',', ignore_case = true)]
    lang: Vec<&'static Language>,
    /// Only matches within a match of this pattern
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    inside: Option<String>,
    /// Only matches in whose hole the regular expression finds something; once for each hole
    #[arg(long = "where", value_name = "HOLE=REGEX", value_parser = hole)]
    holes: Vec<(String, String)>,
    /// Only matches in which the name that ends a hole denotes this declaration, as in 'M=Cart.save'
    #[arg(long, value_name = "HOLE=TARGET", value_parser = tie, conflicts_with = "timeline")]
    denotes: Vec<(String, String)>,
    #[command(flatten)]
    files: PathFlags,
    #[command(flatten)]
    code: CodeFlags,
    /// Only the commits in A..B, or those up to one revision [default: all that are stored; in a clone's own database, HEAD]
    #[arg(long, value_name = "RANGE")]
    rev: Option<String>,
    /// Only the main line, on which a merge counts with all that it brings
    #[arg(long)]
    first_parent: bool,
    #[command(flatten)]
    dates: DateFlags,
}

/// `-$A` is a pattern, but `--timelin` is a slip.
fn pattern(text: &str) -> Result<String, &'static str> {
    let is_flag = |name: &str| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    if text.strip_prefix("--").is_some_and(is_flag) {
        return Err("there is no such flag; if it is code, put a space before it");
    }
    Ok(text.into())
}

fn hole(text: &str) -> Result<(String, String), &'static str> {
    let (name, regex) = text.split_once('=').ok_or("give a hole's name and a regular expression, as in 'A=^get'")?;
    Ok((name.trim_start_matches('$').into(), regex.into()))
}

fn tie(text: &str) -> Result<(String, String), &'static str> {
    hole(text).map_err(|_| "give a hole's name and a declaration, as in 'M=Cart.save'")
}

impl Search {
    pub fn run(self) -> Result<ExitCode> {
        let range = self.filters.rev.as_deref().map(RevRange::parse);
        let ends = range.iter().flat_map(|range| range.from.into_iter().chain([range.to]));
        let workspace = self.db.current(self.repo.as_deref(), ends.chain(self.at.as_deref()))?;
        let (db, (options, end)) = (workspace.db()?, self.options(&workspace)?);
        let (search, pattern) = (db.search(&options), &self.pattern);
        let names_repos = options.repo.is_none() && db.repos()?.len() > 1;
        let style = Style::new(names_repos);
        let is_found = if let Some(at) = &self.at {
            let found = search.at(pattern, end.as_ref().unwrap_or(at))?;
            self.print(found, "No code matches.", |out, rows| style.matches(out, rows))?
        } else if let Some(to) = &self.to {
            let none = "No commit turned the one into the other.";
            self.print(search.edits(pattern, to)?, none, |out, rows| style.edits(out, rows))?
        } else if self.timeline {
            let is_chart = self.format == Format::Chart || io::stdout().is_terminal();
            let (write, found) = (if is_chart { Style::charts } else { Style::counts }, search.timeline(pattern)?);
            let has_match = found.rows.iter().any(|row| row.count > 0);
            self.print(found, "No commit fits.", |out, rows| write(&style, out, rows))? && has_match
        } else {
            let none = "No commit added or removed a match.";
            self.print(search.history(pattern)?, none, |out, rows| style.changes(out, rows))?
        };
        Ok(ExitCode::from(u8::from(self.exit_code && !is_found)))
    }

    /// The options, and the stored commit at which the search ends. Revisions mean what they mean in the clone.
    fn options(&self, workspace: &Workspace) -> Result<(SearchOptions, Option<String>)> {
        let filters = &self.filters;
        let range = filters.rev.as_deref().filter(|_| self.at.is_none()).map(RevRange::parse);
        anyhow::ensure!(!range.is_some_and(|range| range.is_symmetric), "a range has two dots, as in A..B");
        let end =
            workspace.nearest(self.at.as_deref().filter(|at| !at.is_empty()).or(range.and_then(RevRange::end)))?;
        let from = range.and_then(|range| range.from);
        let from = from.map(|from| workspace.nearest(Some(from).filter(|from| !from.is_empty()))).transpose()?;
        // A clone's own database may also have the branches that were checked out earlier.
        let has_end =
            (workspace.is_own() && self.at.is_none()) || range.is_some() || self.timeline || filters.first_parent;
        let rev = match from {
            Some(from) => {
                let [from, to] = [&from.revision, &end.revision].map(|end| end.as_deref().unwrap_or_default());
                Some(RevRange { from: Some(from), to, is_symmetric: false }.to_string())
            }
            None => end.revision.clone().filter(|_| has_end),
        };
        let holes = std::collections::BTreeMap::from_iter(filters.holes.clone());
        anyhow::ensure!(holes.len() == filters.holes.len(), "--where names a hole twice; give it one expression");
        let denotes = std::collections::BTreeMap::from_iter(filters.denotes.clone());
        anyhow::ensure!(
            denotes.len() == filters.denotes.len(),
            "--denotes names a hole twice; give it one declaration"
        );
        let rooted = |paths: &[String]| paths.iter().map(|path| workspace.rooted(path)).collect();
        let options = SearchOptions {
            languages: filters.lang.iter().map(|language| language.name().into()).collect(),
            repo: end.repo,
            rev,
            first_parent: filters.first_parent,
            since: filters.dates.since,
            until: filters.dates.until,
            paths: rooted(&filters.files.path),
            exclude: rooted(&filters.files.exclude),
            tests: filters.code.tests(),
            no_generated: filters.code.no_generated,
            holes,
            denotes,
            inside: filters.inside.clone(),
            kind: self.kind.clone(),
            limit: self.limit,
            max_work: self.max_work,
        };
        Ok((options, end.revision))
    }

    /// Returns whether anything was found.
    fn print<T: Serialize>(
        &self,
        found: Searched<T>,
        none: &str,
        write: impl FnOnce(&mut dyn Write, &[T]) -> io::Result<()>,
    ) -> io::Result<bool> {
        for note in found.notes.iter().map(String::as_str).chain(found.truncated.then_some("--limit left out more")) {
            say(&format!("note: {note}"));
        }
        let is_found = !found.rows.is_empty() || found.truncated;
        if !is_found {
            say(&format!("note: the pattern was read as {}", found.reading));
        }
        match self.format {
            Format::Json => output::print_json(&found.rows)?,
            _ if !is_found => output::print(|out| writeln!(out, "{none}"))?,
            _ => output::page(|out| write(out, &found.rows))?,
        }
        Ok(is_found)
    }
}

/// How rows are written as text.
struct Style {
    names_repos: bool,
    commit: anstyle::Style,
    place: anstyle::Style,
    added: anstyle::Style,
    removed: anstyle::Style,
}

impl Style {
    fn new(names_repos: bool) -> Self {
        Self {
            names_repos,
            commit: colored(AnsiColor::Yellow),
            place: colored(AnsiColor::Magenta),
            added: colored(AnsiColor::Green),
            removed: colored(AnsiColor::Red),
        }
    }

    fn repo(&self, name: &str) -> String {
        if self.names_repos { format!("{} ", printable(name)) } else { String::new() }
    }

    fn commit(&self, out: &mut dyn Write, [repo, sha, subject, author]: [&str; 4], time: i64) -> io::Result<()> {
        let (yellow, about) = (self.commit, format!("{subject} ({author})"));
        writeln!(out, "{}{yellow}{sha:.10}{yellow:#} {} {}", self.repo(repo), day(time), printable(&about))
    }

    fn code(&self, out: &mut dyn Write, sign: char, found: &CodeMatch) -> io::Result<()> {
        let color = if sign == '+' { self.added } else { self.removed };
        let (path, text) = (printable(&found.path), brief(&found.text));
        writeln!(out, "  {color}{sign}{color:#} {path}:{}: {color}{}{color:#}", found.line, printable(&text))
    }

    fn matches(&self, out: &mut dyn Write, rows: &[CodeMatch]) -> io::Result<()> {
        let magenta = self.place;
        for CodeMatch { repo, path, line, text, holes, .. } in rows {
            let place = format!("{}{}:{line}:", self.repo(repo), printable(path));
            writeln!(out, "{magenta}{place}{magenta:#} {}", printable(&brief(text)))?;
            for (name, code) in holes {
                writeln!(out, "{}", format!("    ${name} = {}", printable(&brief(code))).trim_end())?;
            }
        }
        Ok(())
    }

    fn changes(&self, out: &mut dyn Write, rows: &[MatchChange]) -> io::Result<()> {
        for row in rows {
            self.commit(out, [&row.repo, &row.sha, &row.subject, &row.author_name], row.commit_time)?;
            for (sign, matches) in [('-', &row.removed), ('+', &row.added)] {
                for found in matches {
                    self.code(out, sign, found)?;
                }
            }
        }
        let added: usize = rows.iter().map(|row| row.added.len()).sum();
        let removed: usize = rows.iter().map(|row| row.removed.len()).sum();
        writeln!(out, "\n{} added {added} and removed {removed}.", count(rows.len() as u64, "commit"))
    }

    fn edits(&self, out: &mut dyn Write, rows: &[MatchEdit]) -> io::Result<()> {
        let commits = Vec::from_iter(rows.chunk_by(|a, b| (&a.repo, &a.sha) == (&b.repo, &b.sha)));
        for edits in &commits {
            let row = &edits[0];
            self.commit(out, [&row.repo, &row.sha, &row.subject, &row.author_name], row.commit_time)?;
            for edit in *edits {
                self.code(out, '-', &edit.old)?;
                self.code(out, '+', &edit.new)?;
            }
        }
        writeln!(out, "\n{} in {}.", count(rows.len() as u64, "edit"), count(commits.len() as u64, "commit"))
    }

    fn counts(&self, out: &mut dyn Write, rows: &[MatchCount]) -> io::Result<()> {
        for row in rows {
            writeln!(out, "{}{:.10} {} {}", self.repo(&row.repo), row.sha, day(row.commit_time), row.count)?;
        }
        Ok(())
    }

    fn charts(&self, out: &mut dyn Write, rows: &[MatchCount]) -> io::Result<()> {
        for line in rows.chunk_by(|a, b| a.repo == b.repo) {
            let points = Vec::from_iter(line.iter().map(|row| (row.commit_time, row.count)));
            chart::write(out, &points, output::terminal_width().unwrap_or(80).into())?;
            let last = &line[line.len() - 1];
            let peak = line.iter().rev().max_by_key(|row| row.count).unwrap_or(last);
            let (now, then) = (format!("{} at {:.10}", last.count, last.sha), day(peak.commit_time));
            writeln!(
                out,
                "{}{now}; the most was {}, at {:.10} of {then}.",
                self.repo(&last.repo),
                peak.count,
                peak.sha
            )?;
        }
        Ok(())
    }
}
