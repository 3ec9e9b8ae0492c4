//! Tests of the engine against closed forms, published figures and independent solvers.

mod examples;
mod qp;
mod charts;
mod present;
mod results;
