//! The default method: overlap minimisation on ever finer grids, with exact refinement as it goes.
//!
//! It needs no deadline. Work is shared between the goals that apply to the job, and the grid is made
//! finer whenever all of them have stalled.

use super::polish::Polisher;
use super::shorten::Shortener;
use super::stage::{Resolution, Setting, Stage, with_stage};
use crate::arena::Arena;
use crate::job::Job;
use crate::raster::FreeAngles;
use crate::rng::Rng;
use crate::search::Penalty;

fn penalty() -> Penalty {
    Penalty {
        bias: tune!("BIAS", 10) as i16,
        area_exponent: tune!("EXP", 0.33) as f32,
        remembered: tune!("SLOTS", 16) as usize,
    }
}

/// In order of importance.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    PlaceMore,
    CheaperStock,
    EmptierSheet,
    Shorter,
}

/// How an attempt at a goal ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// There was nothing to try.
    Skipped,
    Failed,
    /// The stage has a new valid layout.
    Kept,
}

pub async fn run(job: &Job, mut arena: Arena<'_>) {
    search(job, arena.reborrow()).await;
    Polisher::finish(job, arena).await;
}

/// Completes the best layout by bottom-left placement, and searches no further.
#[cfg(feature = "papers")]
pub async fn first_layout(job: &Job, arena: Arena<'_>) {
    let setting = Setting {
        resolution: Resolution::Ladder { coarsest: 48.0, finest: 48.0, rung: 0 },
        free_angles: FreeAngles { candidates: 2, from_best: true },
        penalty: penalty(),
        spares: 1,
        is_lenient: false,
    };
    with_stage(job, setting, &mut Rng::new(job.options.seed), arena, async |stage| stage.start_from_best().await).await;
}

async fn search<'a>(job: &'a Job, mut arena: Arena<'a>) {
    let mut polisher = Polisher::new(job, &mut arena).await;
    let (mut rng, started) = (Rng::new(job.options.seed), job.work.spent());
    let (mut rung, mut is_lenient) = (0, false);
    loop {
        let setting = Setting {
            resolution: Resolution::Ladder {
                coarsest: tune!("RES", 18),
                finest: if job.strip().is_some() { tune!("MAXRES", 72) } else { tune!("SMAXRES", 256) },
                rung,
            },
            free_angles: FreeAngles { candidates: tune!("ANG", 2) as usize, from_best: true },
            penalty: penalty(),
            spares: tune!("POOL", 4) as usize,
            is_lenient,
        };
        let before = job.revision();
        let stalled = with_stage(job, setting, &mut rng, arena.reborrow(), async |stage| {
            improve(stage, &mut polisher, started).await.then_some(stage.is_finest)
        })
        .await;
        let Some(was_finest) = stalled else { return };
        let has_gained = job.revision() != before;
        // Refinement cannot mend every lenient layout, so the two kinds of grid take turns when one fails.
        is_lenient = polisher.is_quick()
            && job.strip().is_some()
            && tune!("SLACK", 1) > 0.5
            && (rung == 0 && !is_lenient || is_lenient == has_gained);
        rung = if !was_finest {
            rung + 1
        } else if has_gained || tune!("CYCLE", 0) < 0.5 {
            rung
        } else {
            0
        };
    }
}

/// Searches on one grid until it stalls. Returns false if the whole search is over instead.
async fn improve(stage: &mut Stage<'_>, polisher: &mut Polisher<'_>, started: u64) -> bool {
    let job = stage.search.job;
    stage.start_from_best().await;
    let (mut shortener, mut revision) = (Shortener::new(), None);
    let (mut spent, mut last_gain) = ([0; 4], job.work.spent());
    let goals = [
        (Goal::PlaceMore, 4),
        (Goal::CheaperStock, tune!("SRESTOCK", 2) as u64),
        (Goal::EmptierSheet, tune!("SUNLOAD", 8) as u64),
        (Goal::Shorter, 2),
    ];
    let goals = if job.has_sheets() { &goals[..] } else { &goals[3..] };
    loop {
        if job.adopt_offer().await {
            stage.start_from_best().await;
            shortener.forget();
        }
        let is_new = revision.replace(job.revision()) != Some(job.revision());
        if job.is_finishing.get() || (is_new && stage.cannot_be_bettered().await) {
            if stage.is_lenient {
                stage.valid.restore(&mut stage.search, true).await;
                polisher.polish(&stage.search.board).await;
            }
            return false;
        }
        let turn = (0..goals.len()).min_by_key(|&turn| spent[turn] / goals[turn].1).unwrap_or(0);
        let (goal, before) = (goals[turn].0, job.work.spent());
        let outcome = match goal {
            Goal::Shorter => shortener.attempt(stage, polisher).await,
            #[cfg(not(feature = "sheets"))]
            _ => Outcome::Skipped,
            #[cfg(feature = "sheets")]
            Goal::PlaceMore => stage.place_more().await,
            #[cfg(feature = "sheets")]
            Goal::CheaperStock => stage.use_cheaper_stock().await,
            #[cfg(feature = "sheets")]
            Goal::EmptierSheet => stage.empty_a_sheet().await,
        };
        // A goal with nothing to try is soon asked again, but not all the time.
        spent[turn] += (job.work.spent() - before) * if outcome == Outcome::Skipped { 16 } else { 1 };
        if outcome == Outcome::Kept && goal != Goal::Shorter {
            shortener.forget();
        }
        if (outcome == Outcome::Kept && !stage.is_lenient) || revision != Some(job.revision()) {
            last_gain = job.work.spent();
        }
        let idle = job.work.spent() - last_gain;
        let share = if stage.is_finest && !stage.search.board.raster.catalogue.has_free_angles {
            tune!("IDLE2", 0.25)
        } else {
            tune!("IDLE", 0.05)
        };
        let has_stalled = shortener.has_failed_everywhere(stage, tune!("FAILS", 6) as u32)
            && idle as f64 > share * (job.work.spent() - started) as f64;
        let is_only_grid = stage.is_finest
            && (job.strip().is_none() || (stage.is_aligned && tune!("CYCLE", 0) < 0.5))
            && !stage.search.board.raster.catalogue.has_free_angles;
        if has_stalled && !is_only_grid {
            return true;
        }
    }
}
