//! The tools that draw a scheme on the map, each with the few values that it needs.

use super::{controls::inputs, scenarios::keep, what_if::Addition};
use crate::{
    state::App,
    ui::ValueOfTime,
    views::map::{PickedRoad, Sketching, Sought, show_map},
};
use leptos::prelude::*;
use wardrop_core::{
    analyze::{Amount, Change, Place, Scenario, metres_between, nearest_junction},
    model::{Error, KM_PER_MILE, Link, Network},
};
use wardrop_stored::ReadFlag;
use wardrop_view::present::{improve::Units, junction_name, link_label};

/// A new road is this many times as long as the straight line.
const WINDING: f64 = 1.15;

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Close,
    Speed,
    Charge,
    NoThrough,
    Road,
    Develop,
    Pin,
}

/// A field's label and the text that it starts with.
type Field = (&'static str, &'static str);

const TOOLS: [(Tool, &str, Sought, &[Field]); 7] = [
    (Tool::Close, "Close a road", Sought::Road, &[]),
    (Tool::Speed, "Speed limit", Sought::Area, &[("Limit in km/h or mph", "30 km/h")]),
    (Tool::Charge, "Entry charge", Sought::Area, &[("Charge for each vehicle", "5")]),
    (Tool::NoThrough, "No through traffic", Sought::Area, &[]),
    (
        Tool::Road,
        "New road",
        Sought::Places(2),
        &[("Speed in km/h or mph", "50 km/h"), ("Vehicles an hour each way", "1200")],
    ),
    (Tool::Develop, "Homes and jobs", Sought::Places(1), &[("Homes", "500"), ("Jobs", "0")]),
    (Tool::Pin, "Pin a place", Sought::Places(1), &[("Label, if not its street's", "")]),
];

/// What the user has picked and typed.
#[derive(Clone, Copy)]
struct Draft {
    sketching: Sketching,
    texts: [RwSignal<String>; 2],
    is_whole_street: RwSignal<bool>,
    /// The names of the classes that may pass a closure.
    passing: RwSignal<Vec<String>>,
}

/// Reads a speed such as "30" or "20 mph", in km/h.
fn kmh(text: &str) -> Result<f64, Error> {
    let text = text.trim().to_lowercase();
    match text.strip_suffix("mph") {
        Some(miles) => Ok(Amount::value(miles)? * KM_PER_MILE),
        None => Amount::value(["km/h", "kmh", "kph"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text)),
    }
}

