//! A few files as a program.

use std::sync::Arc;

use treering_code::{Files, Summary};
use treering_dag::{Dag, Node};
use treering_syntax::{Language, ParseSettings, Parser};

pub fn parse<'d>(dag: &'d Dag, path: &str, text: &str) -> Option<Node<'d>> {
    let source = Parser::new(dag, ParseSettings::default()).parse(Language::of_path(path)?, text.as_bytes()).unwrap();
    assert_eq!(source.error_line, None, "{text}");
    Some(dag.node(source.root))
}

pub struct Program<'d> {
    pub paths: Vec<String>,
    pub texts: Vec<String>,
    pub roots: Vec<Option<Node<'d>>>,
}

impl<'d> Program<'d> {
    pub fn new(dag: &'d Dag, files: impl Iterator<Item = (String, String)>) -> Self {
        let (paths, texts): (Vec<_>, Vec<_>) = files.unzip();
        let roots = paths.iter().zip(&texts).map(|(path, text)| parse(dag, path, text)).collect();
        Self { paths, texts, roots }
    }
}

impl Files for &Program<'_> {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn summary(&self, file: usize) -> Option<Arc<Summary>> {
        Summary::of_file(&self.paths[file], self.roots[file]?).map(Arc::new)
    }

    fn text(&self, file: usize) -> Option<String> {
        Some(self.texts[file].clone())
    }
}
