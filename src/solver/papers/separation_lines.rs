//! Free rotation with separation lines (Peralta, Andretta and Oliveira 2018): bottom-left starts, each
//! compacted by the nonlinear model.

use super::workshop::{SIGHT, Trial, Workshop};
use crate::arena::{Arena, Pool};
use crate::geometry::Point;
use crate::job::Job;
use crate::refine::{Compactor, Lines, Slope, sort_by};
use crate::work::{FLOAT, ROOT};

pub async fn run(job: &Job, mut arena: Arena<'_>) -> Option<()> {
    let mut order = arena.pool(job.copy_count()).ok()?;
    let mut own = arena.split(arena.bytes_left() / 2).ok()?;
    let mut lines = Lines::new(job.copy_count(), 4 * Compactor::ample_rows(job), &mut own, &job.work).await.ok()?;
    let mut workshop = Workshop::new(job, false, &mut arena).await?;
    compact(&mut workshop.compactor, &mut lines).await;
    while !job.is_finishing.get() {
        job.adopt_offer().await;
        workshop.restore_best().await?;
        if start_again(&mut workshop, &mut order).await.is_some() {
            compact(&mut workshop.compactor, &mut lines).await;
        }
    }
    Some(())
}

/// Solves the model in rounds, under a falling pressure, and publishes the result.
async fn compact(compactor: &mut Compactor<'_>, lines: &mut Lines<'_>) -> Option<()> {
    let (job, size) = (compactor.scene.job, compactor.scene.part_size);
    let end_to_beat = compactor.scene.end_of(job.summary().length);
    compactor.bound = tune!("LB", 0.1) * size;
    let mut pressure = compactor.pressure_for(tune!("LS", 0.05));
    for _ in 0..2 {
        let mut before = f64::MAX;
        for _ in 0..40 {
            let merit = lines.improve(compactor, pressure, tune!("LE", 60) as u32).await;
            let gain = before - merit;
            if job.is_interrupted() || merit - tune!("LH", 8) * gain.max(0.0) > end_to_beat {
                return None;
            } else if gain < 0.03 * compactor.bound {
                break;
            }
            before = merit;
        }
        (pressure, compactor.bound) = (0.15 * pressure, 0.5 * compactor.bound);
    }
    compactor.harden(pressure).await?;
    compactor.publish().await.then_some(())
}

/// Places the copies beyond a random cut again, bottom-left, large ones mostly first. The cut may lie
/// before them all.
async fn start_again(workshop: &mut Workshop<'_>, order: &mut Pool<'_, (f32, u16)>) -> Option<()> {
    let (job, room) = (workshop.job, workshop.scene().room);
    let share = f64::from(workshop.rng.fraction());
    let span = (workshop.scene().end - room.min.x).min(SIGHT * workshop.scene().part_size);
    let cut = workshop.scene().end - tune!("CUT", 1.2) * share * span;
    order.clear();
    for index in 0..workshop.count() {
        let body = workshop.scene().bodies[index];
        job.work.spend(6 * FLOAT).await;
        if f64::from(body.high[0]) > cut {
            let size = workshop.scene().part(&body).shape.area as f32;
            order.push((size * (tune!("ORDER", 0.5) as f32 + workshop.rng.fraction()), index as u16)).ok()?;
            workshop.lift(index);
        }
    }
    sort_by(order, |a, b| a.0 > b.0, 2, &job.work).await;
    // Twice the length is room enough for any start worth compacting.
    workshop.compactor.scene.end += span;
    for &(_, index) in order.iter() {
        let best = bottom_left(workshop, index.into(), cut).await.filter(|_| !job.is_interrupted())?;
        workshop.put(index.into(), &best);
    }
    workshop.compactor.scene.end = workshop.scene().furthest().await;
    Some(())
}

/// The free place, near `x`, whose far side is least far along the strip.
async fn bottom_left(workshop: &mut Workshop<'_>, index: usize, x: f64) -> Option<Trial> {
    let (body, scene) = (workshop.scene().bodies[index], workshop.scene());
    let rows = (tune!("ROWS", 2) * scene.room.size().y / scene.part_size).clamp(3.0, 32.0) as usize;
    let mut best: Option<Trial> = None;
    for orientation in 0..workshop.orientation_count(&body) {
        let Some(trial) = workshop.oriented(body, orientation).await else { continue };
        let (range, phase) = (trial.range, f64::from(workshop.rng.fraction()));
        for row in 0..rows {
            let y = range.min.y + range.size().y * (row as f64 + phase - 0.5) / (rows - 1) as f64;
            workshop.job.work.spend(ROOT + 10 * FLOAT).await;
            let start = workshop.moved(&trial, Point::new(x, y));
            let found = first_free(workshop, index, &start, 0, 2.0 * SIGHT).await;
            best = found.filter(|found| best.is_none_or(|best| reach(found) < reach(&best))).or(best);
        }
    }
    let mut best = best?;
    for axis in [1, 0] {
        best = first_free(workshop, index, &best, axis, 1.0).await.unwrap_or(best);
    }
    Some(best)
}

fn reach(trial: &Trial) -> f32 {
    trial.body.high[0] + tune!("LOW", 0) as f32 * trial.body.low[0]
}

async fn first_free(
    workshop: &mut Workshop<'_>,
    index: usize,
    start: &Trial,
    axis: usize,
    sight: f64,
) -> Option<Trial> {
    workshop.slide(index, start, axis, sight, 0.0).await.filter(|found| found.penalty == 0.0)
}
