//! What the first screen and the report's first page say beside the answer: figures to quote, and how far to trust them.

use super::{
    Judgement, day_label,
    headline::{Loss, Means, SKETCH_ADVICE},
    improve::{Units, Valuation},
    judgements, mean_by_class, number,
    numbers::rounded,
    percent,
    savings::{overload_reasons, refusal},
    times::{known_pace, times_sentence},
    verdict::{GUESSED_TRAFFIC, is_textbook},
};
use wardrop_core::{
    analyze::{Cooperation, FewTolls, Insight, Tolls, saving},
    model::{FlowSource, Inputs, Level},
    study::{DayResult, Savings, Study, Verdict},
};

/// A figure that can be quoted alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Quotable {
    /// What it is.
    pub name: &'static str,
    /// Its value, to the digits that the estimate supports.
    pub value: String,
    /// Its unit, and what it assumes.
    pub unit: String,
}

/// Returns the mean speed, the time lost to congestion, and the price of anarchy. If a saving can be quoted, so are the
/// time that better routing would win back, in all and on each trip, and its worth.
pub fn quotables(inputs: &Inputs, study: &Study, valuation: Valuation) -> Vec<Quotable> {
    let Some(means) = Means::of(&study.days) else { return Vec::new() };
    let (network, loss) = (&inputs.network, Loss::of(study, &means));
    let days = match &study.days[..] {
        [only] => only
            .day
            .filter(|day| day.month().is_some())
            .map_or("selfish over optimal time".to_owned(), |day| day_label(Some(day))),
        days => {
            let month = |day: &DayResult| day.day?.month();
            let shared = month(&days[0]).filter(|&first| days.iter().all(|day| month(day) == Some(first)));
            format!("mean of {} days{}", days.len(), shared.map_or(String::new(), |month| format!(" in {month}")))
        }
    };
    let unit = study.plan.period.map_or(days.clone(), |period| format!("{days}, {period}"));
    let units = Units::of_inputs(inputs, valuation, Savings::of(network, study));
    let mut figures = Vec::new();
    if let Some((pace, speed, on_all)) = known_pace(network, study).filter(|_| units.savings != Savings::Overloaded) {
        let on_all = on_all.map_or(String::new(), |on_all| format!(", or {on_all} with the motorways"));
        let (hours, share) = (rounded(units.total(pace.delay), 2), percent(rounded(pace.delay_share, 2)));
        let per = network.flow_span.per();
        figures.extend([
            Quotable { name: "Mean speed", value: speed, unit: format!("km/h{on_all}") },
            Quotable {
                name: "Lost to congestion",
                value: if hours < 0.1 { "under 0.1".into() } else { number(hours) },
                unit: format!("vehicle-hours {per}, {share} of all"),
            },
        ]);
    }
    figures.push(Quotable { name: "Price of anarchy in the model", value: loss.ratio(), unit });
    let Some(time_lost) = loss.saving(&means, units.savings) else { return figures };
    let Some(money) = units.money(time_lost) else { return figures };
    let at_loss = |value: f64, own: f64| {
        let scale = value / loss.estimate;
        rounded(loss.rounded(scale * own, scale), units.digits)
    };
    let estimate = |value: f64| at_loss(value, loss.estimate);
    let trips = match &mean_by_class(&study.days)[..] {
        [] => study.days.iter().map(|day| day.demand.total()).sum::<f64>() / study.days.len() as f64,
        classes => classes.iter().map(|class| class.trips).sum(),
    };
    let (of_trip, trip_unit) = match units.trip(time_lost) / trips {
        minutes if minutes < 0.5 => (60.0 * minutes, "seconds"),
        minutes => (minutes, "minutes"),
    };
    let (span, hours) = (network.flow_span, units.total(time_lost));
    let range = loss.interval.map_or(String::new(), |[low, high]| {
        format!(", likely {} to {}", number(at_loss(hours, low)), number(at_loss(hours, high)))
    });
    let unit = format!("vehicle-hours {}{range}", span.per());
    let won_back = Quotable { name: "Better routing wins back", value: number(estimate(hours)), unit };
    figures.insert(if figures.len() > 1 { 2 } else { 1 }, won_back);
    figures.extend([
        Quotable { name: "On each trip", value: number(estimate(of_trip)), unit: format!("{trip_unit} lost") },
        Quotable {
            name: "Cost a year",
            value: valuation.money_text(estimate(money * valuation.spans_a_year(span))),
            unit: valuation.terms(span),
        },
    ]);
    figures
}

