//! Checking candidates against the document.

use rustc_hash::FxHashSet;

use super::{Twig, TwigId};
use crate::navigate::{Walker, intersect};
use crate::{Axis, Counter, MethodError, NodeId, Work};

/// Those of `candidates` that really match the twig's output node, in document order.
///
/// It climbs from the candidates to the root and looks down each branch on the way, so it visits
/// only the part of the document around them, on trees and on graphs.
pub fn check(
    twig: &Twig<'_>,
    candidates: Vec<NodeId>,
    work: &mut Work,
) -> Result<Vec<NodeId>, MethodError> {
    work.metered(|work| climb_and_descend(twig, candidates, work))
}

fn climb_and_descend(
    twig: &Twig<'_>,
    mut candidates: Vec<NodeId>,
    work: &mut Work,
) -> Result<Vec<NodeId>, MethodError> {
    let document = twig.document();
    document.sort(&mut candidates);
    let checked = candidates.len();
    work.count(Counter::CANDIDATES_CHECKED, checked);
    let mut walker = Walker { document, work };
    let spine = twig.path_to(twig.output());

    // Upward: the nodes that fit each step of the spine and lead on to a candidate.
    let mut levels = Vec::new();
    let (mut nodes, mut below) = (candidates, None);
    for &id in spine.iter().rev() {
        nodes.retain(|&node| document.edges_to(node).any(|edge| twig[id].test.matches(edge.label)));
        document.sort(&mut nodes);
        let fitting = with_branches(&mut walker, twig, id, nodes, below)?;
        nodes = walker.backward(&fitting, twig[id].axis, twig[id].test)?;
        levels.push((id, fitting, nodes.clone()));
        below = Some(id);
    }

    // Downward: of those, the ones that the document node leads to.
    let mut reached = vec![NodeId::DOCUMENT];
    for (id, mut fitting, between) in levels.into_iter().rev() {
        let sources = match twig[id].axis {
            Axis::Child => reached.into_iter().collect(),
            Axis::Descendant => spread(twig, &reached, &between),
        };
        fitting.retain(|&node| {
            let mut edges = document.edges_to(node);
            edges.any(|edge| twig[id].test.matches(edge.label) && sources.contains(&edge.node))
        });
        reached = fitting;
    }
    work.phase(|| {
        format!("check {checked} candidates against the document: {} hold", reached.len())
    });
    Ok(reached)
}

/// `reached`, and the nodes of `between` that it leads to without leaving `between`.
fn spread(twig: &Twig<'_>, reached: &[NodeId], between: &[NodeId]) -> FxHashSet<NodeId> {
    let document = twig.document();
    // Edges are gathered from below, since a node may have far more children than are of interest.
    let mut edges: Vec<(NodeId, NodeId)> = between
        .iter()
        .flat_map(|&node| document.edges_to(node).map(move |edge| (edge.node, node)))
        .collect();
    edges.sort_unstable();
    let mut pending = reached.to_vec();
    let mut found: FxHashSet<NodeId> = reached.iter().copied().collect();
    while let Some(source) = pending.pop() {
        let first = edges.partition_point(|&(from, _)| from < source);
        let targets = edges[first..].iter().take_while(|&&(from, _)| from == source);
        pending.extend(targets.map(|&(_, to)| to).filter(|&to| found.insert(to)));
    }
    found
}

/// Those of `nodes` that meet the conditions of `id` and have all its branches but `skipped`.
fn with_branches(
    walker: &mut Walker<'_>,
    twig: &Twig<'_>,
    id: TwigId,
    mut nodes: Vec<NodeId>,
    skipped: Option<TwigId>,
) -> Result<Vec<NodeId>, MethodError> {
    nodes.retain(|&node| twig.accepts(id, node));
    for &child in twig[id].children.iter().filter(|&&child| Some(child) != skipped) {
        let (axis, test) = (twig[child].axis, twig[child].test);
        let targets = walker.forward(&nodes, axis, test)?;
        let targets = with_branches(walker, twig, child, targets, None)?;
        nodes = intersect(nodes, &walker.backward(&targets, axis, test)?);
    }
    Ok(nodes)
}
