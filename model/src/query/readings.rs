//! One query on files that bind its prefixes differently.
//!
//! The query is parsed once for each meaning that some file gives it. Each such *reading* is
//! evaluated on the whole collection, and its answer is kept in the files that read it so.

use rustc_hash::FxHashMap;

use super::{Limits, Namespaces, Path, Query, QueryError, parser};
use crate::{Answer, Document, Item, NodeId, meter};

/// What a query means in some of the files.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Reading {
    query: Query,
    /// The roots of those files, in rising order.
    roots: Vec<NodeId>,
}

/// What [`Query::by_file`] needs of a collection, be it in memory or on disk.
pub trait Files {
    /// The root element of the item's file. For the document node it is that node.
    fn file_root(&self, item: Item) -> NodeId;

    /// Puts both lists in document order, and drops repeats.
    fn sort_answer(&self, answer: &mut Answer);
}

impl Files for Document {
    fn file_root(&self, item: Item) -> NodeId {
        self.root_of(match item {
            Item::Node(node) => node,
            Item::Text(text) => self.owner(text.run),
        })
    }

    fn sort_answer(&self, answer: &mut Answer) {
        answer.sort(self);
    }
}

pub(super) fn parse(
    text: &str,
    namespaces: &Namespaces,
    limits: Limits,
) -> Result<Query, QueryError> {
    let query =
        |paths: Vec<Path>, readings| Query { text: text.into(), label: None, paths, readings };
    let mut readings: Vec<Reading> = Vec::new();
    // The prefixes that the query uses, and the reading for each list of their meanings.
    let (mut prefixes, mut places) = (Vec::<String>::new(), FxHashMap::default());
    for scope in namespaces.scopes() {
        let meanings = |prefixes: &[String]| -> Vec<_> {
            prefixes.iter().map(|prefix| namespaces.resolve_in(scope, prefix).ok()).collect()
        };
        let place = match places.get(&meanings(&prefixes)) {
            Some(&place) => place,
            None => {
                prefixes.clear();
                let mut resolve = |prefix: &str| {
                    prefixes.push(prefix.to_owned());
                    namespaces.resolve_in(scope, prefix).map(str::to_owned)
                };
                let paths = parser::parse(text, &mut resolve, limits)?;
                places.insert(meanings(&prefixes), readings.len());
                readings.push(Reading { query: query(paths, Vec::new()), roots: Vec::new() });
                readings.len() - 1
            }
        };
        readings[place].roots.extend(&scope.roots);
    }
    if readings.len() == 1 {
        return Ok(readings.remove(0).query);
    }
    readings.iter_mut().for_each(|reading| reading.roots.sort_unstable());
    Ok(query(readings.iter().flat_map(|reading| reading.query.paths.clone()).collect(), readings))
}

impl Query {
    /// What the query means in each group of files. That is the query itself, unless it was parsed
    /// for a collection whose files bind its prefixes differently.
    pub fn readings(&self) -> impl Iterator<Item = &Self> {
        let several = self.readings.iter().map(|reading| &reading.query);
        several.chain(self.readings.is_empty().then_some(self))
    }

    /// The files' own answers, one after another. `evaluate` answers one of the
    /// [`Query::readings`] on the whole collection, from its [`Query::paths`].
    ///
    /// [`crate::twig::evaluate`] does this for the methods that use it.
    pub fn by_file<E>(
        &self,
        files: &impl Files,
        mut evaluate: impl FnMut(&Self) -> Result<Answer, E>,
    ) -> Result<Answer, E> {
        if self.readings.is_empty() {
            return evaluate(self);
        }
        let mut answer = Answer::default();
        for Reading { query, roots } in &self.readings {
            let is_own = |item| match files.file_root(item) {
                NodeId::DOCUMENT => true,
                root => roots.binary_search(&root).is_ok(),
            };
            let Answer { nodes, texts } = evaluate(query)?;
            // No method pays for telling the files apart, just as none pays for the order.
            meter::paused(|| {
                answer.nodes.extend(nodes.into_iter().filter(|&node| is_own(Item::Node(node))));
                answer.texts.extend(texts.into_iter().filter(|&text| is_own(Item::Text(text))));
            });
        }
        files.sort_answer(&mut answer);
        Ok(answer)
    }
}