impl Draft {
    /// What `tool` would add to the `scenario`.
    fn addition(self, tool: Tool, units: Units, scenario: &Scenario) -> Addition {
        let (network, points, texts) = (units.network, self.sketching.points.get(), self.texts.map(|text| text.get()));
        let unpicked = || {
            Error::invalid_request(
                "It has no place on the map yet",
                self.sketching.instruction().unwrap_or_default().trim_end_matches('.'),
            )
        };
        let point = |index: usize| points.get(index).copied().ok_or_else(unpicked);
        let in_area = |change: &dyn Fn(String) -> Result<Change, Error>| {
            let mut names = (1..=scenario.areas.len() + 1).map(|number| format!("Area {number}"));
            let name = names.find(|name| scenario.areas.iter().all(|area| area.name != *name)).unwrap_or_default();
            Ok(Scenario {
                areas: vec![self.sketching.area(&name).ok_or_else(unpicked)?],
                ..Scenario::new("", [change(name)?])
            })
        };
        match tool {
            Tool::Close => {
                Ok(Scenario::new("", self.closures(network, self.sketching.road.get().ok_or_else(unpicked)?)))
            }
            Tool::Speed => in_area(&|area| Ok(Change::Speed { link: format!("area:{area}"), kmh: kmh(&texts[0])? })),
            Tool::Charge => in_area(&|area| Ok(Change::Charge { area, money: Amount::value(&texts[0])? })),
            Tool::NoThrough => in_area(&|area| Ok(Change::NoThrough { area })),
            Tool::Road => {
                let ends = [nearest_junction(network, point(0)?, false)?, nearest_junction(network, point(1)?, false)?];
                let km = WINDING * metres_between(network, ends).unwrap_or_default() / 1000.0;
                let hours = units
                    .time
                    .ok_or_else(|| Error::invalid_request("The unit of time is not known", "Choose it above"))?
                    .hours();
                let free_flow_time = (1e6 * km / kmh(&texts[0])? / hours).round() / 1e6;
                let capacity = Amount::value(&texts[1])? * network.flow_span.hours();
                let [a, b] = ends.map(|end| network.nodes[end].id.clone());
                let ways = [(a.clone(), b.clone()), (b, a)];
                Ok(Scenario::new("", ways.map(|(from, to)| Change::Add { from, to, capacity, free_flow_time })))
            }
            Tool::Develop => {
                let [homes, jobs] =
                    texts.map(|text| if text.trim().is_empty() { Ok(0.0) } else { Amount::value(&text) });
                Ok(Scenario::new("", [Change::Develop { site: point(0)?, homes: homes?, jobs: jobs? }]))
            }
            Tool::Pin => {
                let (position, label) = (point(0)?, texts[0].trim());
                let street = junction_name(network, nearest_junction(network, position, true)?);
                let street =
                    street.split(" and ").next().and_then(|first| first.split(" (").next()).unwrap_or_default();
                let name = if label.is_empty() { street } else { label }.to_owned();
                Ok(Scenario { places: vec![Place { name, position }], ..Scenario::default() })
            }
        }
    }

    /// The closures of a whole street, or of both directions of one stretch.
    fn closures(self, network: &Network, road: PickedRoad) -> Vec<Change> {
        let links = match road {
            PickedRoad::LeftOut(name) => vec![format!("road:{name}")],
            PickedRoad::Link(link) => match &network.links[link] {
                Link { name: Some(name), .. } if self.is_whole_street.get() => vec![format!("road:{name}")],
                own => {
                    let is_reverse = |other: &&Link| match own.geometry.is_empty() {
                        true => (other.from, other.to) == (own.to, own.from),
                        false => other.geometry.iter().eq(own.geometry.iter().rev()),
                    };
                    [own].into_iter().chain(network.links.iter().find(is_reverse)).map(|link| link.id.clone()).collect()
                }
            },
        };
        let except = self.passing.get();
        let close = |link| {
            if except.is_empty() { Change::Close { link } } else { Change::Restrict { link, except: except.clone() } }
        };
        links.into_iter().map(close).collect()
    }
}

