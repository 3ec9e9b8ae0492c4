//! Figures of the congestion curve.

use super::{
    Figure, Subject,
    captions::only,
    largest,
    plot::{Axis, Dash, DataPoint, Layer, Marker, Paint, Plot, Scale, Shape, Style},
};
use crate::present::{curve_note, flow_unit, kernel_label, kernel_parts, link_label, number, standard_bpr_formula};
use wardrop_core::{
    assign::LinkCosts,
    estimate::{InverseFit, Score},
    model::{Bpr, CongestionCurve, Link, LinkId, Network, VdfKind, counted, listed},
    study::{CurveEstimate, Group, GroupModel, Study, Sweeps},
};

const SAMPLES: u32 = 60;
/// A curve is drawn up to this load when there are no observed loads.
const USUAL_LOAD: f64 = 1.5;
/// How far past the observed loads a curve is drawn, as a multiple of them.
const REACH: f64 = 1.12;
/// The same past measured times, for both their loads and their values.
const MEASURED_REACH: f64 = 1.5;
/// At most this many of a network file's own curves are drawn.
const MOST_CURVES: usize = 5;
/// At most this many curves get a band, because more would hide each other.
const MOST_BANDS: usize = 2;
const TITLE: &str = "Congestion curve f";
const READING: &str = "How much longer a road takes as it fills.";

fn samples(end: f64) -> impl Iterator<Item = f64> + Clone {
    (0..=SAMPLES).map(move |step| end * f64::from(step) / f64::from(SAMPLES))
}

fn line(name: &str, style: Style, loads: impl Iterator<Item = f64>, value: impl Fn(f64) -> f64) -> Layer {
    Layer::new(name, Shape::Line, style, loads.map(|load| DataPoint::new(load, value(load))))
}

/// Plots `layers` together with the standard BPR curve, up to a load of `end`.
fn beside_bpr(end: f64, layers: impl IntoIterator<Item = Layer>) -> Plot {
    let bpr = CongestionCurve::bpr();
    let style = Style::of(Paint::Muted).dashed(Dash::Dotted);
    let reference = line(&format!("BPR, {}", standard_bpr_formula()), style, samples(end), |load| bpr.value(load));
    let time = Axis::new("Travel time f(z)", "× free-flow time", Scale::Linear).covering([1.0, 1.01]);
    // BPR goes on top, where its dots still show when a curve follows it closely.
    Plot::new(Axis::from_zero("Load z", "flow ÷ capacity"), time, layers.into_iter().chain([reference]))
}

/// Plots named curves. Each comes with the largest load of its data, beyond which it is drawn thin.
pub(super) fn curves_plot(curves: &[(String, &CongestionCurve, Option<f64>)], style: impl Fn(usize) -> Style) -> Plot {
    let observed =
        curves.iter().filter_map(|curve| curve.2).filter(|load| load.is_finite() && *load > 0.0).reduce(f64::max);
    let end = observed.map_or(USUAL_LOAD, |load| REACH * load);
    // A steep extrapolation is cut off, or it would dwarf the part that rests on data.
    let within_data = curves.iter().map(|(_, curve, max_load)| curve.value(max_load.unwrap_or(end)));
    let ceiling = (1.0 + 1.3 * (within_data.fold(1.0, f64::max) - 1.0)).max(CongestionCurve::bpr().value(end));
    let mut layers = Vec::new();
    for (index, (name, curve, max_load)) in curves.iter().enumerate() {
        let (style, value) = (style(index), |load| curve.value(load));
        let last = max_load.filter(|load| (0.0..end).contains(load)).unwrap_or(end);
        layers.push(line(name, style, samples(end).filter(|&load| load < last).chain([last]), value));
        let beyond = [last].into_iter().chain(samples(end).filter(|&load| load > last && value(load) <= ceiling));
        layers.push(Layer { shape: Shape::Guide, ..line(name, style, beyond, value) });
    }
    let span = observed.map(|load| DataPoint::span(0.0, load));
    layers.push(Layer::new("Observed loads", Shape::Span, Style::of(Paint::Shade), span));
    beside_bpr(end, layers)
}

