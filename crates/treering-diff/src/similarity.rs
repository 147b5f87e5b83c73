//! How alike two pieces of code are.

use treering_dag::{Node, Role};
use xxhash_rust::xxh3::xxh3_64;

/// How many items two sorted multisets share.
pub fn shared<T: Ord>(a: &[T], b: &[T]) -> usize {
    let (mut i, mut j, mut shared) = (0, 0, 0);
    while i < a.len() && j < b.len() {
        let order = a[i].cmp(&b[j]);
        shared += usize::from(order.is_eq());
        (i, j) = (i + usize::from(order.is_le()), j + usize::from(order.is_ge()));
    }
    shared
}

/// The Dice coefficient of two sorted multisets. That of two empty ones is 0.
pub(crate) fn dice<T: Ord>(a: &[T], b: &[T]) -> f64 {
    2.0 * shared(a, b) as f64 / (a.len() + b.len()).max(1) as f64
}

/// Adds a hash for each word of a name or a text, in any case: `parseHTTP_url2` has four.
pub(crate) fn add_words(text: &[u8], words: &mut Vec<u64>) {
    let class = |byte: u8| match byte {
        b'a'..=b'z' | 0x80.. => 1,
        b'A'..=b'Z' => 2,
        b'0'..=b'9' => 3,
        _ => 0,
    };
    let extend = |word: u64, byte: u8| word.wrapping_mul(0x100_0000_01B3) ^ u64::from(byte);
    let (mut word, mut previous) = (0u64, 0);
    for (at, &byte) in text.iter().enumerate() {
        let now = class(byte);
        // Most bytes are small letters that go on with a word.
        if (previous, now) == (1, 1) {
            word = extend(word, byte);
            continue;
        }
        let capital_starts_word = now == 2 && text.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        if word != 0 && ((now != previous && (previous, now) != (2, 1)) || capital_starts_word) {
            words.push(std::mem::take(&mut word));
        }
        if now != 0 {
            word = extend(word, byte.to_ascii_lowercase());
        }
        previous = now;
    }
    words.extend((word != 0).then_some(word));
}

/// Whether `name` stands in `text`, and not as part of a longer name.
pub(crate) fn has_word(text: &[u8], name: &[u8]) -> bool {
    let is_letter = |at: usize| text.get(at).is_some_and(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
    memchr::memmem::find_iter(text, name).any(|at| !is_letter(at.wrapping_sub(1)) && !is_letter(at + name.len()))
}

/// The share of words that two names or texts have in common.
pub fn word_likeness(a: &[u8], b: &[u8]) -> f64 {
    dice(&sorted_words(a), &sorted_words(b))
}

pub(crate) fn sorted_words(text: &[u8]) -> Vec<u64> {
    let mut words = Vec::with_capacity(text.len() / 4 + 1);
    add_words(text, &mut words);
    words.sort_unstable();
    words
}

/// The tokens of some code, and the words in them, without their order.
#[derive(Default)]
pub(crate) struct Bag {
    pub tokens: Vec<u64>,
    words: Vec<u64>,
    /// One bit for each word, by its hash.
    sketch: u128,
}

impl Bag {
    /// The bag of these leaves. Comments and bare brackets do not count.
    pub(crate) fn of<'d>(leaves: impl IntoIterator<Item = Node<'d>>) -> Self {
        let mut bag = Self { tokens: Vec::with_capacity(16), words: Vec::with_capacity(32), sketch: 0 };
        for label in leaves.into_iter().filter(|leaf| leaf.role() != Role::Comment).map(Node::raw_label) {
            if !label.is_empty() {
                let (token, before) = (xxh3_64(label.trim_ascii()), bag.words.len());
                bag.tokens.push(token);
                // A long text must not outweigh the code around it.
                add_words(&label[..label.len().min(80)], &mut bag.words);
                bag.words.extend((bag.words.len() == before).then_some(token));
            }
        }
        bag.tokens.sort_unstable();
        bag.words.sort_unstable();
        bag.sketch =
            bag.words.iter().fold(0, |sketch, word| sketch | 1 << (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 57));
        bag
    }

    /// The bag of a whole subtree.
    pub(crate) fn below(node: Node<'_>) -> Self {
        Self::of(node.walk().filter(|node| node.size() == 1))
    }

    /// From 0 to 1. Words give partial credit to a name that was changed a little.
    pub(crate) fn likeness(&self, other: &Self) -> f64 {
        self.likeness_and_containment(other).0
    }

    /// Its likeness, and the share of the smaller bag's tokens that the larger has too.
    pub(crate) fn likeness_and_containment(&self, other: &Self) -> (f64, f64) {
        let (own, others) = (self.tokens.len(), other.tokens.len());
        let shared = shared(&self.tokens, &other.tokens) as f64;
        let likeness = if own + others == 0 {
            1.0
        } else {
            shared / (own + others) as f64 + dice(&self.words, &other.words) / 2.0
        };
        (likeness, shared / own.min(others).max(1) as f64)
    }

    /// A quick guess at whether the two share a good part of their words.
    pub(crate) fn may_be_alike(&self, other: &Self) -> bool {
        5 * (self.sketch & other.sketch).count_ones() >= self.sketch.count_ones() + other.sketch.count_ones()
    }

    /// What comparing it costs.
    pub(crate) fn work(&self) -> usize {
        2 * self.tokens.len() + self.words.len()
    }
}
