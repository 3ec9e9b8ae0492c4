//! The job that places nodes without coordinates.

use super::{Given, Job};
use crate::{
    map::{self, Point},
    model::{Fault, Progress},
};
use serde::{Deserialize, Serialize};

/// A position for each node of the inputs' network: see [`map::layout`].
#[derive(Serialize, Deserialize)]
pub struct Layout;

impl Job for Layout {
    type Output = Vec<Point>;

    fn answer(self, given: &Given, _: Progress) -> Result<Vec<Point>, Fault> {
        Ok(map::layout(&given.inputs.network))
    }
}
