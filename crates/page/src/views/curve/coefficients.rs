//! Shows the coefficients of the selected day's curve, and lets the user fix that curve for use on another network.

use crate::{
    state::App,
    ui::{Card, Notes},
};
use leptos::prelude::*;
use wardrop_core::{model::CongestionCurve, settings::Settings};
use wardrop_view::present;

#[component]
pub fn Coefficients() -> impl IntoView {
    let day = App::get().selection.day;
    let curve = Memo::new(move |_| day.read().as_ref()?.model.curve.curve().cloned());
    let title = move || match day.read().as_ref().map(|day| &day.model.group).filter(|group| group.month.is_some()) {
        Some(group) => format!("The curve of {}", group.label()),
        None => "The curve in use".to_owned(),
    };
    let origin = move || {
        day.read().iter().map(|day| present::curve_note(&day.run_inputs.inputs.network, &day.model.curve)).collect()
    };
    view! {
        <Card title=Signal::derive(title)>
            <Notes notes=Signal::derive(origin) />
            {move || curve.get().map(|curve| view! { <Reusable curve /> })}
        </Card>
    }
}

#[component]
fn Reusable(curve: CongestionCurve) -> impl IntoView {
    let settings = App::get().form.settings;
    let listed = curve.coefficients.iter().map(|c| format!("{c:?}")).collect::<Vec<_>>().join(",");
    let load = curve.max_load.map(|load| format!(" It holds up to a load of {}.", present::number(load)));
    let formula = present::formula(&curve);
    let of_types =
        curve.by_road_type().map(|(name, own)| view! { <li>{format!("{name}: {}", present::formula(&own))}</li> });
    let of_types = (!curve.road_types.is_empty())
        .then(|| view! { <ul aria-label="Curves of road types">{of_types.collect_view()}</ul> });
    let mut fixing = Settings::default();
    fixing.fix_curve(Some(&curve));
    let fixed = StoredValue::new(fixing.fixed_curve());
    let is_fixed = move || settings.with(Settings::fixed_curve) == *fixed.read_value();
    let toggle = move |_| {
        let next = fixed.get_value().filter(|_| !is_fixed());
        settings.update(|settings| settings.fix_curve(next.as_ref()));
    };
    let consequence = move || match is_fixed() {
        true => "This curve is fixed. Load another network and run: it will be used, and none learnt.",
        false => "To use it on another network, fix it, then load that network and run.",
    };
    view! {
        <p class="formula">{formula}</p>
        {of_types}
        <p class="muted small">"z is the load: flow over capacity." {load}</p>
        <label class="field">
            <span class="field-name">"Coefficients to copy, constant term first"</span>
            <input type="text" readonly value=listed on:focus:target=|event| event.target().select() />
        </label>
        <p class="muted small" aria-live="polite">{consequence}</p>
        <div>
            <button class="button" on:click=toggle>{move || if is_fixed() { "Release this curve" } else { "Fix this curve" }}</button>
        </div>
    }
}
