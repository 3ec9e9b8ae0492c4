//! A scheme as a note of two pages: what it is, what it does, how sure that is, and what it assumes.

use super::html::{self, element, list, table, text};
use crate::{
    map::{Map, Plane, Theme, Viewport},
    present::{
        self, Basis, Judgement,
        improve::{InsightSummary, Listing, Units, change_labels, range_sentence, summarize},
        number, significant,
    },
};
use serde::{Deserialize, Serialize};
use wardrop_core::{
    analyze::{Change, Comparison, Effect, Insight, TRIP_RATES},
    model::{Cell, Inputs, Level},
    study::{SchemeRange, Study},
};

/// The size of the map, in pixels.
const WIDTH: f64 = 760.0;
const TALLEST_MAP: f64 = 520.0;
/// The two pages have room for this many changes, journeys, schemes, warnings, and zones that gain or that lose.
const MOST_CHANGES: usize = 6;
const MOST_JOURNEYS: usize = 6;
const MOST_SCHEMES: usize = 5;
const MOST_WARNINGS: usize = 2;
const MOST_ZONES: usize = 2;

/// All that was found about a scheme.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SchemeFindings {
    /// The scheme beside the base.
    pub comparison: Comparison,
    /// The same with fixed trips and with trips that respond, if it charges drivers or keeps them out.
    pub responses: Option<[Effect; 2]>,
    /// How sure its effect is, if the study has draws.
    pub range: Option<SchemeRange>,
    /// The schemes to set side by side, if there are several.
    pub all: Vec<Comparison>,
}

/// What a scheme's note is made from.
pub struct SchemeNote<'a> {
    /// The study's title, as plain text.
    pub title: &'a str,
    /// The inputs.
    pub inputs: &'a Inputs,
    /// The study and what it is of, unless a supplied demand was solved without one.
    pub study: Option<(&'a Study, &'a Basis)>,
    /// The units of the network.
    pub units: Units<'a>,
    /// What was found.
    pub findings: &'a SchemeFindings,
}

