//! A range of commits, as git writes it.

use std::fmt;

/// `A..B`, `A...B`, or one revision, which stands for itself and all its ancestors. An end that is left out is empty, and means `HEAD`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RevRange<'a> {
    /// The commit that is left out with its ancestors.
    pub from: Option<&'a str>,
    /// The last commit.
    pub to: &'a str,
    /// Whether it has three dots: the commits that only one of the two ends has.
    pub is_symmetric: bool,
}

impl<'a> RevRange<'a> {
    /// Reads one. A search by message, as in `:/fix..`, is one revision.
    pub fn parse(text: &'a str) -> Self {
        let split = |dots| text.split_once(dots).filter(|_| !text.starts_with(":/"));
        match (split("..."), split("..")) {
            (Some((from, to)), _) => Self { from: Some(from), to, is_symmetric: true },
            (None, Some((from, to))) => Self { from: Some(from), to, is_symmetric: false },
            (None, None) => Self { from: None, to: text, is_symmetric: false },
        }
    }

    /// The last commit, unless it is left out.
    pub fn end(self) -> Option<&'a str> {
        Some(self.to).filter(|to| !to.is_empty())
    }
}

impl fmt::Display for RevRange<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.from {
            Some(from) => write!(out, "{from}{}{}", if self.is_symmetric { "..." } else { ".." }, self.to),
            None => out.write_str(self.to),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RevRange;

    #[test]
    fn a_range_is_read_and_written_as_git_has_it() {
        for (text, from, end) in [
            ("a..b", Some("a"), Some("b")),
            ("a...", Some("a"), None),
            ("v1.2", None, Some("v1.2")),
            (":/a..b", None, Some(":/a..b")),
        ] {
            let range = RevRange::parse(text);
            assert_eq!((range.from, range.end(), range.to_string()), (from, end, text.into()));
        }
    }
}