/// A plot that shows `message` in place of any curve.
pub(super) fn no_curves(message: &str) -> Plot {
    Plot { layers: Vec::new(), ..curves_plot(&[], Style::series) }.or_say(message)
}

/// Returns the 90 % band of a group's curve over the observed loads, or `None` until there are enough draws.
/// `is_alone` says that the figure has no other group's curve.
pub(super) fn band(study: &Study, (group, is_alone): (usize, bool), name: &str, style: Style) -> Option<Layer> {
    let band = study.intervals.bands.get(group).filter(|band| band.last().is_some_and(|&(load, _)| load > 0.0))?;
    // It is drawn at the loads of the curves, so that their table has one row for each load.
    let largest = study.models.iter().flatten().filter_map(|model| model.curve.max_load()).fold(0.0, f64::max);
    let last = band.last()?.0;
    let at = |load: f64| {
        let next = band.partition_point(|own| own.0 < load).clamp(1, band.len() - 1);
        let ((from, before), (to, after)) = (band[next - 1], band[next]);
        let share = (load - from) / (to - from);
        let [low, high] = [0, 1].map(|end| (1.0 - share) * before.interval()[end] + share * after.interval()[end]);
        DataPoint::interval(load, low, high)
    };
    let points =
        samples(REACH * if is_alone { last } else { largest }).filter(|&load| load < last).chain([last]).map(at);
    Some(Layer::new(name, Shape::Band, style, points))
}

fn fitted(name: String, fit: &InverseFit) -> (String, &CongestionCurve, Option<f64>) {
    let remark = if fit.flat {
        " (flat)"
    } else if fit.anchored {
        " (anchored)"
    } else {
        ""
    };
    (name + remark, &fit.curve, fit.curve.max_load)
}

/// The polynomial that all links with a capacity follow when no curve is given or fitted, if there is one.
pub(super) fn file_curve(network: &Network) -> Option<CongestionCurve> {
    network.links.iter().find(|link| link.depends_on_capacity())?;
    network.curve.clone().or_else(|| CongestionCurve::of_bpr(network.common_bpr()?))
}

/// Names the curve of an estimate. `of_file` is the network's [`file_curve`].
pub(super) fn estimated<'a>(
    name: String,
    estimate: &'a CurveEstimate,
    of_file: Option<&'a CongestionCurve>,
) -> Option<(String, &'a CongestionCurve, Option<f64>)> {
    match estimate {
        CurveEstimate::File => Some((name + " (not fitted)", of_file?, None)),
        CurveEstimate::Given(curve) => Some(("Given curve".to_owned(), curve, None)),
        CurveEstimate::InverseVi { fit, .. } => Some(fitted(name, fit)),
        CurveEstimate::Convex { fit, learnt, .. } => {
            Some((name + if *learnt { "" } else { " (assumed)" }, &fit.curve, Some(fit.max_load)))
        }
    }
}

/// One fitted curve beside BPR, with the range of its data.
pub fn curve(network: &Network, estimate: &CurveEstimate) -> Figure {
    if let Some(figure) = (*estimate == CurveEstimate::File).then(|| file_curves(network)).flatten() {
        return figure;
    }
    let plot = curves_plot(estimated("Fitted curve".to_owned(), estimate, None).as_slice(), Style::series);
    Figure::new("curve", TITLE, format!("{READING} {}", curve_note(network, estimate).text), plot)
}

