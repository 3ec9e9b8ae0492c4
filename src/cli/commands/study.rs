//! `wardrop study` estimates the curve and each day's demand from observations, and solves every day.

use super::{CommandOutput, Failure, Invocation, Section, Subcommand, assign, fit_cost, verdict};
use crate::{invocation::Saved, print};
use serde_json::{Value, json};
use wardrop_core::study::Spread;
use wardrop_core::{
    model::{DayType, Inputs, Network, Note, Zone},
    study::{DayResult, GroupModel, Pace, Study, TimedJourney, ValidatedCount, Verdict},
};
use wardrop_export::Scene;
use wardrop_stored::output::OutputFile;
use wardrop_view::{charts, present, report::StudyReport};

pub(super) const COMMAND: Subcommand = Subcommand {
    name: "study",
    about: "From observations to the curve, each day's demand and each day's price of anarchy",
    sections: &Section::ALL,
    flags: Vec::new,
    run,
};

fn run(invocation: &Invocation) -> Result<CommandOutput, Failure> {
    let inputs = invocation.inputs()?;
    let study = print::study("Studying", &inputs, &invocation.settings)?;
    let sources = invocation.input_names();
    invocation.save_part(&sources, &inputs, &study)?;
    answer(invocation, &sources, &inputs, &study)
}

/// Saves the files of a finished study and builds its output. `sources` names the inputs in its report.
pub(super) fn answer(
    invocation: &Invocation,
    sources: &[String],
    inputs: &Inputs,
    study: &Study,
) -> Result<CommandOutput, Failure> {
    let network = &inputs.network;
    let scene = || {
        let day = charts::typical_day(study);
        if let Some(day) = day.filter(|_| study.days.len() > 1) {
            let label = present::day_label(day.day);
            print::note(&Note::info(format!(
                "The exports are of {label}, the median day. Select another with --from and --to."
            )));
        }
        Ok(day.and_then(|day| Scene::of_day(inputs, &invocation.settings, study, day)))
    };
    let provenance = &invocation.provenance();
    let basis = present::Basis::of(inputs, &invocation.settings, study, provenance);
    let losses = invocation.save_with(scene, || Saved {
        tables: [present::study_tables(inputs, study), vec![basis.table()]].concat(),
        about: basis.caption(),
        figures: charts::study_figures(network, study),
    })?;
    invocation.save_files(|| {
        let (title, settings) = (&sources.join(", "), &invocation.settings);
        let credit = invocation.study_file.iter().map(|file| file.credit.clone()).filter(|credit| !credit.is_empty());
        let sources = &sources.iter().cloned().chain(credit).collect::<Vec<_>>();
        let scenarios = invocation.study_file.as_ref().map_or(&[][..], |file| &file.setup.scenarios);
        let valuation = present::Valuation::default();
        let report =
            StudyReport { title, sources, provenance, inputs, settings, study, day: None, valuation, scenarios };
        report.files().into_iter().map(|(name, text)| OutputFile::new(name, text)).collect()
    })?;
    let verdict = Verdict::of(inputs, study);
    let judgements = present::judgements(network, study, &verdict);
    let mean_trip = study.mean_trip();
    let pace = Pace::of(network, study);
    let journeys = verdict.times.iter().flat_map(|times| &times.journeys);
    let mut json = json!({
        "recipe": study.plan.recipe.name().to_lowercase(),
        "poa_model": present::Means::of(&study.days).map(|means| means.poa_model),
        "poa_median": study.intervals.poa.map(|spread| spread.median),
        "poa_model_interval": study.mean_interval(),
        "verdict": verdict::to_json(network, study, &verdict, &judgements),
        "period": study.plan.period.map(|period| period.code()),
        "time_unit": network.time_unit.map(|unit| unit.name()),
        "mean_trip_length": mean_trip.and_then(|trip| trip.kilometres(network)),
        "mean_trip_time": mean_trip.and_then(|trip| trip.minutes(network)),
        "mean_speed": pace.and_then(|pace| pace.speed),
        "street_speed": pace.and_then(|pace| pace.street_speed),
        "delay_share": pace.map(|pace| pace.delay_share),
        "travel_times": journeys.map(|journey| journey_json(inputs, journey)).collect::<Value>(),
        "sketch": study.is_sketch(),
        "attribution": network.attribution(),
        "assumptions": study.models.iter().flatten().filter_map(|model| assumptions_json(network, model)).collect::<Value>(),
        "days": study.days.iter().map(|day| day_json(network, study, day)).collect::<Value>(),
        "curves": (0..study.models.len()).filter_map(|group| curve_json(study, group)).collect::<Value>(),
    });
    if !inputs.validation.counters.is_empty() {
        let count = |ValidatedCount { id, link, observed, modelled }: &ValidatedCount| json!({ "id": id, "link": network.links[*link].id, "observed": observed, "modelled": modelled });
        json["validation"] = verdict.validation.iter().map(count).collect();
    }
    let notes = losses.into_iter().chain(present::study_notes(inputs, study)).collect();
    let verdict = verdict::lines(&judgements) + &verdict::volume_groups(study, &verdict);
    Ok(CommandOutput::new(json, summary(inputs, study, &verdict), notes, study.status()))
}