/// Calls `apply` with what was drawn, or with an error.
#[component]
pub fn DrawForm(#[prop(into)] apply: Callback<Addition>) -> impl IntoView {
    let (app, inputs, sketching) = (App::get(), StoredValue::new(inputs()), expect_context::<Sketching>());
    let (texts, is_whole_street, passing) = Default::default();
    let (draft, chosen) = (Draft { sketching, texts, is_whole_street, passing }, RwSignal::new(0));
    let in_use = Memo::new(move |_| sketching.sought.get().map(|_| chosen.get()));
    let button = move |index: usize| {
        let (tool, name, sought, fields) = TOOLS[index];
        let take = move |event: web_sys::MouseEvent| {
            sketching.seek((in_use.get_untracked() != Some(index)).then_some(sought));
            chosen.set(index);
            fields.iter().zip(draft.texts).for_each(|((_, start), text)| text.set((*start).to_owned()));
            show_map(event.detail() == 0);
        };
        (tool != Tool::Road || inputs.read_value().network.is_in_degrees()).then(|| {
            view! { <button type="button" class="button" aria-pressed=move || (in_use.get() == Some(index)).to_string() on:click=take>{name}</button> }
        })
    };

    // A street that the network left out is read in, and the study is run again.
    let bring_in = move |street: String, changes: Vec<Change>| {
        let remedy = "Open the files that the study was made from";
        let refusal = || {
            Error::invalid_request(
                format!("{street} is not in the network, and can be brought in only from the map's file"),
                remedy,
            )
        };
        app.data
            .follows_files()
            .then(|| app.data.answer(&[ReadFlag::new("keep-street", "", &street)]).ok())
            .flatten()
            .ok_or_else(refusal)?;
        let mut scenario = app.improve.current();
        scenario.changes.extend(changes);
        keep(app.improve, scenario);
        app.run_when_read();
        Ok(())
    };
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let inputs = inputs.get_value();
        let addition =
            draft.addition(TOOLS[chosen.get()].0, app.improve.units(&inputs.network), &app.improve.current());
        let is_done = addition.is_ok();
        match (addition, sketching.road.get()) {
            (Ok(addition), Some(PickedRoad::LeftOut(street))) => {
                _ = bring_in(street, addition.changes).map_err(|error| apply.run(Err(error)))
            }
            (addition, _) => apply.run(addition),
        }
        if is_done {
            let form = event_target::<web_sys::Element>(&event);
            form.parent_element().iter().for_each(crate::browser::focus);
            sketching.seek(None);
        }
    };
    let form = move || {
        let (tool, name, _, fields) = TOOLS[in_use.get()?];
        let field = |(&(label, _), text): (&Field, RwSignal<String>)| {
            view! {
                <label class="field">
                    <span class="field-name">{label}</span>
                    <input type="text" autocomplete="off" prop:value=text on:input:target=move |event| text.set(event.target().value()) />
                </label>
            }
        };
        Some(view! {
            <form class="stack tight" aria-label=name on:submit=submit>
                <p class="small" aria-live="polite">{move || sketching.instruction()}</p>
                {(tool == Tool::Close).then(|| view! { <ClosureFields draft /> })}
                <div class="fields halves">{fields.iter().zip(draft.texts).map(field).collect_view()}</div>
                <div class="row">
                    <button class="button primary" type="submit">"Add to the scheme"</button>
                    <button class="button quiet" type="button" on:click=move |_| sketching.seek(None)>"Leave it"</button>
                </div>
            </form>
            {(tool == Tool::Charge).then(|| view! { <div class="fields"><ValueOfTime /></div> })}
        })
    };
    view! {
        <div class="stack tight drawing">
            <h2>"Draw a scheme on the map"</h2>
            <div class="row" role="group" aria-label="Draw">{(0..TOOLS.len()).map(button).collect_view()}</div>
            {form}
        </div>
    }
}

#[component]
fn ClosureFields(draft: Draft) -> impl IntoView {
    let inputs = inputs();
    let class = |name: String| {
        let label = format!("Let {name} pass");
        let is_passing = draft.passing.read_untracked().contains(&name);
        let set = move |passes: bool| {
            draft.passing.update(|all| {
                all.retain(|own| *own != name);
                all.extend(passes.then(|| name.clone()));
            });
        };
        view! { <label class="check"><input type="checkbox" checked=is_passing on:change:target=move |event| set(event.target().checked()) />{label}</label> }
    };
    let classes = inputs.network.classes.iter().map(|own| class(own.name.clone())).collect_view();
    let road = move || {
        let (words, name) = match draft.sketching.road.get()? {
            PickedRoad::Link(link) => (link_label(&inputs.network, link), inputs.network.links[link].name.clone()),
            PickedRoad::LeftOut(name) => {
                (format!("{name} is not in the network. It will be brought in, and the study will run again."), None)
            }
        };
        let whole = name.map(|name| view! {
            <label class="check">
                <input type="checkbox" prop:checked=draft.is_whole_street on:change:target=move |event| draft.is_whole_street.set(event.target().checked()) />
                "Close all of " {name}
            </label>
        });
        Some(view! { <p><strong>{words}</strong></p>{whole} })
    };
    view! { {road}{classes} }
}
