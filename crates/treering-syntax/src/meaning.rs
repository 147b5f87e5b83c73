//! Looks a node's kind up in its language's rules, once for each kind.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use treering_dag::{KindInfo, Node, Role};

use crate::Language;
use crate::rules::{Construct, Form, Rules, Tag};

#[derive(Default)]
struct Meaning {
    language: Option<&'static Language>,
    tags: u64,
    forms: Vec<&'static Form>,
}

/// Sorted by language and kind. The empty name stands for every kind that a table does not list, and for no language.
static MEANINGS: LazyLock<Vec<([&str; 2], Meaning)>> = LazyLock::new(|| {
    const TOKENS: &[(Tag, &[&str])] = &[(Tag::Token, &["keyword", "operator"]), (Tag::Operator, &["operator"])];
    let mut all = BTreeMap::from([(["", ""], Meaning::default())]);
    for &language in Language::all() {
        let blank = || Meaning { language: Some(language), ..Meaning::default() };
        all.insert([language.name, ""], blank());
        for (tag, kind) in
            language.rules.tags.iter().chain(TOKENS).flat_map(|(tag, kinds)| kinds.iter().map(move |kind| (tag, kind)))
        {
            all.entry([language.name, *kind]).or_insert_with(blank).tags |= tag.bit();
        }
        for form in language.rules.forms {
            for kind in form.kinds {
                all.entry([language.name, *kind]).or_insert_with(blank).forms.push(form);
            }
        }
    }
    all.into_iter().collect()
});

#[cold]
fn look_up(info: &KindInfo) -> (u64, usize) {
    let language = Language::of_namespace(&info.namespace).map_or("", |language| language.name);
    let find = |kind: &str| MEANINGS.binary_search_by(|known| known.0.cmp(&[language, kind])).ok();
    let index = find(&info.name).or_else(|| find("")).unwrap_or(0);
    (MEANINGS[index].1.tags, index)
}

#[inline]
fn known(node: Node<'_>) -> (u64, usize) {
    let info = node.info();
    *info.meaning.get_or_init(|| look_up(info))
}

#[inline]
fn meaning(node: Node<'_>) -> &'static Meaning {
    &MEANINGS[known(node).1].1
}

/// Whether this release's table gives a kind a tag.
pub fn has_tag(kind: &KindInfo, tag: Tag) -> bool {
    kind.meaning.get_or_init(|| look_up(kind)).0 & tag.bit() != 0
}

/// What this release's table says of a node.
pub trait Meant: Copy {
    /// Its language. Plain text and bare trees have none.
    fn language(self) -> Option<&'static Language>;

    /// Whether its kind has a tag.
    fn is(self, tag: Tag) -> bool;

    /// Its form, if it is a construct.
    fn form(self) -> Option<&'static Form>;

    /// The rules of its language.
    #[inline]
    fn rules(self) -> Option<&'static Rules> {
        self.language().map(|language| &language.rules)
    }

    /// The construct that it is.
    #[inline]
    fn construct(self) -> Option<Construct> {
        self.form().map(|form| form.construct)
    }
}

impl Meant for Node<'_> {
    #[inline]
    fn language(self) -> Option<&'static Language> {
        meaning(self).language
    }

    #[inline]
    fn is(self, tag: Tag) -> bool {
        known(self).0 & tag.bit() != 0
    }

    #[inline]
    fn form(self) -> Option<&'static Form> {
        meaning(self).forms.iter().copied().find(|form| form.when.is_none_or(|holds| holds(self)))
    }
}

/// Whether one of these words stands in a node as a modifier or a keyword.
pub fn has_word(node: Node<'_>, words: &[&str]) -> bool {
    let is_word =
        |part: Node<'_>| part.role() != Role::Name && words.iter().any(|word| word.as_bytes() == part.raw_label());
    let holds_words = |part: Node<'_>| part.role() == Role::Modifiers || part.is(Tag::Qualifier);
    node.children().any(|part| is_word(part) || (holds_words(part) && part.children().any(is_word)))
}

/// Whether a node is of one of these kinds.
pub(crate) fn is_kind(node: Node<'_>, kinds: &[&str]) -> bool {
    kinds.contains(&&*node.info().name)
}
