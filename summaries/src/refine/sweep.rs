//! The first rounds, in which nearly every block splits. One sweep along the nodes then does less
//! than splitters would, and reads memory in order.

use rustc_hash::FxHashMap;

use twiglab_model::storage::Lists;

use super::{Direction, EdgeList, Rounds};
use crate::summary::SummaryEdge;

/// The edges that tell each node apart.
pub(super) struct Neighbours {
    /// Each edge's *kind* and its other end. A kind is twice the label, plus one if the edge leaves.
    pub(super) of: Lists<(u32, u32)>,
    pub(super) edge_count: usize,
}

impl Neighbours {
    pub(super) fn new(graph: &EdgeList, direction: Direction) -> Self {
        let directions = if direction == Direction::Both { 2 } else { 1 };
        let ends = |&SummaryEdge { from, label, to }: &SummaryEdge| {
            let kind = 2 * label.get();
            [(to.index(), (kind, from.0)), (from.index(), (kind + 1, to.0))]
                .into_iter()
                .take(directions)
        };
        let of = Lists::group(graph.id_bound, graph.edges.iter().flat_map(ends));
        Self { of, edge_count: directions * graph.edges.len() }
    }
}

/// The blocks after a round. The first piece of an old block keeps its number.
pub(super) struct Sweep {
    pub(super) block_of: Vec<u32>,
    /// For each block, the old block that it is a piece of.
    pub(super) origins: Vec<u32>,
    pub(super) old_blocks: usize,
}

impl Sweep {
    /// All nodes in one block.
    pub(super) fn whole(node_count: usize) -> Self {
        Self { block_of: vec![0; node_count], origins: vec![0], old_blocks: 1 }
    }

    pub(super) fn split_nothing(&self) -> bool {
        self.origins.len() == self.old_blocks
    }

    /// Whether a round is a sweep. The first two are, as they deal in labels, and so are a few more
    /// while the blocks are large.
    pub(super) fn is_worth_another(&self, round: u32) -> bool {
        round < 2 || round < 8 && self.origins.len() * 256 < self.block_of.len()
    }

    /// Groups the nodes by their *signatures*: their block, and the kinds and blocks of their edges.
    pub(super) fn next(&self, neighbours: &Neighbours, round: u32, rounds: &Rounds) -> Self {
        let old_blocks = self.origins.len();
        let mut origins = Vec::from_iter(0..old_blocks as u32);
        let mut is_taken = vec![false; old_blocks];
        let mut blocks: FxHashMap<Box<[u64]>, u32> = FxHashMap::default();
        let mut signature = Vec::new();
        let classify = |(node, &old): (u32, &u32)| {
            signature.clear();
            for &(kind, other) in neighbours.of.get(node as usize).read() {
                // Outgoing labels count from round 1 on.
                if rounds.includes(node, round) && (round > 0 || kind % 2 == 0) {
                    signature
                        .push(u64::from(kind) << 32 | u64::from(self.block_of[other as usize]));
                }
            }
            signature.sort_unstable();
            signature.dedup();
            signature.push(old.into());
            blocks.get(&signature[..]).copied().unwrap_or_else(|| {
                let is_first = !std::mem::replace(&mut is_taken[old as usize], true);
                let block = if is_first { old } else { origins.len() as u32 };
                origins.extend((!is_first).then_some(old));
                blocks.insert(signature[..].into(), block);
                block
            })
        };
        let block_of = (0..).zip(&self.block_of).map(classify).collect();
        Self { block_of, origins, old_blocks }
    }
}
