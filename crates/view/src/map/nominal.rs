//! The themes that sort links into kinds: their types of road, and their restrictions.

use super::{Classification, Measure, Theme};
use crate::charts::largest;
use wardrop_core::model::{LinkId, Network};

/// Only the commonest road types get a colour, because more could not be told apart.
const MOST_TYPES: usize = 6;

impl Theme {
    pub(super) fn of_road_types(network: &Network) -> Self {
        let mut types: Vec<(&str, usize)> = Vec::new();
        for name in network.links.iter().filter_map(|link| link.road_type.as_deref()) {
            match types.iter_mut().find(|(known, _)| *known == name) {
                Some((_, links)) => *links += 1,
                None => types.push((name, 1)),
            }
        }
        let shown = largest(types.len(), MOST_TYPES, |index: usize| types[index].1 as f64);
        let position = |name: &str| shown.iter().position(|&index| types[index].0 == name).map(|at| at as f64);
        let values = network.links.iter().map(|link| position(link.road_type.as_deref()?)).collect();
        let scale = Classification::nominal(shown.iter().map(|&index| types[index].0), "Other roads");
        Self::new(
            Measure::RoadType,
            ["Road type", "", "Each type of road can have a delay function of its own."],
            values,
            scale,
        )
    }

    pub(super) fn of_restrictions(network: &Network) -> Self {
        let kind = |link: LinkId| {
            let turns = network.turns_from(link);
            let kinds = [
                !turns.is_empty(),
                turns.iter().any(|turn| turn.penalty.is_none()),
                !network.links[link].barred.is_empty(),
            ];
            kinds.iter().rposition(|&holds| holds).map(|kind| kind as f64)
        };
        let names = ["Ends in a turn that takes time", "Ends in a banned turn", "Bars a class"];
        let words = ["Restrictions", "", "Select a coloured link to see what it forbids. All routes obey these rules."];
        Self::new(
            Measure::Restrictions,
            words,
            network.link_ids().map(kind).collect(),
            Classification::nominal(names, "No restriction"),
        )
    }
}
