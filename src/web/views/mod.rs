//! The views, one a folder. To add one, give it a line in `views!`.

mod compare;
mod curve;
mod data;
mod demand;
mod editor;
mod improve;
mod lessons;
mod map;
mod overview;
mod settings;
mod start;
mod trial;
mod zones_links;

use crate::ui::WithResults;
use leptos::prelude::*;

macro_rules! views {
    ($($name:ident $path:literal $title:literal => $component:path, shows_results: $results:literal;)+) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum View {
            $($name),+
        }

        impl View {
            /// In the order of the tabs.
            pub const ALL: &[Self] = &[$(Self::$name),+];

            /// Its address within the page.
            pub fn href(self) -> &'static str {
                match self { $(Self::$name => concat!("#/", $path)),+ }
            }

            pub fn title(self) -> &'static str {
                match self { $(Self::$name => $title),+ }
            }

            /// Whether it is built only once a day of a study is solved.
            pub fn shows_results(self) -> bool {
                match self { $(Self::$name => $results),+ }
            }

            fn content(self) -> AnyView {
                match self { $(Self::$name => $component().into_any()),+ }
            }
        }
    };
}

views! {
    Start "start" "Start" => start::Start, shows_results: false;
    Data "data" "Data" => data::DataView, shows_results: false;
    Editor "editor" "Editor" => editor::Editor, shows_results: false;
    Overview "overview" "Overview" => overview::Overview, shows_results: true;
    Map "map" "Map" => map::MapView, shows_results: false;
    Curve "curve" "Congestion curve" => curve::CurveView, shows_results: true;
    Demand "demand" "Demand" => demand::DemandView, shows_results: true;
    ZonesLinks "zones-and-links" "Zones and links" => zones_links::ZonesLinks, shows_results: true;
    Improve "improve" "Improve" => improve::Improve, shows_results: true;
    Compare "compare" "Compare" => compare::Compare, shows_results: true;
    Trial "test-the-method" "Test the method" => trial::TrialView, shows_results: false;
    Lessons "lessons" "Lessons" => lessons::Lessons, shows_results: false;
    Settings "settings" "Settings" => settings::SettingsView, shows_results: false;
}

impl View {
    pub fn render(self) -> AnyView {
        if self.shows_results() {
            view! { <WithResults>{self.content()}</WithResults> }.into_any()
        } else {
            self.content()
        }
    }
}
