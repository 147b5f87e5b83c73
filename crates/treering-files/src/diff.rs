//! Diffs of files, folders and bare trees, with no repository.

use std::path::Path;

use rayon::prelude::*;
use treering_change::{Changeset, FileChange, Problem, Version, carry_languages, pair_renames};
use treering_dag::Dag;
use treering_diff::MatchSettings;
use treering_syntax::{Attributes, JsonTree, Language, ParseSettings, Parser};

use crate::DiffError;
use crate::inputs::{Input, are_folders, attributes_of, files_in, name_of, unreadable};
use crate::threads::in_parallel;

/// git's mode for a symbolic link, whose content is its target.
pub const LINK: u32 = 0o120_000;

/// The settings of a diff.
#[derive(Clone, Copy, Debug, Default)]
pub struct DiffOptions {
    /// The language of two files, whatever their names. In folders, the only one to parse.
    pub language: Option<&'static Language>,
    /// How files are read.
    pub parsing: ParseSettings,
    /// The matcher and its limits.
    pub matching: MatchSettings,
}

/// How a file is read.
#[derive(Clone, Copy)]
enum Reading {
    As(&'static Language),
    Lines,
    Not,
}

/// The language that the name or the first line of a file's last version gives, or else those of its first.
fn language_of(inputs: &[Option<Input>; 2]) -> Option<&'static Language> {
    inputs
        .iter()
        .flatten()
        .rev()
        .find_map(|input| Language::of_path(&input.name).or_else(|| Language::of_shebang(&input.bytes)))
}

/// Parses the two sides of a file.
fn change(
    parser: &mut Parser<'_>,
    reading: Reading,
    inputs: [Option<Input>; 2],
    problems: &mut Vec<Problem>,
) -> FileChange {
    let [old, new] = inputs.map(|input| {
        let Input { name, bytes, mode } = input?;
        let parsed = match reading {
            Reading::As(language) => Some(parser.parse(language, &bytes)),
            Reading::Lines => Some(parser.lines(&bytes)),
            Reading::Not => None,
        };
        let source = parsed
            .and_then(|parsed| parsed.map_err(|skip| problems.push(Problem::new(Some(&name), skip.to_string()))).ok());
        Some(Version {
            path: name,
            blob: format!("{:x}", xxhash_rust::xxh3::xxh3_128(&bytes)),
            mode,
            source,
            text: None,
        })
    });
    problems.dedup();
    let language = if let Reading::As(language) = reading { Some(language) } else { None };
    FileChange { language, old, new, generated: None }
}

/// Diffs two versions of one file. An added or deleted file has only one. Text of no known language is diffed by lines.
pub fn diff_inputs(
    language: Option<&'static Language>,
    inputs: [Option<Input>; 2],
    options: &DiffOptions,
) -> Changeset {
    let (dag, mut problems) = (Dag::default(), Vec::new());
    let reading = language.or_else(|| language_of(&inputs)).map_or(Reading::Lines, Reading::As);
    let file = change(&mut Parser::new(&dag, options.parsing), reading, inputs, &mut problems);
    problems.extend(file.problems(options.parsing.encoding));
    Changeset::of_one_file(dag, file, problems, &options.matching)
}

/// Diffs two texts. Their spans have the paths `old` and `new`.
pub fn diff_texts(
    language: &'static Language,
    old: impl AsRef<[u8]>,
    new: impl AsRef<[u8]>,
    options: &DiffOptions,
) -> Changeset {
    let input = |name: &str, bytes: &[u8]| Some(Input { name: name.into(), bytes: bytes.into(), mode: None });
    diff_inputs(Some(language), [input("old", old.as_ref()), input("new", new.as_ref())], options)
}

/// Diffs two files by their content, or two folders with their renames and moves.
pub fn diff_paths(old: impl AsRef<Path>, new: impl AsRef<Path>, options: &DiffOptions) -> Result<Changeset, DiffError> {
    let (old, new) = (old.as_ref(), new.as_ref());
    if are_folders(old, new)? {
        return diff_folders(old, new, options);
    }
    let [old_name, new_name] = [old, new].map(name_of);
    Ok(diff_inputs(options.language, [Input::unless_null(old, old_name)?, Input::unless_null(new, new_name)?], options))
}

