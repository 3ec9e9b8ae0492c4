//! Prints each day's price of anarchy: `cargo run --release --example daily -- [FILES]`.
//! Without files it studies the built-in city.

use wardrop::{Error, Inputs, Settings, run_study};

fn main() {
    if let Err(error) = print_days() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}

fn print_days() -> Result<(), Error> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let inputs = if paths.is_empty() { Inputs::example("city")? } else { Inputs::open(paths)? };
    let study = run_study(&inputs, &Settings::default().with("draws", "19")?)?;
    inputs.warnings().iter().chain(&study.warnings).for_each(|warning| eprintln!("Warning: {warning}"));
    println!("{}\n", study.headline);
    for day in &study.days {
        let interval = day.poa_model_interval.map(|[low, high]| format!(" ({low:.4} to {high:.4})"));
        println!("{}  {:.4}{}", day.date.as_deref().unwrap_or("-"), day.poa_model, interval.unwrap_or_default());
    }
    Ok(())
}
