//! What a `case`, an arm or a handler is for.

use treering_code::compact;
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

/// The children before the sign or the block that ends its head.
fn head(item: Node<'_>) -> Vec<Node<'_>> {
    let ends = |gap: &[u8]| gap.iter().any(|byte| b":>".contains(byte));
    let parts = item.children().zip(item.gaps()).take_while(|(part, gap)| !ends(gap) && part.role() != Role::Block);
    parts
        .map(|(part, _)| part)
        .filter(|&part| !part.role().is_attached() && (!part.is(Tag::Token) || part.is(Tag::Operator)))
        .collect()
}

/// Each value or type, and `default` for all others. With a guard, the head counts as a whole.
pub(crate) fn labels(item: Node<'_>) -> Vec<String> {
    let mut heads = Vec::from_iter(item.children().filter(|part| part.is(Tag::CaseLabel)).map(head));
    if heads.is_empty() {
        heads.push(head(item));
    }
    let mut labels = Vec::new();
    for mut pending in heads {
        if pending.is_empty() {
            labels.push("default".into());
        } else if pending.iter().any(|part| part.is(Tag::Guard) || part.is(Tag::Operator)) {
            labels.push(compact(pending.drain(..)));
        }
        while let Some(part) = pending.pop() {
            if part.is(Tag::Choice) || (part.is(Tag::Holder) && part.child_count() == 1) {
                pending
                    .extend(part.children().filter(|&value| value.role() != Role::Comment && !value.is(Tag::Operator)));
            } else if part.is(Tag::Caught) {
                pending
                    .extend(part.children().find(|&kind| kind.role() != Role::Modifiers && !kind.is(Tag::Qualifier)));
            } else {
                labels.push(String::from_utf8_lossy(&part.print()).trim().replace('\'', "\""));
            }
        }
    }
    labels
}
