//! The sentences and tables in which an insight is presented.

use crate::present::link_cells;
use serde::{Deserialize, Serialize};
use wardrop_core::model::{Cell, LinkId, Network, Note, Table};

/// An insight as sentences and tables.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct InsightSummary {
    /// The answer in one sentence, which can be quoted alone.
    pub answer: String,
    /// Further sentences.
    pub detail: String,
    /// The caveats.
    pub notes: Vec<Note>,
    /// The numbers.
    pub listings: Vec<Listing>,
}

/// A table with its title, and a line on how to read it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    /// A short title.
    pub title: String,
    /// How to read it.
    pub lead: String,
    /// The numbers.
    pub table: Table,
}

impl Listing {
    pub(super) fn new(
        title: &str,
        lead: impl Into<String>,
        name: &str,
        columns: &[&str],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        Self { title: title.to_owned(), lead: lead.into(), table: Table::new(name, columns, rows) }
    }

    /// A table of links: each row starts with the link's id, name and ends.
    pub(super) fn of_links(
        title: &str,
        lead: impl Into<String>,
        name: &str,
        (network, columns): (&Network, &[&str]),
        rows: impl IntoIterator<Item = (LinkId, Vec<Cell>)>,
    ) -> Self {
        let row = |(link, cells): (LinkId, Vec<Cell>)| {
            let mut row = link_cells(network, link);
            row.insert(1, network.links[link].name.clone().into());
            [row, cells].concat()
        };
        Self::new(title, lead, name, &[&["link", "name", "from", "to"], columns].concat(), rows.into_iter().map(row))
    }
}

pub(super) fn routes_are_not_unique() -> Note {
    Note::info(
        "Route flows are not unique. Other ways to share trips among routes give the same link flows and total \
         time, so read figures by route or by pair as one of several that fit.",
    )
}