impl SchemeNote<'_> {
    /// The name of its file.
    pub const FILE: &'static str = "scheme_note.html";

    /// The note as one HTML file, which has no script and fetches nothing.
    pub fn html(&self) -> String {
        let insight = Insight::WhatIf(self.findings.comparison.clone().into());
        let summary = summarize(self.units, &insight);
        let pages = self.first_page(&insight, &summary) + &self.second_page(&summary.listings);
        html::document(&self.findings.comparison.scenario.name, &element("article", "note", &pages))
    }

    fn first_page(&self, insight: &Insight, summary: &InsightSummary) -> String {
        let (units, SchemeFindings { comparison, range, .. }) = (self.units, self.findings);
        let mut changes =
            Vec::from_iter(change_labels(units, &comparison.scenario.changes).into_iter().map(|own| own.0));
        if changes.len() > MOST_CHANGES {
            let more = changes.split_off(MOST_CHANGES - 1).len();
            changes.push(format!("{more} more changes, which the map shows"));
        }
        let no_range = "It has no range, because the study has no draws.".to_owned();
        let range = range.as_ref().map_or(no_range, |range| range_sentence(units, range, &comparison.effect));
        let warnings = summary.notes.iter().filter(|note| note.level == Level::Warning).map(|note| note.text.clone());
        let warnings = self.study.and_then(|(_, basis)| basis.unfinished.clone()).into_iter().chain(warnings);
        let cautions = present::savings_caution(units.savings).into_iter().chain(warnings);

        let network = &self.inputs.network;
        let before: Vec<f64> = comparison.flows[..network.links.len()].iter().map(|flows| flows[0]).collect();
        let map = Theme::of_insight(units, insight, &before).map(|theme| {
            let plane = &Plane::of(network).with_streets(&self.inputs.backdrop);
            let viewport = Viewport::snug(plane, WIDTH, TALLEST_MAP);
            Map { network, plane, theme: &theme, viewport }.around_changes().svg(&theme.caption)
        });
        let parts = [
            text("p", "eyebrow", &format!("Scheme note · {}", self.title)),
            text("h1", "", &summary.answer),
            text("p", "remark", &self.study.map(|(_, basis)| basis.summary()).unwrap_or_default()),
            list(changes),
            text("p", "trust", &format!("{range} {}", summary.detail)),
            cautions.map(|caution| text("p", "caution", &caution)).collect(),
            element("figure", "", &map.unwrap_or_default()),
        ];
        element("header", "", &parts.concat())
    }

    fn second_page(&self, listings: &[Listing]) -> String {
        let (units, SchemeFindings { responses, all, .. }) = (self.units, self.findings);
        let named = |name: &str| listings.iter().find(|own| own.table.name == name).cloned();
        let first_of = |insight: Insight| summarize(units, &insight).listings.into_iter().next();
        let shown = |listing: Option<Listing>, most: usize, hide: &[&str]| {
            let Some(Listing { title, table: mut rows, .. }) = listing else { return String::new() };
            let of_all = if rows.rows.len() > most {
                format!(" (the first {most} of {})", rows.rows.len())
            } else {
                String::new()
            };
            rows.rows.truncate(most);
            text("h3", "", &(title + &of_all)) + &table(&rows, hide)
        };
        let zones = named("what_if_zones").map(|mut listing| {
            let rows = &mut listing.table.rows;
            rows.drain(
                MOST_ZONES.min(rows.len())..rows.len().saturating_sub(MOST_ZONES).max(MOST_ZONES.min(rows.len())),
            );
            rows.iter_mut().filter(|row| row[1] != Cell::Empty).for_each(|row| row[0] = row[1].clone());
            Listing { title: "Who gains and loses most, by where their trips start".to_owned(), ..listing }
        });
        let totals = responses.clone().and_then(|both| first_of(Insight::Responses(both))).or(named("what_if_totals"));
        let others = (all.len() > 1).then(|| first_of(Insight::Scenarios(all.clone()))).flatten();
        let parts = [
            shown(totals, usize::MAX, &[]),
            shown(named("what_if_streets"), usize::MAX, &[]),
            shown(named("what_if_journeys"), MOST_JOURNEYS, &[]),
            shown(zones, usize::MAX, &["name"]),
            shown(others, 1 + MOST_SCHEMES, &["changes", "description"]),
            element("div", "halves", &(self.checks() + &self.assumptions())),
            text("p", "signature", "Checked by, and date"),
        ];
        element("section", "", &parts.concat())
    }

    fn checks(&self) -> String {
        let trust = self.study.and_then(|(study, _)| present::trust(self.inputs, study));
        let mut lines = trust.map_or_else(
            || vec!["The trips are taken as given. No counts test the model against real roads.".to_owned()],
            |(Judgement { answer, reasons, .. }, doubts)| vec![format!("{answer}. {reasons}"), doubts.join(". ")],
        );
        let warnings = self.study.map_or(&[][..], |(_, basis)| &basis.provenance.warnings);
        let first_sentence = |warning: &String| {
            warning.split_inclusive(". ").next().map(|text| crate::charts::plot::first_words(text, 1500.0))
        };
        lines.extend(warnings.iter().take(MOST_WARNINGS).filter_map(first_sentence));
        lines.extend(
            (warnings.len() > MOST_WARNINGS)
                .then(|| format!("The study's report has all {} warnings about the files.", warnings.len())),
        );
        element("div", "", &(text("h3", "", "How the model was checked") + &list(lines)))
    }

    fn assumptions(&self) -> String {
        let (scenario, units) = (&self.findings.comparison.scenario, self.units);
        let has = |is_meant: fn(&Change) -> bool| scenario.changes.iter().any(is_meant);
        let lines = [
            Some(
                "Drivers know the roads and take their cheapest routes. Queues do not block the junctions behind them."
                    .to_owned(),
            ),
            Some(match scenario.elasticity {
                0.0 => "The answer and its range keep every trip, with its hour and its destination.".to_owned(),
                own => format!(
                    "Trips respond to their cost with an elasticity of {}, which the range takes as known.",
                    number(own)
                ),
            }),
            self.findings
                .responses
                .as_ref()
                .filter(|_| scenario.elasticity == 0.0)
                .map(|_| "The elasticity is Goodwin's (1996) for the short run.".to_owned()),
            has(|own| matches!(own, Change::Charge { .. } | Change::Toll { .. })).then(|| {
                format!(
                    "An hour is worth {} to every driver.",
                    String::from_iter(units.currency) + &significant(units.value_of_time, 3)
                )
            }),
            has(|own| matches!(own, Change::Develop { .. })).then(|| {
                format!(
                    "A home makes {} trips by car in the peak hour and a job {}, to and from where those nearby go.",
                    TRIP_RATES[0], TRIP_RATES[1]
                )
            }),
            Some("It counts nothing for buses, cycling, walking, safety, air or the cost of the works.".to_owned()),
        ];
        element("div", "", &(text("h3", "", "What it assumes") + &list(lines.into_iter().flatten())))
    }
}
