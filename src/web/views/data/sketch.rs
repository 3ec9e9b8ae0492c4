//! A small map of the network with some links marked.

use crate::state::App;
use leptos::prelude::*;
use wardrop::model::{Link, Network, counted};

const SIZE: f64 = 600.0;

/// Nothing unless the links have coordinates. The map is drawn only once it is opened.
#[component]
pub fn Sketch(links: Vec<usize>) -> impl IntoView {
    let data = App::get().data;
    // After a fault the inputs in use are older than the finding.
    let with_network = move |read: &dyn Fn(&Network) -> Option<Drawing>| match data.fault.read().is_some() {
        true => read(data.report.read().network.as_ref()?),
        false => read(&data.inputs()?.network),
    };
    let links = StoredValue::new(links);
    let placed = move |network: &Network| {
        let is_placed = |&link: &usize| network.links.get(link).is_some_and(|link| !course(network, link).is_empty());
        links.read_value().iter().any(is_placed).then(Drawing::default)
    };
    let opened = RwSignal::new(false);
    let map = move || {
        let drawing = opened.get().then(|| with_network(&|network| draw(network, &links.read_value())))??;
        Some(view! {
            <svg class="finding-map" viewBox=drawing.view_box role="img"
                aria-label=format!("The network with {} marked", counted(links.read_value().len(), "link"))>
                <path d=drawing.all /><path class="marked" d=drawing.marked />
            </svg>
        })
    };
    view! {
        <Show when=move || with_network(&placed).is_some()>
            <details on:toggle=move |_| opened.set(true)><summary>"Show on the map"</summary>{map}</details>
        </Show>
    }
}

#[derive(Default)]
struct Drawing {
    view_box: String,
    all: String,
    marked: String,
}

fn course(network: &Network, link: &Link) -> Vec<[f64; 2]> {
    let ends = || [link.from, link.to].into_iter().map(|node| network.nodes[node].position).collect::<Option<_>>();
    if link.geometry.is_empty() { ends().unwrap_or_default() } else { link.geometry.clone() }
}

fn draw(network: &Network, marked: &[usize]) -> Option<Drawing> {
    let courses: Vec<Vec<[f64; 2]>> = network.links.iter().map(|link| course(network, link)).collect();
    let span = |axis: usize| {
        let values = || courses.iter().flatten().map(|point| point[axis]);
        values().reduce(f64::min).zip(values().reduce(f64::max))
    };
    let ((west, east), (south, north)) = (span(0)?, span(1)?);
    let in_degrees = west >= -180.0 && east <= 180.0 && south > -85.0 && north < 85.0;
    let narrowing = if in_degrees { libm::cos(south.midpoint(north).to_radians()) } else { 1.0 };
    let scale = SIZE / (narrowing * (east - west)).max(north - south).max(1e-12);
    let place = |&[x, y]: &[f64; 2]| format!("{:.1} {:.1}", scale * narrowing * (x - west), scale * (north - y));
    let path = |course: &Vec<[f64; 2]>| match course.is_empty() {
        true => String::new(),
        false => format!("M{}", course.iter().map(place).collect::<Vec<_>>().join("L")),
    };
    Some(Drawing {
        view_box: format!(
            "-10 -10 {:.0} {:.0}",
            scale * narrowing * (east - west) + 20.0,
            scale * (north - south) + 20.0
        ),
        all: courses.iter().map(path).collect(),
        marked: marked.iter().filter_map(|&link| courses.get(link)).map(path).collect(),
    })
}
