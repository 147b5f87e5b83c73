use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use treering_export::{Dedupe, ExportOptions, Format, Recipe, Split, TableSummary};
use treering_semantic::Verdict;
use treering_syntax::Language;

use crate::db_flag::DbFlag;
use crate::filters::{CodeFlags, DateFlags, PathFlags};
use crate::flags;
use crate::output::{count, print, print_json, say};

/// Write a deduplicated, split dataset with its card
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treering export method-pairs --out pairs --no-tests --no-bots
  treering export method-pairs --out pairs --split declaration --max-per-commit 20
  treering export fix-tasks --out tasks --repo gson
  treering export \"SELECT sha, commit_time, message FROM commits\" --out messages --format csv
  treering export bug-fixes --print > my-recipe.sql")]
pub struct Export {
    #[arg(help = format!("{}, search, a .sql file or a query", Recipe::names().collect::<Vec<_>>().join(", ")))]
    recipe: String,
    /// The folder to make
    #[arg(long, value_name = "DIR", required_unless_present_any = ["print", "divide"])]
    out: Option<PathBuf>,
    /// For the recipe `search`: code with holes, as in `treering search`
    #[arg(long, allow_hyphen_values = true, required_if_eq("recipe", "search"))]
    pattern: Option<String>,
    /// For the recipe `search`: only the edits that turned a match into one of this pattern
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, requires = "pattern")]
    to: Option<String>,
    /// Only print the recipe, as a start for your own
    #[arg(long)]
    print: bool,
    #[command(flatten)]
    db: DbFlag,
    /// The format of the files
    #[arg(long, default_value = "parquet", value_parser = choice::<Format>(&["parquet", "jsonl", "csv"]))]
    format: Format,
    /// Hold out the latest commits, whole repositories or whole declarations; `both` keeps commits and declarations apart
    #[arg(long, default_value = "time", value_parser = choice::<Split>(&["time", "repo", "declaration", "both", "none"]))]
    split: Split,
    /// Divide each repository by itself, so that each has rows in every split
    #[arg(long)]
    per_repo: bool,
    /// Keep at most this many rows of one commit, chosen by --seed
    #[arg(long, value_name = "N")]
    max_per_commit: Option<u64>,
    /// The percent of rows for validation
    #[arg(long, value_name = "PERCENT", default_value_t = 10)]
    validation: u8,
    /// The percent of rows for test
    #[arg(long, value_name = "PERCENT", default_value_t = 10)]
    test: u8,
    /// Decides a split by repository or declaration, and the rows that --max-per-commit keeps
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Which rows count as one: those with the same code before and after, or also up to renaming
    #[arg(long, default_value = "exact", value_parser = choice::<Dedupe>(&["exact", "renaming", "none"]))]
    dedupe: Dedupe,
    /// Add to each pair the declarations that it uses, as they were before the change
    #[arg(long)]
    context: bool,
    /// Keep authors' names and addresses
    #[arg(long)]
    authors: bool,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,
    /// Add the columns _key and _row, to deduplicate several exports together
    #[arg(long)]
    keys: bool,
    /// Start a new file after this many bytes of values
    #[arg(long, value_name = "BYTES", value_parser = flags::bytes, default_value = "512M")]
    shard_size: u64,
    /// Replace an existing dataset
    #[arg(long)]
    force: bool,
    /// For the Spark script: write all rows of one repository, each with its `_facts`
    #[arg(long, hide = true)]
    piece: bool,
    /// For the Spark script: read the `_facts` of all pieces from standard input, and print each row's split
    #[arg(long, hide = true, conflicts_with_all = ["out", "piece"])]
    divide: bool,
    #[command(flatten)]
    filters: Filters,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
struct Filters {
    /// Only this repository; may be repeated
    #[arg(long, value_name = "NAME")]
    repo: Vec<String>,
    /// Only these languages
    #[arg(long, value_parser = flags::language(), value_delimiter = ',', ignore_case = true)]
    lang: Vec<&'static Language>,
    #[command(flatten)]
    files: PathFlags,
    #[command(flatten)]
    code: CodeFlags,
    /// No commits by bots
    #[arg(long)]
    no_bots: bool,
    /// No rows that the column `trivial` marks: only comments, layout, versions, messages and the like
    #[arg(long)]
    no_trivial: bool,
    /// No rows whose change is explained by refactorings or formatting alone
    #[arg(long)]
    no_refactorings: bool,
    /// Only methods with this verdict, which needs `mine --semantic`
    #[arg(long, value_parser = choice::<Verdict>(&["textual", "semantic"]))]
    verdict: Option<Verdict>,
    /// Only rows whose larger side has at least this size
    #[arg(long, value_name = "BYTES", value_parser = flags::bytes)]
    min_size: Option<u64>,
    /// Only rows whose larger side has at most this size
    #[arg(long, value_name = "BYTES", value_parser = flags::bytes)]
    max_size: Option<u64>,
    #[command(flatten)]
    dates: DateFlags,
}

