//! Which of a repository's file versions hold a name, from one pass over its stored nodes.

use hashbrown::HashSet;
use memchr::memmem::Finder;
use treering_dag::Records;

use crate::Database;
use crate::error::Result;

impl Database {
    /// The blobs of code that have one of these names as a word in some token.
    pub fn blobs_with(&self, repo: i64, names: &[&str]) -> Result<HashSet<String>> {
        let finders = Vec::from_iter(names.iter().map(Finder::new));
        let has_name = |text: &[u8]| {
            let is_letter = |at: usize| text.get(at).is_some_and(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
            let is_word = |at: usize, len: usize| !is_letter(at.wrapping_sub(1)) && !is_letter(at + len);
            finders.iter().any(|finder| finder.find_iter(text).any(|at| is_word(at, finder.needle().len())))
        };
        // One bit for each record. Nothing before the first that has a name can hold one.
        let mut bits: Vec<u64> = Vec::new();
        let holds = |bits: &[u64], number: u32| {
            bits.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
        };
        self.all_chunks(repo, |first, bytes| {
            let may_have_name = finders.iter().any(|finder| finder.find(bytes).is_some());
            if may_have_name || !bits.is_empty() {
                for record in Records::new(first, bytes)? {
                    let record = record?;
                    if record.children().any(|child| holds(&bits, child))
                        || (may_have_name && has_name(record.label().0))
                    {
                        bits.resize(record.number as usize / 64 + 1, 0);
                        bits[record.number as usize / 64] |= 1 << (record.number % 64);
                    }
                }
            }
            Ok(true)
        })?;
        let mut blobs = HashSet::new();
        self.all::<(), ()>("SELECT root, blob FROM _sources WHERE repo_id = ?1 AND language <> ''", [repo], |row| {
            if holds(&bits, row.get(0)?) {
                blobs.insert(row.get(1)?);
            }
            Ok(())
        })?;
        Ok(blobs)
    }
}
