//! Sentences and tables on travel times: how fast the model's traffic moves, and how it compares with what was measured.

use super::{
    Judgement, column_units::with_units, link_phrase, number, percent, significant, validation::share_of_counts,
};
use wardrop_core::{
    model::{Cell, Inputs, Network, Table, counted},
    study::{Pace, Study, TimeErrors, TimeVerdict, TimedJourney},
};

/// A total that is off by more than this share is a reason for doubt.
const TOTAL_OFF: f64 = 0.15;
/// So is a larger share of the loss than this on the most adjusted roads.
const CONCENTRATED: f64 = 0.5;
const NAMED_ROADS: usize = 3;
/// Roads whose traffic is faster than this in km/h are no streets that a resident could check.
const FASTEST_STREETS: f64 = 70.0;

/// A speed in whole km/h.
fn speed_text(kmh: f64) -> String {
    number(kmh.round())
}

/// The pace of a study whose speeds mean something to a reader, which needs units of length and time. It comes with the
/// speed on the streets, which residents can check, and with that on all roads if it differs.
pub(super) fn known_pace(network: &Network, study: &Study) -> Option<(Pace, String, Option<String>)> {
    let pace = Pace::of(network, study)?;
    let on_all = speed_text(pace.speed?);
    let on_streets = pace.street_speed.filter(|&kmh| kmh < FASTEST_STREETS).map_or(on_all.clone(), speed_text);
    let on_all = Some(on_all).filter(|on_all| *on_all != on_streets);
    Some((pace, on_streets, on_all))
}

/// Whether enough of these times are within 15 % or a minute, and they add up as the measured ones do.
pub(super) fn are_matched(errors: TimeErrors) -> bool {
    errors.accepted_share >= TimeErrors::ENOUGH_ACCEPTED && (errors.total_ratio - 1.0).abs() <= TOTAL_OFF
}

/// The error on times that the fit did not see, beside the simple rule's.
fn hidden_sentence(which: &str, [model, baseline]: [TimeErrors; 2]) -> String {
    format!(
        "On {which}, the median error is {} and the total is {} of the measured one. The simple rule that each type of \
         road is slowed by one factor has a median error of {}.",
        percent(model.median_error),
        percent(model.total_ratio),
        percent(baseline.median_error),
    )
}

/// One sentence on how well times are predicted, or else matched.
pub(super) fn times_sentence(times: &TimeVerdict) -> Option<String> {
    let hidden = times.kept_back.or(times.held_out).map(|errors| {
        let [model, baseline] = errors.map(|own| percent(own.median_error));
        format!("On hidden travel times its median error is {model}, and a simple rule's is {baseline}.")
    });
    let share = |errors: TimeErrors| share_of_counts(errors.accepted_share);
    hidden.or_else(|| {
        Some(format!("Of the measured times, {} are matched within 15\u{a0}% or a minute.", share(times.errors?)))
    })
}

/// Says how the model's times compare with the measured ones.
pub(super) fn measured_times(times: &TimeVerdict) -> Judgement {
    const TOPIC: &str = "Measured times";
    let mut sentences = Vec::from_iter(times.errors.map(|errors| {
        format!(
            "Of {}{}, {} are within 15\u{a0}% or a minute, and together they take {} of the measured time.",
            counted(errors.count, "timed segment"),
            if times.is_fitted { "" } else { " that the model was not fitted to" },
            share_of_counts(errors.accepted_share),
            percent(errors.total_ratio),
        )
    }));
    sentences.extend(times.held_out.map(|errors| hidden_sentence("corridors that were held out in turn", errors)));
    sentences.extend(times.kept_back.map(|errors| {
        hidden_sentence(&format!("the {} that you kept back", counted(errors[0].count, "segment")), errors)
    }));
    if times.is_fitted && !times.shows_free_flow {
        sentences
            .push("No time is of nearly empty roads, so how much of the slowness is delay is partly assumed.".into());
    }
    match times.errors.or(times.kept_back.map(|errors| errors[0])) {
        Some(errors) if are_matched(errors) => Judgement::new(TOPIC, "Matched", sentences.join(" "), false),
        Some(_) => Judgement::new(TOPIC, "Not matched", sentences.join(" "), true),
        None => {
            let first = "The roads were fitted to a mean speed, or to the times of other days. No time of these days checks them.";
            Judgement::new(TOPIC, "Not checked", [vec![first.to_owned()], sentences].concat().join(" "), false)
        }
    }
}

/// Says how much of the loss comes from the roads that the fit adjusted most.
pub(super) fn adjusted_roads(network: &Network, times: &TimeVerdict) -> Option<Judgement> {
    let share = times.loss_share.filter(|_| !times.adjusted.is_empty() && !times.journeys.is_empty())?;
    let first: Vec<String> = times.adjusted.iter().take(NAMED_ROADS).map(|&link| link_phrase(network, link)).collect();
    let reasons = format!(
        "That much of the loss would go if the {} to which the fit added most delay were like the others. Check the times \
         of {} first.",
        counted(times.adjusted.len(), "road"),
        first.join(", and of "),
    );
    let answer = format!("{}\u{a0}% of the loss", significant((100.0 * share).round(), 3));
    Some(Judgement::new("A few bottlenecks", answer, reasons, share > CONCENTRATED))
}

/// Each timed segment, beside the model.
pub fn travel_times_table(inputs: &Inputs, journeys: &[TimedJourney]) -> Table {
    let network = &inputs.network;
    let row = |journey: &TimedJourney| {
        let segment = &inputs.observations.times.segments[journey.segment];
        let name = segment.main_links().find_map(|link| network.links[link].name.as_deref());
        let passes = TimeErrors::accepts(network, (journey.modelled, journey.observed));
        let words =
            [if passes { "pass" } else { "fail" }, if journey.is_hidden { "yes" } else { "no" }].map(Cell::from);
        [&[segment.id.as_str().into(), name.into(), journey.observed.into(), journey.modelled.into()][..], &words]
            .concat()
    };
    let columns = ["segment", "name", "observed_time", "modelled_time", "result", "kept_back"];
    with_units(Table::new("travel_times", &columns, journeys.iter().map(row)), network)
}
