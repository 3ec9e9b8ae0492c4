//! Has several workers do one task together.

use super::{RunInputs, queue::Seat, request, send_to};
use futures::future::try_join_all;
use std::{cell::RefCell, rc::Rc};
use wardrop_core::{
    math::mean,
    model::Error,
    study::{Outcome, Pause, Task},
};
use wardrop_jobs::{Teamwork, decode};

/// Does `task` on this many workers, and passes their refits round whenever they pause.
pub async fn run_as_team(
    run_inputs: &RunInputs,
    task: Task,
    size: usize,
    progress: impl Fn(f64) + 'static,
) -> Result<Outcome, Error> {
    let (progress, seats) = (Rc::new(progress), Vec::from_iter((0..size).map(|_| Seat::default())));
    let shares = Rc::new(RefCell::new(vec![Some(0.0); size]));
    let mut jobs = Vec::from_iter((0..size).map(|member| Teamwork::Begin(task.clone(), [member, size])));
    loop {
        let stretch = async |(member, job): (usize, Teamwork)| {
            let (progress, known) = (progress.clone(), shares.clone());
            // The mean of the members at work keeps moving while one of them waits for another.
            let of_team = move |share| {
                known.borrow_mut()[member] = Some(share);
                progress(mean(known.borrow().iter().flatten().copied()).unwrap_or(share));
            };
            let pause = decode(&send_to(Some(&seats[member]), run_inputs, request(run_inputs, job)?, of_team).await?)?;
            if matches!(pause, Pause::Dismissed) {
                shares.borrow_mut()[member] = None;
            }
            Ok::<_, Error>(pause)
        };
        let mut refits = Vec::new();
        for pause in try_join_all(jobs.into_iter().enumerate().map(stretch)).await? {
            match pause {
                Pause::Done(outcome) => return Ok(outcome),
                Pause::Waiting(handed_in) => refits.extend(handed_in),
                Pause::Dismissed => {}
            }
        }
        jobs = Vec::from_iter((0..size).map(|_| Teamwork::Resume(refits.clone())));
    }
}
