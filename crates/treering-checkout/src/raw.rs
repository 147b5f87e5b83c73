//! Reads what `git diff --raw -z` and `git cat-file --batch` print.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

/// The flags that make a list of changed files the same under any settings.
pub(crate) const RAW: [&str; 6] = ["--raw", "-z", "--no-abbrev", "--no-renames", "--no-relative", "--no-ext-diff"];
const SUBMODULE: u32 = 0o160_000;

/// One side of a changed path.
pub(crate) struct Side {
    pub mode: u32,
    /// `None` for the file in the work tree.
    pub id: Option<String>,
}

impl Side {
    pub(crate) fn is_submodule(&self) -> bool {
        self.mode == SUBMODULE
    }
}

pub(crate) struct Entry {
    pub path: Vec<u8>,
    pub sides: [Option<Side>; 2],
    pub is_unmerged: bool,
}

/// The changed paths. Those that are listed against several parents have no sides.
pub(crate) fn entries(printed: &[u8]) -> Vec<Entry> {
    let fields: Vec<_> = printed.split(|&byte| byte == 0).collect();
    let entry = |[head, path]: &[&[u8]; 2]| {
        let head = String::from_utf8_lossy(head);
        let words: Vec<_> = head.trim_start_matches(':').split(' ').collect();
        let side = |at: usize| {
            let mode = u32::from_str_radix(words[at], 8).ok().filter(|&mode| mode != 0 && words.len() == 5)?;
            Some(Side {
                mode,
                id: Some(words[at + 2].into()).filter(|id: &String| id.bytes().any(|digit| digit != b'0')),
            })
        };
        (words.len() >= 5).then(|| Entry {
            path: path.to_vec(),
            sides: [side(0), side(1)],
            is_unmerged: words[4] == "U" || words.len() > 5,
        })
    };
    fields.as_chunks().0.iter().filter_map(entry).collect()
}

/// The bytes of blobs, by their ids. One that is missing is left out, and one above the limit is `None`.
pub(crate) type Blobs = HashMap<String, Option<Vec<u8>>>;

/// Reads blobs of up to `most` bytes. It fetches none.
pub(crate) fn blobs(git: impl Fn() -> Command, mut ids: &[&str], most: u64) -> io::Result<Blobs> {
    let mut blobs = Blobs::new();
    while !ids.is_empty() {
        let mut git = git();
        git.env("GIT_NO_LAZY_FETCH", "1").args(["cat-file", "--batch"]);
        let mut child = git.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let answered = std::thread::scope(|scope| {
            std::thread::Builder::new().spawn_scoped(scope, move || writeln!(input, "{}", ids.join("\n")))?;
            read_batch(BufReader::new(output), most, &mut blobs)
        });
        child.wait()?;
        // git ends at a blob that it cannot get, and may have those after it.
        ids = ids.get(answered? + 1..).unwrap_or_default();
    }
    Ok(blobs)
}

/// Returns how many answers it read.
fn read_batch(mut output: impl BufRead, most: u64, blobs: &mut Blobs) -> io::Result<usize> {
    let (mut count, mut head) = (0, String::new());
    while output.read_line(&mut head)? > 0 {
        if let [id, _, size] = head.split_whitespace().collect::<Vec<_>>()[..] {
            let (size, mut bytes) = (size.parse().map_err(io::Error::other)?, Vec::new());
            let kept = if size <= most { output.by_ref().take(size).read_to_end(&mut bytes)? as u64 } else { 0 };
            io::copy(&mut output.by_ref().take(size - kept + 1), &mut io::sink())?;
            blobs.insert(id.into(), (size <= most).then_some(bytes));
        }
        count += 1;
        head.clear();
    }
    Ok(count)
}
