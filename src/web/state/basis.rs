//! What a computation starts from.

use std::sync::Arc;
use wardrop::{model::Inputs, study::Settings};

/// Inputs and settings, cheap to clone and to compare.
#[derive(Clone, Default)]
pub struct Basis {
    pub inputs: Arc<Inputs>,
    pub settings: Arc<Settings>,
}

impl PartialEq for Basis {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.inputs, &other.inputs) && self.settings == other.settings
    }
}
