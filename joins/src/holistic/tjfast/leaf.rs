//! One leaf's stream, and the matching of its path pattern on the current label.
//!
//! Neighbours in a stream share most of their ancestors, so the match is kept from one label to the
//! next, and redone only below their common prefix.

use twiglab_labeling::dewey::DeweyLabel;
use twiglab_labeling::extended_dewey::ExtendedDewey;
use twiglab_labeling::{Element, LabelIndex, LabelList};
use twiglab_model::document::NameTest;
use twiglab_model::twig::{Twig, TwigId};
use twiglab_model::{Axis, HeapSize, NameId, NodeId, Work};

use super::numbers::Numbers;
use crate::Result;
use crate::holistic::solutions::{Entry, NOWHERE, PathSolutions, Place};
use crate::prefix::Prefix;

/// A prefix of the current label at which the pattern matches down to some step.
#[derive(Clone, Copy)]
struct Fit {
    /// The prefix's place in [`Leaf::prefixes`].
    level: usize,
    /// Its entry, once it has been output.
    entry: Option<Place>,
}

/// One step of the path pattern.
struct Step {
    id: TwigId,
    axis: Axis,
    test: NameTest,
    /// The prefixes that fit the pattern from the root down to here, outermost first.
    fits: Vec<Fit>,
    /// The places in `fits` of those from which the rest of the pattern leads to the label too.
    matched: Vec<usize>,
}

impl Step {
    /// How many fits lie above `level`.
    fn above(&self, level: usize) -> usize {
        self.fits.iter().rposition(|fit| fit.level < level).map_or(0, |place| place + 1)
    }

    /// The entry of the deepest of the first `count` fits that has one.
    fn last_entry(&self, count: usize) -> Option<Place> {
        self.fits[..count].iter().rev().find_map(|fit| fit.entry)
    }
}

pub(super) struct Leaf<'a> {
    twig: &'a Twig<'a>,
    stream: LabelList<'a, ExtendedDewey>,
    next: usize,
    /// The node that has the current label, until the stream ends.
    node: Option<NodeId>,
    /// The current label's prefixes, from the root element's down, with the names that they end in.
    prefixes: Vec<(DeweyLabel<'a>, NameId)>,
    steps: Vec<Step>,
    /// The highest step whose `matched` is up to date.
    climbed: usize,
    first_layer: usize,
}

