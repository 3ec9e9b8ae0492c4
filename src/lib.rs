//! Wardrop estimates how much time a road network loses to selfish routing.

// The modules are public so that the binaries, tests and benchmarks can reach them. Only what the
// crate root re-exports is promised to stay.
#[doc(hidden)]
pub mod analyze;
#[doc(hidden)]
pub mod assign;
#[doc(hidden)]
pub mod charts;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod edit;
#[doc(hidden)]
pub mod estimate;
#[doc(hidden)]
pub mod examples;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod jobs;
#[doc(hidden)]
pub mod lessons;
#[doc(hidden)]
pub mod map;
#[doc(hidden)]
pub mod math;
#[doc(hidden)]
pub mod model;
mod parallel;
#[doc(hidden)]
pub mod present;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod share;
#[doc(hidden)]
pub mod study;
