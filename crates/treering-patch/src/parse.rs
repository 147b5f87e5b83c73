//! From a text to its tree, with the faults that its grammar lets pass.

use treering_dag::Dag;
use treering_syntax::{Language, ParseSettings, Parser, Source};

use crate::indentation;
use crate::tree::Tree;

impl<'d> Tree<'d> {
    /// `None` if the parser gives it up. `like` is any similar tree, which saves time.
    pub(crate) fn parse(dag: &'d Dag, language: &'static Language, text: &str, like: Option<&Self>) -> Option<Self> {
        let memory = like.and_then(|tree| tree.memory.clone()).unwrap_or_default();
        let source =
            Parser::new(dag, ParseSettings::default()).sharing(&memory).parse(language, text.as_bytes()).ok()?;
        let is_whole = dag.node(source.root).text_len() as usize == text.len();
        let mut tree = is_whole.then(|| Self::new(dag, source.root, text, Some(source)))?;
        tree.memory = Some(memory);
        if language.indents && tree.is_sound() {
            let error_line = indentation::first_fault(&tree).map(|offset| tree.line(offset) as u32);
            tree.source = Some(Source { error_line, ..source });
        }
        Some(tree)
    }
}
