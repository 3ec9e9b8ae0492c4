//! Reads a table of flows or counts.

mod basis;
mod class_counts;
mod junctions;
pub(super) mod link_counts;
mod placement;
mod sites;
mod stuck;
mod tracks;
mod values;

use super::{
    hours::{DayProfile, Hours, Peaks},
    series::{self, ByLink, Slot, extent},
    sorter::{Sorter, When},
    speeds::{Measure, SpeedReadings},
    steps::{ReadingTimes, Steps},
};
use crate::{link_finder::LinkFinder, lookup::Lookup, rates};
use basis::{Basis, stated_basis};
use class_counts::ClassCounts;
use junctions::PlacedTurns;
use placement::{Detectors, Placer, Places};
use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet},
};
use stuck::Streaks;
use tracks::{Counter, Gathered, Tracks};
use wardrop_core::model::{CounterSite, DayType, Error, LinkId, Movement, Network, counted};
use wardrop_read::{
    BadRow, Found, Notes, Quirk, RATE_HEADERS, Sheet, Tally,
    records::{CountColumns, CountRow, Measured, counter_column, each_count, read_posts},
};
use wardrop_stored::{
    Column, CountCoverage, CounterReport, Kind, Role, Severity, SharedLink, TimeMark, Unit, ZeroMeaning,
    words::{is_among, key, rounded},
};

pub(super) use placement::read_detectors;

/// What a table of counts comes to.
#[derive(Default)]
pub(crate) struct Counts {
    /// In the unit of the capacities.
    pub flows: ByLink,
    /// The unit that the table's values were taken to have.
    pub unit: Option<Unit>,
    pub classes: ClassCounts,
    /// The counts of turns and of single classes, in each slot that has any.
    pub movements: BTreeMap<Slot, Vec<(Movement, f64)>>,
    pub counters: PlacedCounters,
    pub(in crate::observations) peaks: Peaks,
}

/// Where counts were put.
#[derive(Default)]
pub(crate) struct PlacedCounters {
    /// The counters that are given by their coordinates.
    pub sites: Vec<CounterSite>,
    /// The sets of links among which one count was shared out.
    pub joint: Vec<Vec<LinkId>>,
    /// Those of them whose count is their sum.
    pub sums: Vec<Vec<LinkId>>,
    /// The links whose counts are marked as estimates.
    pub estimated: Vec<LinkId>,
}

fn common_divisor(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { common_divisor(other, one % other) }
}

/// The state of reading one table.
struct FlowReader<'a> {
    sheet: &'a Sheet<'a>,
    network: &'a Network,
    lookup: &'a Lookup,
    sorter: Sorter<'a>,
    unit: Option<Unit>,
    basis: Option<Basis>,
    tracks: Tracks,
    /// The columns beside the total that hold the counts of classes, each as its position and its class.
    class_columns: Vec<(usize, usize)>,
    gathered: Gathered,
    times: ReadingTimes,
    streaks: Streaks,
    drops_zeros: bool,
    dropped_zeros: usize,
    /// The greatest common divisor of the whole readings, and whether there are others.
    common_factor: u64,
    has_fractions: bool,
    /// Each clock's readings through the day, on weekdays and on weekends.
    profiles: [Vec<DayProfile>; 2],
    /// Whether rows say that they were counted for a day or longer.
    lasts_days: bool,
    /// The lengths of the intervals that rows state. Such readings are made hourly as they are read.
    lengths: BTreeSet<u32>,
    /// The first reading that falls in a slot: its row, its cell, its track and the slot.
    first: Option<(u64, String, usize, Slot)>,
}

/// Where a table's rows say that they were counted.
pub(super) struct Sites<'a> {
    pub detectors: &'a Detectors,
    /// Whether the column of links holds the ids of `detectors`.
    pub are_segments: bool,
    /// The table that has the counters' coordinates, if one does and no table names their links.
    pub located: Option<&'a Sheet<'a>>,
}

