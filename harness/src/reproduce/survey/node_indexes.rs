//! Table 2: interval labels and prefix labels.

use std::hint::black_box;

use twiglab_datasets::{Shape, UpdateWorkload};
use twiglab_labeling::Scheme;
use twiglab_labeling::dewey::Dewey;
use twiglab_labeling::interval::Interval;
use twiglab_model::{Document, NodeId};

use super::{
    EXPONENTIAL, LINEAR, LOGARITHMIC, PERFECT, PRECISION, RECALL, STRUCTURAL, all, bytes_by_depth,
    depths, means, sizes, upkeep,
};
use crate::reproduce::findings::Check;
use crate::reproduce::lab::Lab;
use crate::reproduce::race::ratio;
use crate::reproduce::subject::Unmeasured;
use crate::reproduce::verdict::Expected;
use crate::reproduce::{Chapter, Checks, Claim, Paper};
use crate::rounds::timed;

const LABELS: &[&str] = &["interval", "dewey"];

pub(in crate::reproduce) const NODE_INDEXES: Chapter = Chapter {
    paper: Paper::Survey,
    title: "The survey's Table 2: interval labels and prefix labels",
    claims: &[
        Claim {
            source: "Row 1",
            says: "Both kinds of label are precise",
            measure: |lab| means(lab, LABELS, STRUCTURAL, PRECISION, PERFECT),
        },
        Claim {
            source: "Row 2",
            says: "Both are complete",
            measure: |lab| means(lab, LABELS, STRUCTURAL, RECALL, PERFECT),
        },
        Claim {
            source: "Row 3",
            says: "An interval test takes the same time at any depth",
            measure: |lab| time_by_depth::<Interval>(lab, "interval", Expected::about(1.0)),
        },
        Claim {
            source: "Row 3",
            says: "A Dewey test takes time in proportion to the depth",
            measure: |lab| time_by_depth::<Dewey>(lab, "dewey", LINEAR),
        },
        Claim {
            source: "Row 4",
            says: "Intervals grow linearly with the depth",
            measure: |lab| bytes_by_depth(lab, "interval", LINEAR),
        },
        Claim {
            source: "Row 4",
            says: "Dewey labels grow exponentially with the depth",
            measure: |lab| bytes_by_depth(lab, "dewey", EXPONENTIAL),
        },
        Claim {
            source: "Row 6",
            says: "An update to immutable labels costs O(n)",
            measure: |lab| insertions(lab, LABELS, UpdateWorkload::Prepend, LINEAR),
        },
        Claim {
            source: "Row 6",
            says: "An update to mutable labels costs O(log n)",
            measure: |lab| {
                let mutable = &["dynamic-interval", "ordpath"];
                all([UpdateWorkload::Prepend, UpdateWorkload::Hotspot]
                    .map(|workload| insertions(lab, mutable, workload, LOGARITHMIC)))
            },
        },
    ],
    notes: &[
        "A growth is a figure on a document 16 times as large, or as deep, over that on the smaller. \
         Constant or logarithmic growth is read as at most 2, linear as 8 to 32, and exponential as \
         more than a cube's 4,096. An update's cost is the mean entries touched over 100 edits, plus 1.",
        "Precision and recall are those of the candidates, over drawn paths and twigs. Row 5 is \
         tested as the joins of Table 5. The rest of row 3 describes the labels and has no figure.",
    ],
};

fn insertions(lab: &Lab, methods: &[&str], workload: UpdateWorkload, expected: Expected) -> Checks {
    upkeep(lab, &sizes(lab, Shape::Bibliography, false), methods, workload, expected)
}

/// Each leaf with its parent. Their labels agree all the way down, which is Dewey's worst case.
fn deepest_pairs(document: &Document) -> Vec<(NodeId, NodeId)> {
    let leaves = document.nodes().filter(|&node| document.first_child(node).is_none());
    leaves.filter_map(|leaf| Some((document.parent(leaf)?, leaf))).collect()
}

fn time_by_depth<S: Scheme>(lab: &Lab, name: &str, expected: Expected) -> Checks {
    /// Enough passes over the pairs for reading the clock to be no part of the time.
    const PASSES: usize = 100;
    let pair = depths(lab, 250);
    let [shallow, deep] = pair.each_ref().map(|s| S::build(&s.document, &mut lab.work()));
    let schemes = [shallow?, deep?];
    let labels = [0, 1].map(|at| {
        let label = |(above, below)| (schemes[at].label(above), schemes[at].label(below));
        deepest_pairs(&pair[at].document).into_iter().map(label).collect::<Vec<_>>()
    });
    let names = pair.each_ref().map(|subject| format!("{name} on {}", subject.name()));
    let times = lab.stopwatch.race(&names, |at| {
        let is_ancestor = |&(above, below): &_| schemes[at].is_ancestor(above, below);
        match timed(|| (0..PASSES).all(|_| black_box(&labels[at]).iter().all(is_ancestor))) {
            (true, seconds) => Ok(seconds),
            (false, _) => Err(Unmeasured::wrong("an ancestor test").of(name, &pair[at])),
        }
    })?;
    let tests = labels[1].len() as f64 / labels[0].len() as f64;
    let growth = ratio(&times[1], &times[0]).over(tests.into());
    Ok(vec![Check::timed(format!("growth of time with depth, {name}"), expected, growth)])
}
