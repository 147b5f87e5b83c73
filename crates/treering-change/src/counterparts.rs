//! Pairs the declarations of two trees of one text, as two releases read it.
//!
//! The trees may differ in every kind and in what counts as a declaration, so only the text decides.

use std::ops::Range;

use hashbrown::HashMap;
use treering_code::Outline;
use treering_dag::{Dag, NodeId, Old, View};

/// The most declarations of one name, or near one place, that are compared. Any further ones stay unpaired.
const CANDIDATES: usize = 16;

struct Found {
    text: Range<u32>,
    /// The last word of its name.
    word: String,
}

fn declarations(dag: &Dag, root: NodeId) -> Vec<Found> {
    let view = View::<Old>::new(dag, root);
    let outline = Outline::new(&view);
    let found = |index: usize| {
        let name = outline.name(index);
        let word = name.rsplit(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty());
        Found { text: view.text_range(outline.all[index].place), word: word.unwrap_or_default().into() }
    };
    (0..outline.all.len()).map(found).collect()
}

/// The share of two ranges' text that lies in both.
fn overlap(a: &Range<u32>, b: &Range<u32>) -> f64 {
    let shared = a.end.min(b.end).saturating_sub(a.start.max(b.start));
    f64::from(shared) / f64::from((a.end.max(b.end) - a.start.min(b.start)).max(1))
}

/// Of some declarations in the order of the text, those that start nearest to `offset`.
fn near<'a>(indexes: &'a [usize], all: &[Found], offset: u32) -> &'a [usize] {
    let at = indexes.partition_point(|&index| all[index].text.start < offset);
    &indexes[at.saturating_sub(CANDIDATES / 2)..indexes.len().min(at + CANDIDATES / 2)]
}

/// The indexes, in the outlines of `earlier` and `later`, of the declarations that are one: those of
/// one name that share any text, and then those that share most of theirs.
pub fn counterparts(dag: &Dag, earlier: NodeId, later: NodeId) -> Vec<(usize, usize)> {
    let (olds, news) = (declarations(dag, earlier), declarations(dag, later));
    let everything = Vec::from_iter(0..olds.len());
    let mut by_word: HashMap<&str, Vec<usize>> = HashMap::new();
    for (i, old) in olds.iter().enumerate() {
        by_word.entry(&old.word).or_default().push(i);
    }
    let mut scored = Vec::new();
    for (j, new) in news.iter().enumerate() {
        let namesakes = by_word.get(&*new.word).map_or(&[][..], Vec::as_slice);
        for &i in near(namesakes, &olds, new.text.start).iter().chain(near(&everything, &olds, new.text.start)) {
            let (same_name, share) = (olds[i].word == new.word, overlap(&olds[i].text, &new.text));
            if share > if same_name { 0.0 } else { 0.5 } {
                scored.push((share + f64::from(same_name), i, j));
            }
        }
    }
    scored.sort_by(|x, y| y.0.total_cmp(&x.0));
    let (mut old_taken, mut new_taken) = (vec![false; olds.len()], vec![false; news.len()]);
    let mut pairs = Vec::new();
    for (_, i, j) in scored {
        if !old_taken[i] && !new_taken[j] {
            (old_taken[i], new_taken[j]) = (true, true);
            pairs.push((i, j));
        }
    }
    pairs
}
