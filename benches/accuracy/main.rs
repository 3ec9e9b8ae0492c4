//! How near the two recipes come to the truth, with fixed seeds. The tables in docs/results.md.
//!
//! `cargo bench --bench accuracy [-- curve demand real coverage damaged steady times timed streets closures thinning]`
//!
//! With `without=STAGE`, such as `without=TypicalFlows`, Robust leaves that stage out. With `draws=0` there are no
//! intervals, which is much quicker. With `seed=1`, `damaged` and `timed` make other trials.

mod closures;
mod coverage;
mod damaged;
mod known_truth;
mod real_data;
mod real_times;
mod steadiness;
mod street_defaults;
mod thinning;
mod timed_truth;

use std::env;
use wardrop_core::{math::quantile, model::Inputs, settings::Settings};
use wardrop_stored::{ReadOptions, Repair};

type Outcome = Result<(), Box<dyn std::error::Error>>;

type Part = fn(&Settings) -> Outcome;

fn main() -> Outcome {
    let parts: [(&str, Part); 11] = [
        ("curve", |_| known_truth::curve()),
        ("demand", known_truth::demand),
        ("real", real_data::run),
        ("coverage", coverage::run),
        ("damaged", damaged::run),
        ("steady", steadiness::run),
        ("times", real_times::run),
        ("timed", timed_truth::run),
        ("streets", street_defaults::run),
        ("closures", closures::run),
        ("thinning", thinning::run),
    ];
    let (mut settings, mut asked) = (Settings::default(), Vec::new());
    for argument in env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        match argument.split_once('=') {
            Some(("without", stage)) => settings.robust.left_out = serde_json::from_value(stage.into())?,
            Some((key, value)) => settings.set(key, value)?,
            None => asked.push(argument),
        }
    }
    parts
        .iter()
        .filter(|(name, _)| asked.is_empty() || asked.iter().any(|asked| asked == name))
        .try_for_each(|(_, run)| run(&settings))
}

/// Files or folders of the shared data. Flows that fit the capacities only per minute are read so.
fn load(paths: &[&str]) -> Result<Inputs, Box<dyn std::error::Error>> {
    load_with(paths, &ReadOptions { repairs: [Repair::PerMinute].into(), ..ReadOptions::default() })
}

fn load_with(paths: &[&str], options: &ReadOptions) -> Result<Inputs, Box<dyn std::error::Error>> {
    let data = wardrop_testing::shared::folder().join("data");
    let mut files = Vec::new();
    for path in paths {
        files.extend(wardrop_read::disk::files_at(&data.join(path))?);
    }
    Ok(wardrop_import::read(&files, options, &mut |_| {}).inputs?)
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5).unwrap_or(f64::NAN)
}
