//! A picture of a place with the box to study, which the pointer or the arrow keys move.

use crate::{
    state::App,
    ui::{Slider, place_in},
};
use leptos::{html, prelude::*};
use wardrop_core::model::{Network, Node};
use wardrop_stored::town_search::{FoundPlace, TownBox};
use wardrop_view::map::{Plane, Point, Tile, Viewport, tiles};
use web_sys::{KeyboardEvent, PointerEvent};

/// The picture's side, in its own units.
const SIDE: f64 = 400.0;
/// It shows this many times the longer side of the box.
const ROOM: f64 = 1.5;
/// An arrow key moves the box by this many of its units.
const STRIDE: f64 = 10.0;

/// What the picture shows: a square around the place that has room for the box.
fn frame(centre: Point, km: f64) -> (Plane, Viewport) {
    let corners = TownBox { centre, km: [ROOM * km; 2] }.corners();
    let nodes = corners.map(|corner| Node { position: Some(corner), ..Node::new("") }).into();
    let plane = Plane::of(&Network { nodes, is_from_osm: true, ..Network::default() });
    let viewport = Viewport::whole(&plane, [SIDE; 2]);
    (plane, viewport)
}

#[component]
pub fn TownBoxEditor(place: FoundPlace, town: RwSignal<TownBox>, children: Children) -> impl IntoView {
    let (choices, picture, first) = (App::get().map, NodeRef::<html::Div>::new(), place.town);
    // The picture widens in steps, so that it stays still while the box changes a little.
    let reach = Memo::new(move |_| {
        town.get().km.into_iter().chain(first.km).fold(0.0, |most: f64, km| most.max(5.0 * (km / 5.0).ceil()))
    });
    let pixel = move |point: Point| {
        let (plane, viewport) = frame(first.centre, reach.get());
        viewport.to_screen(plane.place(point))
    };
    let move_to = move |at: Point| {
        let (plane, viewport) = frame(first.centre, reach.get());
        town.write().centre = plane.coordinates(viewport.to_plane(at.map(|own| own.clamp(0.0, SIDE))));
    };
    let point = move |event: PointerEvent| {
        if let Some(width) = picture.get().map(|own| f64::from(own.client_width())).filter(|_| event.buttons() == 1) {
            move_to(place_in(picture, &event).map(|own| own * SIDE / width));
        }
    };
    let key = move |event: KeyboardEvent| {
        let steps = [
            ("ArrowLeft", [-1.0, 0.0]),
            ("ArrowRight", [1.0, 0.0]),
            ("ArrowUp", [0.0, -1.0]),
            ("ArrowDown", [0.0, 1.0]),
        ];
        if let Some((_, step)) = steps.into_iter().find(|(name, _)| *name == event.key()) {
            event.prevent_default();
            let at = pixel(town.get().centre);
            move_to([0, 1].map(|axis| at[axis] + STRIDE * step[axis]));
        }
    };
    let path = move |rings: &[Vec<Point>]| {
        let (plane, viewport) = frame(first.centre, reach.get());
        let corner = |&point: &Point| viewport.to_screen(plane.place(point)).map(|own| format!("{own:.1}")).join(" ");
        rings.iter().map(|ring| format!("M{}Z", Vec::from_iter(ring.iter().map(corner)).join("L"))).collect::<String>()
    };
    let of_box = move || {
        let [[west, south], [east, north]] = town.get().corners();
        path(&[vec![[west, south], [east, south], [east, north], [west, north]]])
    };
    let background = move || {
        let (plane, viewport) = frame(first.centre, reach.get());
        let image = |tile: Tile| {
            let [[left, top], [right, bottom]] = tile.corners.map(|corner| corner.map(|own| 100.0 * own / SIDE));
            let style = format!("left:{left}%;top:{top}%;width:{}%;height:{}%", right - left + 0.1, bottom - top + 0.1);
            view! { <img alt="" draggable="false" referrerpolicy="origin" style=style src=tile.address(&choices.tile_address.read()) /> }
        };
        choices.tiles.get().then(|| tiles(&plane, viewport).into_iter().map(image).collect_view())
    };
    let side = move |axis: usize, label: &'static str| {
        let (value, [least, most]) = (Signal::derive(move || town.get().km[axis]), TownBox::SIDES);
        let value_text = Signal::derive(move || format!("{} km", value.get()));
        let slide = Callback::new(move |(km, _)| town.write().km[axis] = km);
        view! { <div class="field"><span class="field-name">{label} " " {value_text}</span><Slider label scale=[least, most, 1.0] value value_text slide /></div> }
    };
    view! {
        <div class="town-box">
            <div class="town-picture" node_ref=picture tabindex="0" role="application" aria-label="The box to study"
                aria-description="Arrow keys move it." on:pointerdown=point on:pointermove=point on:keydown=key>
                <div class="map-tiles">{background}</div>
                <svg viewBox=format!("0 0 {SIDE} {SIDE}") aria-hidden="true">
                    <path class="outline" d=move || path(&place.outline) />
                    <circle cx=SIDE / 2.0 cy=SIDE / 2.0 r="4" />
                    <path class="box" d=of_box />
                </svg>
            </div>
            <div class="stack tight">
                <p class="small">"Drag the box, and make it large enough to hold any ring road."</p>
                <div class="fields halves">{side(0, "Width")}{side(1, "Height")}</div>
                <label class="check long small">
                    <input type="checkbox" prop:checked=choices.tiles on:change:target=move |event| choices.tiles.set(event.target().checked()) />
                    "Show a map, whose server learns your internet address and the area"
                </label>
                {children()}
            </div>
        </div>
    }
}
