//! What a `case`, an arm or a handler is for.

use treering_dag::{Node, Role};
use treering_diff::compact;
use treering_syntax::is_kind;

/// Kinds that list several values, of which any will do.
const CHOICES: &[&str] = &["expression_list", "or_pattern", "union_pattern", "tuple", "catch_type", "parameter_list"];
/// Kinds that only hold a value.
const HOLDERS: &[&str] = &["case_pattern", "match_pattern", "parenthesized_expression"];

/// The children before the sign or the block that ends its head.
fn head(item: Node<'_>) -> Vec<Node<'_>> {
    let ends = |gap: &[u8]| gap.iter().any(|byte| b":>".contains(byte));
    let parts = item.children().zip(item.gaps()).take_while(|(part, gap)| !ends(gap) && part.role() != Role::Block);
    parts.map(|(part, _)| part).filter(|&part| !part.role().is_attached() && !is_kind(part, &["keyword"])).collect()
}

/// Each value or type, and `default` for all others. With a guard, the head counts as a whole.
pub(crate) fn labels(item: Node<'_>) -> Vec<String> {
    let mut heads = Vec::from_iter(item.children().filter(|&part| is_kind(part, &["switch_label"])).map(head));
    if heads.is_empty() {
        heads.push(head(item));
    }
    let mut labels = Vec::new();
    for mut pending in heads {
        if pending.is_empty() {
            labels.push("default".into());
        } else if pending.iter().any(|&part| is_kind(part, &["guard", "if_clause", "operator"])) {
            labels.push(compact(pending.drain(..)));
        }
        while let Some(part) = pending.pop() {
            if is_kind(part, CHOICES) || (is_kind(part, HOLDERS) && part.child_count() == 1) {
                pending.extend(
                    part.children().filter(|&value| value.role() != Role::Comment && !is_kind(value, &["operator"])),
                );
            } else if is_kind(part, &["as_pattern", "catch_formal_parameter", "parameter_declaration"]) {
                pending.extend(
                    part.children().find(|&kind| kind.role() != Role::Modifiers && !is_kind(kind, &["type_qualifier"])),
                );
            } else {
                labels.push(String::from_utf8_lossy(&part.print()).trim().replace('\'', "\""));
            }
        }
    }
    labels
}
