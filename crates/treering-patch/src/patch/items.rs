//! The items of a list, and how a patch finds one again in a file that has changed.

use std::ops::Range;

use hashbrown::HashMap;
use treering_code::{name_of, signature_of};
use treering_dag::Role;

use crate::declared::unwrapped;
use crate::tree::{Spot, Tree, is_word, label};

/// The characters of a statement that name it, white space aside.
pub(super) const LABEL: usize = 60;

/// Names one item of a list. Each pair is an index and a count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub kind: String,
    /// Its place among the items of its kind.
    pub rank: (usize, usize),
    /// Its place among those that also have its label.
    pub twin: (usize, usize),
    /// That of its line.
    pub indent: String,
    /// A declaration's name and signature, or the start of any other item's text.
    pub label: String,
}

pub(super) struct Items<'a, 'd> {
    tree: &'a Tree<'d>,
    pub list: Spot,
    /// The children that have any text.
    pub spots: Vec<Spot>,
    labels: Vec<String>,
    by_kind: HashMap<&'d str, Vec<usize>>,
    by_label: HashMap<String, Vec<usize>>,
}

fn label_key(kind: &str, label: &str) -> String {
    label.split_whitespace().fold(format!("{kind} "), |key, word| key + word)
}

fn words(label: &str) -> Vec<&str> {
    label.split(|c| !is_word(c)).filter(|word| !word.is_empty()).collect()
}

fn common_words(a: &str, b: &str) -> usize {
    let b = words(b);
    words(a).iter().filter(|word| b.contains(word)).count()
}

/// Whether two labels have most of their words in common.
fn is_like(a: &str, b: &str) -> bool {
    4 * common_words(a, b) > words(a).len() + words(b).len()
}

/// The outermost lists in an item, which may be one itself.
pub(super) fn lists_in(tree: &Tree<'_>, item: Spot) -> Vec<Spot> {
    let (mut lists, mut stack) = (Vec::new(), vec![item]);
    while let Some(spot) = stack.pop() {
        if tree.view.role(spot).is_list() {
            lists.push(spot);
        } else if tree.node(spot).holds_block() {
            stack.extend(tree.view.children(spot).rev());
        }
    }
    lists
}

/// The bracket that opens a list, which belongs to none of its items.
pub(super) fn opener<'a>(tree: &'a Tree<'_>, list: Spot) -> &'a str {
    let has_one = list != tree.root() && tree.node(list).gaps().next().is_some_and(|gap| gap.starts_with(b"{"));
    &tree.text_of(list)[..usize::from(has_one)]
}

fn label_of(tree: &Tree<'_>, item: Spot) -> String {
    let (node, Range { start, end }) = (unwrapped(tree.node(item)), tree.range(item));
    if let Some(name) = Some(node).filter(|node| node.role().is_declaration()).and_then(name_of) {
        return label(name) + &signature_of(node);
    }
    let end = match lists_in(tree, item).first() {
        Some(&list) if list == item => tree.view.children(item).next().map_or(end, |first| tree.range(first).end),
        list => list.map_or(end, |&list| tree.range(list).start),
    };
    let mut characters = tree.text[start..end].char_indices().filter(|(_, c)| !c.is_whitespace());
    let end = characters.nth(LABEL).map_or(end, |(at, _)| start + at);
    tree.text[start..end].split_whitespace().collect::<Vec<_>>().join(" ")
}

impl<'a, 'd> Items<'a, 'd> {
    /// The items alone, for a list in which none is looked up.
    pub(super) fn bare(tree: &'a Tree<'d>, list: Spot) -> Self {
        let spots = tree.view.children(list).filter(|&child| !tree.text_of(child).trim_ascii_start().is_empty());
        Self {
            tree,
            list,
            spots: spots.collect(),
            labels: Vec::new(),
            by_kind: HashMap::new(),
            by_label: HashMap::new(),
        }
    }

    pub(super) fn new(tree: &'a Tree<'d>, list: Spot) -> Self {
        let mut items = Self::bare(tree, list);
        for (at, &spot) in items.spots.iter().enumerate() {
            let (kind, label) = (&*tree.node(spot).info().name, label_of(tree, spot));
            items.by_kind.entry(kind).or_default().push(at);
            items.by_label.entry(label_key(kind, &label)).or_default().push(at);
            items.labels.push(label);
        }
        items
    }

    /// The text of some items, each with what leads up to it. One more, after the last, is the list's closing text.
    pub(super) fn text_range(&self, items: Range<usize>) -> Range<usize> {
        let whole = self.tree.range(self.list);
        let start = |at: usize| match at.checked_sub(1) {
            None => whole.start + opener(self.tree, self.list).len(),
            Some(before) => self.spots.get(before).map_or(whole.end, |&spot| self.tree.range(spot).end),
        };
        start(items.start)..start(items.end)
    }

