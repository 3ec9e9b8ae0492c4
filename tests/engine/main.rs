//! Tests of the engine against closed forms, published figures and independent solvers.

mod adjustment;
mod api;
mod charts;
mod derivatives;
mod edit;
mod equilibrium;
mod examples;
mod first_demand;
mod formats;
mod improve;
mod inverse_vi;
mod jobs;
mod lessons;
mod map;
mod paper_results;
mod present;
mod qp;
mod report;
mod results;
mod robust;
mod share;
mod shared;
mod support;
mod verdict;
