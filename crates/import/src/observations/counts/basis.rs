//! Decides what a table's flows are per: whether readings with times are counts or rates.

use super::{FlowReader, tracks::Counter, values};
use crate::observations::steps::Steps;
use wardrop_core::model::Error;
use wardrop_read::{COUNT_HEADERS, Notes, RATE_HEADERS, Sheet, Tally};
use wardrop_stored::{
    Column, Kind, Severity, Unit,
    words::{is_among, key, rounded},
};

/// A typical link does not carry more than this many times its capacity.
const OVERLOAD: f64 = 2.0;

/// What a table's values are per.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    /// The unit of the capacities.
    Rate,
    /// The interval of each reading.
    Interval,
    Unit(Unit),
}

/// What the user, the header or the file's name says that the values are per.
pub(super) fn stated_basis(sheet: &Sheet, unit: Option<Unit>, clocked: bool) -> Option<Basis> {
    let header = key(sheet.header_of(Column::Flow).split(['(', '[']).next().unwrap_or_default());
    let is_named_flows = sheet.name.rsplit('/').next().is_some_and(|name| key(name).contains("flow"));
    match unit {
        Some(Unit::PerInterval) if clocked => Some(Basis::Interval),
        Some(unit) => Some(Basis::Unit(unit)),
        None if !clocked => Some(Basis::Rate),
        None if sheet.position(Column::Flow).is_none() => {
            Some(if is_named_flows { Basis::Rate } else { Basis::Interval })
        }
        None if is_among(&header, RATE_HEADERS) => Some(Basis::Rate),
        None => (is_among(&header, COUNT_HEADERS) || header.contains("count") || header.contains("vol"))
            .then_some(Basis::Interval),
    }
}

impl FlowReader<'_> {
    /// Decides whether readings with times are counts or rates, and says so. It asks if nothing decides.
    pub(super) fn settle_basis(
        &mut self,
        counters: &[Counter],
        steps: &Steps,
        notes: &mut Notes,
    ) -> Result<Basis, Error> {
        let sheet = self.sheet;
        let seconds = if self.lengths.is_empty() { steps.distinct() } else { self.lengths.iter().copied().collect() };
        let is_stated = self.unit.is_some();
        match self.basis {
            Some(basis) if !self.sorter.timestamps.are_clocked || matches!(basis, Basis::Unit(_)) => return Ok(basis),
            Some(Basis::Rate) if seconds.iter().all(|&step| step == 3600) => return Ok(Basis::Rate),
            _ => {}
        }
        let units = [Unit::PerHour, Unit::Per15Minutes, Unit::Per5Minutes, Unit::PerMinute];
        let named = units.into_iter().find(|unit| seconds == [(3600.0 / unit.size()) as u32]);
        let minutes =
            seconds.iter().take(6).map(|&step| rounded(f64::from(step) / 60.0)).collect::<Vec<_>>().join(" or ");
        let header = sheet.header_of(Column::Flow);
        let mut ask = |severity, cause: String, units: &[Unit]| {
            let offers = units.iter().map(|&unit| sheet.offer_unit(Column::Flow, unit));
            let remedy = if severity == Severity::Info { "" } else { "Say what they are per" };
            notes.add(sheet.finding(Kind::Ambiguous, severity, cause, remedy).with_offers(offers));
        };
        if seconds.is_empty() {
            ask(
                Severity::Warning,
                "No link is counted twice in a day, so the counts are taken to last an hour".into(),
                &units[..3],
            );
            return Ok(Basis::Interval);
        }
        let as_counts = named.unwrap_or(Unit::PerInterval);
        let load = |basis| {
            Ok::<_, Error>(values::loads(&self.flows(basis, counters, steps)?, self.network).map(|(median, _)| median))
        };
        let shortest = f64::from(seconds[0]) / 3600.0;
        let as_rate = load(Basis::Rate)?.filter(|_| self.lengths.is_empty() || self.basis == Some(Basis::Rate));
        let overloads =
            if self.lengths.is_empty() { load(Basis::Interval)? } else { as_rate.map(|load| load / shortest) };
        let only_rates_fit =
            overloads.is_some_and(|load| load > OVERLOAD) && as_rate.is_some_and(|load| load <= OVERLOAD);
        let is_sparse =
            self.lengths.is_empty() && seconds[0] > 3600 && self.times.most_in_a_day() * (seconds[0] as usize) < 86_400;
        let either = format!(
            "The values under \"{header}\" may be counts over the {minutes} minutes between readings, or vehicles per hour"
        );
        match self.basis {
            Some(Basis::Rate) | None if only_rates_fit || self.basis.is_some() => {
                // Rates that were worked out from counts are multiples of the readings in an hour.
                let are_multiples = self.common_factor.is_multiple_of((1.0 / shortest).round().max(1.0) as u64)
                    || self.common_factor == 0;
                let severity = match overloads {
                    _ if only_rates_fit || shortest > 1.0 => Severity::Info,
                    Some(load) if load <= 1.0 && !are_multiples && !self.has_fractions => Severity::Error,
                    _ => Severity::Warning,
                };
                let cause = format!(
                    "The values under \"{header}\" are taken as vehicles per hour, though the readings are {minutes} minutes apart"
                );
                ask(severity, cause, &[as_counts, Unit::PerHour]);
                return Ok(Basis::Rate);
            }
            None if as_counts != Unit::PerHour && self.lengths.is_empty() => {
                ask(Severity::Error, either, &[as_counts, Unit::PerHour])
            }
            _ if only_rates_fit && !is_stated => {
                ask(
                    Severity::Error,
                    format!("{either}; as counts they far exceed the capacities"),
                    &[Unit::PerHour, as_counts],
                );
            }
            _ if is_sparse && !is_stated => {
                ask(Severity::Error, either, &[Unit::PerHour, Unit::Per15Minutes, as_counts])
            }
            _ => {
                let whose = if seconds.len() > 1 { "each counter's own readings" } else { "readings" };
                let over =
                    if self.lengths.is_empty() { format!("between {whose}") } else { "that the table states".into() };
                let cause = format!("The values are taken as counts over the {minutes} minutes {over}");
                notes.add(sheet.info(Kind::Assumed, cause));
            }
        }
        if steps.are_mixed() && self.lengths.is_empty() {
            let cause = "The readings are hourly at some times of the day and more frequent at others, so each is taken to \
                         last until the next";
            let remedy = "If the hourly ones are only samples, add a column with each reading's duration";
            notes.add(sheet.warning(Kind::Assumed, cause, remedy));
        }
        let mut lone = Tally::default();
        for (_, track) in self
            .tracks
            .all
            .iter()
            .enumerate()
            .filter(|(_, track)| !steps.is_known(track.clock) && self.lengths.is_empty())
        {
            lone.add(track.first_row, || track.name(self.network));
        }
        let usual = rounded(f64::from(steps.usual.unwrap_or(3600)) / 60.0);
        let cause =
            format!("The readings of {lone} are too few to show their step, so it is taken to be {usual} minutes");
        notes.add_about(
            &lone,
            sheet.finding(Kind::Assumed, if seconds.len() > 1 { Severity::Warning } else { Severity::Info }, cause, ""),
        );
        self.unit = Some(as_counts);
        Ok(Basis::Interval)
    }
}
