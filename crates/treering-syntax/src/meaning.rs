//! Looks a node's kind up in its language's rules, once for each kind.

use std::any::Any;
use std::sync::LazyLock;

use hashbrown::HashMap;
use treering_dag::{KindInfo, Node, Role};

use crate::Language;
use crate::rules::{Construct, Form, Rules, Tag};

#[derive(Default)]
struct Meaning {
    language: Option<&'static Language>,
    tags: u64,
    forms: Vec<&'static Form>,
}

/// By language and kind. The empty name stands for every kind that a table does not list.
static MEANINGS: LazyLock<HashMap<(&str, &str), Meaning>> = LazyLock::new(|| {
    const TOKENS: &[(Tag, &[&str])] = &[(Tag::Token, &["keyword", "operator"]), (Tag::Operator, &["operator"])];
    let mut all: HashMap<_, Meaning> = HashMap::new();
    for &language in Language::all() {
        let blank = || Meaning { language: Some(language), ..Meaning::default() };
        all.insert((language.name, ""), blank());
        for (tag, kind) in
            language.rules.tags.iter().chain(TOKENS).flat_map(|(tag, kinds)| kinds.iter().map(move |kind| (tag, kind)))
        {
            all.entry((language.name, *kind)).or_insert_with(blank).tags |= tag.bit();
        }
        for form in language.rules.forms {
            for kind in form.kinds {
                all.entry((language.name, *kind)).or_insert_with(blank).forms.push(form);
            }
        }
    }
    all
});

static NONE: Meaning = Meaning { language: None, tags: 0, forms: Vec::new() };

#[cold]
fn look_up(info: &KindInfo) -> (u64, &'static (dyn Any + Send + Sync)) {
    let Some(language) = Language::of_namespace(&info.namespace) else { return (NONE.tags, &NONE) };
    let mut own = MEANINGS.iter().filter(|((name, kind), _)| *name == language.name && **kind == *info.name);
    let meaning = own.next().map_or(&MEANINGS[&(language.name, "")], |(_, meaning)| meaning);
    (meaning.tags, meaning)
}

#[inline]
fn known(node: Node<'_>) -> (u64, &'static dyn Any) {
    let info = node.info();
    let &(tags, meaning) = info.meaning.get_or_init(|| look_up(info));
    (tags, meaning)
}

#[inline]
fn meaning(node: Node<'_>) -> &'static Meaning {
    known(node).1.downcast_ref().unwrap_or(&NONE)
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
