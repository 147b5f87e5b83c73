//! What a declaration says of itself, by its language's conventions: who can reach it, its annotations and its documentation.

use treering_dag::{Node, Note, Place, Role};
use treering_syntax::{Construct, Conventions, Meant, Tag, Visibility};

use crate::modifiers::{said_by, written_visibility};
use crate::outline::Outline;
use crate::views::{blocks, last_part};

/// A comment's text, without the signs at the ends of it and of its lines.
fn prose(comment: Node<'_>) -> String {
    let printed = String::from_utf8_lossy(&comment.print()).into_owned();
    let text = printed.trim();
    let quotes =
        ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quotes| text.ends_with(quotes) && comment.is(Tag::String));
    let (text, margin): (_, &[char]) = match quotes {
        Some(quotes) => {
            (text.split_once(quotes).map_or(text, |(_, rest)| rest.strip_suffix(quotes).unwrap_or(rest)), &[])
        }
        None if text.starts_with("/*") => {
            (text[2..].trim_start_matches(['*', '!']).trim_end_matches('/').trim_end_matches('*'), &['*'])
        }
        None if text.starts_with("--[[") => (text[4..].trim_end_matches([']', '-']), &[]),
        None if text.starts_with('#') => (text, &['#', ':']),
        None if text.starts_with('-') => (text, &['-']),
        None => (text, &['/', '!']),
    };
    let indent = text
        .lines()
        .skip(1)
        .filter(|line| !line.trim().is_empty())
        .map(|line| line.len() - line.trim_ascii_start().len())
        .min();
    let line = |(at, line): (usize, &str)| {
        let line = if at > 0 && margin.is_empty() {
            line.get(indent.unwrap_or(0)..).unwrap_or_default()
        } else {
            line.trim_start()
        };
        let bare = line.trim_start_matches(margin);
        if bare.len() < line.len() { bare.strip_prefix(' ').unwrap_or(bare) } else { bare }.trim_end().to_owned()
    };
    Vec::from_iter(text.lines().enumerate().map(line)).join("\n")
}

impl<'d, S> Outline<'_, 'd, S> {
    fn conventions(&self, index: usize) -> Option<&'static Conventions> {
        self.node(index).rules().map(|rules| &rules.conventions)
    }

    /// The text of each of a declaration's annotations, above it and among its modifiers.
    pub fn annotation_texts(&self, index: usize) -> Vec<String> {
        let mut all = Vec::from_iter(self.annotations(index).map(|place| self.view.node(place)));
        all.reverse();
        let parts = self.node(index).children();
        let own = parts
            .flat_map(|part| [part].into_iter().chain(part.children().filter(move |_| part.role() == Role::Modifiers)));
        all.extend(own.filter(|part| {
            matches!(part.role(), Role::Annotation | Role::Loose)
                || (part.construct() == Some(Construct::Opaque) && part.size() > 1)
        }));
        let one_line =
            |node: Node<'_>| Vec::from_iter(String::from_utf8_lossy(&node.print()).split_whitespace()).join(" ");
        all.into_iter().map(one_line).collect()
    }

    /// The text of the comments that document a declaration, above it or first in its body.
    pub fn doc(&self, index: usize) -> Option<String> {
        let (node, marks) = (self.node(index), self.conventions(index)?.doc_marks);
        let documents = |comment: &Node<'_>| {
            let text = comment.print();
            comment.role() == Role::Comment
                && (marks.is_empty() || marks.iter().any(|mark| text.starts_with(mark.as_bytes())))
        };
        let mut comments = Vec::from_iter(self.above(index).map(|place| self.view.node(place)).filter(documents));
        comments.reverse();
        let lists = blocks(node).chain(node.children().filter(|part| part.role() == Role::Members));
        let first = lists.flat_map(Node::children).take_while(|item| item.role() == Role::Comment);
        comments.extend(first.filter(|comment| comment.has(Note::Inside)));
        let text = Vec::from_iter(comments.into_iter().map(prose)).join("\n");
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    }

    /// Whether an annotation or its documentation says that it should no longer be used.
    pub fn is_deprecated(&self, index: usize) -> bool {
        let Some(marks) = self.conventions(index).map(|conventions| conventions.deprecations) else { return false };
        let heads = self.annotation_texts(index);
        let doc = self.doc(index).unwrap_or_default();
        // In prose, only a tag or a line's start is a mark.
        let is_in_doc = |mark: &str| {
            doc.lines()
                .any(|line| line.starts_with(mark) || (mark.starts_with('@') && line.contains(&format!(" {mark}"))))
        };
        let is_in_head =
            |mark: &str| heads.iter().any(|text| text.split('"').next().is_some_and(|code| code.contains(mark)));
        marks.iter().any(|mark| is_in_doc(mark) || is_in_head(mark))
    }

    /// Whether an annotation or a title says that it is a test, or that only tests have it. Those around it do not count.
    pub fn is_marked_as_test(&self, index: usize) -> bool {
        let marks = self.conventions(index).map_or(&[][..], |conventions| conventions.tests);
        let has_title = matches!(self.simple_name(index).first(), Some(b'"' | b'\'' | b'`' | b'('));
        let is_call = [self.node(index)]
            .into_iter()
            .chain(self.node(index).children().next())
            .any(|node| node.construct() == Some(Construct::Call));
        let is_marked = |text: &String| marks.iter().any(|mark| text.contains(mark));
        let is_about_type = is_call
            && self.simple_name(index).first().is_some_and(u8::is_ascii_uppercase)
            && self.all[index].role == Role::Type;
        (has_title && (is_call || self.simple_name(index)[0] == b'('))
            || is_about_type
            || self.annotation_texts(index).iter().any(is_marked)
    }

    /// Who can reach a declaration if they can reach what it stands in.
    pub fn own_visibility(&self, index: usize) -> Visibility {
        let (node, declaration) = (self.node(index), &self.all[index]);
        let Some(conventions) = self.conventions(index) else { return Visibility::Public };
        let is_hidden =
            || self.view.ancestors(declaration.place).take(16).any(|above| (conventions.hides)(self.view.node(above)));
        if declaration.role == Role::Initializer || self.is_nested(index) || is_hidden() {
            return Visibility::Private;
        }
        let owner = self.owner(index).map(|parent| self.node(parent));
        let in_section = |place: Place<S>| {
            let section =
                self.view.before(place).map(|above| self.view.node(above)).find(|above| above.is(Tag::Section));
            said_by(section?, conventions)
        };
        let regions = self.view.ancestors(declaration.place).take_while(|&above| self.view.node(above).is(Tag::Region));
        let name = String::from_utf8_lossy(last_part(self.simple_name(index)));
        let is_hidden = node.construct() == Some(Construct::Namespace) && (conventions.is_hidden)(&name);
        let has_sections = owner.is_some()
            && conventions.has_sections
            && !node.rules().is_some_and(|rules| (rules.scoping.is_static)(node));
        let visibility = written_visibility(node)
            .or_else(|| [declaration.place].into_iter().chain(regions).filter(|_| has_sections).find_map(in_section))
            .unwrap_or_else(|| (conventions.unwritten)(node, &name, owner));
        if is_hidden { visibility.min(Visibility::Package) } else { visibility }
    }
}