/// Reads one table. The speeds beside its counts go to `speeds`.
pub(super) fn read(
    sheet: &Sheet,
    sites: &Sites,
    (speeds, hours): (&mut SpeedReadings, &Hours),
    network: &Network,
    lookup: &Lookup,
) -> Found<Counts> {
    Found::by(|notes| {
        let sorter = Sorter::new(sheet, hours, notes)?;
        let timestamps = sorter.timestamps;
        let unit = values::count_unit(
            sheet,
            timestamps.are_clocked || sheet.has(Column::Period) || sheet.choices.period.is_some(),
        );
        let (tracks, gathered, times, streaks, dropped_zeros, lengths, first) = Default::default();
        let (basis, drops_zeros) =
            (stated_basis(sheet, unit, timestamps.are_clocked), values::zeros_are_missing(sheet, unit));
        let mut reader = FlowReader {
            sheet,
            network,
            lookup,
            sorter,
            unit,
            basis,
            tracks,
            class_columns: class_counts::columns(sheet, &lookup.classes, notes),
            gathered,
            times,
            streaks,
            drops_zeros,
            dropped_zeros,
            common_factor: 0,
            has_fractions: false,
            profiles: Default::default(),
            lasts_days: sheet.lasts_hours() && wardrop_read::records::last_days(sheet)?,
            lengths,
            first,
        };
        let mut finder = LinkFinder::new(sheet, lookup, notes)?;
        let located = sites.located.filter(|_| sites::is_placed_by_position(sheet, network, lookup, notes));
        let posts = located.map(read_posts).transpose()?.unwrap_or_default();
        let off_map = sites::off_map(&posts, sheet, network);
        (reader.tracks.are_on_map, reader.tracks.are_at_junctions) = (located.is_some(), sheet.is_of_junctions());
        let by_link =
            located.is_none() && !sites.are_segments && finder.settle_vague_id(!sites.detectors.is_empty(), notes)?;
        let detector = match located {
            _ if sheet.has(Column::NodeId) => Column::NodeId,
            Some(_) => counter_column(sheet),
            None if sites.are_segments => Column::LinkId,
            None => Column::Detector,
        };
        let measure = Measure::of(sheet, sheet.unit(Column::Speed)).filter(|_| !sheet.is_of_junctions());
        let columns = CountColumns {
            timestamps,
            unit,
            link_position: finder.id_position,
            counter: Some(detector).filter(|&column| located.is_none() || sheet.has(column)),
            classes: reader.class_columns.iter().map(|&(position, _)| position).collect(),
            speed: measure.map(|own| own.column),
        };
        let (mut segments, mut other_kinds) = (Vec::new(), Tally::default());
        notes.take(each_count(sheet, &columns, |mut record| {
            let row = record.row;
            if let Some(kind) = record.kind.filter(|kind| key(kind) != "link") {
                other_kinds.add(row.number, || kind.to_owned());
                return Ok(());
            }
            let link = if by_link { finder.one(&row, &record.link)? } else { None };
            let id = record.counter.take().or(by_link.then(Cow::default)).ok_or_else(|| row.blank(detector))?;
            if off_map.contains(&*id)
                || (!by_link && !sites.detectors.is_empty() && !sites.detectors.contains_key(&*id))
            {
                reader.tracks.of(link, &record, &id);
                return Ok(());
            }
            let time = record.time.clone()?;
            let Some(ref when) = reader.sorter.when(time).filter(|_| link.is_some() || !by_link) else { return Ok(()) };
            let track = reader.add(link, &id, when, &record)?;
            if let Some((speed, measure)) = record.speed.zip(measure) {
                segments.resize_with(segments.len().max(track + 1), || speeds.whole_link());
                speeds.add_beside_flow((segments[track], measure), when, speed, &row, &mut reader.sorter)?;
            }
            Ok(())
        }))?;
        finder.finish(Severity::Error, notes);
        let cause = format!("Only counts on links are used, not measurements of the kind {other_kinds}");
        notes.add_about(&other_kinds, sheet.warning(Kind::LeftOut, cause, ""));
        if sheet.has_quirk(Quirk::Modelled) && sheet.stated.role.is_none() {
            let cause = format!("This seems to be {}, and not observed flows", sheet.dialect().unwrap_or_default());
            let offers = [sheet.offer_to_leave_out(), sheet.offer("Read it as observed flows", "role", Role::Flows)];
            notes
                .add(sheet.error(Kind::Ambiguous, cause, "Leave it out unless they were measured").with_offers(offers));
        }
        let (tracks, are_daily) = (&reader.tracks, rates::is_daily(unit) || reader.lasts_days);
        let placed = match located {
            _ if sheet.is_of_junctions() => {
                junctions::place((tracks, &reader.gathered), (sheet, sites, &posts), network, lookup, notes)
            }
            Some(located) => {
                values::check_junction_totals(sheet, notes);
                let (places, sites) =
                    sites::place(&tracks.all, ([sheet, located], &posts), are_daily, network, lookup, notes);
                PlacedTurns { places, sites, turns: Vec::new() }
            }
            None => {
                let places = Placer::place(&tracks.all, sites.detectors, sheet, network, lookup, notes);
                PlacedTurns { places, ..PlacedTurns::default() }
            }
        };
        segments
            .iter()
            .zip(&placed.places)
            .for_each(|(&segment, places)| speeds.place(segment, places.iter().map(|&(link, _)| link)));
        speeds.settle(sheet, network, lookup, notes);
        let counts = reader.finish(placed, notes)?;
        sheet.account_for_columns(notes)?;
        Ok(counts)
    })
}

