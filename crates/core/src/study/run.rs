//! A study as independent tasks, which threads or a page's workers carry out in any order.

use super::{DayResult, DayTraffic, Draw, Group, GroupModel, Plan, Study, day::solve_day, recipes::fit_group, robust};
use crate::{
    estimate::stations::FOLDS,
    settings::{Recipe, Settings},
    team::Team,
};
use crate::{
    model::{Day, Error, Inputs, Progress},
    parallel, progress,
};
use serde::{Deserialize, Serialize};
use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
    ops::Range,
    sync::{Arc, Mutex, PoisonError},
};

/// Fitting a group takes about as long as fitting and solving this many days.
const GROUP_WORK: f64 = 12.0;
/// Draws are made this many at a time, because they share their set-up.
const DRAWS_PER_TASK: u32 = 5;

/// Each member of a team holds its own routes, so on networks with more links than this a team is smaller.
const LINKS_OF_FULL_TEAM: usize = 20_000;

/// The work of one draw of a group, in the same unit.
fn draw_work(group: &Group) -> f64 {
    0.75 + 0.125 * group.days.len() as f64
}

/// Whether a group's days depart from its base. Its draws then start from its fitted days, and have to wait for them.
fn days_depart(model: &GroupModel) -> bool {
    model.base_demand.joint().is_some_and(|fit| fit.days_depart)
}

/// One piece of a study. With the inputs and the settings, it is all that a worker needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// Estimate what the days of a group share.
    Group {
        /// Its index in the plan.
        index: usize,
        /// The group.
        group: Group,
    },
    /// Adjust the demand to one day, and solve it.
    Day {
        /// The index of its group.
        index: usize,
        /// What its group shares.
        model: Box<GroupModel>,
        /// The day.
        day: Option<Day>,
    },
    /// Refit a group a few times with a random prior and noise, for its intervals.
    Draws {
        /// The index of the group.
        index: usize,
        /// Its fit.
        model: Box<GroupModel>,
        /// Its fitted days, if they depart from its base.
        days: Vec<DayTraffic>,
        /// Which draws.
        numbers: Range<u32>,
    },
}

/// What a task found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    /// A group's index and its model.
    Group(usize, Box<GroupModel>),
    /// A day's result.
    Day(Box<DayResult>),
    /// A group's index and some of its draws.
    Draws(usize, Vec<Draw>),
}

impl Task {
    /// Does the work.
    pub fn perform(&self, inputs: &Inputs, settings: &Settings, progress: Progress) -> Result<Outcome, Error> {
        Team::alone(async |team| self.perform_in(team, inputs, settings, progress).await)
    }

    /// How many of these `idle` workers it can use, as a [`SharedTask`](super::SharedTask).
    pub fn team_size(&self, inputs: &Inputs, settings: &Settings, idle: usize) -> usize {
        let has_folds =
            matches!(self, Self::Group { .. }) && settings.recipe == Recipe::Robust && !settings.keep_demand;
        let most = ((1 + FOLDS) * LINKS_OF_FULL_TEAM / inputs.network.links.len().max(LINKS_OF_FULL_TEAM)).max(2);
        if has_folds && !inputs.observations.records.is_empty() { idle.clamp(1, most) } else { 1 }
    }

    pub(super) async fn perform_in(
        &self,
        team: &Team,
        inputs: &Inputs,
        settings: &Settings,
        progress: Progress<'_>,
    ) -> Result<Outcome, Error> {
        Ok(match self {
            Self::Group { index, group } => {
                Outcome::Group(*index, fit_group(team, inputs, settings, group, progress).await?.into())
            }
            Self::Draws { index, model, days, numbers } => {
                Outcome::Draws(*index, robust::draws(inputs, settings, (model, days), numbers.clone())?)
            }
            Self::Day { index, model, day } => {
                Outcome::Day(solve_day(inputs, settings, (*index, model), *day, progress)?.into())
            }
        })
    }

    /// What is going on, for a progress bar.
    pub fn label(&self) -> String {
        match self {
            Self::Group { group, .. } => format!("Estimating demand and curve for {}", group.label()),
            Self::Draws { numbers, .. } => format!("Refining the intervals: draw {}", numbers.start + 1),
            Self::Day { day: Some(Day::Number(number)), .. } => format!("Solving day {number}"),
            Self::Day { day: Some(day), .. } => format!("Solving {day}"),
            Self::Day { day: None, .. } => "Solving the equilibrium and the optimum".to_owned(),
        }
    }

    /// Its size, in the unit of [`Run::work`].
    pub fn work(&self) -> f64 {
        match self {
            Self::Group { .. } => GROUP_WORK,
            Self::Day { .. } => 1.0,
            Self::Draws { model, numbers, .. } => numbers.len() as f64 * draw_work(&model.group),
        }
    }
}

/// Hands out a study's tasks and gathers their outcomes. It computes nothing itself.
#[derive(Clone, Debug)]
pub struct Run {
    study: Study,
    groups_started: usize,
    waiting_days: VecDeque<(usize, Option<Day>)>,
    /// The first draw of each task that has not started, ordered by number and then by group, so that all groups get their intervals
    /// at about the same time.
    waiting_draws: BinaryHeap<Reverse<(u32, usize)>>,
}

