//! The later rounds, which read only the edges into the smaller pieces of the blocks that split.

use std::ops::Range;

use twiglab_model::storage::Lists;

use super::Rounds;
use super::partition::Partition;
use super::sweep::{Neighbours, Sweep};

/// How many splitters are read ahead together, and how many nodes of each.
pub(super) const BATCH: usize = 64;

/// How many edges of one kind a node, the watcher, has with one block of the round before.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    watcher: u32,
    kind: u32,
    edges: u32,
    /// While a splitter is at work: how many of the edges end in it, and then the tally that they
    /// move to.
    scratch: u32,
}

pub(super) struct Refiner {
    pub(super) partition: Partition,
    tallies: Vec<Tally>,
    /// For each node, the tally in which each of its edges is counted.
    counted_in: Lists<u32>,
    /// For each kind, the watchers of the splitter, and whether all their edges end in it.
    watchers: Vec<Vec<(u32, bool)>>,
    kinds_met: Vec<usize>,
    tallies_met: Vec<u32>,
}

impl Refiner {
    /// Takes over from the sweeps. `before` is each node's block ahead of the last of them.
    pub(super) fn new(mut neighbours: Neighbours, before: &[u32], last: Sweep) -> Self {
        let (mut tallies, mut kinds) = (Vec::with_capacity(neighbours.edge_count), 0);
        let mut counted = Vec::with_capacity(neighbours.edge_count);
        let group = |&(kind, other): &(u32, u32)| (kind, before[other as usize]);
        for watcher in 0..before.len() {
            let edges = neighbours.of.edit(watcher);
            edges.sort_unstable_by_key(group);
            for edges in edges.chunk_by(|a, b| group(a) == group(b)) {
                counted.extend(edges.iter().map(|&(_, other)| (other, tallies.len() as u32)));
                let (watcher, kind, edges) = (watcher as u32, edges[0].0, edges.len() as u32);
                tallies.push(Tally { watcher, kind, edges, scratch: 0 });
                kinds = kinds.max(kind as usize + 1);
            }
        }
        drop(neighbours);
        let counted = counted.iter().map(|&(node, tally)| (node as usize, tally));
        Self {
            partition: Partition::after(last),
            tallies,
            counted_in: Lists::group(before.len(), counted),
            watchers: vec![Vec::new(); kinds],
            kinds_met: Vec::new(),
            tallies_met: Vec::new(),
        }
    }

    /// Fetches into the cache what some splitters will need. Most have a node or two, and each would
    /// wait for one miss after another, where these loops wait for a whole batch at once.
    pub(super) fn read_ahead(&self, splitters: &[Range<usize>]) {
        let mut nodes: Vec<u32> = Vec::new();
        for splitter in splitters {
            nodes.extend(self.partition.nodes(splitter.clone()).iter().take(BATCH));
        }
        let edges =
            Vec::from_iter(nodes.iter().map(|&node| self.counted_in.get(node as usize).read()));
        let tallies = Vec::from_iter(edges.iter().filter_map(|edges| edges.first().copied()));
        let watchers = tallies.iter().map(|&tally| self.tallies[tally as usize].watcher);
        self.partition.read_ahead(&Vec::from_iter(watchers));
    }

    /// Splits every block three ways for each kind of edge: the nodes with no edge in the splitter,
    /// with some, and with all that they had in its old block. Returns the steps that it took.
    pub(super) fn split_by(
        &mut self,
        splitter: Range<usize>,
        round: u32,
        rounds: &Rounds,
    ) -> usize {
        let steps = splitter.len() + self.count_edges_in(splitter, round, rounds);
        for kind in self.kinds_met.drain(..) {
            let watchers = &mut self.watchers[kind];
            self.partition.split_off(watchers.iter().map(|&(watcher, _)| watcher));
            if watchers.iter().any(|&(_, has_all)| !has_all) {
                let with_all = watchers.iter().filter(|&&(_, has_all)| has_all);
                self.partition.split_off(with_all.map(|&(watcher, _)| watcher));
            }
            watchers.clear();
        }
        steps
    }

    /// Gives the edges that end in the splitter tallies of their own, and lists their watchers.
    fn count_edges_in(&mut self, splitter: Range<usize>, round: u32, rounds: &Rounds) -> usize {
        let Self { partition, tallies, counted_in, watchers, kinds_met, tallies_met, .. } = self;
        let nodes = partition.nodes(splitter);
        for &id in nodes.iter().flat_map(|&node| counted_in.get(node as usize).read()) {
            let tally = &mut tallies[id as usize];
            if tally.scratch == 0 {
                tallies_met.push(id);
            }
            tally.scratch += 1;
        }
        let known = tallies.len();
        for &id in tallies_met.iter() {
            let Tally { watcher, kind, edges, scratch: inside } = tallies[id as usize];
            if rounds.includes(watcher, round) {
                if watchers[kind as usize].is_empty() {
                    kinds_met.push(kind as usize);
                }
                watchers[kind as usize].push((watcher, inside == edges));
            }
            tallies[id as usize].scratch = 0;
            if inside < edges {
                tallies[id as usize].edges -= inside;
                tallies[id as usize].scratch = tallies.len() as u32;
                tallies.push(Tally { watcher, kind, edges: inside, scratch: 0 });
            }
        }
        if tallies.len() > known {
            for id in nodes.iter().map(|&node| node as usize) {
                for tally in counted_in.edit(id) {
                    match tallies[*tally as usize].scratch {
                        0 => {}
                        moved => *tally = moved,
                    }
                }
            }
            tallies_met.iter().for_each(|&id| tallies[id as usize].scratch = 0);
        }
        tallies_met.drain(..).len()
    }
}
