//! The tools behind one door, for callers that pass on questions and show answers.

use super::*;
use crate::{
    assign::{Convergence, Objective},
    model::Fault,
};
use serde::{Deserialize, Serialize};

/// Something to ask of a solved case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    /// See [`priorities`].
    Priorities { confirm: usize },
    /// See [`braess_links`].
    BraessLinks,
    /// See [`cooperation`].
    Cooperation { share: f64 },
    /// See [`cooperation_curve`].
    CooperationCurve,
    /// See [`route_advice`].
    RouteAdvice { origin: usize, destination: usize },
    /// See [`marginal_costs`].
    MarginalCosts,
    /// See [`full_tolls`].
    FullTolls,
    /// See [`few_tolls`].
    FewTolls { limit: usize },
    /// See [`what_if`].
    WhatIf(Scenario),
    /// Several scenarios, side by side.
    Scenarios(Vec<Scenario>),
    /// See [`demand_sweep`].
    DemandSweep(Scenario),
    /// See [`skims`].
    Skims,
    /// See [`select_link`].
    SelectLink { objective: Objective, link: usize },
}

/// What a [`Question`] of the same name finds, or [`steadiness`] over several days.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Insight {
    Priorities(Priorities),
    Steadiness([Steadiness; 2]),
    BraessLinks(BraessLinks),
    Cooperation(Cooperation),
    CooperationCurve(Vec<Cooperation>),
    RouteAdvice(RouteAdvice),
    MarginalCosts(MarginalCosts),
    FullTolls(Tolls),
    FewTolls(FewTolls),
    WhatIf(Comparison),
    Scenarios(Vec<Comparison>),
    DemandSweep(Scenario, Vec<DemandLevel>),
    Skims(Skims),
    SelectLink(LinkUsers),
}

impl Question {
    /// Does the work.
    pub fn ask(&self, base: &Baseline, progress: Progress) -> Result<Insight, Fault> {
        Ok(match *self {
            Self::Priorities { confirm } => Insight::Priorities(priorities(base, confirm, progress)),
            Self::BraessLinks => Insight::BraessLinks(braess_links(base, progress)),
            Self::Cooperation { share } => Insight::Cooperation(cooperation(base, share)?),
            Self::CooperationCurve => Insight::CooperationCurve(cooperation_curve(base, progress)?),
            Self::RouteAdvice { origin, destination } => Insight::RouteAdvice(route_advice(base, origin, destination)?),
            Self::MarginalCosts => Insight::MarginalCosts(marginal_costs(base)),
            Self::FullTolls => Insight::FullTolls(full_tolls(base)),
            Self::FewTolls { limit } => Insight::FewTolls(few_tolls(base, limit, progress)),
            Self::WhatIf(ref scenario) => Insight::WhatIf(what_if(base, scenario)?),
            Self::Scenarios(ref all) => {
                let named = |scenario: &Scenario| {
                    what_if(base, scenario).map_err(|f| Fault { cause: format!("{}: {}", scenario.name, f.cause), ..f })
                };
                Insight::Scenarios(all.iter().map(named).collect::<Result<_, _>>()?)
            }
            Self::DemandSweep(ref scenario) => {
                Insight::DemandSweep(scenario.clone(), demand_sweep(base, scenario, progress)?)
            }
            Self::Skims => Insight::Skims(skims(base)),
            Self::SelectLink { objective, link } => Insight::SelectLink(select_link(base, objective, link)?),
        })
    }
}

impl Insight {
    /// That of the solve behind it with the largest gap.
    pub fn convergence(&self) -> Option<Convergence> {
        let mixed = |at: &Cooperation| [at.user, at.system, at.totals];
        let tolled = |under: &Tolls| vec![under.user, under.system, under.totals];
        let compared = |both: &Comparison| [both.before, both.after].concat();
        let totals: Vec<Totals> = match self {
            Self::Priorities(Priorities { convergence, .. })
            | Self::BraessLinks(BraessLinks { convergence, .. })
            | Self::RouteAdvice(RouteAdvice { convergence, .. })
            | Self::MarginalCosts(MarginalCosts { convergence, .. })
            | Self::Skims(Skims { convergence, .. })
            | Self::SelectLink(LinkUsers { convergence, .. }) => return Some(*convergence),
            Self::Steadiness([first, _]) => return first.convergence,
            Self::Cooperation(at) => mixed(at).into(),
            Self::CooperationCurve(curve) => curve.iter().flat_map(mixed).collect(),
            Self::FullTolls(tolls) | Self::FewTolls(FewTolls { best: tolls, .. }) => tolled(tolls),
            Self::WhatIf(comparison) => compared(comparison),
            Self::Scenarios(all) => all.iter().flat_map(compared).collect(),
            Self::DemandSweep(_, levels) => levels.iter().flat_map(|level| [level.user, level.system]).collect(),
        };
        totals.iter().map(|totals| totals.convergence).reduce(Convergence::or_worse)
    }
}
