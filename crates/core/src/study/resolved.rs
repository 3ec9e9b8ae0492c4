//! Applies the settings to the inputs: the period, the days, the capacities and the matching demand.

use super::{BaseDemand, Group};
use crate::{
    estimate::{self, Timings, TripKnowledge, TripMeasure, TripTarget},
    model::{
        AssignmentProblem, CongestionCurve, Day, DayType, Demand, DemandTable, Error, FlowSource, Inputs, Network,
        Note, Observation, Observations, Period, listed,
    },
};
use crate::{
    model::Bounded,
    settings::{Recipe, Settings},
};
use std::{collections::BTreeSet, sync::OnceLock};

/// The inputs with the settings applied to them.
pub(super) struct ResolvedInputs<'a> {
    pub inputs: &'a Inputs,
    pub settings: &'a Settings,
    pub period: Option<Period>,
    /// The network, with the period's capacities and the settings' cost weights.
    pub network: Network,
    /// The curve that the user fixed.
    pub curve: Option<CongestionCurve>,
    /// The mean trip that the user gave.
    pub mean_trip: Option<TripTarget>,
    pub notes: Vec<Note>,
    /// The records of the period in car equivalents, once they are needed on a network with classes.
    converted: OnceLock<Vec<Observation>>,
    /// Whether measured times are targets of the fit, and whether the flows are passed over for being made of them.
    pub fits_times: bool,
    skips_flows: bool,
}

