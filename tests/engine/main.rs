//! Tests of the engine against closed forms, published figures and independent solvers.

mod charts;
mod examples;
mod improve;
mod present;
mod qp;
mod read_samples;
mod results;
mod shared;
