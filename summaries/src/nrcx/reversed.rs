//! The paths' names in reverse, so that the paths with one ending are a range of keys.

use std::ops::ControlFlow::{Break, Continue};

use fst::Map;
use rustc_hash::FxHashMap;
use twiglab_model::storage::{Lists, SortedKeys};
use twiglab_model::{HeapSize, MethodError, NameId, Work};

use crate::keys::push_designator;
use crate::summary::{Summary, SummaryId, SummaryTree};

pub(super) struct ReversedPaths {
    /// From the designators of a reversed path to the number of a list.
    keys: Box<[u8]>,
    /// The steps that differ in their attribute values alone.
    steps: Lists<SummaryId>,
}

impl ReversedPaths {
    pub(super) fn build(tree: &SummaryTree, work: &mut Work) -> Result<Self, MethodError> {
        let mut list_of = vec![0; tree.id_bound()];
        let (mut lists, mut keys) = (FxHashMap::default(), vec![(key([NameId::DOCUMENT]), 0)]);
        let mut key_bytes = 0;
        for step in tree.nodes() {
            let (above, unused) =
                (list_of[tree.parent(step).unwrap_or_default().index()], keys.len());
            list_of[step.index()] = *lists.entry((above, tree.name(step))).or_insert(unused);
            if list_of[step.index()] == unused {
                keys.push(([&key([tree.name(step)])[..], &keys[above].0].concat(), unused as u64));
                key_bytes += keys[unused].0.len();
                work.hold(key_bytes)?;
            }
        }
        let steps =
            Lists::group(keys.len(), tree.nodes().map(|step| (list_of[step.index()], step)));
        keys.sort_unstable();
        let keys = Map::from_iter(keys).expect("the keys are sorted and distinct");
        Ok(Self { keys: keys.into_fst().into_inner().into(), steps })
    }

    /// The steps whose paths end with some names, given from the last back.
    pub(super) fn ending_with(
        &self,
        names: &[NameId],
        work: &mut Work,
    ) -> Result<Vec<SummaryId>, MethodError> {
        let (prefix, mut steps) = (key(names.iter().copied()), Vec::new());
        let keys = SortedKeys::new(&self.keys).expect("the map that was built");
        _ = keys.scan(&prefix, |key, list| {
            if !key.starts_with(&prefix) {
                return Break(());
            }
            steps.extend_from_slice(self.steps.get(list as usize).read());
            Continue(())
        });
        work.tick(steps.len())?;
        work.phase(|| format!("search the reversed paths for a prefix: {} paths", steps.len()));
        Ok(steps)
    }
}

fn key(names: impl IntoIterator<Item = NameId>) -> Vec<u8> {
    let mut key = Vec::new();
    names.into_iter().for_each(|name| push_designator(&mut key, name));
    key
}

impl HeapSize for ReversedPaths {
    fn heap_bytes(&self) -> usize {
        self.keys.heap_bytes() + self.steps.heap_bytes()
    }

    fn upkeep_bytes(&self) -> usize {
        self.steps.upkeep_bytes()
    }
}
