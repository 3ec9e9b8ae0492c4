//! Figures that compare the recipes with each other, and with a known truth.

use super::{
    Figure, Timeline,
    curves::{band, curves_plot, estimated, file_curve, no_curves, with_bands},
    days::{poa_axis, poa_band},
    plot::{Axis, Dash, DataPoint, Layer, Marker, Paint, Plot, Scale, Shape, Style},
    sets::drawn,
};
use wardrop_core::{
    model::{AssignmentProblem, CongestionCurve, Network},
    study::Study,
    trial::{TrialReport, TrialScore},
};

/// Returns the style of a study's recipe, which is the same in every figure.
fn style(study: &Study) -> Style {
    Style::series(study.plan.recipe as usize)
}

fn truth_style() -> Style {
    Style::of(Paint::Text).dashed(Dash::Dashed).marked(Marker::Square)
}

fn over_days(studies: &[&Study], axis: Axis, layers: impl IntoIterator<Item = Layer>) -> Plot {
    match studies.iter().max_by_key(|study| study.days.len()) {
        Some(furthest) => Timeline::new(furthest).plot(axis, layers),
        None => Plot::new(Axis::categories("Day", []), axis, []),
    }
}

fn poa_layers<'a>(studies: &'a [&Study]) -> impl Iterator<Item = Layer> + 'a {
    let layers = studies.iter().flat_map(|study| {
        let (days, name) = (Timeline::new(study), study.plan.recipe.name());
        [poa_band(&days, style(study)), days.line(name, style(study), |day| Some(day.poa_model))]
    });
    [Layer::level(1.0)].into_iter().chain(layers)
}

/// Each recipe's daily `poa_model`.
pub fn compare_poa(studies: &[&Study]) -> Figure {
    let caption = "What selfish routing costs in each recipe's model. Only Robust has an interval.";
    Figure::new(
        "compare_poa",
        "Daily price of anarchy by recipe",
        caption,
        over_days(studies, poa_axis(), poa_layers(studies)),
    )
}

/// Each recipe's daily flow error.
pub fn compare_flow_error(studies: &[&Study]) -> Figure {
    let line = |study: &&Study| {
        Timeline::new(study).line(study.plan.recipe.name(), style(study), |day| Some(day.observed.as_ref()?.flow_error))
    };
    let axis = Axis::new("Flow error", "% of the observed flows", Scale::Percent).covering([0.0]);
    let caption =
        "Each model against the flows that it was fitted to; Paper's are balanced first, unless that is turned off.";
    Figure::new(
        "compare_flow_error",
        "Daily flow error by recipe",
        caption,
        over_days(studies, axis, studies.iter().map(line)),
    )
}

fn curves_of(network: &Network, studies: &[&Study], group: usize, truth: Option<&CongestionCurve>) -> Plot {
    let of_file = file_curve(network);
    let (mut curves, mut styles) = (Vec::new(), Vec::new());
    for study in studies {
        let model = study.models.get(group).and_then(Option::as_ref);
        if let Some(curve) =
            model.and_then(|model| estimated(study.plan.recipe.name().to_owned(), &model.curve, of_file.as_ref()))
        {
            curves.push(curve);
            styles.push(style(study));
        }
    }
    if curves.is_empty() {
        return no_curves("No curve was fitted");
    }
    let reach = curves.iter().filter_map(|curve| curve.2).reduce(f64::max);
    curves.extend(truth.map(|curve| ("Truth".to_owned(), curve, reach)));
    styles.push(truth_style());
    let bands = studies.iter().filter_map(|study| band(study, (group, true), "90\u{a0}% interval", style(study)));
    with_bands(curves_plot(&curves, |index| styles[index]), bands)
}

/// Each recipe's curve for one group of days.
pub fn compare_curves(network: &Network, studies: &[&Study], group: usize) -> Figure {
    let label = studies.first().and_then(|study| study.plan.groups.get(group)).map(|group| group.label());
    let caption = format!("How much longer a road takes as it fills, for {}.", label.unwrap_or_default());
    Figure::new("compare_curves", "Congestion curve by recipe", caption, curves_of(network, studies, group, None))
}

/// Returns the curve that all links with a capacity share, if there is one.
fn shared_curve(problem: &AssignmentProblem) -> Option<CongestionCurve> {
    problem.network.links.iter().find(|link| link.depends_on_capacity())?;
    problem.curve.clone().or_else(|| file_curve(&problem.network))
}

/// Both recipes beside the truth: the daily price of anarchy, the curve, and the errors.
pub fn trial_figures(truth: &AssignmentProblem, report: &TrialReport) -> Vec<Figure> {
    let studies: Vec<&Study> = report.scores.iter().map(|score| &score.study).collect();
    let true_days = (1_u32..).zip(&report.true_poa).map(|(day, &poa)| DataPoint::new(day.into(), poa));
    let true_poa = Layer::new("Truth", Shape::LineAndPoints, truth_style(), true_days);
    let days = over_days(&studies, poa_axis(), poa_layers(&studies).chain([true_poa]));

    let curve = shared_curve(truth);
    let remark = if curve.is_some() { "" } else { " The true links share no single curve, so none is drawn." };
    let errors = |score: &TrialScore| {
        let points = (0_u32..).zip(score.errors()).filter_map(|(row, error)| Some(DataPoint::new(row.into(), error?)));
        Layer::new(score.study.plan.recipe.name(), Shape::Bars, style(&score.study), points)
    };
    let rows = ["Loss (PoA − 1)", "Link times, at worst", "Demand", "Counted flows", "Hidden flows"].map(String::from);
    let axis = Axis::new("Error", "% of the truth", Scale::Percent).covering([0.0]);
    let errors = Plot::new(Axis::categories("", rows), axis, report.scores.iter().map(errors)).in_rows();
    drawn([
        Figure::new(
            "trial_poa",
            "Price of anarchy against the truth",
            "Each day's true ratio, and what each recipe made of that day's counts.",
            days,
        ),
        Figure::new(
            "trial_curve",
            "Curve against the truth",
            format!("Neither recipe was told the true curve.{remark}"),
            curves_of(&truth.network.with_curves_unstated(), &studies, 0, curve.as_ref()),
        ),
        Figure::new(
            "trial_errors",
            "Errors against the truth",
            "Shorter is better. Flows are compared with the true ones, not with the noisy counts.",
            errors,
        ),
    ])
}