fn of_models<'a>(
    network: &Network,
    models: impl Iterator<Item = &'a GroupModel> + Clone,
    name: fn(&Group) -> String,
) -> (Plot, String) {
    let of_file = file_curve(network);
    let named = |model: &'a GroupModel| estimated(name(&model.group), &model.curve, of_file.as_ref());
    let mut curves: Vec<_> = models.clone().filter_map(named).collect();
    let keeps_file = models.clone().any(|model| model.curve == CurveEstimate::File);
    let file_remark = format!(" Where none was fitted: {}", curve_note(network, &CurveEstimate::File).text);
    curves.dedup();
    let fitted = curves.iter().any(|curve| curve.2.is_some());
    let unsettled = models.clone().any(|model| matches!(model.curve, CurveEstimate::Convex { learnt: false, .. }));
    let fits = models.filter_map(|model| model.curve.inverse());
    let remarks = [
        (fitted, " Past the loads of its data a curve is only continued, and drawn thin."),
        (keeps_file, &file_remark),
        (unsettled, " A curve marked as assumed is one that the data do not settle."),
        (fits.clone().any(|fit| fit.anchored), " An anchored curve's level is assumed from BPR, not learnt."),
        (fits.clone().any(|fit| fit.flat), " A flat curve forces the price of anarchy towards 1, whatever the truth."),
    ];
    let caption =
        remarks.iter().filter(|(holds, _)| *holds).fold(READING.to_owned(), |text, (_, remark)| text + remark);
    if curves.is_empty() {
        return (no_curves("No curve is fitted yet"), caption);
    }
    (curves_plot(&curves, Style::series), caption)
}

/// The curves that a study uses: one for each group, or those of the network file.
pub fn study_curve(network: &Network, study: &Study) -> Figure {
    let models = study.models.iter().flatten();
    if models.clone().next().is_some() && models.clone().all(|model| model.curve == CurveEstimate::File) {
        return file_curves(network).unwrap_or_else(|| link_times(network, study));
    }
    let (mut plot, mut caption) = of_models(network, models, Group::label);
    let bands = study.models.iter().enumerate().filter_map(|(group, model)| {
        let label = model.as_ref()?.group.label();
        let style = plot.layers.iter().find(|layer| layer.name.starts_with(&label))?.style;
        band(study, (group, false), &format!("90\u{a0}% interval, {label}"), style)
    });
    let mut bands: Vec<Layer> = bands.collect();
    if bands.len() > MOST_BANDS {
        caption += " Only the first curves have their intervals drawn.";
    }
    let timed = study.models.iter().flatten().find_map(|model| model.base_demand.joint()?.times.as_ref());
    if let Some(points) = timed.map(|times| &times.points).filter(|points| !points.is_empty()) {
        // One overloaded road may take the curve far beyond all that was measured.
        let [last, highest] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(1.0, f64::max));
        let is_in_sight = |point: &DataPoint| {
            point.at <= MEASURED_REACH * last && point.to.unwrap_or(point.value) <= MEASURED_REACH * highest
        };
        for layer in plot.layers.iter_mut().chain(&mut bands) {
            match layer.shape {
                Shape::Span => {
                    layer.points.iter_mut().for_each(|span| span.to = span.to.map(|to| to.min(MEASURED_REACH * last)))
                }
                _ => layer.points.retain(is_in_sight),
            }
        }
        let points = points.iter().map(|&[load, time]| DataPoint::new(load, time));
        plot.layers.insert(0, Layer::new("Measured", Shape::Points, Style::of(Paint::Muted), points));
        caption += " Each point is a measured time, at the load that the fit gave its road.";
    }
    Figure::new("curve", TITLE, caption, with_bands(plot, bands.into_iter().take(MOST_BANDS)))
}

/// Puts `bands` behind a plot. One that soars is cut off, or it would flatten the rest.
pub(super) fn with_bands(mut plot: Plot, bands: impl IntoIterator<Item = Layer>) -> Plot {
    let values = plot.layers.iter().flat_map(|layer| &layer.points).map(|point| point.value);
    let (ceiling, mut bands) = (2.0 * values.fold(1.0, f64::max), Vec::from_iter(bands));
    bands.iter_mut().for_each(|band| band.points.retain(|point| point.to <= Some(ceiling)));
    plot.layers.splice(..0, bands);
    plot
}

/// One group's curve with its band.
pub fn group_curve(network: &Network, study: &Study, group: usize) -> Figure {
    let (plot, caption) = of_models(network, study.models.get(group).into_iter().flatten(), Group::label);
    let plot = with_bands(plot, band(study, (group, true), "90\u{a0}% interval", Style::series(0)));
    Figure::new("group_curve", "The selected day's curve", caption, plot)
}

