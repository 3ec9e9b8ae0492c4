//! Puts a network's tables of flows and speeds together.

mod counts;
mod hours;
mod series;
mod sorter;
mod speeds;
mod steps;
mod survey;
pub(crate) mod validation;

use crate::{lookup::Lookup, rates};
use counts::{Counts, PlacedCounters, Sites, link_counts, read_detectors};
use hours::{Hours, Peaks};
use series::{ByLink, insert};
use speeds::{SegmentIds, SpeedReadings};
use std::collections::BTreeSet;
use wardrop_core::model::{
    Day, Error, FlowSource, LinkId, Network, Observation, Observations, SegmentSite, counted, listed,
};
use wardrop_read::{ChosenTables, Found, Notes, Sheet, Tally};
use wardrop_stored::{Column, Format, Kind, Repair, Role, words::key};

/// What the tables of counts and speeds come to.
#[derive(Default)]
pub(crate) struct Observed {
    pub observations: Observations,
    pub counters: PlacedCounters,
    pub segments: Vec<SegmentSite>,
    pub segment_ids: SegmentIds,
}

/// Reads every table of counts. Returns them as one, with the share that was taken of any daily counts.
fn read_counts(
    tables: &ChosenTables,
    (speeds, hours): (&mut SpeedReadings, &Hours),
    network: &Network,
    lookup: &Lookup,
    notes: &mut Notes,
) -> Result<(Counts, Option<f64>), Error> {
    let (mut all, mut peak_share) = (Counts::default(), None);
    let posts = |sheet: Option<&Sheet>, id, notes: &mut Notes| {
        sheet.map(|sheet| notes.take(read_detectors(sheet, id, lookup))).transpose()
    };
    let linked = tables.one(Role::Detectors).filter(|sheet| sheet.names_links());
    let detectors = posts(linked, Column::Detector, notes)?.unwrap_or_default();
    let listed = tables.one(Role::Detectors).filter(|_| linked.is_none());
    listed.inspect(|sheet| notes.summarize(sheet, "The coordinates of the counters".into()));

    for sheet in tables.all(Role::Network).chain(tables.all(Role::Flows)) {
        let counts = if sheet.role() == Role::Network {
            link_counts::read(sheet, network, lookup, notes)
        } else {
            let by_segment = key(&sheet.header_of(Column::LinkId)) == "segmentid";
            let segments = tables.all(Role::Segments).find(|table| by_segment && table.names_links());
            let segments = posts(segments, Column::SegmentId, notes)?;
            let is_open = linked.is_none() && segments.is_none();
            let located = Some(sheet).filter(|own| own.has_positions()).or(listed).filter(|_| is_open);
            let sites =
                Sites { detectors: segments.as_ref().unwrap_or(&detectors), are_segments: segments.is_some(), located };
            notes.survive(counts::read(sheet, &sites, (speeds, hours), network, lookup))
        };
        let Some(Counts { flows, unit, classes, movements, counters, peaks }) = counts else { continue };
        if sheet.format() == Format::Tntp && tables.one(Role::Demand).is_some() {
            let cause = "A study takes these flows for counts, and fits the trips to them. If they are the network's \
                         published solution, leave this file out to solve the trips as they are";
            notes.add(sheet.info(Kind::Assumed, cause));
        }
        all.peaks.join(&peaks);
        peak_share = peak_share.or(rates::report_peak_share(sheet, Column::Flow, unit, lookup, notes));
        merge(&mut all.flows, flows, sheet, network, notes)?;
        classes.into_iter().for_each(|(slot, counts)| all.classes.entry(slot).or_default().extend(counts));
        all.counters.sites.extend(counters.sites);
        all.counters.joint.extend(counters.joint);
        all.counters.sums.extend(counters.sums);
        all.counters.estimated.extend(counters.estimated);
        movements.into_iter().for_each(|(slot, counts)| all.movements.entry(slot).or_default().extend(counts));
    }
    Ok((all, peak_share))
}

