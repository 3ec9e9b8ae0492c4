//! A figure's drawing: as wide as its place, with the selection marked and values under the pointer.

use crate::state::App;
use leptos::{html, prelude::*};
use wardrop::charts::{Figure, Mark};
use wasm_bindgen::prelude::*;
use web_sys::{MouseEvent, ResizeObserver};

#[component]
pub fn Plot(figure: Memo<Option<Figure>>) -> impl IntoView {
    let selection = App::get().selection;
    let frame = NodeRef::<html::Div>::new();
    let width = width_of(frame);
    let fitted = Memo::new(move |_| Some(figure.get()?.at_width(width.get()?)));
    let subjects = Memo::new(move |_| selection.subjects());
    let svg = Memo::new(move |_| fitted.get().map(|figure| figure.selecting(subjects.get()).svg).unwrap_or_default());

    let pointer = RwSignal::new(None);
    let mark: Memo<Option<Mark>> = Memo::new(move |_| {
        let (x, y): (f64, f64) = pointer.get()?;
        fitted.with(|figure| {
            figure.as_ref().and_then(|figure| figure.mark_near(x * figure.width, y * figure.height).cloned())
        })
    });
    let point = move |event: &MouseEvent| {
        let Some(bounds) = frame.get().map(|frame| frame.get_bounding_client_rect()) else { return };
        let (x, y) = (f64::from(event.client_x()) - bounds.x(), f64::from(event.client_y()) - bounds.y());
        pointer.set(Some((x / bounds.width(), y / bounds.height())));
    };
    let subject = move || mark.read().as_ref()?.subject;
    let tooltip = move || {
        let (width, height) = fitted.with(|figure| figure.as_ref().map(|figure| (figure.width, figure.height)))?;
        let Mark { x, y, tooltip, .. } = mark.get()?;
        let (left, top) = (100.0 * x / width, 100.0 * y / height);
        // Shifted by its own place, it stays within the figure at either edge.
        let place = format!("left: {left}%; top: {top}%; translate: -{left}% calc(-100% - 10px)");
        Some(view! { <div class="tooltip" aria-hidden="true" style=place>{tooltip}</div> })
    };
    view! {
        <div class="plot" class:pointing=move || subject().is_some() node_ref=frame
            on:mousemove=move |event| point(&event)
            on:mouseleave=move |_| pointer.set(None)
            on:click=move |event| {
                point(&event);
                subject().into_iter().for_each(|subject| selection.select(subject));
            }>
            // `charts` escapes the user's text.
            <div inner_html=svg></div>
            {tooltip}
        </div>
    }
}

/// Stops observing when dropped.
struct Watch(ResizeObserver, #[expect(dead_code, reason = "the observer calls it")] Closure<dyn Fn()>);

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.disconnect();
    }
}

/// An element's width in CSS pixels, once it has one.
fn width_of(frame: NodeRef<html::Div>) -> Memo<Option<f64>> {
    let width = RwSignal::new(None);
    Effect::new(move |_: Option<Option<Watch>>| {
        let element = frame.get()?;
        let observed = element.clone();
        let measure = move || _ = width.try_set(Some(f64::from(element.client_width())));
        measure();
        // Drawing changes the element's height, which an observer's own callback may not do.
        let listener = Closure::<dyn Fn()>::new(move || request_animation_frame(measure.clone()));
        let observer = ResizeObserver::new(listener.as_ref().unchecked_ref()).ok()?;
        observer.observe(&observed);
        Some(Watch(observer, listener))
    });
    Memo::new(move |_| width.get())
}
