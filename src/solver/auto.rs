//! The default method.

use super::stage::{Resolution, Setting, Stage, with_stage};
use crate::arena::Arena;
use crate::job::Job;
use crate::raster::{CELL, FreeAngles};
use crate::rng::Rng;
use crate::search::Penalty;

pub async fn run(job: &Job, mut arena: Arena<'_>) {
    let mut rng = Rng::new(job.options.seed);
    let mut part_cells = tune!("RES", 24);
    while !job.is_finishing.get() || !job.is_prepared.get() {
        let setting = Setting {
            resolution: Resolution::PartCells(part_cells),
            free_angles: FreeAngles { candidates: tune!("ANG", 4) as usize, from_best: true },
            penalty: Penalty {
                bias: tune!("BIAS", 5) as i16,
                area_exponent: tune!("EXP", 0.3) as f32,
                remembered: tune!("SLOTS", 16) as usize,
            },
            spares: tune!("POOL", 4) as usize,
        };
        let is_last = part_cells >= tune!("MAXRES", 96);
        let is_solved = with_stage(job, setting, &mut rng, arena.reborrow(), async |stage| {
            stage.start_from_best().await;
            if stage.search.board.sheets.is_empty() {
                return true;
            }
            if tune!("MODE", 0) == 1.0 {
                breathe(stage).await;
                return false;
            }
            shorten(stage, is_last || stage.is_finest).await;
            false
        })
        .await;
        if is_solved {
            return;
        }
        part_cells *= 2.0;
    }
}

async fn shorten(stage: &mut Stage<'_>, is_last: bool) {
    let job = stage.search.job;
    let stop = || job.is_interrupted();
    let patience = tune!("PAT", 150) as u32;
    let mut step = tune!("STEP", 0.01);
    let mut failures = 0;
    let (mut pool_size, mut overlaps) = (0, [0.0_f32; 8]);
    while !job.is_finishing.get() {
        if job.adopt_offer().await {
            stage.start_from_best().await;
            pool_size = 0;
        }
        if try_other_goals(stage).await {
            pool_size = 0;
        }
        let scratch = stage.spares.len() - 1;
        let is_retry = pool_size > 0 && stage.search.rng.fraction() < tune!("RETRY", 0.7) as f32;
        if is_retry {
            let pick = stage.search.rng.below(pool_size).min(stage.search.rng.below(pool_size));
            stage.spares[pick].restore(&mut stage.search, false).await;
            stage.search.disrupt().await;
        } else {
            stage.valid.restore(&mut stage.search, true).await;
            let length = stage.valid.length;
            let cut = ((length as f64 * step) as i64)
                .min(i64::from(stage.search.part_cells) * i64::from(CELL) / 2)
                .max(i64::from(CELL));
            if !stage.search.squeeze(length - cut).await {
                step *= 0.5;
                failures += 1;
                if !is_last && failures >= tune!("FAILS", 3) as u32 {
                    return;
                }
                continue;
            }
        }
        let overlap = stage.search.separate(patience, Some(&mut stage.spares[scratch]), &stop).await;
        trace!(
            "  {} retry {is_retry} step {step} len {:.3} overlap {overlap}",
            job.work.spent() / 1000000,
            stage.search.board.length as f64 / CELL as f64 * stage.search.board.raster.pitch
        );
        if overlap == 0.0 {
            stage.keep().await;
            (pool_size, failures) = (0, 0);
        } else if step > tune!("MINSTEP", 0.002) {
            step = (step * 0.5).max(tune!("MINSTEP", 0.002));
        } else {
            failures += 1;
            if !is_last && failures >= tune!("FAILS", 3) as u32 {
                return;
            }
            let mut rank = scratch;
            overlaps[rank] = overlap;
            while rank > 0 && (rank > pool_size || overlaps[rank] < overlaps[rank - 1]) {
                stage.spares.swap(rank, rank - 1);
                overlaps.swap(rank, rank - 1);
                rank -= 1;
            }
            pool_size = (pool_size + 1).min(scratch);
        }
    }
}

/// Tries once for what matters more than length, and tells whether that changed the valid layout.
async fn try_other_goals(stage: &mut Stage<'_>) -> bool {
    let job = stage.search.job;
    if job.strip().is_some() {
        return false;
    }
    let stop = || job.is_interrupted();
    let mut changed = false;
    stage.valid.restore(&mut stage.search, true).await;
    if stage.admit_unplaced().await && stage.search.separate(100, None, &stop).await == 0.0 {
        stage.search.fill(&stage.order).await;
        stage.keep().await;
        changed = true;
    }
    stage.valid.restore(&mut stage.search, true).await;
    if stage.search.rng.fraction() < tune!("RESTOCK", 0.5) as f32
        && stage.search.restock().await
        && stage.search.separate(100, None, &stop).await == 0.0
    {
        trace!("restocked");
        stage.keep().await;
        changed = true;
    }
    for _ in 0..tune!("UNLOAD", 4) as usize {
        stage.valid.restore(&mut stage.search, true).await;
        let last = stage.search.board.sheets.len() - 1;
        let load = stage.search.load_of(last).await;
        if last > 0
            && stage.search.unload_last_sheet().await
            && stage.search.separate(tune!("UPAT", 100) as u32, None, &stop).await == 0.0
            && stage.search.load_of(last).await < load
        {
            trace!("unloaded {} {last} {load}", job.work.spent() / 1000000);
            stage.keep().await;
            changed = true;
        }
    }
    changed
}

/// Completes the best layout by bottom-left placement, and searches no further.
pub async fn first_layout(job: &Job, arena: Arena<'_>) {
    let setting = Setting {
        resolution: Resolution::PartCells(48.0),
        free_angles: FreeAngles { candidates: 2, from_best: true },
        penalty: Penalty { bias: 5, area_exponent: 0.3, remembered: 16 },
        spares: 1,
    };
    with_stage(job, setting, &mut Rng::new(job.options.seed), arena, async |stage| stage.start_from_best().await).await;
}

async fn breathe(stage: &mut Stage<'_>) {
    let job = stage.search.job;
    let stop = || job.is_interrupted();
    let patience = tune!("PAT", 150) as u32;
    let mut current = stage.valid.length;
    let cell = i64::from(CELL);
    let share = |length: i64, share: f64| ((length as f64 * share) as i64).max(cell);
    let mut target = current - share(current, tune!("STEP", 0.01));
    while !job.is_finishing.get() {
        if target < stage.search.board.length {
            stage.search.squeeze(target).await;
        } else {
            stage.search.board.length = target;
        }
        let overlap = stage.search.separate(patience, Some(&mut stage.spares[0]), &stop).await;
        trace!(
            "  {} len {:.3} overlap {overlap}",
            job.work.spent() / 1000000,
            target as f64 / CELL as f64 * stage.search.board.raster.pitch
        );
        if overlap == 0.0 {
            current = stage.search.board.used_length().await;
            stage.search.board.length = current;
            if current < stage.valid.length {
                stage.keep().await;
            }
            target = current - share(current, tune!("STEP", 0.01));
        } else {
            if tune!("LEAST", 1) > 0.0 {
                stage.spares[0].restore(&mut stage.search, false).await;
            }
            target += share(target, tune!("EXT", 0.003));
            if target >= stage.valid.length + (stage.valid.length as f64 * tune!("OVER", 0)) as i64 {
                if tune!("BACK", 1) > 0.0 {
                    stage.valid.restore(&mut stage.search, true).await;
                }
                target = stage.valid.length - share(stage.valid.length, tune!("STEP", 0.01));
            }
        }
    }
}