    pub(super) fn indent(&self, at: usize) -> &'a str {
        self.tree.indent(self.tree.range(self.spots[at]).start)
    }

    pub(super) fn step(&self, at: usize) -> Step {
        let (kind, label) = (&*self.tree.node(self.spots[at]).info().name, &self.labels[at]);
        let place = |all: &[usize]| (all.partition_point(|&other| other < at), all.len());
        Step {
            kind: kind.into(),
            rank: place(&self.by_kind[kind]),
            twin: place(&self.by_label[&label_key(kind, label)]),
            indent: self.indent(at).into(),
            label: label.clone(),
        }
    }

    /// The item with that label, if there are as many as there were.
    pub(super) fn by_label(&self, step: &Step) -> Option<usize> {
        pick(self.by_label.get(&label_key(&step.kind, &step.label))?, step.twin)
    }

    /// All the declarations with that label, if the file has more of them than there were.
    pub(super) fn twins(&self, step: &Step) -> &[usize] {
        let all = self.by_label.get(&label_key(&step.kind, &step.label)).map_or(&[][..], Vec::as_slice);
        let declares = |&at: &usize| unwrapped(self.tree.node(self.spots[at])).role().is_declaration();
        if all.len() > step.twin.1 && all.iter().all(declares) { all } else { &[] }
    }

    /// How many words of a step's label an item's has.
    pub(super) fn likeness(&self, step: &Step, at: usize) -> usize {
        common_words(&step.label, &self.labels[at])
    }

    pub(super) fn of_kind(&self, step: &Step) -> &[usize] {
        self.by_kind.get(&*step.kind).map_or(&[], Vec::as_slice)
    }

    /// The one statement whose head is that label and one more condition or entry. It then runs no more often than it did.
    pub(super) fn by_longer_head(&self, step: &Step) -> Option<usize> {
        let wanted = label_key("", &step.label);
        let is_longer = |&&at: &&usize| {
            let own = label_key("", &self.labels[at]);
            let same = wanted.chars().zip(own.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
            let Some(added) = own[same..].strip_suffix(&wanted[same..]) else { return false };
            let joins = added.starts_with("&&")
                || added.ends_with("&&")
                || added.starts_with(',')
                || (added.starts_with("and") && self.labels[at].contains(" and "));
            joins
                && !own.contains("||")
                && !self.labels[at].contains(" or ")
                && own.chars().count() < LABEL
                && matches!(self.tree.view.role(self.spots[at]), Role::Statement | Role::Loop)
        };
        let all = self.of_kind(step);
        let found = Vec::from_iter(all.iter().filter(is_longer));
        (found.len() == 1 && step.twin.1 == 1 && all.len() >= step.rank.1).then(|| *found[0])
    }

    /// The statement at that rank, if it is the only one whose head is much like the label. A condition must not be just alike.
    pub(super) fn by_like_head(&self, step: &Step) -> Option<usize> {
        let all = self.of_kind(step);
        let at = pick(all, step.rank).filter(|_| step.twin.1 == 1)?;
        let is_plain = self.tree.view.role(self.spots[at]).is_statement()
            && !words(&step.label).iter().any(|word| ["if", "while"].contains(word));
        (is_plain && all.iter().all(|&other| is_like(&step.label, &self.labels[other]) == (other == at))).then_some(at)
    }

    /// The one declaration that has this name, now that its parameters are others.
    pub(super) fn by_name(&self, step: &Step) -> Option<usize> {
        let has_name = |&&at: &&usize| {
            self.tree.view.role(self.spots[at]).is_declaration()
                && self.labels[at].split('(').next() == step.label.split('(').next()
        };
        let named = Vec::from_iter(self.by_kind.get(&*step.kind)?.iter().filter(has_name));
        // With fewer of its kind, it may be an overload that was there before.
        matches!(named[..], [_] if step.twin.1 == 1 && self.by_kind[&*step.kind].len() >= step.rank.1)
            .then(|| *named[0])
    }

    /// The statement whose label lies in a hole. It is still at its place among those of its kind, and either alone there or the only
    /// one that `fits` and much like the label. A context that `tells` nothing fits anything, so then it must start alike.
    pub(super) fn by_fit(&self, step: &Step, tells: bool, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let all = self.by_kind.get(&*step.kind)?;
        let at = pick(all, step.rank).filter(|&at| !self.tree.view.role(self.spots[at]).is_declaration())?;
        let is_it = (tells || words(&step.label).first() == words(&self.labels[at]).first())
            && (all.len() == 1
                || (is_like(&step.label, &self.labels[at]) && all.iter().all(|&other| other == at || !fits(other))));
        // One that does not fit is refused anyway, and its message says more.
        (is_it || !fits(at)).then_some(at)
    }

    /// The first of the attributes and comments that stand right above an item.
    pub(super) fn with_leads(&self, at: usize) -> usize {
        let leads = |&&spot: &&Spot| self.tree.view.role(spot).is_attached() && self.tree.starts_line(spot);
        at - self.spots[..at].iter().rev().take_while(leads).count()
    }
}

fn pick(all: &[usize], (index, count): (usize, usize)) -> Option<usize> {
    all.get(index).copied().filter(|_| all.len() == count)
}
