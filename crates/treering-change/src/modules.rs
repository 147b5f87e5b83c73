//! What qualifies the names in a file.

use treering_dag::{Node, Role};
use treering_diff::compact;
use treering_syntax::{Language, Modules};

/// The name of the package that a file declares.
pub fn declared_package(root: Node<'_>) -> Option<String> {
    let package = root.children().find(|child| child.role() != Role::Comment)?;
    let name = package.children().rfind(|part| part.role() != Role::Comment);
    (package.role() == Role::Package).then(|| compact(name.into_iter()))
}

/// A file's package or module, with dots: the one that it declares, or else its path below any `src`.
pub fn module_of(language: &Language, path: &str, root: Node<'_>) -> Option<String> {
    let Modules::ByPath(unnamed) = language.rules.modules else { return declared_package(root) };
    let mut parts = Vec::from_iter(path.split('/'));
    let file = parts.pop()?;
    parts.push(file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    parts.pop_if(|last| unnamed.contains(last));
    let first = parts.iter().rposition(|&part| part == "src").map_or(0, |at| at + 1);
    Some(parts[first..].join(".")).filter(|name| !name.is_empty())
}
