//! The disk-based F&B index: the [F&B index](crate::fb) in a file, clustered by the 1-index.
//!
//! An F&B index can be nearly as large as its document. Here its nodes lie on *tapes*, one for each
//! name. On a tape, the nodes with one label path form a *chunk*, and in a chunk the children of one
//! parent lie together. The extents lie on a tape of their own in the same order. Only the 1-index
//! stays in memory, as a table of chunks.
//!
//! A path is answered by *RangeFetch*: the 1-index names the chunks, and their extents are read in
//! one sweep. A twig is matched breadth first, a step at a time, on just the chunks that the 1-index
//! allows. A `/` goes by parent pointers, and a `//` is a structural join on region codes, the
//! paper's *SegSJ*.
//!
//! **Paper.** Wang, Wang, Lu, Jiang, Lin and Li, "Efficient Processing of XML Path Queries Using the
//! Disk-based F&B Index".
//!
//! **Costs.** A build sorts the F&B index once, in memory. Every structural twig is exact. The paper
//! has no updates, so one is a rebuild.
//!
//! **Departures.** A node points at its parent, where the paper's points at its blocks of children.
//! The paper's depth-first traversal, which it finds slower, is left out.
//!
//! ```
//! use twiglab_model::{Counter, Document, Query, Stage, Work};
//!
//! let document = Document::from_outline("bib(paper(author, reviewer), paper(reviewer))")?;
//! let work = &mut Work::unlimited();
//! let index = twiglab_summaries::disk_fb::method().build(&document, &[], work)?;
//! let query = Query::parse("/bib/paper[author]/reviewer")?;
//! assert_eq!(index.evaluate(&document, &query, Stage::Candidates, work)?.len(), 1);
//! assert_eq!(work.total(Counter::PAGES_READ), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod layout;
mod reader;
mod tape;

use std::num::NonZeroUsize;

use twiglab_model::meter::DEFAULT_POOL;
use twiglab_model::{
    Answer, Document, Family, Figure, HeapSize, Index, Method, MethodError, Query, Size, Stage,
    View, Work, papers, twig,
};

use crate::summary::{NODE_AND_EDGE, SummaryId};
use layout::Layout;
use reader::Reader;

/// The method `disk-fb`, with a buffer pool of 256 pages of 4 kB.
pub fn method() -> Method {
    method_with_pool(DEFAULT_POOL)
}

/// The method `disk-fb`, with a buffer pool of so many pages.
pub fn method_with_pool(pages: NonZeroUsize) -> Method {
    let description = "The F&B index in pages of a file, clustered by the 1-index";
    Method::new("disk-fb", Family::Summaries, description, move |document, _, _| {
        Ok(Layout::write(document, pages)?)
    })
    .from_paper(&papers::WANG_2005)
}

impl Index for Layout {
    fn evaluate(
        &self,
        document: &Document,
        query: &Query,
        stage: Stage,
        work: &mut Work,
    ) -> Result<Answer, MethodError> {
        let reader = Reader::new(self);
        twig::evaluate(document, query, stage, work, |twig, work| reader.matches(twig, work))
    }

    fn size(&self) -> Size {
        let (external_bytes, table) = (self.file.bytes(), self.chunks.heap_bytes());
        let bytes = external_bytes + self.one_index.heap_bytes() + table;
        Size { bytes, external_bytes, index_nodes: self.node_count() - 1 }
    }

    fn upkeep_bytes(&self) -> usize {
        self.one_index.upkeep_bytes()
    }

    fn build_writes(&self) -> u64 {
        let entries = self.extents_of(SummaryId::new(self.one_index.len())).end - 1;
        (NODE_AND_EDGE * (self.node_count() - 1 + self.one_index.len()) + entries) as u64
    }

    fn figures(&self, _: &Document) -> Vec<Figure> {
        vec![("chunks", self.one_index.len() as f64), ("pages", self.file.page_count() as f64)]
    }

    fn view(&self, document: &Document, limit: usize) -> View {
        Reader::new(self).view(document, limit).unwrap_or(View::Labels(Vec::new()))
    }
}