/// Diffs two trees in GumTree's JSON format.
pub fn diff_trees(
    old: impl AsRef<Path>,
    new: impl AsRef<Path>,
    settings: &MatchSettings,
) -> Result<Changeset, DiffError> {
    let dag = Dag::default();
    let read = |path: &Path| {
        let Input { name, bytes, mode } = Input::read(path, path.display().to_string())?;
        let tree = JsonTree::read(&dag, &bytes).map_err(|error| unreadable(path, error))?;
        Ok::<_, DiffError>((Some(Version::new(name, String::new(), mode)), tree))
    };
    let ((old, old_tree), (new, new_tree)) = (read(old.as_ref())?, read(new.as_ref())?);
    Ok(Changeset::of_trees(
        dag,
        FileChange { language: None, old, new, generated: None },
        (old_tree, new_tree),
        settings,
    ))
}

fn diff_folders(old: &Path, new: &Path, options: &DiffOptions) -> Result<Changeset, DiffError> {
    let read = |entry: (String, _)| {
        let path = entry.0.clone();
        let attributes =
            |inputs: &[Option<Input>; 2]| attributes_of(if inputs[1].is_some() { new } else { old }, &path);
        Ok(Input::changed(entry)?.map(|inputs| Changed { attributes: attributes(&inputs), inputs }))
    };
    diff_many(files_in(old, new)?, read, Vec::new(), options)
}

/// One path's two versions.
pub struct Changed {
    /// Before and after.
    pub inputs: [Option<Input>; 2],
    /// What `.gitattributes` says of it.
    pub attributes: Attributes,
}

/// Diffs many files as one change, with their renames and moves. `read` gives those of `entries` that differ.
pub fn diff_many<T: Send>(
    entries: Vec<T>,
    read: impl Fn(T) -> Result<Option<Changed>, DiffError> + Sync,
    known: Vec<Problem>,
    options: &DiffOptions,
) -> Result<Changeset, DiffError> {
    let (dag, memory) = (Dag::default(), std::sync::Arc::new(treering_syntax::Memory::of_size(crate::PARSED_BYTES)));
    let classify = |entry: T| Ok(read(entry)?.map(|changed| (reading_of(&changed, options), changed.inputs)));
    let all = in_parallel(|| entries.into_par_iter().map(classify).collect::<Result<Vec<_>, DiffError>>())?;
    let mut all = Vec::from_iter(all.into_iter().flatten());
    carry_languages(all.iter_mut().filter_map(|(reading, [old, new])| match reading {
        Reading::As(language) => Some((&*old.as_ref().xor(new.as_ref())?.name, new.is_some(), language)),
        _ => None,
    }));
    let compare = |parser: &mut Parser<'_>, (reading, inputs)| {
        let mut problems = Vec::new();
        (change(parser, reading, inputs, &mut problems), problems)
    };
    let parser = || Parser::new(&dag, options.parsing).sharing(&memory);
    let (mut files, problems): (Vec<_>, Vec<_>) = in_parallel(|| all.into_par_iter().map_init(parser, compare).unzip());
    pair_renames(&dag, &mut files);
    let read_problems = files.iter().flat_map(|file| file.problems(options.parsing.encoding));
    let problems = known.into_iter().chain(problems.into_iter().flatten()).chain(read_problems).collect();
    Ok(Changeset::of_files(dag.into(), files, problems, &options.matching))
}

fn reading_of(Changed { inputs, attributes }: &Changed, options: &DiffOptions) -> Reading {
    let path = inputs.iter().flatten().next_back().map_or("", |input| &input.name);
    let among = options.language.as_ref().map_or(Language::all(), std::slice::from_ref);
    let language = match &attributes.language {
        Some(name) => Language::known_as(name),
        None => Language::of_path_among(path, among).or_else(|| language_of(inputs)),
    };
    let language = language.filter(|_| inputs.iter().flatten().all(|input| input.mode != Some(LINK)));
    let other = if options.language.is_some() { Reading::Not } else { Reading::Lines };
    language.filter(|language| among.contains(language)).map_or(other, Reading::As)
}
