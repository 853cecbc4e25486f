//! What ViST and PRIX share as indexes: the records, their upkeep, and the way to candidates.

use rustc_hash::FxHashSet;
use twiglab_model::storage::Run;
use twiglab_model::twig::{self, Twig};
use twiglab_model::{
    Answer, Change, Document, Family, Figure, HeapSize, Index, Method, MethodError, NodeId, Query,
    Size, Stage, Upkeep, View, Work,
};

use crate::counters::AFTER_SUBSEQUENCE;
use crate::listing::{self, Row};
use crate::orders::Plan;
use crate::pattern::{Pattern, Source};
use crate::records::{Limits, RecordId, Records, Revision};
use crate::store::Totals;
use crate::tree::{Siblings, Slot, lineage};

pub(crate) type Result<T> = std::result::Result<T, MethodError>;

/// A paper's way to write records as sequences, and to match a query's sequence on them.
pub(crate) trait Sequencing: HeapSize + Sized + 'static {
    /// What is kept of a record.
    type Tree;

    fn tree(preorder: &[Slot]) -> Self::Tree;

    /// Indexes the trees of all records, given in the order of their ids.
    fn build(
        document: &Document,
        trees: Vec<Self::Tree>,
        limits: Limits,
        work: &mut Work,
    ) -> Result<Self>;

    /// Follows a revision, and returns the B+-tree nodes written.
    fn revise(
        &mut self,
        document: &Document,
        revision: &Revision,
        added: Vec<Self::Tree>,
        work: &mut Work,
    ) -> Result<u64>;

    /// Plain subsequence matching of one pattern. `found` gets each position that a match gives to
    /// the pattern's focus, with its record's tree.
    fn subsequences(
        &self,
        twig: &Twig<'_>,
        pattern: &Pattern,
        work: &mut Work,
        found: &mut dyn FnMut(Run<'_, Slot>, u32),
    ) -> Result<()>;

    /// A pattern's sequence, as a trace prints it.
    fn spell(twig: &Twig<'_>, pattern: &Pattern) -> String;

    /// The true matches of the twig's output node, by matching every pattern of `plan`.
    fn answers(&self, twig: &Twig<'_>, plan: &Plan, work: &mut Work) -> Result<Vec<NodeId>>;

    fn totals(&self) -> Totals;

    /// The measurements that only this method has.
    fn figures(&self) -> Vec<Figure>;

    /// A record's sequences, as the paper writes them.
    fn rows<'r>(&'r self, document: &'r Document, record: RecordId) -> Vec<Row<'r>>;
}

/// The method that indexes a document's records by `S`.
pub(crate) fn method<S: Sequencing>(
    name: &str,
    description: &str,
    siblings: Siblings,
    limits: Limits,
) -> Method {
    Method::new(name, Family::Sequences, description, move |document, _, work| {
        let (mut records, roots) = Records::of(document, siblings, limits);
        let trees = records.read(document, &roots, S::tree, work)?;
        let sequences = S::build(document, trees, limits, work)?;
        work.hold(sequences.heap_bytes())?;
        Ok(SequenceIndex { records, sequences })
    })
}

struct SequenceIndex<S> {
    records: Records,
    sequences: S,
}

impl<S: Sequencing> SequenceIndex<S> {
    /// What subsequence matching gives for the twig's one sequence.
    fn candidates(&self, source: &Source<'_, '_>, work: &mut Work) -> Result<Vec<NodeId>> {
        let (twig, pattern) = (source.twig, source.whole());
        let mut nodes = Vec::new();
        self.sequences.subsequences(twig, &pattern, work, &mut |tree, at| {
            nodes.push(tree[at as usize].node);
        })?;
        twig.document().sort(&mut nodes);
        work.phase(|| format!("match {}: {} matches", S::spell(twig, &pattern), nodes.len()));
        nodes.extend(self.across_records(source, work)?);
        twig.document().sort(&mut nodes);
        work.count(AFTER_SUBSEQUENCE, nodes.len());
        Ok(nodes)
    }

    /// The candidates of a twig that branches in the trunk. The split into records is ours, so it
    /// must not cost a paper its recall.
    fn across_records(&self, source: &Source<'_, '_>, work: &mut Work) -> Result<Vec<NodeId>> {
        let twig = source.twig;
        let Some((fork, pieces)) = source.cut_at_trunk(&self.records) else {
            return Ok(Vec::new());
        };
        let forks_in_trunk = |tree: Run<'_, Slot>, at| {
            let mut above = lineage(tree, at).skip(fork.levels.start).take(fork.levels.len());
            above.any(|(_, slot)| {
                self.records.trunk_name(slot.node).is_some_and(|name| fork.test.matches(name))
            })
        };
        let mut in_all: Option<FxHashSet<NodeId>> = None;
        for piece in &pieces {
            let (has_output, mut nodes) = (piece.output(twig).is_some(), FxHashSet::default());
            self.sequences.subsequences(twig, piece, work, &mut |tree, at| {
                if !has_output || forks_in_trunk(tree, at) {
                    nodes.insert(tree[at as usize].node);
                }
            })?;
            work.phase(|| {
                format!("across records, match {}: {} matches", S::spell(twig, piece), nodes.len())
            });
            if nodes.is_empty() {
                return Ok(Vec::new());
            }
            if has_output {
                nodes.retain(|node| in_all.as_ref().is_none_or(|others| others.contains(node)));
                in_all = Some(nodes);
            }
        }
        Ok(in_all.into_iter().flatten().collect())
    }
}

impl<S: Sequencing> Index for SequenceIndex<S> {
    fn evaluate(
        &self,
        document: &Document,
        query: &Query,
        stage: Stage,
        work: &mut Work,
    ) -> Result<Answer> {
        twig::evaluate(document, query, stage, work, |twig, work| {
            let source = Source::new(twig, &self.records);
            match stage {
                Stage::Candidates => self.candidates(&source, work),
                Stage::Answers => {
                    self.sequences.answers(twig, &Plan::new(&source, &self.records, work), work)
                }
            }
        })
    }

    fn size(&self) -> Size {
        let bytes = self.records.heap_bytes() + self.sequences.heap_bytes();
        Size::in_memory(bytes, self.sequences.totals().entries)
    }

    fn upkeep_bytes(&self) -> usize {
        self.records.upkeep_bytes() + self.sequences.upkeep_bytes()
    }

    fn build_writes(&self) -> u64 {
        self.sequences.totals().btree_nodes as u64
    }

    fn update(&mut self, document: &Document, change: &Change, work: &mut Work) -> Result<Upkeep> {
        let Some(revision) = self.records.revise(document, change) else {
            return Ok(Upkeep::Rebuild);
        };
        let added = self.records.read(document, &revision.roots, S::tree, work)?;
        work.metered(|work| self.sequences.revise(document, &revision, added, work))
            .map(Upkeep::Touched)
    }

    fn figures(&self, _: &Document) -> Vec<Figure> {
        let Totals { trie_nodes, btree_nodes, underflows, renumberings, .. } =
            self.sequences.totals();
        let counts = [
            ("records", self.records.len()),
            ("trie_nodes", trie_nodes),
            ("btree_nodes", btree_nodes),
            ("scope_underflows", underflows),
            ("renumberings", renumberings),
        ];
        let counts = counts.into_iter().map(|(name, count)| (name, count as f64));
        counts.chain(self.sequences.figures()).collect()
    }

    fn view(&self, document: &Document, limit: usize) -> View {
        listing::view(document, &self.records, limit, |record| {
            self.sequences.rows(document, record)
        })
    }
}
