//! The variables of a function that was ported to another language. No statement has a partner there, so their values speak for them.

use treering_code::blocks;
use treering_dag::{Node, Role};

use super::RefactoringType::*;
use super::bodies::Body;
use super::evidence::link_best;
use super::findings::Findings;
use super::locals::{Variable, variables};

/// With more variables in one function, none is compared.
const MOST: usize = 64;

/// The names and literals of some code, in order and as both languages have them: `a.getSize()` may be `a.size` now.
type Words = Vec<Vec<u8>>;

fn words(code: Node<'_>) -> Words {
    let leaves = code.walk().filter(|leaf| leaf.size() == 1 && leaf.role() != Role::Comment);
    let labels = leaves.map(|leaf| leaf.raw_label()).filter(|label| label.iter().any(u8::is_ascii_alphanumeric));
    labels.map(|label| label.strip_prefix(b"get").unwrap_or(label).to_ascii_lowercase()).collect()
}

/// The local variables whose name the other version lacks, each with the words of its first value.
fn lone<'v, 's, 'a, 'd, S: Ord, T: Ord>(
    own: &'v [Variable<'s, 'a, 'd, S, T>],
    others: &[Variable<'s, 'a, 'd, T, S>],
) -> Vec<(&'v Variable<'s, 'a, 'd, S, T>, Words)> {
    // A name may be a keyword in one language, and stand in backticks there.
    let bare = |label: &'d [u8]| label.iter().filter(|&&byte| byte != b'`');
    let lone = own.iter().filter(|one| !others.iter().any(|other| bare(other.label()).eq(bare(one.label()))));
    lone.filter_map(|one| Some((one, words(one.first_value()?.node)))).filter(|(_, value)| value.len() > 1).collect()
}

/// Reports a variable whose value stands in the other version once for each of its uses.
fn find_replaced<S: Ord, T: Ord>(
    found: &Findings<'_, '_>,
    (variable, value): &(&Variable<'_, '_, '_, S, T>, Words),
    other: &Body<'_, '_, '_, T, S>,
) {
    let count = |function| {
        Vec::from_iter(blocks(function).flat_map(words)).windows(value.len()).filter(|run| run == value).count()
    };
    let (member, uses) = (other.members[0], variable.uses().len());
    if uses > 0 && count(other.side.node(member)) + 1 == count(variable.side.node(variable.member)) + uses {
        found.add_from(variable.side, [InlineVariable, ExtractVariable], variable.end(), other.side.end(member));
    }
}

pub(super) fn find(found: &Findings<'_, '_>) {
    for kept in found.ported.iter().filter(|kept| found.new.role(kept.new) == Role::Method) {
        let old = Body::new(&found.old, found.new.view, vec![kept.old]);
        let new = Body::new(&found.new, found.old.view, vec![kept.new]);
        let (before, after) = (variables(&old), variables(&new));
        if before.len().max(after.len()) > MOST {
            continue;
        }
        let (olds, news) = (lone(&before, &after), lone(&after, &before));
        let all = (0..olds.len()).flat_map(|i| (0..news.len()).map(move |j| (i, j)));
        let mut pairs = vec![None; olds.len()];
        link_best(all.filter(|&(i, j)| olds[i].1 == news[j].1).map(|(i, j)| (1.0, i, j)).collect(), &mut pairs);
        for (was, pair) in olds.iter().zip(&pairs) {
            match pair {
                Some(j) => found.add_ends(RenameVariable, was.0.end(), news[*j].0.end()),
                None => find_replaced(found, was, &new),
            }
        }
        (0..news.len()).filter(|&j| !pairs.contains(&Some(j))).for_each(|j| find_replaced(found, &news[j], &old));
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    fn ported(java: &str, kotlin: &str) -> Vec<String> {
        let java = format!("class A {{\n  private void read(Link link) {{\n{java}\n  }}\n}}\n");
        between(
            &[("A.java", &java)],
            &[("A.kt", &format!("class A {{\n  fun read(link: Link) {{\n{kotlin}\n  }}\n}}\n"))],
        )
    }

    const JAVA: &str = "InputStream in = link.getInputStream(); check(in);";

    #[test]
    fn a_port_is_no_refactoring() {
        assert_eq!(ported(JAVA, "val `in` = link.inputStream\ncheck(`in`)"), NONE);
    }

    #[test]
    fn a_variable_is_followed_by_its_value() {
        let renamed = ported(JAVA, "val input = link.inputStream\ncheck(input)");
        assert_eq!(renamed, ["Rename Variable in → input in A.read(Link)"]);
        assert_eq!(ported(JAVA, "check(link.inputStream)"), ["Inline Variable in in A.read(Link)"]);
        assert_eq!(ported(JAVA, "check(link)"), NONE);
    }
}
