//! A patch: for each file, the way down its common spine, and the changes at the spine's ends.

mod apply;
mod binding;
mod branch;
mod entries;
mod holes;
mod instruction;
mod items;
mod locate;
mod meaning;
mod misfit;
mod originals;
mod read;
mod spine;
mod write;

use treering_dag::Dag;
use treering_syntax::{Encoding, Language};
use xxhash_rust::xxh3::xxh3_128;

use crate::line_ends::{from_lf, is_crlf, to_lf};
use crate::pairing::Pairing;
use crate::repeats::new_duplicate;
use crate::tree::Tree;
use instruction::Instruction;
use meaning::Meaning;
pub use misfit::Misfit;
pub use read::PatchSyntaxError;

/// How a patch is made.
#[derive(Clone, Copy, Debug)]
pub struct PatchOptions {
    /// The language, whatever the files' names. A file that has none is patched line by line.
    pub language: Option<&'static Language>,
    /// Lower subtrees are written out and must match, where higher ones become holes. A token has height 0.
    pub min_height: u32,
}

impl Default for PatchOptions {
    fn default() -> Self {
        Self { language: None, min_height: 1 }
    }
}

/// Changes to any number of files. It prints as text, and parses from it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Patch {
    /// One for each file that differs.
    pub files: Vec<FilePatch>,
}

/// The changes to one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FilePatch {
    /// Before and after. An added or a deleted file lacks one.
    paths: [Option<String>; 2],
    /// The table by whose trees it names places, which may be an earlier release's.
    language: Option<&'static Language>,
    /// The result's, if it is not the source's.
    encoding: Option<Encoding>,
    /// The line ends are to be taken as they stand, instead of following the file's.
    exact_line_ends: bool,
    /// The target itself has a syntax error or a repeated declaration, so a result may have too.
    unchecked: bool,
    /// For binary data: the old bytes' hash, and the new bytes.
    binary: Option<(u128, Vec<u8>)>,
    /// `None` if a side does not parse, or an earlier release made it.
    meaning: Option<Meaning>,
    /// The hunks, by their number, whose result also fits their source. That it fits shows nothing then.
    ambiguous: Vec<usize>,
    /// The hash of the result's syntax, if the patch would fit that too.
    result: Option<u64>,
    spine: Vec<Instruction>,
}

impl FilePatch {
    /// The patch between two versions, each a path and its bytes. An added or a deleted file has only one.
    pub fn make(old: Option<(&str, &[u8])>, new: Option<(&str, &[u8])>, options: &PatchOptions) -> Self {
        let mut patch = Self { paths: [old, new].map(|side| side.map(|side| side.0.into())), ..Self::default() };
        let bytes = [old, new].map(|side| side.map_or(&[][..], |side| side.1));
        if bytes[0] == bytes[1] {
            return patch;
        }
        let [Some((old_encoding, a)), Some((encoding, b))] = bytes.map(|bytes| Encoding::detect(bytes, None)) else {
            return Self { binary: Some((xxh3_128(bytes[0]), bytes[1].into())), ..patch };
        };
        patch.encoding = (encoding != old_encoding).then_some(encoding);
        let crlf = is_crlf(&a) && is_crlf(&b);
        patch.exact_line_ends = !crlf && (is_crlf(&a) || b.contains('\r'));
        let [a, b] = [a, b].map(|text| to_lf(&text, crlf));

        let dag = Dag::default();
        let language = options.language.or_else(|| Language::of_path(new.or(old)?.0));
        let parsed = language.and_then(|language| {
            let old = Tree::parse(&dag, language, &a, None)?;
            Tree::parse(&dag, language, &b, Some(&old)).map(|new| [old, new])
        });
        patch.language = language.filter(|_| parsed.is_some());
        let [old, new] = parsed.unwrap_or_else(|| [a, b].map(|text| Tree::of_lines(&dag, &text)));
        patch.unchecked = patch.language.is_some()
            && (!new.is_sound() || new_duplicate(new.node(new.root()), &[old.node(old.root())]).is_some());
        let pairing = Pairing::new(&old, &new);
        patch.spine = holes::fill(&pairing, spine::walk(&pairing), options.min_height);
        patch.meaning = (old.is_sound() && new.is_sound() && !patch.unchecked).then(|| Meaning::of(&old, &new));
        patch.ambiguous = apply::apply(&old, &patch.spine)
            .map(|patched| patched.repeats.into_iter().map(|repeat| repeat.0).collect())
            .unwrap_or_default();
        let (before, after) = (old.node(old.root()).hash(), new.node(new.root()).hash());
        let fits_again = apply::apply(&new, &patch.spine)
            .is_ok_and(|patched| patched.repeats.iter().all(|repeat| patch.ambiguous.contains(&repeat.0)));
        patch.result = (fits_again && before != after).then_some(after);
        patch
    }

