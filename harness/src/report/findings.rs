//! What a run found on one document, in plain sentences. Each is left out unless the intervals bear
//! it out.

use twiglab_model::{Counter, Family};

use super::averages::Kind;
use super::criteria::{Criterion, Placed, Ranking, competes};
use super::pareto::Pareto;
use super::units::{self, Unit, counted};
use crate::results::MethodResult;

type Methods<'m> = &'m [&'m MethodResult];

/// The least ratio of two prices that is a reason to prefer the cheaper method.
const WORTH_NAMING: f64 = 1.1;

/// The findings, in the order of reports.
pub(super) fn sentences(methods: Methods<'_>) -> Vec<String> {
    if methods.iter().any(|method| method.has_thin_sample()) {
        return Vec::new();
    }
    let found = [
        smallest_exact(methods, Kind::PATH),
        smallest_exact(methods, Kind::TWIG),
        cheapest_to_update(methods),
        fewest_pages(methods),
        against_no_index(methods),
        price_of_labels(&of_family(methods, Family::Labeling)),
        price_of_summaries(&of_family(methods, Family::Summaries)),
        price_of_sequences(
            &of_family(methods, Family::Sequences),
            &of_family(methods, Family::Labeling),
        ),
        price_of_joins(&of_family(methods, Family::Joins)),
        pareto_set(methods),
    ];
    found.into_iter().flatten().collect()
}

pub(super) fn of_family<'r>(methods: &[&'r MethodResult], family: Family) -> Vec<&'r MethodResult> {
    methods.iter().copied().filter(|method| method.family == family.name()).collect()
}

/// Costs compare only if one meter took them.
fn metered(methods: Methods<'_>) -> Option<()> {
    (!methods.iter().any(|method| method.predates_the_meter())).then_some(())
}

