//! Lets several workers, which share no memory, fit one model together.
//!
//! Every member runs the same fit, but refits only its own share of the folds. After each round it pauses, and gets
//! the others' results. A fold's arithmetic does not depend on who does it, so a team finds exactly what one worker would.
//! The fit is an `async` function only so that it can pause.

use crate::estimate::TimeTargets;
use serde::{Deserialize, Serialize};
use std::{
    cell::Cell,
    future::{pending, poll_fn},
    pin::{Pin, pin},
    task::{Context, Poll, Waker},
};

/// What the team needs to know of one fit after a round.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refit {
    /// Its position among the round's fits.
    pub(crate) position: usize,
    pub(crate) unknowns: Vec<f64>,
    /// Its value for each count.
    pub(crate) modelled: Vec<f64>,
    /// The targets of the measured times, if the leader has just worked them out.
    pub(crate) times: Option<TimeTargets>,
}

/// A member's place in its team. Member 0 leads, and goes on alone once the folds are done.
pub(crate) struct Team {
    member: usize,
    size: usize,
    /// The member's own refits when it pauses, and everyone's when it goes on.
    pub post: Cell<Option<Vec<Refit>>>,
}

impl Team {
    pub fn new(member: usize, size: usize) -> Self {
        Self { member, size: size.max(1), post: Cell::new(None) }
    }

    /// Does some `work` without a team, so that it never pauses.
    pub fn alone<T>(work: impl AsyncFnOnce(&Self) -> T) -> T {
        let team = Self::new(0, 1);
        match resumed(pin!(work(&team))) {
            Poll::Ready(done) => done,
            Poll::Pending => unreachable!("A team of one waits for nobody"),
        }
    }

    /// Whether the fit at this position falls to this member.
    pub fn has(&self, position: usize) -> bool {
        position % self.size == self.member
    }

    /// Hands in this member's refits, and returns those of all members.
    pub async fn exchange(&self, refits: Vec<Refit>) -> Vec<Refit> {
        self.post.set(Some(refits));
        let mut may_go_on = self.size == 1;
        poll_fn(|_| if std::mem::replace(&mut may_go_on, true) { Poll::Ready(()) } else { Poll::Pending }).await;
        self.post.take().unwrap_or_default()
    }

    /// Returns only to the leader.
    pub async fn disband(&self) {
        if self.member > 0 {
            pending::<()>().await;
        }
    }
}

/// Runs `work` until it ends or pauses.
pub(crate) fn resumed<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Poll<T> {
    work.poll(&mut Context::from_waker(Waker::noop()))
}
