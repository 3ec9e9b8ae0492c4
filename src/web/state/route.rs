//! The view on show, kept in the address's fragment so that Back and Forward work.

use crate::views::View;
use leptos::{ev, prelude::*};

#[derive(Clone, Copy)]
pub struct Route {
    named: RwSignal<View>,
    view: Memo<View>,
}

impl Route {
    pub fn new() -> Self {
        let named = RwSignal::new(in_address());
        window_event_listener(ev::hashchange, move |_| named.set(in_address()));
        Self { named, view: Memo::new(move |_| named.get()) }
    }

    /// The view on show.
    pub fn view(self) -> View {
        self.view.get()
    }

    /// Shows `view`, as following a link to it would.
    pub fn go(self, view: View) {
        // A sandboxed frame may refuse; the view changes all the same.
        let _ = location().set_hash(view.href());
        self.named.set(view);
    }
}

fn in_address() -> View {
    let fragment = location().hash().unwrap_or_default();
    let path = fragment.split('?').next().unwrap_or_default();
    View::ALL.iter().copied().find(|view| view.href() == path).unwrap_or(View::Start)
}
