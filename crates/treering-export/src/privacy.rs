//! Keeps authors' names and addresses out of a dataset.

use std::sync::LazyLock;

use regex::Regex;

/// Whether a column names people.
pub(crate) fn is_personal(column: &str) -> bool {
    let role = column.strip_suffix("_name").or(column.strip_suffix("_email")).unwrap_or_default();
    ["author", "committer", "person"].iter().any(|name| role.ends_with(name))
}

/// Whether a column holds what people wrote about a commit.
pub(crate) fn is_message(column: &str) -> bool {
    ["message", "origin_message", "problem_statement", "subject"].contains(&column)
}

/// A message without the lines that credit people, such as `Signed-off-by:`, and without addresses.
pub(crate) fn scrub(message: &str) -> String {
    static CREDIT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^\s*(\w+([ -]\w+)?[ -][Bb]y|Author|Reviewers?|Cc|CC|git-svn-id)\s*:")
            .expect("the pattern is fixed")
    });
    static ADDRESS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"[\w.+-]+@[\w-]+(\.[\w-]+)*\.[a-z]{2,}\b").expect("the pattern is fixed"));
    let kept: Vec<_> = message.lines().filter(|line| !(line.contains(':') && CREDIT.is_match(line))).collect();
    let kept = kept.join("\n");
    if kept.contains('@') { ADDRESS.replace_all(kept.trim_end(), "<email>").into() } else { kept.trim_end().into() }
}
