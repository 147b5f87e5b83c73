//! `declarations_at(rev)`: the code as it stood at one commit.

use treering_change::Measurer;
use treering_code::Outline;
use treering_code::module_of;
use treering_dag::{Old, View};
use treering_db::{CommitId, Result};

use crate::tables::TableFunction;
use crate::{Queries, Value};

#[rustfmt::skip]
pub(super) static DECLARATIONS_AT: TableFunction = TableFunction {
    name: "declarations_at",
    columns: &[
        "repo TEXT", "declaration TEXT", "kind TEXT", "name TEXT", "path TEXT", "line INTEGER", "lines INTEGER", "complexity INTEGER",
        "parameters INTEGER", "qualified_name TEXT", "signature TEXT", "language TEXT", "blob TEXT", "start INTEGER", "end INTEGER",
    ],
    arguments: &["at_rev", "in_repo"],
    example: "declarations_at('HEAD')",
    rows: |texts, arguments| {
        let (db, Some(revision)) = (&texts.db, arguments[0].given()) else { return Ok(Vec::new()) };
        db.transaction(|| db.declarations_at(db.resolve(&revision, arguments[1].given().as_deref())?))
    },
};

impl Queries {
    fn declarations_at(&self, commit: CommitId) -> Result<Vec<Vec<Value>>> {
        let (nodes, measurer, mut rows) = (self.nodes(commit.repo), Measurer::default(), Vec::new());
        let (repo, reading) = (self.repo_name(commit.repo)?, self.reading_of(commit)?);
        for (path, blob) in nodes.dag.node(nodes.root(self, commit)?).entries() {
            let Some((stored, ids)) = self.outlined(commit.repo, reading, &path, &blob)? else { continue };
            let (source, language) = (nodes.stored(self, &stored)?, stored.language);
            let (view, offsets) = (View::<Old>::new(&nodes.dag, source.root), source.offsets(&nodes.dag));
            let module = language.and_then(|language| module_of(language, &path, nodes.dag.node(source.root)));
            let outline = Outline::new(&view);
            for index in 0..outline.all.len() {
                let (name, metrics, text) =
                    (outline.name(index), measurer.measure_in(&outline, index), outline.own_text(index));
                let key = self.declaration_key(ids.get(index).copied())?;
                let qualified = module.as_ref().map_or(name.clone(), |module| format!("{module}.{name}"));
                #[rustfmt::skip]
                rows.push(vec![
                    repo.clone().into(), key.into(), outline.kind(index).into(), name.into(), path.clone().into(),
                    view.line(outline.start(index)).into(), metrics.lines.into(), metrics.complexity.into(), metrics.parameters.into(),
                    qualified.into(), outline.signature(index).into(), language.map(|language| language.name()).into(),
                    blob.clone().into(), offsets.stored(text.start).into(), offsets.stored(text.end).into(),
                ]);
            }
        }
        Ok(rows)
    }
}