impl<'a> ResolvedInputs<'a> {
    pub fn new(inputs: &'a Inputs, settings: &'a Settings) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let period = settings.period.or_else(|| default_period(inputs, settings, &mut notes));
        let mut curve = None;
        if let Some(fixed) = settings.fixed_curve() {
            let (checked, warnings) = fixed.checked()?;
            notes.extend(warnings);
            if !inputs.network.links.iter().any(|link| link.depends_on_capacity()) {
                notes.push(Note::warning("No link's time depends on a capacity, so the given curve changes nothing."));
            }
            curve = Some(checked);
        }
        let network = resolved_network(inputs, settings, period);
        let mean_trip = supplied_mean_trip(&network, settings, &mut notes)?;
        let Observations { times, source, .. } = &inputs.observations;
        let may_fit_times =
            settings.recipe == Recipe::Robust && settings.robust.use_travel_times && !settings.keep_demand;
        let has_times = times.segments.iter().any(|segment| !segment.is_hidden);
        let fits_times = may_fit_times && (has_times || settings.robust.mean_speed.is_some());
        let skips_flows = may_fit_times && has_times && *source == FlowSource::Speeds;
        if settings.robust.mean_speed.is_some() && !may_fit_times {
            notes.push(Note::warning(
                "The mean speed is not used: only a Robust study that fits the demand and the times does.",
            ));
        } else if settings.robust.mean_speed.is_some() && network.kmh_per_speed().is_none() {
            let cause = "A mean speed is given, but the network does not say its units of length and time";
            return Err(Error::invalid_request(cause, "State both units, or leave the mean speed out"));
        }
        let converted = OnceLock::new();
        Ok(Self { inputs, settings, period, network, curve, mean_trip, notes, converted, fits_times, skips_flows })
    }

    /// The same for a single stage, which works on flows even where those were inferred from speeds.
    pub fn on_flows(inputs: &'a Inputs, settings: &'a Settings) -> Result<Self, Error> {
        Ok(Self { fits_times: false, skips_flows: false, ..Self::new(inputs, settings)? })
    }

    /// Whether there are flows to fit.
    pub fn has_flows(&self) -> bool {
        !self.skips_flows && !self.inputs.observations.records.is_empty()
    }

    /// What measured times say about the days of `group`.
    pub fn timings(&self, group: &Group) -> Timings {
        if !self.fits_times {
            return Timings::default();
        }
        let observations = &self.inputs.observations;
        let counts = if self.skips_flows { &[] } else { &observations.records[..] };
        let speeds = self.settings.robust.mean_speed.zip(self.network.kmh_per_speed());
        // A mean speed is that of weekdays, unless only weekends are studied.
        let is_meant = group.day_type == DayType::Weekday
            || self.settings.day_type == Some(DayType::Weekend)
            || self.in_period(observations).all(|record| record.day.day_type() == DayType::Weekend);
        Timings {
            mean_speed: speeds.filter(|_| is_meant).map(|(kmh, per_speed)| kmh.get() / per_speed),
            ..Timings::of(&observations.times, counts, (self.period, group.day_type), |day| group.holds(day))
        }
    }

    /// The times that were measured on `day` in this period. The list is empty if none were.
    pub fn times_on(&self, day: Day) -> &'a [Option<f64>] {
        let mut records = self.inputs.observations.times.records.iter();
        records.find(|own| own.day == day && Period::covers(self.period, day, own.period)).map_or(&[], |own| &own.times)
    }

    /// What is known of the trips apart from the counts.
    pub fn trip_knowledge(&self) -> TripKnowledge<'a> {
        // Daily counts are the same in both directions, whichever period they were scaled to.
        let period = self.period.filter(|_| self.inputs.observations.peak_share.is_none());
        TripKnowledge { land_use: &self.inputs.land_use, period, mean_trip: self.mean_trip }
    }

    /// The records of this period, on every day.
    pub fn in_period(&self, observations: &'a Observations) -> impl Iterator<Item = &'a Observation> + use<'a> {
        of_period(&observations.records, self.period)
    }

    /// The network's own records of this period, with their flows in car equivalents. Flows that are passed over are
    /// left out of them.
    pub fn counts(&self) -> Vec<&Observation> {
        let records: Vec<_> = self.in_period(&self.inputs.observations).collect();
        if self.skips_flows {
            let uncounted = |own: &&Observation| Observation::new(own.day, own.period, vec![None; own.flows.len()]);
            return self.converted.get_or_init(|| records.iter().map(uncounted).collect()).iter().collect();
        }
        if self.network.classes.is_empty() {
            return records;
        }
        let converted = || estimate::in_car_equivalents(&self.network, &records, &self.link_mixes());
        self.converted.get_or_init(converted).iter().collect()
    }

    /// The classes' shares of the vehicles on each link.
    pub fn link_mixes(&self) -> Vec<Vec<f64>> {
        let supplied = self.selected_demand().first().copied().or(self.inputs.demand.first());
        let records: Vec<_> = self.in_period(&self.inputs.observations).collect();
        estimate::link_mixes(&self.network, &records, supplied.map(|table| &table.demand))
    }

    /// The one of those records that is for `day`.
    pub fn record_of(&self, day: Option<Day>) -> Option<&Observation> {
        self.counts().into_iter().find(|record| Some(record.day) == day)
    }

    /// The base demand on `day`. It differs between days only if it is supplied.
    pub fn base_demand_on<'b>(&self, base: &'b BaseDemand, day: Option<Day>) -> Result<&'b Demand, Error>
    where
        'a: 'b,
    {
        match base {
            BaseDemand::Supplied => self.supplied_demand(day),
            BaseDemand::LeastSquares(estimate) => Ok(&estimate.demand),
            BaseDemand::Landmarks { demand, .. } | BaseDemand::Gravity(demand) => Ok(demand),
            BaseDemand::Joint(fit) => Ok(&fit.demand),
        }
    }

    pub fn selects(&self, day: Day) -> bool {
        let Settings { from, to, day_type, .. } = *self.settings;
        // A date and a day's number do not compare.
        let alike = |bound: Day| bound.month().is_some() == day.month().is_some();
        from.is_none_or(|from| alike(from) && from <= day)
            && to.is_none_or(|to| alike(to) && day <= to)
            && day_type.is_none_or(|day_type| day_type == day.day_type())
    }

    /// The records of the selected days. If there are none, the error says which days there are.
    pub fn observations(&self) -> Result<Vec<&'a Observation>, Error> {
        let all = &self.inputs.observations;
        let mut selected: Vec<&Observation> = self.in_period(all).filter(|record| self.selects(record.day)).collect();
        selected.dedup_by_key(|record| record.day);
        match (all.records.first(), all.records.last()) {
            _ if !selected.is_empty() => Ok(selected),
            (Some(first), Some(last)) => {
                let periods: BTreeSet<Period> = all.records.iter().filter_map(|record| record.period).collect();
                let periods = if periods.is_empty() { String::new() } else { format!(" in {}", listed(periods)) };
                Err(Error::invalid_request(
                    format!("No observation is selected: the data run from {} to {}{periods}", first.day, last.day),
                    "Change the period, the first and last day, or the days of the week",
                ))
            }
            _ => {
                Err(Error::invalid_input("There are no observations", "Add link flows, or speeds with their segments"))
            }
        }
    }

    /// The supplied table for `day`: the most specific one that applies.
    pub fn demand_on(&self, day: Day) -> Option<&'a DemandTable> {
        let weekend = day.day_type() == DayType::Weekend;
        let applies = |table: &&DemandTable| {
            let scope = table.scope;
            scope.day.is_none_or(|own| own == day)
                && scope.month.is_none_or(|month| Some(month) == day.month())
                && scope.period.is_none_or(|own| self.matches_period(own) || (weekend && own == Period::Wd))
        };
        self.inputs.demand.iter().filter(applies).max_by_key(|table| {
            let scope = table.scope;
            (scope.day.is_some(), scope.period == Some(Period::Wd), scope.month.is_some(), scope.period.is_some())
        })
    }

    fn matches_period(&self, own: Period) -> bool {
        self.period.is_some_and(|period| own == period || own == period.clock())
    }

    /// The supplied demand for `day`, or an error if there is none.
    pub fn supplied_demand(&self, day: Option<Day>) -> Result<&'a Demand, Error> {
        let Some(day) = day else { return Ok(&self.only_demand()?.demand) };
        match (self.demand_on(day), self.inputs.demand.first()) {
            (Some(table), _) => Ok(&table.demand),
            (None, Some(table)) => Err(Error::invalid_input(
                format!("There is no demand for {day}, only for {}", self.scopes()),
                "Add demand for that day, select other days, or let least squares estimate the first demand",
            )
            .in_file(&table.file)),
            (None, None) => Err(no_demand()),
        }
    }

    fn scopes(&self) -> String {
        listed(self.inputs.demand.iter().map(|table| table.scope))
    }

    /// The supplied tables that apply to the period and the selected days, without those that another one overrides.
    fn selected_demand(&self) -> Vec<&'a DemandTable> {
        let Settings { from, to, day_type, .. } = *self.settings;
        let only_weekends = day_type == Some(DayType::Weekend)
            || (from == to && from.is_some_and(|day| day.day_type() == DayType::Weekend));
        let selected = |table: &&DemandTable| {
            let scope = table.scope;
            let in_range = |month| {
                from.and_then(Day::month).is_none_or(|first| first <= month)
                    && to.and_then(Day::month).is_none_or(|last| month <= last)
            };
            scope.day.is_none_or(|day| self.selects(day))
                && scope.month.is_none_or(in_range)
                && scope.period.is_none_or(|own| self.matches_period(own) || (only_weekends && own == Period::Wd))
        };
        let mut tables: Vec<&DemandTable> = self.inputs.demand.iter().filter(selected).collect();
        if tables.iter().any(|table| table.scope.period == Some(Period::Wd)) {
            tables.retain(|table| table.scope.period == Some(Period::Wd) || table.scope.day.is_some());
        }
        tables
    }

    /// The one table that the settings select, for work on a single matrix.
    fn only_demand(&self) -> Result<&'a DemandTable, Error> {
        match (&self.selected_demand()[..], self.inputs.demand.first()) {
            ([only], _) => Ok(only),
            (_, None) => Err(no_demand()),
            ([], Some(table)) => Err(Error::invalid_request(
                format!("No demand is selected: there is demand for {}", self.scopes()),
                "Change the period, or the first and last day",
            )
            .in_file(&table.file)),
            (several, Some(_)) => Err(Error::invalid_request(
                format!("There are several demand matrices: {}", listed(several.iter().map(|table| table.scope))),
                "Select one with the period, and the first and last day",
            )
            .in_file(&several[0].file)),
        }
    }

    /// The days of a study that has supplied demand but no observations.
    pub fn demand_days(&self) -> Result<Vec<Option<Day>>, Error> {
        let days: BTreeSet<Day> = self.selected_demand().iter().filter_map(|table| table.scope.day).collect();
        if days.is_empty() { self.only_demand().map(|_| vec![None]) } else { Ok(days.into_iter().map(Some).collect()) }
    }
}

