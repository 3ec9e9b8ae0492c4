//! Results as tables and plain words, so that the page and the command line say the same.
//!
//! Tables keep every digit and the units of the input. Sentences round, and name their units.

mod assumptions;
mod basis;
mod brief;
mod caveats;
mod cells;
mod classes;
mod column_units;
pub mod columns;
mod compare;
mod estimates;
mod flows;
mod headline;
pub mod improve;
mod inputs;
mod judgement;
mod key_figures;
mod labels;
mod next_step;
mod numbers;
mod roads;
mod robust;
mod savings;
mod settings;
mod study_tables;
mod times;
mod validation;
mod verdict;

pub use assumptions::TripUnit;
pub use basis::Basis;
pub use brief::{Quotable, quotables, trust, yearly_worth};
pub use caveats::{
    convergence_notes, curve_note, fit_note, road_type_note, shortfall, source_note, study_cautions, study_notes,
    zone_note,
};
pub(crate) use cells::link_cells;
pub use classes::{anarchy_by_class, class_fit_note, class_fit_table, class_sentence, class_table, mean_by_class};
pub use compare::{recipes_table, trial_answer, trial_conditions, trial_notes, trial_sentences, trial_table};
pub(crate) use estimates::{adjustment_table, cross_validation_table};
pub use estimates::{
    cost_fit_tables, curves_table, demand_fit_tables, demand_table, road_type_curves_table, route_choice_tables,
    sensitivity_table,
};
pub use flows::{anarchy_table, days_table, extremes_table, links_table, solution_table, zones_table};
pub(crate) use flows::{demands_table, roads_on_day};
pub use headline::{Headline, Means, anarchy_sentence, headline};
pub use improve::Valuation;
pub use inputs::input_facts;
pub use judgement::Judgement;
pub use key_figures::{KeyFigure, flow_error_sentence, key_figures, poa_observed_sentence};
pub(crate) use labels::standard_bpr_formula;
pub use labels::{Policy, day_label, day_name, flow_unit, formula, kernel_label, vehicle_unit, zone_label};
pub(crate) use labels::{flow_and_time, kernel_parts, restrictions};
pub use next_step::{LossRange, NextStep};
pub(crate) use numbers::{SUPERSCRIPTS, rounded, superscript};
pub use numbers::{cell, number, percent, ratio, significant, time, time_left, total_time};
pub(crate) use roads::link_phrase;
pub use roads::{junction_name, link_label, whole_road, with_place_names, with_road_names};
pub use robust::{base_demand_table, prior_name, validation_table};
pub(crate) use robust::{excess_range, interval_note, ratio_range};
pub use savings::savings_caution;
pub(crate) use savings::with_caution;
pub use settings::{COMMON_SETTINGS, days_of, has_effect};
pub use study_tables::study_tables;
pub use times::travel_times_table;
pub use validation::{SHEET_RULES, validated_counts_table, validation_groups, validation_sheet, volume_groups_table};
pub(crate) use verdict::verdict_table;
pub use verdict::{day_symptom, grade_name, judgements, link_symptom, savings_verdict, suspects_table};
pub(crate) use wardrop_core::study::POOR_FIT;
