//! The editor's edits, history, formulas and picture.

mod changes;
mod classes;
mod diagram;
mod formulas;
mod history;
mod land_use;
mod random_edits;

use wardrop_core::{
    assign::PriceOfAnarchy,
    model::{Inputs, LinkId, NodeId},
    settings::Settings,
};
use wardrop_view::edit::{self, Edit, LinkChange, parse_polynomial};

pub fn after(inputs: &Inputs, edit: Edit) -> Inputs {
    edit.apply(inputs).unwrap().inputs
}

pub fn costing(inputs: &Inputs, link: usize, formula: &str) -> Inputs {
    after(
        inputs,
        Edit::ChangeLinks(vec![LinkId::new(link)], LinkChange::Polynomial(parse_polynomial(formula, 'x').unwrap())),
    )
}

/// A network made by edits alone, with all trips from its first node to its last.
pub fn drawn(nodes: &[&str], links: &[(usize, usize, &str)], trips: f64) -> Inputs {
    let mut inputs = edit::blank();
    for id in nodes {
        inputs = after(&inputs, Edit::AddNode { id: Some((*id).to_owned()), at: None });
    }
    for (index, &(from, to, formula)) in links.iter().enumerate() {
        inputs = costing(
            &after(&inputs, Edit::AddLink { from: NodeId::new(from), to: NodeId::new(to), two_way: false }),
            index,
            formula,
        );
    }
    after(
        &inputs,
        Edit::SetTrips { table: 0, origin: NodeId::new(0), destination: NodeId::new(nodes.len() - 1), volume: trips },
    )
}

/// Braess's network without the shortcut, whose bridges cost `bridge`.
pub fn diamond(bridge: &str) -> Inputs {
    drawn(&["Home", "North", "South", "Work"], &[(0, 1, bridge), (1, 3, "45"), (0, 2, "45"), (2, 3, bridge)], 4000.0)
}

pub fn with_shortcut(diamond: &Inputs) -> Inputs {
    costing(&after(diamond, Edit::AddLink { from: NodeId::new(1), to: NodeId::new(2), two_way: false }), 4, "0")
}

pub fn solved(inputs: &Inputs) -> PriceOfAnarchy {
    edit::preview(inputs, &Settings::default(), 0, true).unwrap().anarchy.unwrap()
}