pub(super) fn of_period(records: &[Observation], period: Option<Period>) -> impl Iterator<Item = &Observation> + Clone {
    records.iter().filter(move |record| Period::covers(period, record.day, record.period))
}

/// The inputs' network with the settings applied. If its classes state no shares, they get those of the data.
fn resolved_network(inputs: &Inputs, settings: &Settings, period: Option<Period>) -> Network {
    let mut network = apply_settings(&inputs.network, settings, period);
    if !network.classes.is_empty() && network.classes.iter().all(|class| class.share.is_none()) {
        let records = of_period(&inputs.observations.records, period);
        let shares = estimate::usual_shares(network.classes.len(), &inputs.demand, network.car_class(), records)
            .unwrap_or_default();
        network.classes.iter_mut().zip(shares).for_each(|(class, share)| class.share = Some(share));
    }
    network
}

fn no_demand() -> Error {
    Error::invalid_input("There is no demand", "Add a demand table, or run a study on observed flows to estimate one")
}

/// Returns `network` with the period's capacities and bans, and the settings' cost weights.
pub(super) fn apply_settings(network: &Network, settings: &Settings, period: Option<Period>) -> Network {
    let mut network = network.clone();
    if let Some(period) = period {
        network.use_capacities_of(period);
    }
    network.use_bans_of(period.unwrap_or(Period::Pm));
    network.toll_factor = settings.toll_factor.map_or(network.toll_factor, Bounded::get);
    network.distance_factor = settings.distance_factor.map_or(network.distance_factor, Bounded::get);
    network
}