/// The curves of the road types that have their own, beside the common one. It is `None` if there are no such types.
pub fn road_type_curves(estimate: &CurveEstimate) -> Option<Figure> {
    let common = estimate.curve().filter(|curve| !curve.road_types.is_empty())?;
    let own: Vec<(&str, CongestionCurve)> = common.by_road_type().collect();
    let named = own.iter().map(|(name, curve)| (*name, curve)).chain([("Other roads", common)]);
    let curves: Vec<_> = named.map(|(name, curve)| (name.to_owned(), curve, estimate.max_load())).collect();
    let caption = "A type of road has its own curve where the data support one. Each is pulled towards the common curve, except a motorway's beside measured times.";
    Some(Figure::new(
        "road_type_curves",
        "Congestion curves by road type",
        caption,
        curves_plot(&curves, Style::series),
    ))
}

/// The curves of several models, such as those of [`wardrop_core::study::period_curves`].
pub fn curves_across(network: &Network, models: &[GroupModel]) -> Figure {
    let month = models.first().and_then(|model| model.group.month);
    let only_periods_differ = models
        .windows(2)
        .all(|pair| pair[0].group.month == pair[1].group.month && pair[0].group.period < pair[1].group.period);
    let period = |group: &Group| group.period.map_or_else(|| group.label(), |period| period.to_string());
    let (plot, caption) = of_models(network, models.iter(), if only_periods_differ { period } else { Group::label });
    let month = month.filter(|_| only_periods_differ).map_or(String::new(), |month| format!(", {month}"));
    Figure::new("curves_by_period", format!("Congestion curves across periods{month}"), caption, plot)
}

/// Plots the curve that the network's files state, or else the most common of the links' own volume-delay functions.
/// Returns `None` if no link depends on a capacity.
fn file_curves(network: &Network) -> Option<Figure> {
    network.links.iter().find(|link| link.depends_on_capacity())?;
    let source = curve_note(network, &CurveEstimate::File).text;
    if let Some(curve) = &network.curve {
        let plot = curves_plot(&[("The network's curve".to_owned(), curve, None)], Style::series);
        return Some(Figure::new("curve", TITLE, format!("{READING} {source}"), plot));
    }
    // Links are grouped by their function, and the first of each group stands for it.
    let function_of = |link: &Link| {
        let (kind, values) = match link.vdf.bpr() {
            Some(Bpr { b, power }) => (VdfKind::BPR, vec![b, power]),
            None => (link.vdf.kind(), link.vdf.values()),
        };
        (kind.name, Vec::from_iter(values.into_iter().map(f64::to_bits)))
    };
    let links = network.links.iter().filter(|link| link.depends_on_capacity());
    let mut links: Vec<_> = links.map(|link| (function_of(link), link)).collect();
    links.sort_by(|a, b| a.0.cmp(&b.0));
    let counts: Vec<(&Link, usize)> = links.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].1, same.len())).collect();
    let shown = largest(counts.len(), MOST_CURVES, |index: usize| counts[index].1 as f64);
    let layers = shown.iter().enumerate().map(|(series, &index)| {
        let (link, links) = counts[index];
        let function = match link.vdf.bpr() {
            Some(Bpr { b, power }) => format!("b = {}, power {}", number(b), number(power)),
            None => format!("{} {}", link.vdf.kind().name, listed(link.vdf.values().into_iter().map(number))),
        };
        let name = format!("{function} ({})", counted(links, "link"));
        // A delay that goes by the length is another multiple of the free-flow time on each link.
        let (name, link) = match link.vdf.needs_length() {
            true => (format!("{name}, as on link {}", link.id), link.clone()),
            false => (name, Link { free_flow_time: 1.0, capacity: 1.0, ..link.clone() }),
        };
        let vdf = Network::default().vdf_of(&link, None);
        let multiple = |load: f64| vdf.evaluate(load * link.capacity).0 / link.free_flow_time;
        line(&name, Style::series(series), samples(USUAL_LOAD), multiple)
    });
    let caption = format!("{READING} {source}{}", only(shown.len(), counts.len(), "commonest curves"));
    Some(Figure::new("curve", TITLE, caption, beside_bpr(USUAL_LOAD, layers)))
}

