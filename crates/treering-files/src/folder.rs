//! A folder's code, parsed whole, so that names can be bound among its files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use treering_api::{Described, Interface, Library, Trees};
use treering_change::Problem;
use treering_code::{FileId, Files, Resolver, Summary};
use treering_dag::{Dag, Node, NodeId};
use treering_syntax::{Language, ParseSettings, Parser, decode_text, is_generated_path};

use crate::DiffError;
use crate::inputs::{Input, files_below};
use crate::threads::in_parallel;

struct Folder {
    dag: Dag,
    paths: Vec<String>,
    files: Vec<PathBuf>,
    trees: Vec<Option<(NodeId, Arc<Summary>)>>,
}

impl Files for &Folder {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn summary(&self, file: usize) -> Option<Arc<Summary>> {
        Some(self.trees[file].as_ref()?.1.clone())
    }

    fn text(&self, file: usize) -> Option<String> {
        decode_text(&std::fs::read(&self.files[file]).ok()?)
    }
}

impl Trees for Folder {
    fn tree(&self, file: FileId) -> Option<Node<'_>> {
        Some(self.dag.node(self.trees.get(file.0 as usize)?.as_ref()?.0))
    }

    fn described(&self, file: FileId, path: &str, summary: &Summary) -> Arc<Described> {
        Arc::new(self.tree(file).map(|root| Described::of(path, summary, &self.dag, root.id())).unwrap_or_default())
    }
}

/// The public interface of the code in a folder, and the files that could not be read in full.
pub fn interface_of(
    root: &Path,
    library: &Library,
    settings: ParseSettings,
) -> Result<(Interface, Vec<Problem>), DiffError> {
    let (dag, memory) = (Dag::default(), Arc::new(treering_syntax::Memory::of_size(crate::PARSED_BYTES)));
    let (paths, files): (Vec<_>, Vec<_>) = files_below(root)?.into_iter().unzip();
    let read = |parser: &mut Parser<'_>, (path, file): (&String, &PathBuf)| {
        let is_wanted = !path.split('/').any(|part| part.starts_with('.'))
            && (!is_generated_path(path) || !library.paths.is_empty());
        let Some(language) = Language::of_path(path).filter(|_| is_wanted) else { return Ok((None, None)) };
        Ok(match parser.parse(language, &Input::read(file, path.clone())?.bytes) {
            Ok(source) => {
                let problem =
                    source.error_line.map(|line| Problem::new(Some(path), format!("syntax error: at line {line}")));
                (Summary::of_file(path, dag.node(source.root)).map(|summary| (source.root, summary.into())), problem)
            }
            Err(skip) => (None, Some(Problem::new(Some(path), skip.to_string()))),
        })
    };
    let parser = || Parser::new(&dag, settings).sharing(&memory);
    let (trees, problems): (Vec<_>, Vec<_>) =
        in_parallel(|| paths.par_iter().zip(&files).map_init(parser, read).collect::<Result<_, DiffError>>())?;
    let folder = Folder { dag, paths, files, trees };
    let Ok(interface) =
        Interface::of(&Resolver::new(&folder), &folder, library, || Ok::<_, std::convert::Infallible>(()));
    let counted = Vec::from_iter(library.among(&folder.paths));
    Ok((interface, counted.into_iter().filter_map(|at| problems[at].clone()).collect()))
}
