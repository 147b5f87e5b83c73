//! Chooses for each pair of subtrees the path that leads to the fewest subproblems.

use super::tree::{Path, Tree};

/// The most cells in a table, of 4 bytes each.
pub(super) const MAX_CELLS: usize = 1 << 24;

pub(super) struct Strategy {
    width: usize,
    /// For each pair, three times the index of the tree that has the path, plus the path's.
    choices: Vec<u8>,
    /// The subproblems in all.
    pub work: usize,
}

/// For each subtree and each path in the other tree, the subforests that one node of that path meets.
fn forests(tree: &Tree) -> Vec<[f32; 3]> {
    let mut all: Vec<[f32; 3]> = Vec::new();
    for (id, &size) in tree.sizes.iter().enumerate() {
        let edge = |path: Path| {
            let below = |&child: &usize| {
                all[child][path as usize] - if tree.continues(child, path) { tree.sizes[child] as f32 } else { 0.0 }
            };
            size as f32 + tree.children[id].iter().map(below).sum::<f32>()
        };
        let full = (size + 1) * (size + 1);
        let costs = [edge(Path::Left), edge(Path::Right), if full > MAX_CELLS { f32::INFINITY } else { full as f32 }];
        all.push(costs);
    }
    all
}

impl Strategy {
    pub(super) fn new([f, g]: &[Tree; 2]) -> Self {
        let (width, of_f, of_g) = (g.sizes.len(), forests(f), forests(g));
        let (mut choices, mut cost) = (Vec::with_capacity(f.sizes.len() * width), 0.0);
        // For each path, the cost of the subtrees that hang off it. A row lives from a node's first child to the node.
        let mut off_f: Vec<Vec<[f32; 3]>> = vec![Vec::new(); f.sizes.len()];
        for v in 0..f.sizes.len() {
            let (mut own, mut off_g) = (std::mem::take(&mut off_f[v]), vec![[0.0; 3]; width]);
            own.resize(width, [0.0; 3]);
            let above = &mut off_f[f.parents[v]];
            above.resize(width, [0.0; 3]);
            let continues = Path::ALL.map(|path| f.continues(v, path));
            for w in 0..width {
                let in_f = (0..3).map(|path| f.sizes[v] as f32 * of_g[w][path] + own[w][path]);
                let in_g = (0..3).map(|path| g.sizes[w] as f32 * of_f[v][path] + off_g[w][path]);
                let best = in_f.chain(in_g).zip(0..).min_by(|x, y| x.0.total_cmp(&y.0)).unwrap_or_default();
                cost = best.0;
                choices.push(best.1);
                for (at, path) in Path::ALL.into_iter().enumerate() {
                    above[w][at] += if continues[at] { own[w][at] } else { cost };
                    off_g[g.parents[w]][at] += if g.continues(w, path) { off_g[w][at] } else { cost };
                }
            }
        }
        Self { width, choices, work: cost as usize }
    }

    /// The index of the tree that has the path, and the path.
    pub(super) fn path(&self, v: usize, w: usize) -> (usize, Path) {
        let choice = usize::from(self.choices[v * self.width + w]);
        (choice / 3, Path::ALL[choice % 3])
    }
}