    /// The file's path before. An added one has none.
    pub fn old_path(&self) -> Option<&str> {
        self.paths[0].as_deref()
    }

    /// The file's path after. A deleted one has none.
    pub fn new_path(&self) -> Option<&str> {
        self.paths[1].as_deref()
    }

    /// The patched bytes. Those of a file that does not exist, before or after, are empty.
    pub fn apply(&self, bytes: &[u8]) -> Result<Vec<u8>, Misfit> {
        let result = match &self.binary {
            Some((hash, new)) if *hash == xxh3_128(bytes) => new.clone(),
            Some(_) => return Err(Misfit::whole("binary data is replaced whole, and this file has other bytes")),
            None if self.spine.is_empty() && self.encoding.is_none() => bytes.into(),
            None => self.apply_to_text(bytes)?,
        };
        match self.new_path() {
            None if result.trim_ascii().is_empty() => Ok(Vec::new()),
            None => Err(Misfit::whole("the patch deletes this file, which has gained other content")),
            Some(_) => Ok(result),
        }
    }

    fn apply_to_text(&self, bytes: &[u8]) -> Result<Vec<u8>, Misfit> {
        let (encoding, text) = Encoding::detect(bytes, None).ok_or_else(|| Misfit::whole("the file is not text"))?;
        let crlf = !self.exact_line_ends && is_crlf(&text);
        let (dag, text) = (Dag::default(), to_lf(&text, crlf));
        let unparsed = || Misfit::whole("the file is too large or too deep to parse");
        let tree = match self.language {
            Some(language) => Tree::parse(&dag, language, &text, None).ok_or_else(unparsed)?,
            None => Tree::of_lines(&dag, &text),
        };
        if self.result == Some(tree.node(tree.root()).hash()) {
            return Err(Misfit::whole("the file is already what the patch makes"));
        }
        let patched = apply::apply(&tree, &self.spine)?;
        if self.result.is_some() && patched.is_reordered {
            return Err(Misfit::whole(
                "the patch fits its own result, and this file has its places in another order than its source",
            ));
        }
        // An earlier release did not note its ambiguous hunks.
        let is_current = self.language.is_some_and(|language| !language.earlier.is_empty());
        let is_repeat = |repeat: &&(usize, usize)| is_current && !self.ambiguous.contains(&repeat.0);
        if let Some(&(_, line)) = patched.repeats.iter().find(is_repeat) {
            return Err(Misfit { line: Some(line), reason: "the file already has what the patch makes".into() });
        }
        if let Some(language) = self.language.filter(|_| tree.is_sound() && !self.unchecked) {
            let result = Tree::parse(&dag, language, &patched.text, Some(&tree)).ok_or_else(unparsed)?;
            patched.check(&tree, &result)?;
            if let Some(fault) = self.meaning.as_ref().and_then(|meaning| meaning.fault(&tree, &result)) {
                return Err(Misfit::whole(fault.describe()));
            }
        }
        let (encoding, text) = (self.encoding.unwrap_or(encoding), from_lf(patched.text, crlf));
        let bytes = encoding.encode(&text).into_owned();
        if encoding.decode(&bytes).is_none_or(|again| again != text) {
            return Err(Misfit::whole(format!("the patch adds characters that {} does not have", encoding.name())));
        }
        Ok(bytes)
    }
}