/// Such as `a, b and c`, or `a, b, c and 5 more`.
fn listed<'r>(methods: impl IntoIterator<Item = &'r MethodResult>, most: usize) -> String {
    let mut names = Vec::from_iter(methods.into_iter().map(|method| method.method.clone()));
    if names.len() > most + 1 {
        let more = names.drain(most..).count();
        names.push(format!("{more} more"));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

/// The best with its figure, and those that tie with it.
fn leaders(ranking: &Ranking<'_>, unit: Unit) -> Option<String> {
    let ((best, figure), tied) = ranking.leaders.split_first()?;
    let ties = match tied {
        [] => String::new(),
        _ => format!(", tied with {}", listed(tied.iter().map(|placed| placed.0), 3)),
    };
    Some(format!("{} ({}{ties})", best.method, unit.spell(*figure)))
}

fn smallest_exact(methods: Methods<'_>, kind: Kind) -> Option<String> {
    let exact = Vec::from_iter(methods.iter().copied().filter(|method| method.is_exact(kind)));
    let [whole, bare] = [Criterion::size(), Criterion::static_size()].map(|size| size.rank(&exact));
    let (smallest, _) = whole.leaders.first()?;
    let queries = match smallest.scored(kind).count() {
        1 => format!("the one {}", kind.name()),
        count => format!("all {} {}s", units::exact(count), kind.name()),
    };
    let mut sentence = format!(
        "The smallest index that is exact on {queries} is {}.",
        leaders(&whole, Unit::Bytes)?
    );
    if bare.leaders.iter().all(|(method, _)| method.method != smallest.method) {
        sentence.extend(
            leaders(&bare, Unit::Bytes).map(|best| format!(" Without upkeep it is {best}.")),
        );
    }
    Some(sentence)
}

fn cheapest_to_update(methods: Methods<'_>) -> Option<String> {
    metered(methods)?;
    let in_family = |family: Family| {
        let ranking = Criterion::touched().rank(&of_family(methods, family));
        ranking.others.first()?;
        Some(format!("in {}, {}", family.name(), leaders(&ranking, Unit::Count)?))
    };
    // A join pays for the labels and summaries that it stands on, so joins have no unit in common.
    let families = [Family::Labeling, Family::Summaries, Family::Sequences];
    let parts = Vec::from_iter(families.into_iter().filter_map(in_family));
    parts.first()?;
    Some(format!(
        "The cheapest to update, by the entries that an edit touches: {}.",
        parts.join("; ")
    ))
}

fn fewest_pages(methods: Methods<'_>) -> Option<String> {
    let ranking = Criterion::pages().rank(methods);
    ranking.others.first()?;
    let best = leaders(&ranking, Unit::Count)?;
    Some(format!("The index with which a query reads the fewest pages is {best}."))
}

fn against_no_index(methods: Methods<'_>) -> Option<String> {
    let pages = Criterion::pages();
    let baselines = methods.iter().filter(|method| method.bytes == Some(0));
    let placed = baselines.filter_map(|method| Some((method, pages.of(method)?)));
    let (baseline, own) = placed.min_by(|left, right| left.1.value.total_cmp(&right.1.value))?;
    let indexes =
        Vec::from_iter(methods.iter().filter(|m| competes(m)).filter_map(|m| pages.of(m)));
    let fewer = indexes.iter().filter(|other| other.is_below(own)).count();
    let more = indexes.iter().filter(|&&other| own.is_below(other)).count();
    (fewer + more > 0).then(|| {
        format!(
            "With no index, {} reads {} {} a query. Of the {}, {fewer} read fewer, {more} read more, and {} tie.",
            baseline.method,
            Unit::Count.spell(own),
            if own.value == 1.0 { "page" } else { "pages" },
            counted(indexes.len(), "index", "indexes"),
            indexes.len() - fewer - more,
        )
    })
}

/// The best by `gain`, and the best by `price` among those that it clearly beats on `gain`. Each
/// comes with its figure for both, and only if the first clearly pays more.
fn trade<'r>(
    methods: &[&'r MethodResult],
    gain: &Criterion,
    price: &Criterion,
) -> Option<[(Placed<'r>, String); 2]> {
    let ranking = gain.rank(methods);
    let cheapest = |placed: &[Placed<'r>]| {
        let priced = placed.iter().filter_map(|&placed| Some((placed, price.of(placed.0)?)));
        let priced = Vec::from_iter(priced);
        let least = priced.iter().map(|(_, paid)| paid.value).reduce(f64::min)?;
        // They come best first.
        priced.into_iter().find(|(_, paid)| paid.value <= WORTH_NAMING * least)
    };
    let ends = [cheapest(&ranking.leaders)?, cheapest(&ranking.others)?];
    let [((_, more), dear), ((_, less), cheap)] = ends;
    let is_trade = gain.prefers(more, less)
        && gain.unit.bare(more) != gain.unit.bare(less)
        && cheap.is_below(dear)
        && dear.value >= WORTH_NAMING * cheap.value;
    is_trade.then(|| ends.map(|(placed, paid)| (placed, price.unit.spell(paid))))
}

fn price_of_labels(labels: Methods<'_>) -> Option<String> {
    metered(labels)?;
    let [((best, few), long), ((other, many), short)] =
        trade(labels, &Criterion::touched(), &Criterion::bits_after_hotspot())?;
    Some(format!(
        "Labels pay for cheap updates in length: an edit changes {} labels in {} and {} in {}, and \
         after a hotspot their longest have {long} and {short} bits.",
        Unit::Count.spell(few),
        best.method,
        Unit::Count.spell(many),
        other.method,
    ))
}

fn price_of_summaries(summaries: Methods<'_>) -> Option<String> {
    let [precise, small] =
        trade(summaries, &Criterion::precision(Kind::TWIG), &Criterion::static_size())?;
    let [precise, small] = [precise, small].map(|((method, precision), size)| {
        let nodes = counted(method.index_nodes.unwrap_or(0), "node", "nodes");
        format!("{} has {} with {nodes} in {size}", method.method, Unit::Share.spell(precision))
    });
    Some(format!(
        "Summaries pay for precision in size: on twigs {small}, and {precise}, both without upkeep."
    ))
}

/// Labels hold no values, so they show what holding them gains.
fn price_of_sequences(sequences: Methods<'_>, labels: Methods<'_>) -> Option<String> {
    let equality = Criterion::precision(Kind::Equality);
    let &(best, precision) = equality.rank(sequences).leaders.first()?;
    let &(label, without) = equality.rank(labels).leaders.first()?;
    let recall = best.mean_recall(Kind::TWIG).filter(|recall| recall.high < 1.0);
    let times = Some(best.size()? / label.size()?).filter(|&times| times >= WORTH_NAMING);
    let prices = [
        times.map(|times| format!("{times:.1} times the bytes")),
        recall.map(|recall| format!("a recall of {} on twigs", Unit::Share.spell(recall))),
    ];
    let prices = Vec::from_iter(prices.into_iter().flatten()).join(" and ");
    (without.is_below(precision) && !prices.is_empty()).then(|| {
        format!(
            "Sequences hold values: on equality {} has precision {} where {} has {}. It pays with {prices}.",
            best.method, Unit::Share.spell(precision), label.method, Unit::Share.spell(without),
        )
    })
}

fn price_of_joins(joins: Methods<'_>) -> Option<String> {
    metered(joins)?;
    let entries = Criterion::counter("", "", Counter::ENTRIES_READ);
    let [((best, few), large), ((other, many), small)] =
        trade(joins, &entries, &Criterion::size())?;
    Some(format!(
        "Joins pay for reading less in size: a query reads {} entries with {}, which takes {large}, \
         and {} with {}, which takes {small}.",
        Unit::Count.spell(few),
        best.method,
        Unit::Count.spell(many),
        other.method,
    ))
}

fn pareto_set(methods: Methods<'_>) -> Option<String> {
    let Pareto { unbeaten, beaten } = Pareto::of(methods);
    beaten.first()?;
    let (count, all) = (unbeaten.len(), unbeaten.len() + beaten.len());
    Some(format!("The Pareto set has {count} of the {all} indexes: {}.", listed(unbeaten, all)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::QueryResult;

    /// An index whose drawn twigs miss so many pages.
    fn paging(name: &str, pages: impl Iterator<Item = u64>) -> MethodResult {
        let query = |pages| QueryResult {
            drawn: Some(true),
            counters: [("index_pages".to_owned(), pages), ("document_pages".to_owned(), 0)].into(),
            ..QueryResult::default()
        };
        let queries = pages.map(query).collect();
        MethodResult { method: name.to_owned(), bytes: Some(1), queries, ..MethodResult::default() }
    }

    #[test]
    fn a_lead_inside_the_intervals_gets_no_sentence() {
        let (best, near, far) =
            (paging("best", 0..100), paging("near", 3..103), paging("far", 40..140));
        assert_eq!(fewest_pages(&[&best, &near]), None);
        let sentence = fewest_pages(&[&far, &near, &best]).unwrap();
        assert!(sentence.ends_with("best (50±6, tied with near)."), "{sentence}");
    }
}
