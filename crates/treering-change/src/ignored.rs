//! The lists of commits that blame passes over, in the format of git's `blame.ignoreRevsFile`.

/// The file at the top of a repository in which it lists them by custom.
pub const IGNORE_REVS_FILE: &str = ".git-blame-ignore-revs";

/// The commits that a list names: a whole id on each line, before any `#`. git refuses any other line, and we pass over it.
pub fn ignored_commits(list: &str) -> impl Iterator<Item = String> {
    let ids = list.trim_start_matches('\u{FEFF}').lines().filter_map(|line| line.split('#').next()).map(str::trim);
    ids.filter(|id| matches!(id.len(), 40 | 64) && id.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .map(str::to_ascii_lowercase)
}

#[cfg(test)]
mod tests {
    use super::ignored_commits;

    #[test]
    fn only_whole_ids_count() {
        let (a, b) = ("a".repeat(40), "B".repeat(40));
        let list = format!("\u{FEFF}{a}\r\n# {a}\n\n  {b} # format\nabc123\nmain\n");
        assert_eq!(Vec::from_iter(ignored_commits(&list)), [a, b.to_lowercase()]);
    }
}
