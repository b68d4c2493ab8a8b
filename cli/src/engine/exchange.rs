//! How solvers on several threads cooperate: they search alone for a round, then take up the best layout.

use std::time::Duration;

use anyhow::Result;
use nest::{Solver, State};

use super::limit::Mark;

/// The rounds that a search is cut into.
const ROUNDS: u32 = 16;
/// Shorter rounds would interrupt a solver before it can gain anything.
const LEAST_ROUND_WORK: u64 = 200_000_000;
const LEAST_ROUND_TIME: Duration = Duration::from_millis(100);

/// The seed of each thread; the first has the user's own. Runs with nearby seeds share none.
pub fn seed(seed: u64, thread: usize) -> u64 {
    seed.wrapping_add(0x9e37_79b9_7f4a_7c15_u64.wrapping_mul(thread as u64))
}

/// The end of each round of a search that ends at `end`.
pub fn rounds(end: Mark, threads: usize) -> impl Iterator<Item = Mark> {
    let affordable = match end {
        Mark::Work(work) => work / LEAST_ROUND_WORK,
        Mark::Time { span, .. } => span.div_duration_f64(LEAST_ROUND_TIME) as u64,
    };
    let count = if threads == 1 { 1 } else { affordable.clamp(1, ROUNDS.into()) as u32 };
    (1..=count).map(move |round| end.share(round, count))
}

/// Lower is better: least unplaced area by priority, then least cost, then least length.
fn rank(solver: &Solver, worth: &[(i32, f64)]) -> impl PartialOrd + use<> {
    let status = solver.status();
    let mut missing = std::collections::BTreeMap::new();
    for (_, &(priority, area)) in solver.copies().zip(worth).filter(|(copy, _)| copy.placement.is_none()) {
        *missing.entry(priority).or_insert(0.0) += area;
    }
    (status.state == State::Preparing, missing.into_iter().rev().collect::<Vec<_>>(), status.cost, status.length)
}

/// The index of the solver with the best layout; the first of equals. `worth` is each copy's priority and area.
pub fn leader<'a, 'memory: 'a>(solvers: impl Iterator<Item = &'a Solver<'memory>>, worth: &[(i32, f64)]) -> usize {
    let ranked = solvers.map(|solver| rank(solver, worth)).enumerate();
    ranked.reduce(|best, next| if next.1 < best.1 { next } else { best }).map_or(0, |(index, _)| index)
}

/// Offers the leader's layout to every solver that is behind it.
pub fn share_best(solvers: &mut [&mut Solver], worth: &[(i32, f64)]) -> Result<()> {
    let leader = &*solvers[leader(solvers.iter().map(|solver| &**solver), worth)];
    if solvers.len() == 1 || leader.status().state == State::Preparing {
        return Ok(());
    }
    let best = rank(leader, worth);
    let mut checkpoint = vec![0; leader.checkpoint_size()];
    leader.save_checkpoint(&mut checkpoint)?;
    for solver in solvers.iter_mut().filter(|solver| best < rank(solver, worth)) {
        solver.load_checkpoint(&checkpoint)?;
    }
    Ok(())
}
