//! Which of the methods that only one side has a declaration calls, by itself or through others of them.

use std::cell::OnceCell;

use hashbrown::HashMap;
use treering_code::{Callees, Code, Site};
use treering_dag::Node;

use super::heads::is_function;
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

/// How a call is led to its method.
#[derive(Clone, Copy)]
pub(super) enum Binding<'l> {
    /// To all that have its name. That is quick, and finds what the other finds.
    ByName,
    /// By the resolver where that decides on one of these methods, and else by nearness.
    Resolved(&'l [usize]),
}

pub(super) struct Reach<'s, 'a, 'd, S, T> {
    side: &'s Side<'a, 'd, S, T>,
    lone: Callees<'a, 'a, 'd, S>,
    /// The sites in each of those, once they were needed.
    onward: HashMap<usize, OnceCell<Vec<Site<'d>>>>,
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Reach<'s, 'a, 'd, S, T> {
    pub(super) fn new(side: &'s Side<'a, 'd, S, T>) -> Self {
        let lone = Callees::new(
            side.outline,
            side.lone.iter().copied().filter(|&at| side.is_named(at)),
            side.has_changed.clone(),
        );
        Self { side, onward: lone.all().map(|at| (at, OnceCell::new())).collect(), lone }
    }

    /// The lone methods.
    pub(super) fn all(&self) -> impl Iterator<Item = usize> {
        self.lone.all()
    }

    /// The sites in a declaration, without those in the methods that it declares.
    fn sites(&self, owner: usize) -> Vec<Site<'d>> {
        let (side, mut sites) = (self.side, self.lone.sites(self.side.code(owner)));
        let is_apart = |&at: &usize| !side.outline.all[at].is_local && side.is_named(at) && is_function(side.role(at));
        let inner = Vec::from_iter(side.outline.inside(owner).filter(is_apart).map(|at| side.code(at)));
        sites.retain(|site| inner.iter().all(|method| !method.holds(site.place)));
        sites
    }

    /// Each site with each method that it may go to.
    fn calls(&self, sites: &[Site<'d>], binding: Binding<'_>) -> Vec<(Site<'d>, usize)> {
        let targets = |site| match binding {
            Binding::ByName => self.lone.namesakes(site).collect(),
            Binding::Resolved(wanted) if self.lone.namesakes(site).any(|at| wanted.contains(&at)) => self.lone.of(site),
            Binding::Resolved(_) => self.lone.likely(site),
        };
        sites.iter().flat_map(|&site| targets(site).into_iter().map(move |callee| (site, callee))).collect()
    }

    /// The lone methods that `caller` leads to, the nearest first. `former` is what it is on the other side.
    pub(super) fn from(&self, caller: usize, former: Node<'d>, binding: Binding<'_>) -> Vec<Reached> {
        let made = self.sites(caller);
        if made.is_empty() {
            return Vec::new();
        }
        let earlier = self.lone.sites(Code::root(former));
        let count = |all: &[Site<'_>], site: Site<'_>| {
            all.iter().filter(|own| (own.name, own.count) == (site.name, site.count)).count()
        };
        let mut reached: Vec<Reached> = Vec::new();
        let add = |reached: &mut Vec<Reached>, one: Reached| match reached
            .iter()
            .position(|known| known.callee == one.callee)
        {
            Some(at) => reached[at].is_new |= one.is_new && one.is_direct,
            None if reached.len() < CALLEES => reached.push(one),
            None => {}
        };
        for (call, callee) in self.calls(&made, binding) {
            add(&mut reached, Reached { callee, is_new: count(&made, call) > count(&earlier, call), is_direct: true });
        }
        for at in 0..CALLEES {
            let Some(&Reached { callee: outer, is_new, .. }) = reached.get(at) else { break };
            let onward = self.onward[&outer].get_or_init(|| self.sites(outer));
            for (call, callee) in self.calls(onward, binding) {
                add(&mut reached, Reached { callee, is_new: is_new && count(&earlier, call) == 0, is_direct: false });
            }
        }
        reached
    }
}
