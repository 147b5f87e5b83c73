//! What qualifies the names in a file.

use treering_dag::{Node, Role};
use treering_syntax::{Language, ModuleSystem};

use crate::views::compact;

/// The name of the package that a file declares.
pub fn declared_package(root: Node<'_>) -> Option<String> {
    let package = root.children().find(|child| child.role() != Role::Comment)?;
    let name = package.children().rfind(|part| part.role() != Role::Comment);
    (package.role() == Role::Package).then(|| compact(name.into_iter()))
}

/// A file's package or module, with dots: the one that it declares, or else its path below any `src`. Where each package of a
/// workspace has a `src` of its own, the package's folder goes first.
pub fn module_of(language: &Language, path: &str, root: Node<'_>) -> Option<String> {
    let modules = &language.rules.modules;
    if !modules.go_by_path() {
        return declared_package(root);
    }
    let mut parts = Vec::from_iter(path.split('/').map(String::from));
    let file = parts.pop()?;
    parts.push(file.rsplit_once('.').map_or(&*file, |(stem, _)| stem).into());
    parts.pop_if(|last| modules.unnamed.contains(&&**last));
    if let Some(sources) = parts.iter().rposition(|part| part == "src") {
        let package = parts.drain(..=sources).nth_back(1);
        let package = match modules.system {
            ModuleSystem::Dotted => None,
            ModuleSystem::Tree => package.map(|name| name.replace('-', "_")),
            _ => package,
        };
        parts.splice(..0, package);
    }
    Some(parts.join(".")).filter(|name| !name.is_empty())
}
