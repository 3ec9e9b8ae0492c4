//! What thinning a gravity model does to the loss.

use super::{Outcome, load};
use wardrop_core::{
    assign::{SolverOptions, price_of_anarchy},
    estimate::{TripKnowledge, gravity_in_pairs, most_gravity_pairs},
    settings::Settings,
    study,
};

/// Chicago Sketch's 387 zones are thinned as far as the zones of each row would be.
pub fn run(settings: &Settings) -> Outcome {
    let (published, _) = study::problem(&load(&["tntp/Chicago-Sketch"])?, settings)?;
    let land_use = &super::damaged::wrong_trip_ends(&published, &mut wardrop_core::math::Random::new(settings.seed, 0));
    let known = TripKnowledge { land_use, period: None, mean_trip: None };
    println!("\n| As for so many zones | Pairs | Loss |\n|---|---|---|");
    for zones in [316_usize, 500, 1000, 2000] {
        let (demand, _) = gravity_in_pairs(
            &published.network,
            &known,
            387 * 387 * most_gravity_pairs(&published.network) / zones.pow(2),
        )?;
        let problem = published.with_demand(demand.scaled(published.demand.total() / demand.total()));
        let loss = price_of_anarchy(&problem, &SolverOptions::to_gap(1e-7))?.poa - 1.0;
        println!("| {zones} | {} | {:.3} % |", demand.pairs().len(), 100.0 * loss);
    }
    Ok(())
}
