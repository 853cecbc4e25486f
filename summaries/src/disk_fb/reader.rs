//! Taking a query's steps on the F&B index in the file.

use std::cell::RefCell;
use std::ops::Range;

use twiglab_model::document::NameTest;
use twiglab_model::twig::Twig;
use twiglab_model::{Axis, Document, MethodError, NodeId, View, Work};

use super::layout::{Layout, Record};
use crate::paging::Pool;
use crate::summary::{Candidates, Summary, SummaryId, SummarySet, SummaryTree, match_output};

type Result<T> = std::result::Result<T, MethodError>;

/// One query's use of the file.
pub(super) struct Reader<'l> {
    layout: &'l Layout,
    pool: RefCell<Pool<'l>>,
}

impl<'l> Reader<'l> {
    pub(super) fn new(layout: &'l Layout) -> Self {
        Self { layout, pool: RefCell::new(layout.file.pool()) }
    }

    pub(super) fn matches(&self, twig: &Twig<'_>, work: &mut Work) -> Result<Vec<NodeId>> {
        let extents = match twig.is_path() {
            true => {
                let chunks = match_output(&self.layout.one_index, twig, work)?;
                runs(chunks.iter().map(|chunk| self.layout.extents_of(chunk)))
            }
            false => self.extents_of(&match_output(self, twig, work)?, work)?,
        };
        let mut candidates = Candidates::default();
        for places in extents {
            self.read_extents(places, candidates.list(true), work)?;
        }
        candidates.refine(twig, work)
    }

    /// Where the extents of some nodes lie.
    fn extents_of(&self, nodes: &SummarySet, work: &mut Work) -> Result<Vec<Range<usize>>> {
        let mut extents = Vec::new();
        for run in runs(nodes.iter().map(alone)) {
            let mut ends = Vec::new();
            let bounds = [run.start.saturating_sub(1), run.end - 1].map(|place| place..place + 1);
            self.read(bounds, work, |_, record| ends.push(record.extent_end))?;
            extents.push(if run.start == 0 { 0 } else { ends[0] }..ends[1]);
        }
        Ok(extents)
    }

    fn read_extents(
        &self,
        places: Range<usize>,
        nodes: &mut Vec<NodeId>,
        work: &mut Work,
    ) -> Result<()> {
        let pool = &mut self.pool.borrow_mut();
        self.layout.extents.read(pool, places, work, |_, [node]| nodes.push(NodeId::new(node)))
    }

    fn read(
        &self,
        places: impl IntoIterator<Item = Range<usize>>,
        work: &mut Work,
        mut visit: impl FnMut(SummaryId, Record),
    ) -> Result<()> {
        let pool = &mut self.pool.borrow_mut();
        for run in runs(places) {
            let visit = |place, words: [u32; 4]| visit(SummaryId::new(place), words.into());
            self.layout.nodes.read(pool, run, work, visit)?;
        }
        work.tick(self.id_bound())
    }

    /// Those of the nodes at some places whose records pass a test.
    fn filter(
        &self,
        places: impl Iterator<Item = Range<usize>>,
        work: &mut Work,
        passes: impl Fn(Record) -> bool,
    ) -> Result<SummarySet> {
        let mut found = SummarySet::of(self.id_bound(), []);
        self.read(places, work, |node, record| _ = passes(record) && found.insert(node))?;
        Ok(found)
    }

    /// The whole index, read back.
    pub(super) fn view(&self, document: &Document, limit: usize) -> Result<View> {
        let (layout, work) = (self.layout, &mut Work::unlimited());
        let (mut records, mut members) = (Vec::new(), Vec::new());
        self.read(std::iter::once(0..self.id_bound()), work, |_, record| records.push(record))?;
        self.read_extents(0..records[records.len() - 1].extent_end, &mut members, work)?;
        let chunks: Vec<_> = layout.chunks_with((0..records.len()).map(SummaryId::new)).collect();
        let names = chunks.iter().map(|&chunk| layout.one_index.name(chunk)).collect();
        let tree = SummaryTree::new(names, records.iter().map(|record| record.parent).collect());
        Ok(tree.view(document, limit, |node| {
            let start = records[..node.index()].last().map_or(0, |before| before.extent_end);
            let extent = members[start..records[node.index()].extent_end].to_vec();
            (extent, format!("chunk {}", chunks[node.index()].index()))
        }))
    }
}

impl Summary for Reader<'_> {
    fn id_bound(&self) -> usize {
        self.layout.node_count()
    }

    fn descend(
        &self,
        sources: &SummarySet,
        step: (Axis, NameTest),
        work: &mut Work,
    ) -> Result<SummarySet> {
        let layout = self.layout;
        let above = SummarySet::of(layout.one_index.id_bound(), layout.chunks_with(sources.iter()));
        let chunks = layout.one_index.descend(&above, step, work)?;
        let places = chunks.iter().map(|chunk| layout.nodes_of(chunk));
        let mut covered = SummarySet::of(self.id_bound(), []);
        // From whole chunks a step leads to whole chunks, and no page is needed.
        if above.iter().map(|chunk| layout.nodes_of(chunk).len()).sum::<usize>() == sources.len() {
            places.for_each(|chunk| covered.insert_range(chunk));
            return Ok(covered);
        }
        if step.0 == Axis::Child {
            return self.filter(places, work, |record| sources.contains(record.parent));
        }
        self.read(sources.iter().map(alone), work, |_, Record { start, end, .. }| {
            covered.insert_range(start + 1..end);
        })?;
        self.filter(places, work, |record| covered.contains(SummaryId::new(record.start)))
    }

    fn ascend(
        &self,
        sources: &SummarySet,
        (axis, _): (Axis, NameTest),
        targets: &SummarySet,
        work: &mut Work,
    ) -> Result<SummarySet> {
        let mut marked = SummarySet::of(self.id_bound(), []);
        self.read(targets.iter().map(alone), work, |_, record| match axis {
            Axis::Child => _ = marked.insert(record.parent),
            Axis::Descendant => _ = marked.insert(SummaryId::new(record.start)),
        })?;
        if axis == Axis::Child {
            marked.intersect(sources);
            return Ok(marked);
        }
        self.filter(sources.iter().map(alone), work, |r| marked.has_any(r.start + 1..r.end))
    }
}

fn alone(node: SummaryId) -> Range<usize> {
    node.index()..node.index() + 1
}

/// Ranges in order, with those that adjoin made one.
fn runs(ranges: impl IntoIterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match runs.last_mut().filter(|run| run.end == range.start) {
            Some(run) => run.end = range.end,
            None => runs.push(range),
        }
    }
    runs
}