impl Run {
    /// A run with nothing done.
    pub fn new(plan: Plan) -> Self {
        let study = Study {
            models: vec![None; plan.groups.len()],
            days: Vec::new(),
            draws: vec![Vec::new(); plan.groups.len()],
            intervals: Default::default(),
            plan,
        };
        Self { study, groups_started: 0, waiting_days: VecDeque::new(), waiting_draws: BinaryHeap::new() }
    }

    /// Returns a task that can start now. `None` means that the rest are waiting for outcomes, or that none are left.
    pub fn next_task(&mut self) -> Option<Task> {
        if let Some(group) = self.study.plan.groups.get(self.groups_started) {
            self.groups_started += 1;
            return Some(Task::Group { index: self.groups_started - 1, group: group.clone() });
        }
        let model = |index: usize| self.study.models[index].clone().map(Box::new);
        if let Some((index, day)) = self.waiting_days.pop_front() {
            return Some(Task::Day { index, model: model(index)?, day });
        }
        let Reverse((first, index)) = self.waiting_draws.pop()?;
        let model = model(index)?;
        let days = self.study.days.iter().filter(|day| days_depart(&model) && day.group == index);
        let days = days.map(|day| DayTraffic { demand: day.demand.clone(), poa: day.poa_model }).collect();
        Some(Task::Draws { index, model, days, numbers: first..self.study.plan.draws.min(first + DRAWS_PER_TASK) })
    }

    /// Records the outcome of a task, and queues the tasks that were waiting for it.
    pub fn accept(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Group(index, model) => {
                self.waiting_days.extend(model.group.days.iter().map(|&day| (index, day)));
                let needs_days = days_depart(&model);
                self.study.models[index] = Some(*model);
                if !needs_days {
                    self.queue_draws(index);
                }
            }
            Outcome::Day(day) => {
                let position = self.study.days.partition_point(|done| done.day < day.day);
                let group = day.group;
                self.study.days.insert(position, *day);
                self.study.update_intervals(group);
                let Study { plan, models, days, .. } = &self.study;
                let are_all_done =
                    days.iter().filter(|day| day.group == group).count() == plan.groups[group].days.len();
                if are_all_done && models[group].as_ref().is_some_and(days_depart) {
                    self.queue_draws(group);
                }
            }
            Outcome::Draws(group, new) => {
                let draws = &mut self.study.draws[group];
                for draw in new {
                    draws.insert(draws.partition_point(|done| done.number < draw.number), draw);
                }
                self.study.update_intervals(group);
            }
        }
    }

    fn queue_draws(&mut self, group: usize) {
        if self.study.models[group].as_ref().is_some_and(GroupModel::is_uncertain) {
            let firsts = (0..self.study.plan.draws).step_by(DRAWS_PER_TASK as usize);
            self.waiting_draws.extend(firsts.map(|first| Reverse((first, group))));
        }
    }

    /// Returns the work that is done and the total work, in units of about one day's solve.
    pub fn work(&self) -> (f64, f64) {
        let Study { plan, models, draws, .. } = &self.study;
        let (mut done, mut all) = self.estimate_work();
        for ((group, model), draws) in plan.groups.iter().zip(models).zip(draws) {
            done += draw_work(group) * draws.len() as f64;
            all += if model.as_ref().is_none_or(GroupModel::is_uncertain) {
                draw_work(group) * f64::from(plan.draws)
            } else {
                0.0
            };
        }
        (done, all)
    }

    /// Returns the work done and the total work for the point estimates alone, without the draws.
    pub fn estimate_work(&self) -> (f64, f64) {
        let Study { plan, models, days, .. } = &self.study;
        let work = |groups: usize, days: usize| GROUP_WORK * groups as f64 + days as f64;
        (work(models.iter().flatten().count(), days.len()), work(models.len(), plan.day_count()))
    }

    /// Whether every outcome is in.
    pub(crate) fn is_done(&self) -> bool {
        let (done, all) = self.work();
        done >= all
    }

    /// The study so far.
    pub fn study(&self) -> &Study {
        &self.study
    }
}

/// Runs a whole study on this machine's threads. `watch` sees the run after each outcome.
pub fn run(inputs: &Inputs, settings: &Settings, watch: impl Fn(&Run) + Sync) -> Result<Study, Error> {
    let run = Mutex::new(Run::new(Plan::new(inputs, settings)?));
    let lock = || run.lock().unwrap_or_else(PoisonError::into_inner);
    // The work that is done, with the finished parts of the tasks under way, is passed on to the caller's meter.
    let (meter, done) = (progress::current(), Arc::new(Mutex::new(0.0)));
    // Each task holds a copy of its group's model, so tasks are made in batches to limit memory.
    let batch = 32 * parallel::threads();
    loop {
        let tasks: Vec<Task> = std::iter::from_fn(|| lock().next_task()).take(batch).collect();
        if tasks.is_empty() {
            return Ok(run.into_inner().unwrap_or_else(PoisonError::into_inner).study);
        }
        let (_, all) = lock().work();
        let perform = |task: &Task| {
            let own = meter.as_ref().map(|whole| whole.part(task.work() / all, &done));
            let report = |share: f64| own.iter().for_each(|own| own.reach(share));
            let outcome = progress::with(own.clone(), || task.perform(inputs, settings, &mut |share| report(share)))?;
            report(1.0);
            let mut run = lock();
            run.accept(outcome);
            watch(&run);
            Ok(())
        };
        parallel::map(&tasks, perform).into_iter().collect::<Result<(), Error>>()?;
    }
}
