//! Knows a statement or a head by its shape: its tokens, with every name, plain number and string alike.
//!
//! A grammar sees only the sorts of tokens, so text of one shape gets trees of one form. Two thirds of a
//! history's new lines have a shape that was parsed before, and their nodes are made from that tree's template.

pub(crate) mod form;
mod template;
pub(crate) mod tokens;

use treering_dag::{Dag, Kind, Node, Role};

use crate::cuts::{Cut, Site};
use crate::grammar::Grammar;
use crate::items::Items;
use crate::memory::Memory;
use form::{Form, Key};
use template::Template;
use tokens::Tokens;
use tokens::Words;

/// Learns and recalls the shapes in one text.
pub(crate) struct Shapes<'a> {
    memory: &'a Memory,
    words: &'a Words,
    tokens: Tokens,
    items: Items<'a>,
}

impl<'a> Shapes<'a> {
    /// `None` if the language's table does not vouch for them.
    pub(crate) fn new(dag: &'a Dag, grammar: &'a Grammar, memory: &'a Memory, text: &'a [u8]) -> Option<Self> {
        let words = grammar.words.as_ref()?;
        Some(Self { memory, words, tokens: Tokens::default(), items: Items::new(dag, grammar, text, text) })
    }

    /// Reads the tokens from `start` on, and returns their key and their end.
    fn read(&mut self, start: usize, end: usize) -> Option<(Key, usize)> {
        let len = self.tokens.read(self.words, &self.items.text[start..end])?;
        Some(((self.memory.hash(self.tokens.shape()), self.items.grammar.token), start + len))
    }

    /// Notes the form of a node that the grammar made with no error. `site` says whether it is an item or has a head.
    pub(crate) fn learn(&mut self, node: Node<'_>, start: usize, site: Site) -> Option<()> {
        let (key, end) = self.read(start, start + node.text_len() as usize)?;
        let known = self.memory.shapes.get(&key).unwrap_or_default();
        if known.iter().any(|form| form.site == site) {
            return None;
        }
        let form = if let Site::Head(_) = site {
            let (template, body) = Template::of_head(node, &self.tokens, end - start)?;
            matches!(body.role(), Role::Block | Role::Members).then_some(Form {
                template,
                site,
                body: Some(body.kind()),
            })?
        } else {
            Form { template: Template::of_item(node, &self.tokens)?, site, body: None }
        };
        self.memory.shapes.put(key, known.iter().cloned().chain([form.into()]).collect(), Memory::SHAPE_BYTES);
        Some(())
    }

    /// The cut of the item or head that starts a part of the text, if just one of its forms `fits`. A head comes with
    /// the kind of its body.
    pub(crate) fn recall(
        &mut self,
        start: usize,
        end: usize,
        fits: impl Fn(Site) -> bool,
    ) -> Option<(Cut, Option<Kind>)> {
        let (key, end) = self.read(start, end)?;
        let (forms, grammar) = (self.memory.shapes.get(&key)?, self.items.grammar);
        let mut fitting = forms.iter().filter(|form| fits(form.site));
        let Form { template, site, body } = &**fitting.next().filter(|_| fitting.next().is_none())?;
        let placeholder = match *site {
            Site::Head(kind) => grammar.cutting(kind).head?,
            Site::Family(family) => grammar.language.cuts.placeholder(family),
            _ => return None,
        };
        template.build(&mut self.items, &self.tokens, start);
        let items = std::mem::take(&mut self.items.list);
        Some((Cut { start, end, items, site: *site, placeholder, at: 0 }, *body))
    }
}