impl<'a> Leaf<'a> {
    pub(super) fn new(
        index: &'a LabelIndex<ExtendedDewey>,
        twig: &'a Twig<'a>,
        leaf: TwigId,
        solutions: &mut PathSolutions,
    ) -> Self {
        let path = twig.path_to(leaf);
        let step = |&id: &TwigId| Step {
            id,
            axis: twig[id].axis,
            test: twig[id].test,
            fits: vec![],
            matched: vec![],
        };
        Self {
            twig,
            stream: index.labels(twig[leaf].test),
            next: 0,
            node: None,
            prefixes: Vec::new(),
            steps: path.iter().map(step).collect(),
            climbed: 0,
            first_layer: solutions.add_path(twig, &path),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.stream.held_bytes()
            + self.steps.iter().map(|step| step.fits.heap_bytes()).sum::<usize>()
    }

    /// `advance` and `locateMatchedLabel`: moves on to the next label that matches the pattern.
    pub(super) fn locate_matched_label(&mut self, work: &mut Work) -> Result<()> {
        self.node = None;
        while let Some(element) = self.stream.get(self.next) {
            self.next += 1;
            if self.match_label(element, work)? {
                self.node = Some(element.0);
                break;
            }
        }
        Ok(())
    }

    /// Decodes a label into `prefixes`, and returns how many of those it shares with the last one.
    fn decode(&mut self, label: DeweyLabel<'a>) -> usize {
        while self.prefixes.pop_if(|(prefix, _)| !prefix.is_prefix_of(label)).is_some() {}
        let shared = self.prefixes.len();
        let mut name = self.prefixes.last().map_or(NameId::DOCUMENT, |&(_, name)| name);
        for (prefix, component) in label.prefixes().zip(label.components()).skip(shared) {
            name = self.stream.scheme().child_name(name, component).unwrap_or(NameId::DOCUMENT);
            self.prefixes.push((prefix, name));
        }
        shared
    }

    /// Says whether a label matches the whole pattern.
    fn match_label(
        &mut self,
        (node, label): Element<'a, ExtendedDewey>,
        work: &mut Work,
    ) -> Result<bool> {
        let shared = self.decode(label);
        for step in &mut self.steps {
            step.fits.truncate(step.above(shared));
        }
        let (depth, leaf) = (self.prefixes.len(), self.steps.len() - 1);
        work.tick(depth + (depth - shared) * self.steps.len())?;
        self.steps[leaf].fits.clear();
        for level in shared..depth {
            let (prefix, name) = (prefix_at(&self.prefixes, level, node), self.prefixes[level].1);
            // Lower steps go first, so that a prefix does not extend itself.
            for s in (0..leaf + usize::from(level + 1 == depth)).rev() {
                if self.steps[s].test.matches(name)
                    && self.hangs_from_a_fit(s, level)
                    && prefix.is_accepted(self.twig, self.steps[s].id, work)?
                {
                    self.steps[s].fits.push(Fit { level, entry: None });
                }
            }
        }
        Ok(!self.steps[leaf].fits.is_empty())
    }

    fn hangs_from_a_fit(&self, s: usize, level: usize) -> bool {
        let next_level = match s.checked_sub(1) {
            Some(above) => self.steps[above].fits.last().map(|fit| fit.level + 1),
            None => Some(0),
        };
        next_level.is_some_and(|next| self.steps[s].axis == Axis::Descendant || next == level)
    }

    /// Starts a climb at the current label, unless the stream has ended.
    pub(super) fn start_climb(&mut self) -> bool {
        self.climbed = self.steps.len() - 1;
        let matched = &mut self.steps[self.climbed].matched;
        matched.clear();
        matched.push(0);
        self.node.is_some()
    }

    /// Carries the matched elements up the pattern to step `top`, and says whether there are any.
    pub(super) fn climb_to(&mut self, top: usize, work: &mut Work) -> Result<bool> {
        while self.climbed > top {
            let (upper, lower) = self.steps.split_at_mut(self.climbed);
            let (above, step) = (&mut upper[self.climbed - 1], &lower[0]);
            let Some(&deepest) = step.matched.last() else { return Ok(false) };
            above.matched.clear();
            match step.axis {
                Axis::Descendant => above.matched.extend(0..above.above(step.fits[deepest].level)),
                Axis::Child => {
                    let parent = |&place: &usize| {
                        above.fits.partition_point(|fit| fit.level + 1 < step.fits[place].level)
                    };
                    above.matched.extend(step.matched.iter().map(parent));
                }
            }
            work.tick(above.matched.len())?;
            self.climbed -= 1;
        }
        Ok(!self.steps[self.climbed].matched.is_empty())
    }

    /// The paper's MB: the elements matched at the step climbed to, outermost first.
    pub(super) fn matched(&self) -> impl DoubleEndedIterator<Item = DeweyLabel<'a>> {
        let step = &self.steps[self.climbed];
        step.matched.iter().map(|&place| self.prefixes[step.fits[place].level].0)
    }

    pub(super) fn retain_matched(&mut self, keep: impl Fn(DeweyLabel<'a>) -> bool) {
        let Step { fits, matched, .. } = &mut self.steps[self.climbed];
        matched.retain(|&place| keep(self.prefixes[fits[place].level].0));
    }

    /// `outputSolutions`: records the current label's path solutions through the matched elements.
    pub(super) fn output_solutions(
        &mut self,
        solutions: &mut PathSolutions,
        numbers: &mut [Numbers<'a>],
        work: &mut Work,
    ) -> Result<()> {
        let (Some(witness), true) = (self.node, self.climb_to(0, work)?) else { return Ok(()) };
        for s in 0..self.steps.len() {
            let (upper, lower) = self.steps.split_at_mut(s);
            let step = &mut lower[0];
            for &place in &step.matched {
                let Fit { level, entry: None } = step.fits[place] else { continue };
                let parent = match upper.last() {
                    None => Some(NOWHERE),
                    Some(up) if step.axis == Axis::Child => up.fits[up.above(level) - 1].entry,
                    Some(up) => up.last_entry(up.above(level)),
                };
                let Some(parent) = parent else { continue };
                let under = step.last_entry(place).unwrap_or(NOWHERE);
                let node = match prefix_at(&self.prefixes, level, witness) {
                    Prefix { height: 0, .. } => witness,
                    prefix => numbers[step.id.index()].of(prefix),
                };
                let entry = Entry { node, parent, under };
                step.fits[place].entry =
                    Some(solutions.record(self.first_layer + s, entry, work)?);
            }
        }
        Ok(())
    }
}

/// One of the prefixes of the label of `witness`.
#[inline]
fn prefix_at<'a>(
    prefixes: &[(DeweyLabel<'a>, NameId)],
    level: usize,
    witness: NodeId,
) -> Prefix<'a> {
    Prefix { label: prefixes[level].0, witness, height: (prefixes.len() - 1 - level) as u32 }
}
