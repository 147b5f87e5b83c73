//! The names in leaves: one, a path of them, or the words of some text.

use smallvec::SmallVec;
use treering_syntax::{Assigning, Meant, Tag};

use super::builder::Builder;
use super::data::{Relation, ScopeId, Space, Span, Term, TermId, Use, UseId};
use super::jobs::Want;
use crate::code::Code;
use crate::word::Word;

/// A name with where it stands.
#[derive(Clone, Copy)]
pub(super) struct Spelled<'d> {
    pub text: &'d [u8],
    pub span: Span,
}

impl<'d> Spelled<'d> {
    pub(super) fn whole(leaf: Code<'d>) -> Self {
        Self::part(leaf, 0..leaf.raw_label().len())
    }

    pub(super) fn part(leaf: Code<'d>, bytes: std::ops::Range<usize>) -> Self {
        let span = Span { place: leaf.place, offset: bytes.start as u32, len: bytes.len().min(u16::MAX.into()) as u16 };
        Self { text: &leaf.node.raw_label()[bytes], span }
    }

    pub(super) fn word(self) -> Word {
        Word::of(self.text)
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_$#~".contains(&byte) || !byte.is_ascii()
}

/// The names of a leaf such as `a.b` or `List<T>::add`, without the arguments in it.
pub(super) fn path(leaf: Code<'_>) -> SmallVec<[Spelled<'_>; 2]> {
    let label = leaf.node.raw_label();
    if leaf.is(Tag::Identifier) {
        return SmallVec::from_elem(Spelled::whole(leaf), 1);
    }
    let (mut names, mut depth, mut at) = (SmallVec::new(), 0u32, 0);
    while at < label.len() {
        let len = label[at..].iter().take_while(|&&byte| is_word(byte)).count();
        if depth == 0 && &label[at..at + len] == b"operator" {
            names.push(Spelled::part(leaf, at..label.len()));
            break;
        }
        names.extend((len > 0 && depth == 0).then(|| Spelled::part(leaf, at..at + len)));
        depth = (depth + u32::from(label[at] == b'<')).saturating_sub(u32::from(label[at] == b'>'));
        at += len.max(1);
    }
    names
}

/// The words in a leaf that start with no digit and stand in no quotes.
fn words(leaf: Code<'_>, skips_quotes: bool) -> Vec<Spelled<'_>> {
    let (label, mut found, mut at, mut is_quoted) = (leaf.node.raw_label(), Vec::new(), 0, false);
    while at < label.len() {
        let len = label[at..].iter().take_while(|&&byte| is_word(byte) && !b"$#~".contains(&byte)).count();
        is_quoted ^= skips_quotes && label[at] == b'"';
        found.extend((len > 0 && !is_quoted && !label[at].is_ascii_digit()).then(|| Spelled::part(leaf, at..at + len)));
        at += if label[at] == b'\\' { 2 } else { len.max(1) };
    }
    found
}

impl<'d> Builder<'d> {
    /// Notes one use, and returns its term.
    pub(super) fn use_name(&mut self, name: Spelled<'_>, want: Want, scope: ScopeId) -> TermId {
        let (term, id) = (self.slot(want), UseId(self.out.uses.len() as u32));
        // A blank that is assigned to, and a macro's own variable.
        let is_blank =
            name.text == b"_" && want.relation == Relation::Write && self.rules.scoping.assigning == Assigning::Nothing;
        if is_blank || (self.rules.scoping.capitals_match && name.text.starts_with(b"$")) {
            return term;
        }
        let own_type = self.rules.scoping.own_type.as_bytes();
        if name.text == own_type && (!want.of.is_some() || !self.rules.scoping.capitals_match) {
            self.out[term] = Term::OwnType(scope);
            return term;
        }
        self.out[term] = match want.of {
            TermId::NONE => Term::Name(id),
            of if want.is_key => Term::Key(of, id),
            of => Term::Member(of, id),
        };
        self.out.uses.push(Use {
            name: name.word(),
            span: name.span,
            scope,
            space: want.space,
            relation: want.relation,
            is_member: want.of.is_some() && !want.is_key,
            is_qualifier: want.is_qualifier,
            is_lowercase: !name.text.first().is_some_and(u8::is_ascii_uppercase),
            arity: want.arity,
            term,
            call: want.call,
        });
        term
    }

    /// Notes the uses of a path's names, of which `want` is for the last. Returns that one's term.
    pub(super) fn use_path(&mut self, names: &[Spelled<'_>], mut want: Want, scope: ScopeId) -> TermId {
        let Some((&last, before)) = names.split_last() else { return TermId::NONE };
        for &name in before {
            want.of = self.use_name(name, self.qualifier(want, want.is_type()), scope);
        }
        self.use_name(last, want, scope)
    }

    /// What is wanted of the part before a dot.
    pub(super) fn qualifier(&self, want: Want, is_path: bool) -> Want {
        let relation = if want.relation == Relation::Import { Relation::Import } else { Relation::Read };
        let space = if is_path { Space::Path } else { Space::Value };
        Want { of: want.of, space, relation, is_qualifier: true, scope: want.scope, ..Want::VALUE }
    }

    /// Notes each word of a macro's body.
    pub(super) fn use_words(&mut self, leaf: Code<'d>, scope: ScopeId) {
        let (label, mut last) = (leaf.node.raw_label(), (0, TermId::NONE));
        for word in words(leaf, true) {
            let (before, after) = label.split_at(word.span.offset as usize);
            let is_access = [&b"."[..], b"->", b"::"].iter().any(|sign| before.ends_with(sign));
            let follows_word = is_access && before.len() - last.0 <= 2;
            let of = if follows_word {
                last.1
            } else if is_access {
                self.add(Term::Unknown)
            } else {
                TermId::NONE
            };
            let is_call = after[word.text.len()..].starts_with(b"(");
            let relation = if is_call { Relation::Call } else { Relation::Read };
            // The preprocessor joins what stands beside `##` into another name.
            if !before.trim_ascii_end().ends_with(b"##")
                && !after[word.text.len()..].trim_ascii_start().starts_with(b"##")
            {
                last =
                    (before.len() + word.text.len(), self.use_name(word, Want { of, relation, ..Want::VALUE }, scope));
            }
        }
    }

    /// Notes the names in a string that a macro is given, as in `{a:b$}`.
    pub(super) fn use_format(&mut self, leaf: Code<'d>, scope: ScopeId) {
        let label = leaf.node.raw_label();
        for word in if label.contains(&b'{') { words(leaf, false) } else { Vec::new() } {
            let (before, after) = label.split_at(word.span.offset as usize);
            let is_inside = before.iter().rev().take(40).find(|byte| b"{}".contains(byte)) == Some(&b'{');
            let is_width = is_inside && after[word.text.len()..].starts_with(b"$");
            let is_value = before.ends_with(b"{") && !before.ends_with(b"{{") && !before.ends_with(b"\\u{");
            if is_width || (is_value && matches!(after.get(word.text.len()), Some(b'}' | b':'))) {
                self.use_name(word, Want::VALUE, scope);
            }
        }
    }

    /// Notes the names in a string that stands for a type. The first path is that type.
    pub(super) fn use_quoted(&mut self, leaf: Code<'d>, want: Want, scope: ScopeId) {
        let (label, all) = (leaf.node.raw_label(), words(leaf, false));
        let is_joined = |a: &Spelled<'_>, b: &Spelled<'_>| {
            &label[a.span.offset as usize + a.text.len()..b.span.offset as usize] == b"."
        };
        for (index, names) in all.chunk_by(is_joined).enumerate() {
            self.use_path(names, if index == 0 { want } else { Want::TYPE }, scope);
        }
    }
}