fn default_period(inputs: &Inputs, settings: &Settings, notes: &mut Vec<Note>) -> Option<Period> {
    let mut periods: BTreeSet<Period> = inputs.observations.records.iter().filter_map(|record| record.period).collect();
    if let Some((busiest, span)) = inputs.observations.busiest.filter(|own| periods.contains(&own.0)) {
        let is_for_it = |table: &DemandTable| table.scope.period.is_none_or(|own| own == busiest.clock());
        let has_demand = inputs.demand.is_empty() || inputs.demand.iter().any(is_for_it);
        if periods.len() == 1 || (settings.recipe == Recipe::Robust && has_demand && inputs.landmarks.is_empty()) {
            let [start, end] = span.map(|minute| format!("{:02}:{:02}", minute / 60, minute % 60));
            let text = format!(
                "No period was chosen, so the counts' busiest two hours are used: {start} to {end} ({busiest})."
            );
            notes.push(Note::info(text));
            return Some(busiest);
        }
        periods.retain(|period| Period::ALL.contains(period));
    }
    if periods.is_empty() {
        periods = inputs.observations.times.records.iter().filter_map(|record| record.period).collect();
    }
    if periods.is_empty() {
        periods = inputs.demand.iter().filter_map(|table| table.scope.period).collect();
    }
    let period = if periods.contains(&Period::Pm) { Period::Pm } else { *periods.first()? };
    notes.push(Note::info(match periods.len() {
        1 => format!("The period is {period}, the only one in the data."),
        _ => format!("No period was chosen, so {period} is used. The data have {}.", listed(periods)),
    }));
    Some(period)
}

/// The single assignment problem that the inputs and settings state, and the choices made for it.
pub fn problem(inputs: &Inputs, settings: &Settings) -> Result<(AssignmentProblem, Vec<Note>), Error> {
    let resolved = ResolvedInputs::new(inputs, settings)?;
    let demand = resolved.supplied_demand(None)?.clone();
    Ok((AssignmentProblem::new(resolved.network, resolved.curve, demand), resolved.notes))
}

/// The assignment problem behind one day of a study: its network, its curve and its adjusted demand.
pub fn day_problem(
    inputs: &Inputs,
    settings: &Settings,
    model: &super::GroupModel,
    day: &super::DayResult,
) -> AssignmentProblem {
    AssignmentProblem::new(
        model.fitted_network(&resolved_network(inputs, settings, model.group.period)),
        model.curve.curve().cloned(),
        day.demand.clone(),
    )
}

/// The mean trip that the settings give, in the network's own unit.
fn supplied_mean_trip(
    network: &Network,
    settings: &Settings,
    notes: &mut Vec<Note>,
) -> Result<Option<TripTarget>, Error> {
    let (measure, given, unit, [noun, expected]) =
        match (settings.robust.mean_trip_length, settings.robust.mean_trip_time) {
            (Some(_), _) if network.links.iter().all(|link| link.length == 0.0) => {
                let cause = "A mean trip length is given, but the links have no lengths";
                return Err(Error::invalid_request(
                    cause,
                    "Give the mean trip time instead, or add a column of lengths",
                ));
            }
            (Some(length), time) => {
                notes.extend(time.map(|_| {
                    Note::info("Both a mean trip length and a mean trip time are given. The length is used.")
                }));
                (TripMeasure::Length, length, network.km_per_length, ["length", "kilometres"])
            }
            (None, Some(time)) => {
                (TripMeasure::Time, time, network.time_unit.map(|unit| 60.0 * unit.hours()), ["time", "minutes"])
            }
            (None, None) => return Ok(None),
        };
    if unit.is_none() {
        notes.push(Note::warning(format!(
            "The network does not say its unit of {noun}, so the mean trip {noun} is taken to be in that unit, \
             which may not be {expected}. State the unit to be sure."
        )));
    }
    Ok(Some(TripTarget { measure, mean: given.get() / unit.unwrap_or(1.0), supplied: true }))
}