/// Plots time against flow, for networks such as Pigou's whose links have no capacity.
fn link_times(network: &Network, study: &Study) -> Figure {
    let flow = |link: LinkId| {
        study.days.iter().map(|day| day.user.flows[link].max(day.system.flows[link])).fold(0.0, f64::max)
    };
    let mut links = largest(network.links.len(), MOST_CURVES, flow);
    let end = links.first().map(|&link| REACH * flow(link)).filter(|&end| end > 0.0).unwrap_or(1.0);
    links.sort();
    let times = LinkCosts::times(network, None);
    let layers = links.iter().enumerate().map(|(series, &link)| {
        let points =
            samples(end).map(|flow| DataPoint::new(flow, times.evaluate(link.index(), flow).0).of(Subject::Link(link)));
        Layer::new(link_label(network, link), Shape::Line, Style::series(series), points)
    });
    let plot = Plot::new(
        Axis::from_zero("Flow", &flow_unit(network)),
        Axis::from_zero("Travel time", network.time_label()),
        layers,
    );
    let caption = format!(
        "{READING} Each link has a curve of its own.{}",
        only(links.len(), network.links.len(), "busiest links")
    );
    Figure::new("curve", "Travel time of each link", caption, plot)
}

/// Plots the fitted curve as each of the degree n, the kernel constant c and the regularisation γ is varied.
pub fn sweeps(sweeps: &Sweeps) -> [Figure; 3] {
    let figure = |name: &str, what: &str, varied: usize, fits: &[InverseFit]| {
        let parts = |fit: &InverseFit| kernel_parts(fit.kernel).to_vec();
        let curves: Vec<_> = fits.iter().map(|fit| fitted(parts(fit).remove(varied), fit)).collect();
        let held = fits.first().map(parts).map_or(String::new(), |mut held| {
            held.remove(varied);
            format!(", with {}", held.join(" and "))
        });
        let caption =
            format!("The curve fitted again for each value{held}. Where the lines part, the data do not settle it.");
        Figure::new(name, format!("Varying {what}"), caption, curves_plot(&curves, Style::series))
    };
    [
        figure("sweep_degree", "the degree n", 0, &sweeps.degree),
        figure("sweep_kernel_c", "the kernel constant c", 1, &sweeps.kernel_c),
        figure("sweep_gamma", "the regularisation γ", 2, &sweeps.gamma),
    ]
}

/// Plots the held-out error against the regularisation γ, with a line for each degree at its best kernel constant.
pub fn cross_validation(fit: &InverseFit) -> Figure {
    let mut scores: Vec<&Score> = fit.scores.iter().filter(|score| score.flow_error.is_finite()).collect();
    scores.sort_by(|a, b| {
        let by_gamma = a.kernel.gamma.total_cmp(&b.kernel.gamma);
        a.kernel.degree.cmp(&b.kernel.degree).then(by_gamma).then(a.flow_error.total_cmp(&b.flow_error))
    });
    let point = |score: &Score| DataPoint::new(score.kernel.gamma, score.flow_error).noted(kernel_label(score.kernel));
    let chosen = scores.iter().find(|score| score.kernel == fit.kernel).map(|score| point(score));
    scores.dedup_by_key(|score| (score.kernel.degree, score.kernel.gamma));
    let lines = scores.chunk_by(|a, b| a.kernel.degree == b.kernel.degree).enumerate().map(|(index, scores)| {
        let name = format!("n = {}", scores[0].kernel.degree);
        Layer::new(name, Shape::LineAndPoints, Style::series(index), scores.iter().map(|score| point(score)))
    });
    let ring = Layer::new("Chosen", Shape::Points, Style::of(Paint::Text).marked(Marker::Ring), chosen);
    let gamma = if scores.iter().all(|score| score.kernel.gamma > 0.0) { Scale::Log10 } else { Scale::Linear };
    let error = Axis::new("Flow error on held-out days", "%", Scale::Percent);
    let plot = Plot::new(Axis::new("Regularisation γ", "", gamma), error, lines.chain([ring]))
        .or_say("There was no cross-validation: the parameters were given, or the days too few");
    let caption = format!(
        "How well each degree n, at its best c, predicts days that it was not fitted to. The curve uses {}.",
        kernel_label(fit.kernel),
    );
    Figure::new("cross_validation", "Cross-validation", caption, plot)
}
