//! A branch goes by `feature` in one clone and by `origin/feature` in another.

/// Among the full names of a repository's refs, the one that stands for a branch that it lacks by that name.
/// If there are several, the error names them.
pub fn other_branch<'a>(name: &str, refs: impl Iterator<Item = &'a str> + Clone) -> Result<Option<&'a str>, String> {
    let remote = |full: &'a str| full.strip_prefix("refs/remotes/")?.split_once('/');
    // A bare clone has its origin's branches as its own.
    let has_origin = refs.clone().filter_map(remote).any(|(remote, _)| remote == "origin");
    let own = name.strip_prefix("origin/");
    let local = refs.clone().find(|full| own.is_some() && full.strip_prefix("refs/heads/") == own);
    if let Some(own) = own.filter(|_| local.is_some() && has_origin) {
        return Err(format!("origin has no such branch, but there is a local `{own}`"));
    }
    let found: Vec<_> =
        refs.filter(|full| remote(full).is_some_and(|(_, branch)| branch == name)).chain(local).collect();
    match found[..] {
        [] | [_] => Ok(found.first().copied()),
        _ => Err(format!("it could be {}", found.join(" or ").replace("refs/remotes/", ""))),
    }
}