/// A setting, by the name that it has in a manifest.
fn choice<T: serde::de::DeserializeOwned + Clone + Send + Sync + 'static>(
    names: &'static [&str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value::<T>(name.into()))
}

impl Export {
    fn recipe(&self) -> Result<Recipe> {
        let Some(pattern) = &self.pattern else { return Ok(Recipe::find(&self.recipe)?) };
        anyhow::ensure!(self.recipe == "search", "only the recipe `search` takes --pattern");
        let languages = Vec::from_iter(self.filters.lang.iter().map(|language| language.name().into()));
        Ok(Recipe::search(pattern, self.to.as_deref(), &languages)?)
    }

    pub fn run(self) -> Result<ExitCode> {
        let recipe = self.recipe()?;
        if self.print {
            print(|out| write!(out, "{}", recipe.text()))?;
            return Ok(ExitCode::SUCCESS);
        }
        let filters = self.filters;
        let options = ExportOptions {
            format: self.format,
            dedupe: self.dedupe,
            split: self.split,
            held_out: [self.validation, self.test],
            seed: self.seed,
            per_repo: self.per_repo,
            max_per_commit: self.max_per_commit,
            context: self.context,
            repos: filters.repo,
            languages: filters.lang.iter().map(|language| language.name().into()).collect(),
            paths: filters.files.path,
            exclude: filters.files.exclude,
            tests: filters.code.tests(),
            no_generated: filters.code.no_generated,
            no_bots: filters.no_bots,
            no_trivial: filters.no_trivial,
            no_refactorings: filters.no_refactorings,
            verdict: filters.verdict,
            min_size: filters.min_size,
            max_size: filters.max_size,
            since: filters.dates.since,
            until: filters.dates.until,
            authors: self.authors,
            raw_csv: self.raw,
            keys: self.keys,
            shard_size: self.shard_size,
            force: self.force,
            piece: self.piece,
            ..ExportOptions::default()
        };
        let Some(out) = self.out else {
            print_json(&treering_export::divide_pieces(std::io::stdin().lock(), &options)?)?;
            return Ok(ExitCode::SUCCESS);
        };
        let manifest = treering_export::export(self.db.for_query("")?.db()?, &recipe, &out, &options)?;
        for warning in manifest.tables.iter().flat_map(|table| &table.warnings) {
            say(&format!("warning: {warning}"));
        }
        print(|text| {
            for table in &manifest.tables {
                summarize(text, table, &recipe, options.split, &out)?;
            }
            writeln!(text, "{} describes it.", out.join("README.md").display())
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

fn summarize(text: &mut dyn Write, table: &TableSummary, recipe: &Recipe, split: Split, out: &Path) -> io::Result<()> {
    let splits = ["train", "validation", "test"].map(|name| format!("{name} {}", table.rows.get(name).unwrap_or(&0)));
    let splits = if table.rows.len() > 1 { format!(" ({})", splits.join(", ")) } else { String::new() };
    let written = count(table.rows.values().sum(), "row");
    writeln!(text, "Wrote {written} to {}{splits}.", out.join(&table.name).display())?;
    let filtered = table.filtered.values().sum();
    if table.duplicates + filtered > 0 {
        let (duplicates, filtered) = (count(table.duplicates, "duplicate"), count(filtered, "row"));
        writeln!(text, "  Left out {duplicates}, and {filtered} by the filters.")?;
    }
    if table.over_limit > 0 {
        writeln!(text, "  Left out {} by --max-per-commit.", count(table.over_limit, "row"))?;
    }
    if table.near_duplicates > 0 {
        writeln!(text, "  Left out {} {}.", count(table.near_duplicates, "row"), split.clash())?;
    }
    if table.name == "data" && table.selected == 0 {
        writeln!(
            text,
            "  Nothing stored fits the recipe. {}",
            recipe.description().lines().next().unwrap_or_default()
        )?;
    }
    Ok(())
}