/// A segment's times in minutes, or in the network's unit if that is unknown.
fn journey_json(inputs: &Inputs, journey: &TimedJourney) -> Value {
    let (network, segment) = (&inputs.network, &inputs.observations.times.segments[journey.segment]);
    let minutes = network.time_unit.map_or(1.0, |unit| 60.0 * unit.hours());
    json!({
        "id": segment.id,
        "links": segment.main_links().map(|link| network.links[link].id.as_str()).collect::<Value>(),
        "observed": minutes * journey.observed,
        "modelled": minutes * journey.modelled,
        "hidden": journey.is_hidden,
    })
}

/// The mean trip that a group was held to, and how its price of anarchy moves with that and with the peak share.
fn assumptions_json(network: &Network, model: &GroupModel) -> Option<Value> {
    let trips = model.base_demand.joint()?.trips.as_ref()?;
    let mean_trip = trips.target.map(|target| {
        let unit = present::TripUnit::of(network, target.measure);
        let tried = trips.poa_by_mean_trip.iter();
        let tried: Value = tried.map(|(mean, poa)| json!({ "mean": unit.factor * mean, "poa_model": poa })).collect();
        json!({ "mean": unit.factor * target.mean, "unit": unit.name, "supplied": target.supplied, "tried": tried })
    });
    let shares = trips.poa_by_peak_share.iter().map(|(share, poa)| json!({ "share": share, "poa_model": poa }));
    Some(json!({ "group": model.group.label(), "mean_trip": mean_trip, "peak_shares": shares.collect::<Value>() }))
}

fn day_json(network: &Network, study: &wardrop_core::study::Study, day: &DayResult) -> Value {
    let observed = day.observed.as_ref();
    let zone = |(index, zone): (usize, &Zone)| {
        json!({
            "id": zone.id,
            "observed": observed.map(|observed| observed.summary.zone_costs[index]),
            "user": day.user.zone_costs[index],
            "system": day.system.zone_costs[index],
        })
    };
    let mut json = json!({
        "date": day.day.map(|day| day.to_string()),
        "poa_observed": observed.map(|observed| observed.poa),
        "poa_model": day.poa_model,
        "poa_model_interval": day.poa_interval,
        "flow_error": observed.map(|observed| observed.flow_error),
        "observed_total_time": observed.map(|observed| observed.summary.total_time),
        "user_total_time": day.user.total_time,
        "system_total_time": day.system.total_time,
        "gap": day.convergence.gap,
        "converged": study.status_of(day).is_converged(),
        "status": study.status_of(day).name(),
        "zones": network.zones.iter().enumerate().map(zone).collect::<Value>(),
    });
    assign::add_class_times(&mut json, network, &day.by_class());
    json
}

fn curve_json(study: &Study, group: usize) -> Option<Value> {
    let model = study.models[group].as_ref()?;
    let mut json = fit_cost::to_json(&model.curve);
    json["month"] = model.group.month.map(|month| month.to_string()).into();
    json["period"] = model.group.period.map(|period| period.code()).into();
    json["day_type"] = if model.group.day_type == DayType::Weekend { "weekend" } else { "weekday" }.into();
    let band = study.intervals.bands.get(group).filter(|band| !band.is_empty());
    let point = |&(load, spread): &(f64, Spread)| json!({ "load": load, "low": spread.interval()[0], "high": spread.interval()[1] });
    json["band"] = band.map(|band| band.iter().step_by(2).map(point).collect::<Value>()).into();
    Some(json)
}

fn summary(inputs: &Inputs, study: &Study, verdict: &str) -> String {
    let headline = present::headline(inputs, study);
    let mut text = format!("{} {}\n\n{verdict}\n", headline.answer, headline.detail);
    // The observed ratio is the paper's, and is left to those who ask for its recipe.
    let is_paper = study.plan.recipe == wardrop_core::settings::Recipe::Paper;
    for measure in
        present::key_figures(&inputs.network, study).into_iter().filter(|own| is_paper || own.key != "poa_observed")
    {
        let interval = measure.interval.map_or(String::new(), |interval| format!(" ({interval})"));
        text += &format!("{} {}{interval}: {}\n", measure.key, measure.value, measure.meaning);
    }
    for (model, curve) in study.models.iter().flatten().filter_map(|model| Some((model, model.curve.curve()?))) {
        text += &format!("\n{}: {}", model.group.label(), present::formula(curve));
    }
    if study.days.len() > 1 {
        let row = |day: &DayResult| {
            let observed = day.observed.as_ref();
            let [poa, error] = [observed.map(|own| own.poa), observed.map(|own| own.flow_error)]
                .map(|value| value.map_or(String::new(), |value| format!("{value:.3}")));
            let interval = day.poa_interval.map_or(String::new(), |[low, high]| format!(" ({low:.4} to {high:.4})"));
            [present::day_label(day.day), format!("{:.4}{interval}", day.poa_model), poa, error]
        };
        let (header, rows) = (["Day", "poa_model", "poa_observed", "flow_error"], study.days.iter().map(row));
        let table = match is_paper {
            true => print::columns(header, rows),
            false => {
                print::columns([header[0], header[1], header[3]], rows.map(|[day, poa, _, error]| [day, poa, error]))
            }
        };
        text = format!("{}\n\n{table}", text.trim_end());
    }
    text
}
