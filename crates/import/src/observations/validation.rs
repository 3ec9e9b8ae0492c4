//! The list of links, counters and segments whose counts and times are kept back to validate on.

use super::SegmentIds;
use crate::lookup::Lookup;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use wardrop_core::model::{Inputs, LinkId, Network, counted};
use wardrop_read::{Found, Sheet, Tally, records::each_ids};
use wardrop_stored::{Column, CounterReport, Kind, Repair, Role};

/// The links that the id of a link stands for: both ways of a two-way row, and all that share one of their counts.
fn links_named(id: &str, network: &Network, lookup: &Lookup, joint: &[Vec<LinkId>]) -> Option<BTreeSet<LinkId>> {
    let link = lookup.link(id)?;
    let back = lookup.link(&format!("{}_reverse", network.links[link].id));
    let own: Vec<LinkId> = [link].into_iter().chain(back).collect();
    let sharing = joint.iter().filter(|links| links.iter().any(|link| own.contains(link))).flatten();
    Some(sharing.chain(&own).copied().collect())
}

/// Moves the counts that the list names from the observations to `inputs.validation`, and hides its segments.
///
/// `joint` has the sets of links among which one count was shared out.
pub(crate) fn read(
    sheet: &Sheet,
    inputs: &mut Inputs,
    lookup: &Lookup,
    (counters, joint): (&[CounterReport], &[Vec<LinkId>]),
    segment_ids: &SegmentIds,
) -> Found<()> {
    Found::by(|notes| {
        let is_counted = |link: &LinkId| inputs.observations.has_count(*link);
        let mut places: FxHashMap<&str, BTreeSet<LinkId>> = FxHashMap::default();
        counters.iter().for_each(|counter| places.entry(&counter.id).or_default().extend(&counter.links));
        let column =
            [Column::Detector, Column::SegmentId].into_iter().find(|&own| sheet.has(own)).unwrap_or(Column::LinkId);
        let segments = &inputs.observations.times.segments;
        let timed: FxHashMap<LinkId, usize> = (0..segments.len())
            .filter(|&at| segments[at].links.len() == 1)
            .map(|at| (segments[at].links[0].0, at))
            .collect();
        let mut hidden: Vec<usize> = Vec::new();
        let is_open = column == Column::LinkId && sheet.is_vague(column);

        let (mut kept, mut seen) = (Vec::new(), FxHashSet::default());
        let [mut unknown, mut uncounted, mut ambiguous, mut title] = [(); 4].map(|()| Tally::default());
        notes.take(each_ids(sheet, [column], |row, [id]| {
            if !seen.insert(id.to_owned()) {
                return Ok(());
            }
            let (as_link, as_counter) = (links_named(id, &inputs.network, lookup, joint), places.get(id).cloned());
            let as_segments = segment_ids.get(id);
            hidden.extend(as_segments.into_iter().flatten());
            let links = match (as_link, as_counter) {
                (link, counter)
                    if as_segments.is_some()
                        && (column == Column::SegmentId || link.is_none() && counter.is_none()) =>
                {
                    return Ok(());
                }
                (Some(links), _) if column == Column::SegmentId => {
                    hidden
                        .extend(lookup.link(id).filter(|link| links.contains(link)).and_then(|link| timed.get(&link)));
                    return Ok(());
                }
                (Some(link), Some(_)) if column == Column::LinkId && !is_open => link,
                (link, Some(counter)) => {
                    if is_open && link.is_some_and(|link| link.difference(&counter).any(is_counted)) {
                        ambiguous.add(row.number, || id.to_owned());
                    }
                    counter
                }
                (Some(link), None) => link,
                (None, None) if lookup.is_closed(id) => BTreeSet::new(),
                (None, None) => {
                    let is_first = seen.len() == 1 && sheet.header_row == 0;
                    let is_title = is_first && !id.contains(|c: char| c.is_ascii_digit());
                    if is_title { &mut title } else { &mut unknown }.add(row.number, || id.to_owned());
                    return Ok(());
                }
            };
            if links.iter().any(is_counted) {
                kept.extend(links.into_iter().map(|link| (row.raw(column).to_owned(), link)));
            } else if links.iter().any(|link| timed.contains_key(link)) {
                hidden.extend(links.iter().filter_map(|link| timed.get(link)));
            } else if as_segments.is_none() {
                uncounted.add(row.number, || id.to_owned());
            }
            Ok(())
        }))?;

        // A list of one line has no header.
        let (unknown, title) = if seen.len() == 1 && title.count == 1 { (title, unknown) } else { (unknown, title) };
        let cause = format!("\"{title}\" is no link, counter or segment, and is taken for a header");
        notes.add_about(&title, sheet.warning(Kind::Assumed, cause, "Correct it if it is an id"));
        let cause = format!("Unknown id in {}: there is no link, counter or segment {unknown}", unknown.counted("row"));
        let finding = sheet.error(Kind::Unknown, cause, "Write each id as the network or the counts have it");
        notes.add_about(&unknown, finding.repaired_by(&[Repair::SkipUnknown]));
        let cause = format!("There is no count to validate on for {uncounted}");
        notes
            .add_about(&uncounted, sheet.warning(Kind::Missing, cause, "Add the counts, or take the ids off the list"));
        let cause = format!("Both a counter and another link have the id {ambiguous}, and the counter is taken");
        let remedy = "Put link_id or counter_id in the first line to say which is meant";
        notes.add_about(&ambiguous, sheet.warning(Kind::Ambiguous, cause, remedy));

        let links: BTreeSet<LinkId> = kept.iter().map(|&(_, link)| link).filter(is_counted).collect();
        notes.illustrate(
            sheet,
            kept.first().map(|(id, link)| format!("{id} keeps back link {}", inputs.network.links[*link].id)),
        );
        inputs.keep_back_for_validation(kept);
        let segments = &mut inputs.observations.times.segments;
        hidden.into_iter().for_each(|at| segments[at].is_hidden = true);
        let times = match segments.iter().filter(|own| own.is_hidden).count() {
            0 => String::new(),
            hidden => format!(" and the times of {}", counted(hidden, "segment")),
        };
        notes.summarize(sheet, format!("The counts of {}{times} are kept back", counted(links.len(), "link")));
        if !links.is_empty() && inputs.observations.records.is_empty() {
            let cause = "It keeps back every count, so none is left to fit";
            let finding = sheet.error(Kind::Implausible, cause, "Take some ids off the list");
            notes.add(finding.with_offers([sheet.offer("Leave this list out", "role", Role::Ignored)]));
        }
        Ok(())
    })
}
