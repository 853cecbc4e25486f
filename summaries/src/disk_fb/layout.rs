//! Where each F&B node lies in the file.

use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;

use twiglab_model::Document;
use twiglab_model::storage::{Column, Lists, gallop};

use super::tape::Tape;
use crate::PathSummary;
use crate::paging::PagedFile;
use crate::refine::tree::{TreePartition, forward_and_backward};
use crate::summary::{Extents, SummaryId, SummaryTree};

/// An F&B node as it is stored. Its place on the tapes is its id.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub(super) parent: SummaryId,
    /// The region code: the node's number in preorder, and the first one after its descendants'.
    pub(super) start: usize,
    pub(super) end: usize,
    /// Where its extent ends on the tape of extents. It starts where the record before it ends.
    pub(super) extent_end: usize,
}

impl From<[u32; 4]> for Record {
    fn from(words: [u32; 4]) -> Self {
        let [parent, start, end, extent_end] = words.map(|word| word as usize);
        Self { parent: SummaryId::new(parent), start, end, extent_end }
    }
}

/// Where a chunk starts, which is where the one before it ends.
#[derive(Clone, Copy)]
pub(super) struct ChunkStart {
    node: u32,
    extent: u32,
}

pub(super) struct Layout {
    pub(super) file: PagedFile,
    /// The tapes of all names, one after another.
    pub(super) nodes: Tape<4>,
    pub(super) extents: Tape<1>,
    /// Numbered by name and then in preorder, which is the order of the chunks in the file.
    pub(super) one_index: SummaryTree,
    /// An entry for each chunk, and one more.
    pub(super) chunks: Column<ChunkStart>,
}

impl Layout {
    pub(super) fn write(document: &Document, pool_pages: NonZeroUsize) -> io::Result<Self> {
        let TreePartition { class_of, name, parent, size } = forward_and_backward(document);
        let (tree, members) =
            (SummaryTree::new(name, parent), Extents::new(document, class_of, &size));
        let preorder: Vec<SummaryId> = tree.preorder().collect();
        let start = places(&preorder);
        let mut end: Vec<u32> = start.iter().map(|start| start + 1).collect();
        for &class in preorder.iter().rev() {
            let parent = tree.parent(class).unwrap_or_default().index();
            end[parent] = end[parent].max(end[class.index()]);
        }

        let summary = PathSummary::build(document);
        let mut paths: Vec<SummaryId> = summary.tree.preorder().collect();
        paths.sort_by_key(|&path| summary.name(path));
        let chunk_of = places(&paths);
        let above =
            |&path: &_| SummaryId(chunk_of[summary.parent(path).unwrap_or_default().index()]);
        let names = paths.iter().map(|&path| summary.name(path)).collect();
        let one_index = SummaryTree::new(names, paths.iter().map(above).collect());

        let chunk = |class| chunk_of[summary.path_of(members.of(class)[0]).index()] as usize;
        let clustered = Lists::group(paths.len(), preorder.iter().map(|&c| (chunk(c), c)));
        let (mut order, mut chunks) = (Vec::new(), Vec::with_capacity(paths.len() + 1));
        chunks.push(ChunkStart { node: 0, extent: 0 });
        for (chunk, &path) in paths.iter().enumerate() {
            order.extend_from_slice(clustered.get(chunk).read());
            let extent = chunks[chunk].extent + summary.count(path) as u32;
            chunks.push(ChunkStart { node: order.len() as u32, extent });
        }

        let (place, mut extent_end) = (places(&order), 0);
        let records = order.iter().map(|&class| {
            extent_end += size[class.index()];
            let parent = place[tree.parent(class).unwrap_or_default().index()];
            [parent, start[class.index()], end[class.index()], extent_end]
        });
        let file = PagedFile::create(pool_pages)?;
        let nodes = Tape::write(&mut file.pool(), records)?;
        let entries = order.iter().flat_map(|&class| members.of(class)).map(|node| [node.get()]);
        let extents = Tape::write(&mut file.pool(), entries)?;
        Ok(Self { file, nodes, extents, one_index, chunks: chunks.into() })
    }

    /// The number of F&B nodes, the root included.
    pub(super) fn node_count(&self) -> usize {
        self.chunks[self.chunks.len() - 1].node as usize
    }

    /// The places of a chunk's nodes.
    pub(super) fn nodes_of(&self, chunk: SummaryId) -> Range<usize> {
        self.chunks[chunk.index()].node as usize..self.chunks[chunk.index() + 1].node as usize
    }

    /// The places of the extents of a chunk's nodes.
    pub(super) fn extents_of(&self, chunk: SummaryId) -> Range<usize> {
        self.chunks[chunk.index()].extent as usize..self.chunks[chunk.index() + 1].extent as usize
    }

    /// The chunks that some nodes lie in. Both are in the order of their ids.
    pub(super) fn chunks_with(
        &self,
        nodes: impl Iterator<Item = SummaryId>,
    ) -> impl Iterator<Item = SummaryId> {
        let (mut next, mut next_node) = (0, 0);
        nodes.map(move |node| {
            if next_node <= node.0 {
                next = gallop(next..self.chunks.len(), |chunk| self.chunks[chunk].node <= node.0);
                next_node = self.chunks[next].node;
            }
            SummaryId::new(next - 1)
        })
    }
}

/// For each id, its place in an order of them all.
fn places(order: &[SummaryId]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(id, place)| places[id.index()] = place);
    places
}