/// Reads all observations. If the counts' busiest hours are no named period's, they are read again with those too.
pub(crate) fn read(tables: &ChosenTables, network: &Network, lookup: &Lookup) -> Found<Observed> {
    let (mut hours, mut peaks) = (Hours::named(tables.options), Peaks::default());
    let mut found = read_in(tables, &hours, &mut peaks, network, lookup);
    // A user who gives the periods other hours has chosen what to study.
    if let Some(span) = peaks.busiest(&hours).filter(|_| tables.options.hours.is_empty()) {
        if !hours.0.contains(&span) {
            hours.0.push(span.clone());
            found = read_in(tables, &hours, &mut peaks, network, lookup);
        }
        _ = found.result.as_mut().map(|own| own.observations.busiest = Some((span.0, [span.1.start, span.1.end])));
    }
    found
}

fn read_in(
    tables: &ChosenTables,
    hours: &Hours,
    peaks: &mut Peaks,
    network: &Network,
    lookup: &Lookup,
) -> Found<Observed> {
    Found::by(|notes| {
        let mut speeds = SpeedReadings::default();
        let mut segments: Vec<&Sheet> =
            tables.all(Role::Segments).filter(|_| tables.one(Role::Speeds).is_some()).collect();
        // The lengths of segments are needed before their links.
        segments.sort_by_key(|sheet| sheet.names_links());
        segments.iter().try_for_each(|sheet| notes.take(speeds.read_segments(sheet, lookup)))?;
        for sheet in tables.all(Role::Speeds) {
            notes.survive(speeds.read(sheet, hours, network, lookup));
        }
        let (mut counts, peak_share) = read_counts(tables, (&mut speeds, hours), network, lookup, notes)?;
        *peaks = std::mem::take(&mut counts.peaks);
        counts.flows.retain(|_, flows| flows.iter().any(Option::is_some));
        let is_survey = tables.one(Role::Flows).is_some_and(|sheet| survey::pool(sheet, &mut counts, notes));
        let Counts { mut flows, mut classes, mut movements, counters, .. } = counts;
        let counted_in = tables.one(Role::Flows).or(tables.one(Role::Network).filter(|sheet| sheet.has(Column::Flow)));
        let has_speeds = |sheet: &&Sheet| sheet.has(Column::Speed) || sheet.has(Column::TravelTime);
        let timed_in = tables.one(Role::Speeds).or(tables.all(Role::Flows).find(has_speeds));
        let (mut source, segments) = (FlowSource::Supplied, std::mem::take(&mut speeds.sites));
        let (mut times, mut segment_ids) = Default::default();
        if let Some(sheet) = timed_in.filter(|_| !speeds.is_empty()) {
            speeds.check_free_speeds(sheet, notes);
            let inferred = speeds.flows(network).map_err(|error| error.in_file(&sheet.name))?;
            if agree(&flows, &inferred) {
                let cause = "The supplied flows are those that these speeds imply, so the speeds measure nothing more";
                notes.add(sheet.info(Kind::Assumed, cause));
                source = FlowSource::Speeds;
            } else {
                (times, segment_ids) = speeds.times(network);
            }
            if counted_in.is_none() {
                let cause = "There are no counts. The Robust recipe fits these as travel times, and the Paper recipe \
                             infers flows from them by Greenshields' model";
                notes.add(sheet.info(Kind::Assumed, cause));
                (flows, source) = (inferred, FlowSource::Speeds);
            } else if source == FlowSource::Supplied {
                notes
                    .add(sheet.info(Kind::Assumed, "Flows are supplied, so the speeds serve as measured travel times"));
            }
        }
        flows.retain(|_, flows| flows.iter().any(Option::is_some));
        if let Some(sheet) = counted_in.or(timed_in) {
            if flows.is_empty() {
                let remedy = "Check its values, the hours of the periods and the days left out";
                let cause = "No observation in it falls in a period of a day that is kept";
                notes.add(sheet.error(Kind::NothingLeft, cause, remedy));
            } else if !is_survey {
                check_days(sheet, &flows, notes);
            }
        }
        let observation = |(slot @ (day, period), flows): (_, Vec<Option<f64>>)| {
            let mut classes = classes.remove(&slot).unwrap_or_default();
            classes.retain(|count| flows[count.link].is_some());
            classes.sort_by_key(|count| count.link);
            classes.dedup_by_key(|count| count.link);
            Observation { day, period, flows, classes, movements: movements.remove(&slot).unwrap_or_default() }
        };
        let records: Vec<Observation> = flows.into_iter().map(observation).collect();
        let is_counted = |link: &LinkId| records.iter().any(|record| record.flows[*link].is_some());
        let mut taken = BTreeSet::new();
        let is_new =
            |links: &&Vec<LinkId>| links.iter().all(is_counted) && links.iter().all(|&link| taken.insert(link));
        let sums = counters.sums.iter().filter(is_new).cloned().collect();
        let estimated = Vec::from_iter(BTreeSet::from_iter(counters.estimated.iter().copied().filter(is_counted)));
        Ok(Observed {
            observations: Observations { source, records, peak_share, sums, estimated, times, busiest: None },
            counters,
            segments,
            segment_ids,
        })
    })
}

