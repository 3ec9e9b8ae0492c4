//! The one thing that a user could add first hand to improve a study most, and the range that each addition left.

use super::{Means, excess_range, link_phrase, percent};
use wardrop_core::{
    model::{Inputs, LinkId, counted},
    study::{Need, Study, Verdict},
};

/// Beside this many timed segments, one more drive adds little.
const MANY_TIMES: usize = 20;

/// What to measure next.
#[derive(Clone, Debug, PartialEq)]
pub struct NextStep {
    /// The advice, as a sentence or two.
    pub words: String,
    /// The link to count. Without one, the step is to time a journey.
    pub link: Option<LinkId>,
}

impl NextStep {
    /// There is none for a network that is not on the map of a real place, whose trips are taken as given, or that
    /// lacks nothing that one person could measure.
    pub fn of(inputs: &Inputs, study: &Study) -> Option<Self> {
        let (network, day) = (&inputs.network, study.days.first()?);
        let is_given = !inputs.demand.is_empty() && inputs.observations.is_empty();
        if is_given || !network.is_in_degrees() || network.time_unit.is_none() {
            return None;
        }
        let verdict = Verdict::of(inputs, study);
        let time = |words: &str| Self { words: words.to_owned(), link: None };
        let count = |link: LinkId, why: String| Self {
            words: format!("Count {} for an hour. {why}", link_phrase(network, link)),
            link: Some(link),
        };
        let is_timed = !inputs.observations.times.segments.is_empty();
        if !is_timed && verdict.times.is_none() {
            return Some(time(
                "Time one drive across town in the peak hour. Nothing yet shows how slow the roads really are.",
            ));
        }
        // Nobody can stand beside a trunk road or a slip road.
        let is_fast = |link: LinkId| {
            network.links[link].road_type.iter().any(|kind| kind.contains("trunk") || kind.contains("link"))
        };
        let streets = network
            .link_ids()
            .filter(|&link| network.is_street(link) && network.links[link].name.is_some() && !is_fast(link));
        let busiest = streets.max_by(|&a, &b| f64::total_cmp(&day.user.flows[a], &day.user.flows[b]));
        let step = verdict.needs.iter().find_map(|need| match need {
            Need::Observations => Some(count(busiest?, "Nothing yet shows how much traffic there is.".to_owned())),
            Need::Counters(links) => {
                // A road with a name is easier to find.
                let named = links.iter().find(|&&(link, _)| network.links[link].name.is_some());
                let &(link, gain) = named.or(links.first())?;
                Some(count(link, format!("That would cut the answer's variance by {}.", percent(gain))))
            }
            _ => None,
        });
        let has_few_times = inputs.observations.times.segments.len() < MANY_TIMES;
        step.or_else(|| has_few_times.then(|| time("Time a drive on roads that have no measured time yet.")))
    }
}

/// The time that selfish routing adds, with what was known when it was estimated.
#[derive(Clone, Debug, PartialEq)]
pub struct LossRange {
    /// What was known, as in "2 journeys and 1 count".
    pub known: String,
    /// The price of anarchy.
    pub poa: f64,
    /// Its 90 % interval, once every draw is done.
    pub interval: Option<[f64; 2]>,
}

impl LossRange {
    /// That of a study that has a day.
    pub fn of(inputs: &Inputs, study: &Study) -> Option<Self> {
        let observations = &inputs.observations;
        let numbers = [
            (observations.times.segments.len(), "journey"),
            (inputs.network.link_ids().filter(|&link| observations.has_count(link)).count(), "count"),
        ];
        let known =
            Vec::from_iter(numbers.into_iter().filter(|own| own.0 > 0).map(|(number, noun)| counted(number, noun)));
        Some(Self {
            known: if known.is_empty() { "The map alone".to_owned() } else { known.join(" and ") },
            poa: study
                .intervals
                .poa
                .map(|spread| spread.median)
                .or(Means::of(&study.days).map(|means| means.poa_model))?,
            interval: study.mean_interval().filter(|_| study.draws_done().is_none_or(|(done, all)| done == all)),
        })
    }

    /// The range in words.
    pub fn text(&self) -> String {
        self.interval.map_or_else(|| format!("{}, no range", percent(self.poa - 1.0)), excess_range)
    }
}
