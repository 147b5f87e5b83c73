//! Where the members of one owner are used. A renamed member is used where the old one was.

use hashbrown::HashMap;
use treering_dag::Role;
use xxhash_rust::xxh3::xxh3_64;

use super::member_traits::Side;

/// For each of some names, the sorted hashes of its uses' surroundings.
pub(super) struct Uses<'d>(HashMap<&'d [u8], Vec<u64>>);

impl<'d> Uses<'d> {
    /// The uses of the members `wanted` in the members `users`. A user is known by its name only if `is_kept` passes that.
    pub(super) fn of<S>(
        side: &Side<'_, '_, 'd, S>,
        wanted: &[usize],
        users: impl Iterator<Item = usize>,
        is_kept: impl Fn(&[u8]) -> bool,
    ) -> Self {
        let mut uses: HashMap<_, Vec<u64>> = wanted.iter().map(|&index| (side.name(index), Vec::new())).collect();
        for user in users {
            let (root, name) = (side.outline.node(user), side.name(user));
            let mut stack = vec![(root, if is_kept(name) { xxh3_64(name) } else { 0 })];
            let member = stack[0].1;
            while let Some((outer, around)) = stack.pop() {
                for (at, child) in outer.children().enumerate() {
                    let here = outer.info().hash.wrapping_add(u64::from(at == 0));
                    if child.size() > 1 {
                        stack.push((child, member ^ outer.info().hash.rotate_left(17)));
                    } else if child.role() == Role::Name
                        && child.raw_label() != name
                        && let Some(known) = uses.get_mut(child.raw_label())
                    {
                        known.push(around ^ here);
                    }
                }
            }
        }
        for known in uses.values_mut() {
            known.sort_unstable();
        }
        Self(uses)
    }

    pub(super) fn of_name(&self, name: &[u8]) -> &[u64] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }
}