/// Whether two sets of flows overlap, and lie within 1 % of each other there.
fn agree(supplied: &ByLink, inferred: &ByLink) -> bool {
    let both = inferred.iter().filter_map(|(slot, flows)| Some(flows.iter().zip(supplied.get(slot)?))).flatten();
    let (miss, size) =
        both.filter_map(|(a, b)| a.zip(*b)).fold((0.0, 0.0), |(miss, size), (a, b)| (miss + (a - b).abs(), size + b));
    miss < 0.01 * size
}

fn merge(all: &mut ByLink, more: ByLink, sheet: &Sheet, network: &Network, notes: &mut Notes) -> Result<(), Error> {
    let mut conflicts = Tally::default();
    for (slot, flows) in more {
        let Some(known) = all.get_mut(&slot) else {
            insert(all, slot, flows)?;
            continue;
        };
        for (link, (known, flow)) in network.link_ids().zip(known.iter_mut().zip(flows)) {
            if known.zip(flow).is_some_and(|(known, flow)| known != flow) {
                conflicts.add(0, || format!("{} on {}", network.links[link].id, slot.0)).on_link(link);
            }
            *known = known.or(flow);
        }
    }
    let cause = format!("An earlier file gives another flow for link {conflicts}");
    let remedy = "Leave one file out, or give each its period";
    notes.add_about(&conflicts, sheet.error(Kind::Repeated, cause, remedy).repaired_by(&[Repair::KeepFirst]));
    Ok(())
}

/// Reports days without any observation between observed days of the same month and kind.
fn check_days(sheet: &Sheet, flows: &ByLink, notes: &mut Notes) {
    let days: BTreeSet<Day> = flows.keys().map(|&(day, _)| day).collect();
    let kinds: BTreeSet<_> = days.iter().map(|day| day.day_type()).collect();
    let between = |(&early, &late): (&Day, &Day)| match (early, late) {
        (Day::Date(first), Day::Date(last)) if early.month() == late.month() => {
            first.iter_days().skip(1).take_while(|&date| date < last).map(Day::Date).collect()
        }
        (Day::Number(first), Day::Number(last)) => (first + 1..last).map(Day::Number).collect(),
        _ => Vec::new(),
    };
    let missing = days.iter().zip(days.iter().skip(1)).flat_map(between);
    let missing: Vec<Day> =
        missing.filter(|day| kinds.contains(&day.day_type()) && !sheet.options.left_out.contains(day)).collect();
    if !missing.is_empty() {
        let cause = format!("There are no observations on {}: {}", counted(missing.len(), "day"), listed(&missing));
        notes.add(sheet.warning(Kind::Missing, cause, "Results cover the other days"));
    }
}
