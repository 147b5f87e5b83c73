//! What qualifies the names in a file.

use treering_dag::{Node, Role};
use treering_syntax::{Construct, Language, Meant, ModuleSystem, Part, Tag};

use crate::code::Code;
use crate::views::compact;

/// The name of the package that a file declares.
pub fn declared_package(root: Node<'_>) -> Option<String> {
    Some(compact([package_name(root)?].into_iter()).replace('\\', "."))
}

/// The node that names a file's package. Where namespaces are no declarations, the first of them stands for that.
fn package_name(root: Node<'_>) -> Option<Node<'_>> {
    /// The most items that may stand above it.
    const REACH: usize = 200;
    let is_anywhere = root.rules()?.modules.system == ModuleSystem::Named;
    let items = root.children().filter(|child| child.role() != Role::Comment).take(if is_anywhere { REACH } else { 1 });
    let mut items =
        items.flat_map(|item| [item].into_iter().chain(item.children().filter(move |_| item.is(Tag::Region))));
    items.find_map(|item| match item.construct() {
        _ if item.role() == Role::Package => item.children().rfind(|part| part.role() != Role::Comment),
        Some(Construct::Namespace) if is_anywhere => Some(Code::root(item).part(Part::Name)?.node),
        _ => None,
    })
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
