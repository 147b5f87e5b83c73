//! Where nodes were before a commit, by its stored script. That spares matching each version again.
//!
//! Below a pair, the children that no edit takes or brings correspond in order. Only the nodes on the way to those that are asked
//! about are opened, and none in a pair that no edit touches.

use std::ops::Range;

use treering_code::Code;
use treering_dag::Node;
use treering_db::{Database, Result};
use treering_diff::Op;

use super::sameness::in_parentheses;

/// The row of a changed file, and a post-order index in one of its sides.
type Spot = (i64, u32);

/// The default matcher's script for one commit, by the nodes that it touches. Each list is sorted.
#[derive(Default)]
pub(super) struct Script {
    /// The new nodes that arrive at their parent, each with where it was if it moved.
    arrivals: Vec<(Spot, Option<Spot>)>,
    /// The old nodes that leave theirs.
    departures: Vec<Spot>,
    /// The pairs that the script does not use, by their new nodes.
    copies: Vec<(Spot, Spot)>,
}

/// An old node, with the row of its file.
pub(super) type Former<'d> = (i64, Code<'d>);

/// The part of a sorted list that lies in some places of a file.
fn within<T>(all: &[T], spot: impl Fn(&T) -> Spot, file: i64, places: Range<u32>) -> &[T] {
    let [start, end] = [places.start, places.end].map(|place| all.partition_point(|own| spot(own) < (file, place)));
    &all[start..end]
}

impl Script {
    /// That of the diff with this row.
    pub(super) fn load(db: &Database, diff: i64) -> Result<Self> {
        let mut script = Self::default();
        let sql = "SELECT op, old_file, old_node, new_file, new_node FROM _diffs d
                   CROSS JOIN _edits e ON e.id >= d.first_edit AND e.id < d.end_edit WHERE d.id = ?1 AND op <> ?2";
        db.all::<(), ()>(sql, (diff, Op::Update as u8), |row| {
            let spot = |at| Ok::<_, rusqlite::Error>(row.get::<_, Option<i64>>(at)?.zip(row.get(at + 1)?));
            let (old, new) = (spot(1)?, spot(3)?);
            script.departures.extend(old);
            script.arrivals.extend(new.map(|new| (new, old)));
            Ok(())
        })?;
        let sql = "SELECT new_file, new_node, old_file, old_node FROM _extra_mappings WHERE diff_id = ?1 ORDER BY seq";
        script.copies = db.all(sql, [diff], |row| Ok(((row.get(0)?, row.get(1)?), (row.get(2)?, row.get(3)?))))?;
        script.arrivals.sort_unstable();
        script.departures.sort_unstable();
        script.copies.sort_by_key(|own| own.0);
        Ok(script)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.arrivals[..])
            + size_of_val(&self.departures[..])
            + size_of_val(&self.copies[..])
    }

    /// Tells `found` what each of some new nodes of a file was, unless it is new: its index in `wanted`, which is sorted by place,
    /// and that it is identical or else the two nodes. `old_root` gives the old tree of a file. False if the script does not fit.
    pub(super) fn origins<'d>(
        &self,
        (file, root): (i64, Node<'d>),
        wanted: &[(usize, u32)],
        mut old_root: impl FnMut(i64) -> Result<Option<Node<'d>>>,
        mut found: impl FnMut(usize, Spot, Option<[Node<'d>; 2]>),
    ) -> Result<bool> {
        let (root, first) = (Code::root(root), old_root(file)?.map(|root| (file, Code::root(root))));
        let mut at = |(file, place): Spot| {
            let own = old_root(file)?.and_then(|root| Code::root(root).down_to(place).last());
            Ok::<_, treering_db::DbError>(own.filter(|own| own.place == place).map(|own| (file, own)))
        };
        let arrivals = |places: Range<u32>| within(&self.arrivals, |own| own.0, file, places);
        let among = |code: Code<'_>| {
            let [start, end] = [code.first(), code.place + 1].map(|place| wanted.partition_point(|own| own.1 < place));
            start..end
        };
        let start = match arrivals(root.place..root.place + 1) {
            [(_, from)] => from.map(&mut at).transpose()?.flatten(),
            _ => first,
        };
        // A new node, what it was, and an outer one in parentheses that waits for the same answer.
        type Outer<'d> = Option<(usize, Node<'d>)>;
        let mut pending: Vec<(Code<'d>, Option<Former<'d>>, Outer<'d>)> = vec![(root, start, None)];
        let mut unpaired = Vec::new();
        while let Some((new, old, outer)) = pending.pop() {
            let (range, inner) = (among(new), arrivals(new.first()..new.place));
            let gone =
                old.map_or(&[][..], |(file, old)| within(&self.departures, |own| *own, file, old.first()..old.place));
            let own = Some(range.end.wrapping_sub(1)).filter(|&last| !range.is_empty() && wanted[last].1 == new.place);
            let asking = own.map(|index| (index, new.node)).into_iter().chain(outer);
            let mut waiting = None;
            match old {
                Some((file, old)) if old.syntax() == new.syntax() && inner.is_empty() && gone.is_empty() => {
                    range.for_each(|index| found(index, (file, old.place - (new.place - wanted[index].1)), None));
                    outer.into_iter().for_each(|(index, node)| found(index, (file, old.place), Some([old.node, node])));
                    continue;
                }
                Some((file, old)) => {
                    asking.for_each(|(index, node)| found(index, (file, old.place), Some([old.node, node])))
                }
                // A subtree that is inserted whole has one edit.
                None if inner.is_empty() => {
                    unpaired.extend(range);
                    continue;
                }
                None => {
                    unpaired.extend(own);
                    waiting = asking.last().zip(in_parentheses(new.node));
                }
            }
            let mut kept = old.into_iter().flat_map(|(file, old)| old.inside().map(move |child| (file, child)));
            for child in new.inside() {
                let former = match inner.binary_search_by_key(&(file, child.place), |own| own.0) {
                    Ok(index) => Err(inner[index].1),
                    Err(_) => Ok(kept.find(|(file, own)| gone.binary_search(&(*file, own.place)).is_err())),
                };
                let outer = waiting.filter(|(_, inner)| inner.id() == child.id()).map(|own| own.0);
                let former = match former {
                    Ok(None) => return Ok(false),
                    _ if outer.is_none() && among(child).is_empty() => continue,
                    Ok(former) => former,
                    Err(from) => from.map(&mut at).transpose()?.flatten(),
                };
                pending.push((child, former, outer));
            }
        }
        for &((_, place), from) in within(&self.copies, |own| own.0, file, 0..root.place + 1) {
            if unpaired.is_empty() {
                break;
            }
            let Some(new) = root.down_to(place).last().filter(|new| !among(*new).is_empty()) else { continue };
            let Some((file, old)) = at(from)? else { continue };
            let is_copy = |&index: &usize| {
                wanted[index].1 == place || (old.syntax() == new.syntax() && new.holds(wanted[index].1))
            };
            for index in unpaired.extract_if(.., |index| is_copy(index)) {
                let pair = (old.syntax() != new.syntax()).then_some([old.node, new.node]);
                found(index, (file, old.place - (place - wanted[index].1)), pair);
            }
        }
        Ok(true)
    }
}
