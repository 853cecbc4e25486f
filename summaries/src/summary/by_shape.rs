//! An index with one form for trees and another for graphs.

use twiglab_model::{
    Answer, Change, Document, Figure, Index, MethodError, Query, Size, Stage, Upkeep, View, Work,
};

/// The summary of a tree is a tree, which is smaller and quicker than the general form.
pub(crate) enum ByShape<T, G> {
    Tree(T),
    Graph(G),
}

impl<T: Index, G: Index> ByShape<T, G> {
    fn form(&self) -> &dyn Index {
        match self {
            Self::Tree(index) => index,
            Self::Graph(index) => index,
        }
    }
}

impl<T: Index, G: Index> Index for ByShape<T, G> {
    fn evaluate(
        &self,
        document: &Document,
        query: &Query,
        stage: Stage,
        work: &mut Work,
    ) -> Result<Answer, MethodError> {
        self.form().evaluate(document, query, stage, work)
    }

    fn size(&self) -> Size {
        self.form().size()
    }

    fn upkeep_bytes(&self) -> usize {
        self.form().upkeep_bytes()
    }

    fn build_writes(&self) -> u64 {
        self.form().build_writes()
    }

    fn update(
        &mut self,
        document: &Document,
        change: &Change,
        work: &mut Work,
    ) -> Result<Upkeep, MethodError> {
        match self {
            // The document was not read as a graph, and has just become one.
            Self::Tree(_) if document.is_graph() => Ok(Upkeep::Rebuild),
            Self::Tree(index) => index.update(document, change, work),
            Self::Graph(index) => index.update(document, change, work),
        }
    }

    fn figures(&self, document: &Document) -> Vec<Figure> {
        self.form().figures(document)
    }

    fn view(&self, document: &Document, limit: usize) -> View {
        self.form().view(document, limit)
    }
}
