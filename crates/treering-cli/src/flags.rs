//! Flags that several commands share.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use treering_diff::{MatchSettings, Matcher, Optimizations, SettingError};
use treering_syntax::{Encoding, Language, ParseSettings};

pub fn language() -> impl TypedValueParser<Value = &'static Language> {
    PossibleValuesParser::new(Language::all().iter().map(|language| language.name()))
        .try_map(|name| Language::named(&name).ok_or("no such language"))
}

pub fn matcher() -> impl TypedValueParser<Value = Matcher> {
    PossibleValuesParser::new(Matcher::ALL.iter().map(|matcher| matcher.name())).try_map(|name| name.parse::<Matcher>())
}

fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name).ok_or("treering does not know it; try shift_jis, gbk, euc-kr, big5, windows-1251 or latin1")
}

/// A number of bytes, with `K`, `M` or `G` for powers of 1024.
pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let upper = text.trim().to_ascii_uppercase();
    let number = upper.trim_end_matches('B').trim_end_matches('I');
    let unit = [('K', 10), ('M', 20), ('G', 30)]
        .into_iter()
        .find_map(|(unit, shift)| Some((number.strip_suffix(unit)?, shift)));
    let (digits, shift) = unit.unwrap_or((number, 0));
    digits
        .trim()
        .parse::<u64>()
        .ok()
        .and_then(|count| count.checked_mul(1 << shift))
        .ok_or("give a whole number with K, M or G, such as 500K or 16M")
}

#[derive(Args)]
#[command(next_help_heading = "Matching")]
pub struct MatchFlags {
    /// The algorithm that pairs old nodes with new ones
    #[arg(long, value_parser = matcher(), default_value = Matcher::default().name())]
    matcher: Matcher,
    /// gumtree-classic and ijm recover inside subtrees with fewer nodes than this
    #[arg(long, value_name = "N", default_value_t = MatchSettings::default().max_size)]
    max_size: u32,
    /// Matching steps for each node of the changed files, after which the diff is coarser
    #[arg(long, value_name = "N", default_value_t = MatchSettings::default().max_work)]
    max_work: u32,
    /// Add move optimisations: all, or letters from a to e
    #[arg(long, value_name = "LETTERS")]
    optimize: Option<Optimizations>,
    /// Leaves pair above this likeness [mtdiff: 0.88, change-distiller: 0.5]
    #[arg(long, value_name = "X", hide_short_help = true)]
    leaf_threshold: Option<String>,
    /// Inner nodes pair from this likeness on [mtdiff: 0.099, change-distiller: 0.6, jsync: 0.5]
    #[arg(long, value_name = "X", hide_short_help = true)]
    inner_threshold: Option<String>,
    /// The same for nodes with at most 4 leaves [change-distiller: 0.4]
    #[arg(long, value_name = "X", hide_short_help = true)]
    small_threshold: Option<String>,
    /// Among equal leaves, the weight of their parents [mtdiff: 0.37]
    #[arg(long, value_name = "X", hide_short_help = true)]
    parent_weight: Option<String>,
    /// Among equal leaves, the weight of their positions [mtdiff: 0.0024]
    #[arg(long, value_name = "X", hide_short_help = true)]
    position_weight: Option<String>,
    /// The weight of an inner node's value [mtdiff: 0.4]
    #[arg(long, value_name = "X", hide_short_help = true)]
    value_weight: Option<String>,
    /// The weight of an inner node's children [mtdiff: 0.25]
    #[arg(long, value_name = "X", hide_short_help = true)]
    children_weight: Option<String>,
    /// Names pair below this normalised edit distance [ijm: 0.3]
    #[arg(long, value_name = "X", hide_short_help = true)]
    name_distance: Option<String>,
}

impl MatchFlags {
    pub fn settings(&self) -> Result<MatchSettings, SettingError> {
        let mut settings = MatchSettings::from(self.matcher);
        settings.max_size = self.max_size;
        settings.max_work = self.max_work;
        settings.optimize = self.optimize.unwrap_or_default();
        for (flag, value) in [
            ("leaf-threshold", &self.leaf_threshold),
            ("inner-threshold", &self.inner_threshold),
            ("small-threshold", &self.small_threshold),
            ("parent-weight", &self.parent_weight),
            ("position-weight", &self.position_weight),
            ("value-weight", &self.value_weight),
            ("children-weight", &self.children_weight),
            ("name-distance", &self.name_distance),
        ] {
            if let Some(value) = value {
                settings.set(flag, value)?;
            }
        }
        Ok(settings)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Parsing")]
pub struct ParseFlags {
    /// The encoding of files that are not Unicode [default: a guess for each file]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<Encoding>,
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    #[arg(help = with_default("Skip larger files", ParseSettings::default().max_file_size))]
    max_file_size: Option<u64>,
    #[arg(long, value_name = "N")]
    #[arg(help = with_default("Skip files whose syntax nests deeper", ParseSettings::default().max_depth))]
    max_depth: Option<u32>,
    #[arg(long, value_name = "N")]
    #[arg(help = with_default("Skip files that take more parser steps for each byte", ParseSettings::default().max_parse_work))]
    max_parse_work: Option<u32>,
}

fn with_default(help: &str, default: impl std::fmt::Display) -> String {
    format!("{help} [default: {default}]")
}

impl ParseFlags {
    pub fn settings(&self) -> ParseSettings {
        let default = ParseSettings::default();
        ParseSettings {
            encoding: self.encoding,
            max_file_size: self.max_file_size.unwrap_or(default.max_file_size),
            max_depth: self.max_depth.unwrap_or(default.max_depth),
            max_parse_work: self.max_parse_work.unwrap_or(default.max_parse_work),
        }
    }

    /// Whether any limit was given, even at its default.
    pub fn has_limits(&self) -> bool {
        self.max_file_size.is_some() || self.max_depth.is_some() || self.max_parse_work.is_some()
    }
}

pub fn seconds(text: &str) -> Result<std::time::Duration, &'static str> {
    text.parse::<std::num::NonZeroU32>()
        .map(|count| std::time::Duration::from_secs(count.get().into()))
        .map_err(|_| "give a number of seconds")
}

/// A size of memory. A small number without a unit is a slip, and would make a run very slow.
pub fn memory(text: &str) -> Result<u64, &'static str> {
    bytes(text)
        .ok()
        .filter(|&size| size >= 1 << 20)
        .ok_or("give a size of at least 1M, as a whole number with M or G, such as 1500M or 2G")
}
