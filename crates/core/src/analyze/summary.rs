//! Summarises one pattern of flows by its total time, its zone costs and its congestion. The paper calls this
//! meta-analysis.

use crate::{
    assign::{ClassFlows, LinkCosts, Traffic},
    model::{LinkId, Network},
};
use serde::{Deserialize, Serialize};

/// A link and its flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LinkFlow {
    /// The link.
    pub link: LinkId,
    /// Its flow.
    pub flow: f64,
}

/// A flow pattern and its costs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlowSummary {
    /// The flow on each link, in car equivalents.
    pub flows: Vec<f64>,
    /// The traffic of each class, as [`Traffic::classes`] has it.
    pub classes: Vec<ClassFlows>,
    /// The total time of each of the network's classes.
    pub class_times: Vec<f64>,
    /// The sum of all vehicles' own times.
    pub total_time: f64,
    /// For each zone, the total time on the links with an end in it.
    pub zone_costs: Vec<f64>,
    /// For each link, travel time over free-flow time; 1 where there is no free-flow time.
    pub congestion: Vec<f64>,
    /// The busiest link; the first of them in a tie.
    pub largest: LinkFlow,
    /// The quietest link; the first of them in a tie.
    pub smallest: LinkFlow,
}

impl FlowSummary {
    /// Summarises `traffic` under the travel times `times`.
    pub fn new(network: &Network, times: &LinkCosts, traffic: Traffic) -> Self {
        let link_times = times.at(&traffic.flows);
        let (spent, class_times) =
            (traffic.time_by_link(network, &link_times), traffic.time_by_class(network, &link_times));
        let Traffic { flows, classes } = traffic;
        let zone_of = network.zone_of_nodes();
        let mut zone_costs = vec![0.0; network.zones.len()];
        for (link, spent) in network.links.iter().zip(&spent) {
            let (from, to) = (zone_of[link.from], zone_of[link.to]);
            for zone in from.into_iter().chain(to.filter(|_| to != from)) {
                zone_costs[zone] += spent;
            }
        }
        let congestion = (network.links.iter().zip(&link_times))
            .map(|(link, time)| if link.free_flow_time > 0.0 { time / link.free_flow_time } else { 1.0 })
            .collect();
        let extreme = |beats: fn(f64, f64) -> bool| {
            let links = flows.iter().enumerate().map(|(link, &flow)| LinkFlow { link: LinkId::new(link), flow });
            links.reduce(|best, next| if beats(next.flow, best.flow) { next } else { best }).unwrap_or_default()
        };
        let (largest, smallest) = (extreme(|a, b| a > b), extreme(|a, b| a < b));
        Self { total_time: spent.iter().sum(), flows, classes, class_times, zone_costs, congestion, largest, smallest }
    }

    /// The vehicles of all classes on a link.
    pub fn vehicles(&self, link: LinkId) -> f64 {
        if self.class_times.is_empty() {
            self.flows[link]
        } else {
            self.classes.iter().map(|own| own.vehicles[link]).sum()
        }
    }
}
