//! Which of the methods that only one side has a declaration calls, by itself or through others of them.

use std::cell::OnceCell;

use hashbrown::HashMap;
use treering_code::{Callees, Code, Site};
use treering_dag::Node;

use super::side::Side;

/// The most new methods that are looked into for one caller.
const CALLEES: usize = 64;

/// A lone method that a caller leads to.
pub(super) struct Reached {
    pub callee: usize,
    /// Whether the caller did not make that call before.
    pub is_new: bool,
    /// Whether the caller calls it itself.
    pub is_direct: bool,
}

/// Sites, each with a method that it may go to.
type Calls<'d> = Vec<(Site<'d>, usize)>;

pub(super) struct Reach<'s, 'a, 'd, S, T> {
    side: &'s Side<'a, 'd, S, T>,
    lone: Callees<'a, 'a, 'd, S>,
    /// What each of those calls, once that was needed.
    onward: HashMap<usize, OnceCell<Calls<'d>>>,
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Reach<'s, 'a, 'd, S, T> {
    pub(super) fn new(side: &'s Side<'a, 'd, S, T>) -> Self {
        let lone = Callees::new(side.outline, side.lone.iter().copied().filter(|&at| side.is_named(at)));
        Self { side, onward: lone.all().map(|at| (at, OnceCell::new())).collect(), lone }
    }

    /// The lone methods.
    pub(super) fn all(&self) -> impl Iterator<Item = usize> {
        self.lone.all()
    }

    fn calls(&self, sites: &[Site<'d>]) -> Calls<'d> {
        sites.iter().flat_map(|&site| self.lone.of(site).into_iter().map(move |callee| (site, callee))).collect()
    }

    /// The lone methods that `caller` leads to, the nearest first. `former` is what it is on the other side.
    pub(super) fn from(&self, caller: usize, former: Node<'d>) -> Vec<Reached> {
        let made = self.lone.sites(self.side.code(caller));
        if made.is_empty() {
            return Vec::new();
        }
        let earlier = self.lone.sites(Code::root(former));
        let count = |all: &[Site<'_>], site: Site<'_>| {
            all.iter().filter(|own| (own.name, own.count) == (site.name, site.count)).count()
        };
        let mut reached: Vec<Reached> = Vec::new();
        let add = |reached: &mut Vec<Reached>, one: Reached| {
            if reached.len() < CALLEES && reached.iter().all(|known| known.callee != one.callee) {
                reached.push(one);
            }
        };
        for (call, callee) in self.calls(&made) {
            add(&mut reached, Reached { callee, is_new: count(&made, call) > count(&earlier, call), is_direct: true });
        }
        for at in 0..CALLEES {
            let Some(&Reached { callee: outer, is_new, .. }) = reached.get(at) else { break };
            let onward = || self.calls(&self.lone.sites(self.side.code(outer)));
            for &(call, callee) in self.onward[&outer].get_or_init(onward) {
                add(&mut reached, Reached { callee, is_new: is_new && count(&earlier, call) == 0, is_direct: false });
            }
        }
        reached
    }
}
