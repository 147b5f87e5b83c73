//! The part of a commit's script that lies in one piece of code.

use serde::Serialize;
use treering_diff::{Matcher, Op};

use crate::{Slice, Texts};
use treering_db::{Database, Result};

/// A file's id, and a range of its bytes.
type Place = (i64, u32, u32);

struct StoredEdit {
    op: Op,
    kind: String,
    sides: [Option<Place>; 2],
    labels: [Option<String>; 2],
}

/// One commit's edits, which many rows in a row ask for.
struct CommitEdits {
    commit: (String, String),
    /// Each file's id and its two blobs.
    files: Vec<(i64, Option<String>, Option<String>)>,
    edits: Vec<StoredEdit>,
    /// For each side, the places and indexes of the edits that have it, in order.
    by_place: [Vec<(Place, usize)>; 2],
}

#[derive(Serialize)]
struct Entry<'a> {
    op: Op,
    kind: &'a str,
    old: Option<[u32; 2]>,
    new: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    old_label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_label: Option<&'a str>,
}

/// Gives the parts of scripts, and keeps the last commit's edits.
#[derive(Default)]
pub(super) struct ScriptSlicer(Option<CommitEdits>);

impl ScriptSlicer {
    fn load_edits(db: &Database, repo: &str, sha: &str) -> Result<CommitEdits> {
        let commit = "(SELECT c.id FROM _commits c JOIN _repos r ON r.id = c.repo_id WHERE c.sha = ?2 AND r.name = ?1)";
        let files = db.all(
            &format!("SELECT id, old_blob, new_blob FROM _files WHERE commit_id = {commit} ORDER BY id"),
            (repo, sha),
            |row| row.try_into(),
        )?;
        let sql = format!(
            "SELECT op, k.name, old_file, old_start, old_end, new_file, new_start, new_end, old_label, new_label
             FROM (SELECT * FROM _diffs d JOIN _matchers m ON m.id = d.matcher_id WHERE commit_id = {commit} ORDER BY name <> ?3, name LIMIT 1)
             JOIN _edits e ON e.id >= first_edit AND e.id < end_edit JOIN _kinds k ON k.id = e.kind_id ORDER BY e.id"
        );
        let edits: Vec<_> = db.all(&sql, (repo, sha, Matcher::default().name()), |row| {
            let side = |at| {
                row.get::<_, Option<i64>>(at)?.map(|file| Ok((file, row.get(at + 1)?, row.get(at + 2)?))).transpose()
            };
            let sides: [rusqlite::Result<_>; 2] = [side(2), side(5)];
            let [old, new] = sides;
            let op = Op::ALL[usize::from(row.get::<_, u8>(0)?) % Op::ALL.len()];
            Ok(StoredEdit { op, kind: row.get(1)?, sides: [old?, new?], labels: [row.get(8)?, row.get(9)?] })
        })?;
        let by_place = [0, 1].map(|side| {
            let mut places: Vec<_> = edits
                .iter()
                .enumerate()
                .filter_map(|(at, edit): (_, &StoredEdit)| Some((edit.sides[side]?, at)))
                .collect();
            places.sort_unstable();
            places
        });
        Ok(CommitEdits { commit: (repo.into(), sha.into()), files, edits, by_place })
    }

    /// The stored edits inside an old and a new slice, as JSON with ranges in characters from each
    /// slice's start. Code that moved in from elsewhere is an insert, and code that moved out a delete.
    pub(super) fn edit_script(
        &mut self,
        texts: &mut Texts,
        repo: &str,
        sha: &str,
        slices: &[Slice; 2],
    ) -> Result<Option<String>> {
        let counters = [texts.character_counter(&slices[0])?, texts.character_counter(&slices[1])?];
        let stored = match self.0.take().filter(|stored| stored.commit.0 == repo && stored.commit.1 == sha) {
            Some(stored) => stored,
            None => Self::load_edits(&texts.db, repo, sha)?,
        };
        let stored = &*self.0.insert(stored);
        let has = |side: usize, (_, old, new): &(i64, Option<String>, Option<String>)| {
            [old, new][side].as_ref() == Some(&slices[side].blob)
        };
        let own = stored.files.iter().find(|file| has(0, file) && has(1, file));
        let files =
            [0, 1].map(|side| own.or_else(|| stored.files.iter().find(|file| has(side, file))).map(|file| file.0));
        let [Some(old_file), Some(new_file)] = files else { return Ok(None) };
        let is_inside = |side: usize, (file, start, end): Place| {
            file == [old_file, new_file][side]
                && slices[side].start <= start.into()
                && i64::from(end) <= slices[side].end
        };
        let mut found = Vec::new();
        for (side, file) in [old_file, new_file].into_iter().enumerate() {
            let places = &stored.by_place[side];
            let from = places.partition_point(|(place, _)| (place.0, i64::from(place.1)) < (file, slices[side].start));
            let near = places[from..]
                .iter()
                .take_while(|(place, _)| place.0 == file && i64::from(place.1) <= slices[side].end);
            found.extend(near.filter(|(place, _)| is_inside(side, *place)).map(|entry| entry.1));
        }
        found.sort_unstable();
        found.dedup();
        let is_whole = |side: usize, place: Place| {
            (i64::from(place.1), i64::from(place.2)) == (slices[side].start, slices[side].end)
        };
        let entries = found.into_iter().map(|at| &stored.edits[at]).filter_map(|edit| {
            let sides = [0, 1].map(|side| edit.sides[side].filter(|&place| is_inside(side, place)));
            let op = match (edit.op, sides) {
                // The slice's own move is no edit inside it, and an update inside what came or went is none either.
                (Op::Move, [Some(old), _]) if is_whole(0, old) => return None,
                (Op::Update, [None, _] | [_, None]) => return None,
                (_, [None, _]) => Op::Insert,
                (_, [_, None]) => Op::Delete,
                (op, _) => op,
            };
            let [old, new] = [0, 1].map(|side| sides[side].map(|(_, start, end)| [start, end].map(&counters[side])));
            let [old_label, new_label] = [0, 1].map(|side| edit.labels[side].as_deref().filter(|_| op == Op::Update));
            Some(Entry { op, kind: &edit.kind, old, new, old_label, new_label })
        });
        Ok(serde_json::to_string(&entries.collect::<Vec<_>>()).ok())
    }
}
