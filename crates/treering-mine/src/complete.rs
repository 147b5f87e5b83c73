//! Reads from git what earlier releases did not keep of a commit.

use gix::ObjectId;
use gix::objs::Kind;
use treering_change::{FileChange, LineDiff, Problem, Version, is_license_path};
use treering_dag::Dag;
use treering_db::Completion;
use treering_syntax::Source;

use crate::MineOptions;
use crate::classify::Classifier;
use crate::git::{Reader, hex};

fn plain_text(reader: &Reader, dag: &Dag, version: &Version, options: &MineOptions) -> Result<Source, String> {
    let id = ObjectId::from_hex(version.blob.as_bytes()).map_err(|error| format!("unreadable object: {error}"))?;
    options.parsing.check_size(reader.size(id).unwrap_or(0)).map_err(|skip| skip.to_string())?;
    let bytes = reader.read(id, Kind::Blob).map_err(|object| object.reason("blob"))?;
    Source::of_blocks(dag, &bytes, &options.parsing).map_err(|skip| skip.to_string())
}

/// Gives stored files their modes and plain text, and returns the rest. `None` if the clone cannot tell yet.
pub(crate) fn complete(
    reader: &Reader,
    dag: &Dag,
    id: ObjectId,
    files: &mut [FileChange],
    options: &MineOptions,
) -> Option<Completion> {
    let raw = reader.commit(id).ok()?;
    let trees: Vec<_> =
        raw.parents.iter().map(|&parent| reader.commit(parent).ok().map(|commit| commit.tree)).collect();
    // Only a commit that was mined with no parent has nothing but added files.
    let first = trees.first().copied().flatten();
    if first.is_none() && files.iter().any(|file| file.old.is_some()) {
        return None;
    }
    let (diff, classifier) = (reader.tree_diff(first, raw.tree), Classifier::new(Vec::new()));
    let further = trees.iter().skip(1).flatten().filter(|_| !options.first_parent && !files.is_empty());
    let further: Vec<_> = further.map(|&tree| reader.tree_diff(Some(tree), raw.tree)).collect();
    let (mut problems, mut others) = (Vec::new(), Vec::new());
    for file in files.iter_mut() {
        file.generated = file.generated.or(classifier.attributes(reader, &diff, file.path()).is_generated());
        let olds = further.iter().filter_map(|diff| diff.change_at(&file.new.as_ref()?.path)?.old);
        others.push(olds.map(|entry| Version::new(file.path().into(), hex(entry.id), None)).collect());
        let is_plain = file.language.is_none() && (options.languages.is_empty() || is_license_path(file.path()));
        for (side, version) in [&mut file.old, &mut file.new].into_iter().enumerate() {
            let Some(version) = version else { continue };
            let entry = diff.change_at(&version.path).and_then(|change| [change.old, change.new][side]);
            version.mode = entry.map(|entry| entry.mode.kind() as u32);
            if is_plain && !version.is_submodule() {
                let text = plain_text(reader, dag, version, options);
                version.text = text.map_err(|reason| problems.push(Problem::new(Some(&version.path), reason))).ok();
            }
        }
    }
    problems.dedup();
    let lines = files.iter().map(|file| LineDiff::of_stored(dag, file)).collect();
    Some(Completion { commit: raw.meta(), lines, others, problems })
}