/// Says what the time that an insight's answer saves or costs comes to in a year, if that can be quoted.
pub fn yearly_worth(inputs: &Inputs, study: &Study, valuation: Valuation, insight: &Insight) -> Option<String> {
    let saved = match insight {
        Insight::Priorities(found) => {
            let mut firsts = found.rankings.iter().filter_map(|ranking| ranking.links.first());
            firsts.find(|gain| gain.saved() > 0.0)?.saved()
        }
        Insight::BraessLinks(found) => found.links.first()?.best()?.saved,
        Insight::Cooperation(Cooperation { user, totals, .. })
        | Insight::FullTolls(Tolls { user, totals, .. })
        | Insight::FewTolls(FewTolls { best: Tolls { user, totals, .. }, .. }) => saving(user.time, totals.time),
        // Trips that come or go move the total time, but their time is no gain or loss of that size.
        Insight::WhatIf(found) if found.effect.developed > 0.0 || found.effect.elasticity != 0.0 => return None,
        Insight::WhatIf(found) => saving(found.effect.comparable_time(), found.effect.time[1]),
        _ => return None,
    };
    let (units, span) =
        (Units::of_inputs(inputs, valuation, Savings::of(&inputs.network, study)), inputs.network.flow_span);
    let money = units.money(units.savings.quote(saved.abs())?).filter(|&money| money > 0.0)?;
    let yearly = valuation.money_text(rounded(money * valuation.spans_a_year(span), units.digits));
    Some(format!("That time is worth {yearly} a year, {}.", valuation.terms(span)))
}

/// Sums the verdict up in one judgement, and lists its other doubts in a few words each.
pub fn trust(inputs: &Inputs, study: &Study) -> Option<(Judgement, Vec<String>)> {
    let verdict = Verdict::of(inputs, study);
    let parts = judgements(&inputs.network, study, &verdict);
    let (first, others) = parts.split_first()?;
    let gap = study.days.iter().map(|day| day.convergence.gap).fold(0.0, f64::max);
    let of_times = verdict.times.as_ref().and_then(times_sentence).map_or(String::new(), |own| format!(" {own}"));
    let graded = format!("The fit is {}", first.answer.to_lowercase());
    let (answer, reasons, doubt) = match verdict.fit {
        _ if let Some(overload) = verdict.overload => ("Not at all", overload_reasons(&inputs.network, overload), true),
        _ if verdict.savings == Savings::Sketch => ("Only a sketch", SKETCH_ADVICE.to_owned(), true),
        _ if verdict.savings == Savings::FlatCurve => ("Not at all", refusal(verdict.savings)? + ".", true),
        None if verdict.is_only_timed() => ("The traffic is a guess", format!("{GUESSED_TRAFFIC}{of_times}"), true),
        None if is_textbook(&inputs.network) => {
            ("Exact", "The trips and the times of the roads are given, so nothing is estimated.".to_owned(), false)
        }
        None => {
            let reasons = format!(
                "The trips are taken as given, and solved to a relative gap of {gap:.0e}. No counts test the model against real roads."
            );
            ("Not checked", reasons, false)
        }
        Some(fit) => {
            let rule = fit
                .baseline_error
                .map_or(String::new(), |error| format!(" A simple rule without routes is off by {}.", percent(error)));
            let mut reasons = match fit.held_out_error {
                Some(error) => {
                    let tested = if verdict.flows == Some(FlowSource::Speeds) { "flows" } else { "counts" };
                    format!(
                        "Tested on {tested} that were hidden from it, the model is off by {}.{rule}",
                        percent(error)
                    )
                }
                None => format!("The model misses the observed flows by {}.", percent(fit.flow_error)),
            };
            reasons += &of_times;
            reasons += if verdict.flows == Some(FlowSource::Synthetic) { " The counts are synthetic." } else { "" };
            (graded.as_str(), reasons, first.level == Level::Warning)
        }
    };
    let doubts = others.iter().filter(|part| part.level == Level::Warning);
    let doubts = doubts.map(|part| format!("{}: {}", part.topic, part.answer.to_lowercase()));
    let unfinished =
        (!study.converged()).then(|| "Computation: stopped short, so the figures are approximate".to_owned());
    let judgement = Judgement::new("How far to trust it", answer, reasons, doubt);
    Some((judgement, unfinished.into_iter().chain(doubts).collect()))
}