impl FlowReader<'_> {
    /// Adds a row's reading, and returns its track.
    fn add(&mut self, link: Option<LinkId>, detector: &str, when: &When, record: &CountRow) -> Result<usize, BadRow> {
        let (row, (track, channel)) = (&record.row, self.tracks.of(link, record, detector));
        let clock = self.tracks.all[track].clock;
        let is_new_time = when.second.is_none_or(|second| self.times.insert(clock, when.day, second));
        let has_classes = self.sheet.has(Column::Class) || self.tracks.are_at_junctions;
        for (slot, weight) in
            when.slots().filter(|_| is_new_time && (has_classes || self.sorter.timestamps.are_clocked))
        {
            let times = &mut self.gathered.times.at(slot, clock)?.weight;
            *times = if self.sorter.timestamps.are_clocked { *times + weight } else { 1.0 };
        }
        let name = || self.tracks.all[track].name(self.network);
        let value = self.sorter.value(record.count, row, Column::Flow);
        let is_dropped = value == Some(0.0) && self.drops_zeros;
        let Some(value) = value.filter(|_| !is_dropped) else {
            self.dropped_zeros += usize::from(is_dropped);
            let is_blank = record.count != Measured::Marked && !is_dropped && !self.tracks.are_at_junctions;
            is_blank.then(|| self.sorter.add_blank(when, row, name));
            for (slot, weight) in when.slots().filter(|_| has_classes) {
                self.gathered.blanks.at(slot, channel)?.weight += weight;
            }
            return Ok(track);
        };
        self.streaks.add(channel, when, value, row.number);
        self.lengths.extend(when.length);
        let length = when.length.filter(|_| matches!(self.basis, None | Some(Basis::Interval)));
        let per_hours =
            record.hours.filter(|_| self.unit.is_none()).map(|hours| if self.lasts_days { 24.0 } else { 1.0 } / hours);
        let factor = per_hours.unwrap_or_else(|| length.map_or(1.0, |length| 3600.0 / f64::from(length)));
        self.has_fractions |= value.fract() != 0.0;
        if self.common_factor != 1 {
            self.common_factor = common_divisor(self.common_factor, value as u64);
        }
        for (slot, weight) in when.slots().filter(|_| value == 0.0 && !has_classes && when.second.is_some()) {
            self.gathered.zeros.at(slot, channel)?.weight += weight;
        }
        if let Some(second) = when.second.filter(|_| self.sorter.timestamps.go_by_clock) {
            let profiles = &mut self.profiles[usize::from(when.day.day_type() == DayType::Weekend)];
            profiles.resize(profiles.len().max(clock + 1), DayProfile::default());
            // A detector that has died must not move the peak.
            if value > 0.0 || has_classes {
                profiles[clock].add(second, factor * value, is_new_time);
            }
        }
        self.sorter.add(&mut self.gathered.means, when, channel, factor * value, row, name)?;
        for (place, part) in record.class_counts.iter().enumerate() {
            let (channel, part) = (self.tracks.part(track, place, &self.class_columns), part.clone()?);
            for (slot, weight) in when.slots() {
                match part {
                    Some(part) => self.gathered.means.at(slot, channel)?.add(factor * part, weight),
                    None => self.gathered.blanks.at(slot, channel)?.weight += weight,
                }
            }
        }
        if self.first.is_none() {
            self.first =
                when.slots().next().map(|(slot, _)| (row.number, row.raw(Column::Flow).to_owned(), track, slot));
        }
        Ok(track)
    }

    fn finish(
        mut self,
        PlacedTurns { ref places, turns, sites }: PlacedTurns,
        notes: &mut Notes,
    ) -> Result<Counts, Error> {
        let Self { sheet, network, lookup, .. } = self;
        let link_of = |channel: usize| places[self.tracks.of_channel[channel]].first().map(|&(link, _)| link);
        std::mem::take(&mut self.streaks).finish(&mut self.gathered.means, link_of, sheet, network, notes);
        self.sorter.finish(notes)?;
        self.tracks.match_classes(sheet, &lookup.classes, notes);
        self.tracks.settle_classes(sheet, notes);
        let counters = self.tracks.counters(places, (sheet, &sites), network, notes);
        self.tracks.check_gaps(&counters, &self.gathered, sheet, network, notes);
        let steps = self.times.steps();
        if sheet.lasts_hours() && self.unit.is_none() {
            self.unit = Some(if self.lasts_days { Unit::DailyCount } else { Unit::PerHour });
            self.basis = self.unit.map(Basis::Unit);
            let cause = format!(
                "Each count is of the hours under \"{}\", and their mean is taken",
                sheet.header_of(Column::Duration)
            );
            notes.add(sheet.info(Kind::Assumed, cause));
        }
        let basis = self.settle_basis(&counters, &steps, notes)?;
        self.drop_dead_zeros(basis, &steps, places, notes);
        let mut flows = self.flows(basis, &counters, &steps)?;
        if self.unit.is_none() && flows.keys().all(|slot| slot.1.is_none()) {
            values::check_span(sheet, &flows, network, lookup, notes);
        }
        let is_hourly = basis == Basis::Rate || basis == Basis::Unit(Unit::PerHour);
        let rescaled = values::check_scale(sheet, &mut flows, is_hourly, network, lookup, notes);
        let scale = rescaled.map_or(1.0, |unit| rates::factor(unit, lookup, sheet.options));
        let apart = |&slot: &Slot| {
            let factor = |track: usize| scale * self.factor(basis, &steps, track, slot);
            let mut by_turn: BTreeMap<Movement, f64> = BTreeMap::new();
            for &(track, turn) in &turns {
                self.tracks
                    .reading(track, slot, &self.gathered)
                    .inspect(|own| *by_turn.entry(turn).or_default() += factor(track) * own);
            }
            let mut movements = Vec::from_iter(by_turn);
            if !network.classes.is_empty() {
                movements.extend(self.tracks.movements(&counters, (slot, &self.gathered), factor));
            }
            Some((slot, movements)).filter(|own| !own.1.is_empty())
        };
        let movements = flows.keys().filter_map(apart).collect();
        self.unit = rescaled.or(self.unit);
        notes.taken(sheet).units.extend(self.unit.map(|unit| (Column::Flow, unit)));
        let may_be_modelled = is_among(&key(&sheet.header_of(Column::Flow)), RATE_HEADERS) || sheet.across().is_some();
        values::report_zeros(sheet, self.dropped_zeros, &flows, may_be_modelled, notes);
        stuck::check_days(sheet, &mut flows, network, notes);
        self.check_coverage(&steps, notes);
        self.describe(&flows, places, basis, &steps, notes);
        notes.counters = self.counter_reports(places, &sites);
        let joint = || places.iter().filter(|links| links.len() > 1 && !self.tracks.are_at_junctions);
        let links_of = |places: &Places| places.iter().map(|&(link, _)| link).collect();
        // On a map, directions that only have labels share both links, and so only their sum is known.
        let are_pooled = self.tracks.are_on_map && sheet.choices.coverage != Some(CountCoverage::Each);
        let placed = PlacedCounters {
            sites,
            joint: joint().map(links_of).collect(),
            sums: joint().filter(|places| are_pooled || places[0].1 < 1.0).map(links_of).collect(),
            estimated: self.tracks.estimated(&counters),
        };
        if !placed.estimated.is_empty() {
            let (links, mark) = (counted(placed.estimated.len(), "link"), sheet.header_of(Column::Estimated));
            notes.add(sheet.info(Kind::Assumed, format!("\"{mark}\" says that the counts of {links} are estimates")));
        }
        let (classes, peaks) = (self.class_counts(&counters, notes), self.peaks(basis, places));
        Ok(Counts { flows, unit: self.unit, classes, movements, counters: placed, peaks })
    }

    fn peaks(&self, basis: Basis, places: &[Places]) -> Peaks {
        let mut peaks = Peaks::default();
        let clocks: BTreeSet<usize> =
            self.tracks.all.iter().zip(places).filter(|own| !own.1.is_empty()).map(|own| own.0.clock).collect();
        let profiles = &self.profiles[usize::from(self.profiles[0].is_empty())];
        let mark_ends = self.sheet.choices.time_mark == Some(TimeMark::End) && self.lengths.is_empty();
        for profile in clocks.into_iter().filter_map(|clock| profiles.get(clock)) {
            peaks.add(profile, basis == Basis::Interval && self.lengths.is_empty(), mark_ends);
        }
        peaks
    }

    fn drop_dead_zeros(&mut self, basis: Basis, steps: &Steps, places: &[Places], notes: &mut Notes) {
        if self.sheet.choices.zeros.is_some() {
            return;
        }
        let (mut means, mut dead) = (std::mem::take(&mut self.gathered.means), Tally::default());
        let vehicles = |channel: usize, slot: Slot| {
            let track = self.tracks.of_channel[channel];
            self.factor(basis, steps, track, slot) * self.lookup.flow_unit() * self.step(steps, track, slot) / 3600.0
        };
        for channel in stuck::drop_dead_zeros(&mut means, &self.gathered.zeros, vehicles) {
            for &(link, _) in &places[self.tracks.of_channel[channel]] {
                dead.add(0, || self.network.links[link].id.clone()).on_link(link);
            }
        }
        self.gathered.means = means;
        let cause =
            format!("The detector on link {dead} reads 0 at times when its road is busy, so those zeros are left out");
        let offer = self.sheet.offer(ZeroMeaning::Traffic.label(), "zeros", ZeroMeaning::Traffic);
        notes.add_about(&dead, self.sheet.info(Kind::LeftOut, cause).with_offers([offer]));
    }

    fn class_counts(&self, counters: &[Counter], notes: &mut Notes) -> ClassCounts {
        let (classes, mut too_many) = ((self.network.classes.len(), self.network.car_class()), Tally::default());
        let slots = self.gathered.means.slots.keys().filter(|_| classes.0 > 0);
        let counts = slots
            .map(|&slot| (slot, self.tracks.class_counts(counters, (slot, &self.gathered), classes, &mut too_many)))
            .collect();
        let cause = "The classes add up to more than the total in some counts, so only their totals are used";
        let remedy = "Check that no class is a part of another";
        notes.add_about(&too_many, self.sheet.warning(Kind::Implausible, cause, remedy));
        counts
    }

    /// The mean seconds that a track's readings last in a slot.
    fn step(&self, steps: &Steps, track: usize, (day, period): Slot) -> f64 {
        let span = period.map(|period| self.sorter.hours.of(period));
        steps.in_span(self.tracks.all[track].clock, day, span, self.sheet.choices.time_mark == Some(TimeMark::End))
    }

    /// What turns a track's mean reading in a slot into a flow.
    fn factor(&self, basis: Basis, steps: &Steps, track: usize, slot: Slot) -> f64 {
        let Self { sheet, lookup, .. } = self;
        match basis {
            Basis::Rate => 1.0,
            Basis::Interval if !self.lengths.is_empty() => 1.0 / lookup.flow_unit(),
            Basis::Interval => 3600.0 / self.step(steps, track, slot) / lookup.flow_unit(),
            Basis::Unit(Unit::PerPeriod) => {
                let span = slot.1.map(|period| self.sorter.hours.of(period));
                60.0 / f64::from(span.map_or(60, |span| (span.end + 1439 - span.start) % 1440 + 1)) / lookup.flow_unit()
            }
            Basis::Unit(unit) => rates::factor(unit, lookup, sheet.options),
        }
    }

    fn flows(&self, basis: Basis, counters: &[Counter], steps: &Steps) -> Result<ByLink, Error> {
        let Self { sheet, network, .. } = self;
        let (mut flows, adds) = (ByLink::new(), sheet.choices.shared_link == Some(SharedLink::Add));
        for &slot in self.gathered.means.slots.keys() {
            let factor = |track: usize| self.factor(basis, steps, track, slot);
            let values = self.tracks.flows(counters, slot, &self.gathered, factor, adds, network.links.len());
            series::insert(&mut flows, slot, values).map_err(|error| error.in_file(&sheet.name))?;
        }
        Ok(flows)
    }

    /// Notes the periods of which a counter's readings cover only a part.
    fn check_coverage(&self, steps: &Steps, notes: &mut Notes) {
        let mut partial = Tally::default();
        for (&(day, period), times) in self.gathered.times.slots.iter().filter(|_| self.sorter.timestamps.are_clocked) {
            let Some(span) = period.map(|period| self.sorter.hours.of(period)) else { continue };
            let whole = f64::from(60 * ((span.end + 1439 - span.start) % 1440 + 1));
            for (track, times) in times.iter().enumerate().filter(|(_, times)| times.weight > 0.0) {
                let step = if self.lengths.is_empty() { self.step(steps, track, (day, period)) } else { 1.0 };
                if (times.weight + 1.0) * step <= whole {
                    partial.add(0, || self.tracks.all[track].name(self.network));
                }
            }
        }
        let cause = format!(
            "The readings cover only a part of {} ({partial}), and stand for the whole",
            partial.counted("period")
        );
        notes.add_about(&partial, self.sheet.info(Kind::Missing, cause));
    }

    /// Gives the table its summary and its sample row.
    fn describe(&self, flows: &ByLink, places: &[Places], basis: Basis, steps: &Steps, notes: &mut Notes) {
        let Self { sheet, network, lookup, .. } = self;
        let observed = network.link_ids().filter(|&link| flows.values().any(|flows| flows[link].is_some())).count();
        notes.summarize(
            sheet,
            format!("{observed} of {} on {}", counted(network.links.len(), "link"), extent(flows.keys())),
        );
        notes.illustrate(
            sheet,
            self.first.as_ref().and_then(|(row, cell, track, slot)| {
                let &(link, _) = places[*track].first()?;
                let step =
                    self.lengths.first().map_or_else(|| self.step(steps, *track, *slot), |&length| length.into());
                let read = match (basis, self.unit) {
                    (Basis::Interval, _) => format!("vehicles in {} minutes", rounded(step / 60.0)),
                    (_, unit) => unit.or(lookup.capacity_unit).unwrap_or(Unit::PerHour).label().to_owned(),
                };
                let (flow, unit) = (rounded(flows.get(slot)?[link]?), lookup.capacity_unit.unwrap_or(Unit::PerHour));
                Some(format!(
                    "Row {row} has {cell} {read}. It goes into link {}{}: {flow} {unit}",
                    network.links[link].id,
                    self.sorter.describe(*slot)
                ))
            }),
        );
    }

    /// The links of each counter that has an id.
    fn counter_reports(&self, places: &[Places], sites: &[CounterSite]) -> Vec<CounterReport> {
        let mut counters: BTreeMap<&str, BTreeSet<LinkId>> = BTreeMap::new();
        for (track, places) in self.tracks.all.iter().zip(places).filter(|(track, _)| !track.detector.is_empty()) {
            counters.entry(&track.detector).or_default().extend(places.iter().map(|&(link, _)| link));
        }
        let distances: BTreeMap<&str, _> = sites.iter().map(|own| (&*own.id, own.distance)).collect();
        let report = |(id, links): (&str, BTreeSet<LinkId>)| CounterReport {
            distance: distances.get(id).copied().flatten(),
            id: id.to_owned(),
            links: links.into_iter().collect(),
        };
        counters.into_iter().map(report).collect()
    }
}
