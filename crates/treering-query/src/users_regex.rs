//! Regular expressions that we did not write.

use regex::{Regex, RegexBuilder};

/// Matching takes linear time, and its size is bounded. The error says what is wrong with it.
pub(crate) fn users_regex(pattern: &str) -> Result<Regex, String> {
    RegexBuilder::new(pattern).size_limit(4 << 20).build().map_err(|error| error.to_string())
}
