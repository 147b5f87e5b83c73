//! The names that an import brings in.

use treering_dag::{Node, Role};
use treering_syntax::is_kind;

use crate::tree::{is_word, label};

/// Each is the last word of a part of the import: `a.B`, `{b, c as d} from "x"`. An import that is
/// only a path in quotes, as in Go, brings in the path's end.
pub(crate) fn imported_names(import: Node<'_>) -> Vec<String> {
    if import.role() != Role::Import {
        return Vec::new();
    }
    let text = String::from_utf8_lossy(&import.print()).into_owned();
    let code = text.split(['"', '\'']).next().unwrap_or_default().trim_end();
    if code.is_empty() {
        return Vec::from_iter(text.trim_matches('"').rsplit('/').next().map(String::from));
    }
    // `import a.b` binds `a`, and an export binds nothing.
    if is_kind(import, &["import_statement"])
        && import.children().any(|part| is_kind(part, &["dotted_name", "aliased_import"]))
    {
        let bound = |part: Node<'_>| {
            if is_kind(part, &["dotted_name"]) { part.children().next() } else { part.children().next_back() }
                .map(label)
        };
        return import.children().filter_map(bound).collect();
    } else if is_kind(import, &["export_statement"]) {
        return Vec::new();
    }
    let code = code.strip_suffix("from").filter(|rest| !rest.ends_with(is_word)).unwrap_or(code);
    let leaves = import.walk().filter(|node| node.size() == 1 && !["keyword", "self"].contains(&&*node.info().name));
    let words: hashbrown::HashSet<_> = leaves.map(label).collect();
    let ends = code.split([',', '}', ')', ';']).filter_map(|part| part.trim_end().rsplit(|c| !is_word(c)).next());
    ends.filter(|&word| !["", "_"].contains(&word) && words.contains(word)).map(String::from).collect()
}

/// Whether an import brings in names that it does not show.
pub(crate) fn is_wildcard(import: Node<'_>) -> bool {
    let text = import.print();
    text.starts_with(b"#")
        || text.starts_with(b"using namespace")
        || (text.contains(&b'*') && !text.windows(4).any(|word| word == b" as "))
}

/// Whether others may bring in the same name in another way: a package with more of its modules, or a method with more overloads.
pub(crate) fn is_partial(import: Node<'_>) -> bool {
    import.children().any(|part| {
        part.raw_label() == b"static"
            || (is_kind(import, &["import_statement"]) && is_kind(part, &["dotted_name"]) && part.child_count() > 1)
    })
}

/// The one name that an import brings in, if it is that simple.
pub(crate) fn imported_name(import: Node<'_>) -> Option<String> {
    let last = import.walk().last().filter(|leaf| leaf.role() == Role::Name)?;
    (import.role() == Role::Import && !import.print().iter().any(|byte| b",{(".contains(byte))).then(|| label(last))
}
