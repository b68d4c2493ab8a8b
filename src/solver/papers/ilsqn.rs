//! Iterated local search with quasi-Newton separation (Imamichi, Yagiura and Nagamochi 2006).

use super::strip::{OverlapMinimiser, shrink_and_extend};
use super::workshop::{Trial, Workshop};
use crate::arena::Arena;
use crate::job::Job;
use crate::refine::{Body, End, Squeeze};

const SHRINK: f64 = 0.02;
const EXTEND: f64 = 0.005;
/// Swaps without a new least overlap before the search gives up.
const PATIENCE: u32 = 200;

pub async fn run(job: &Job, mut arena: Arena<'_>) -> Option<()> {
    let strains = arena.filled(job.copy_count(), 0.0, &job.work).await.ok()?;
    let workshop = Workshop::new(job, false, &mut arena).await?;
    shrink_and_extend(job, &mut Ilsqn { workshop, strains }, tune!("SHRINK", SHRINK), tune!("EXTEND", EXTEND)).await;
    Some(())
}

struct Ilsqn<'a> {
    workshop: Workshop<'a>,
    /// Each copy's share of the overlap in the saved layout.
    strains: &'a mut [f32],
}

impl Ilsqn<'_> {
    /// Minimises the sum of squared penetration depths, in units of a part's size, and tells it. It
    /// stops early if that will not fall below `to_beat`.
    async fn separate(&mut self, to_beat: f32) -> f32 {
        let (compactor, work) = (&mut self.workshop.compactor, &self.workshop.job.work);
        let (size, mut before) = (compactor.scene.part_size, f32::MAX);
        compactor.bound = tune!("SB", 0.15) * size;
        for round in 0.. {
            compactor.linearise().await;
            let scale = ((compactor.bound / size) * (compactor.bound / size)) as f32;
            let overlap = compactor.program.overlap(work).await * scale;
            if overlap < NEGLIGIBLE || overlap > tune!("STALL", 0.9) as f32 * before || round == 12 {
                return overlap;
            }
            let tolerance = tune!("STOL", 0.02) as f32 * libm::sqrtf(overlap.min(to_beat) / scale);
            let predicted =
                compactor.program.relax(End::Held, tolerance, tune!("SEV", 30) as u32, work).await.energy * scale;
            if predicted * (predicted / overlap).min(1.0) * tune!("HOPE", 0.5) as f32 > to_beat {
                return predicted;
            }
            compactor.apply().await;
            (before, compactor.bound) = (overlap, (tune!("SF", 0.7) * compactor.bound).max(0.03 * size));
        }
        unreachable!("the rounds are counted")
    }

    async fn find_best_position(&mut self, index: usize, body: Body, taboo: f64) -> Trial {
        let workshop = &mut self.workshop;
        let scene = workshop.scene();
        let rows = (tune!("ROWS", 2) * scene.room.size().y / scene.part_size).clamp(3.0, 24.0) as usize;
        let mut best = match workshop.best_on_rows(index, body, rows, taboo).await {
            Some(best) => best,
            None => workshop.moved(&workshop.trial(body).await, body.position),
        };
        workshop.descend(index, &mut best, 1, tune!("DS", 0.5)).await;
        best
    }

    /// A random copy, the likelier the more it overlaps.
    fn strained_copy(&mut self) -> usize {
        let count = self.workshop.count();
        let draws = (0..tune!("DRAWS", 3) as u32).map(|_| self.workshop.rng.below(count));
        draws.reduce(|best, own| if self.strains[own] > self.strains[best] { own } else { best }).unwrap_or(0)
    }

    /// Takes one copy out, moves another away from where it is, and puts the first back.
    async fn swap_two(&mut self) {
        let first = self.strained_copy();
        let second = self.workshop.unlike(first);
        let pair = if self.workshop.rng.below(2) == 0 { [first, second] } else { [second, first] };
        let bodies = pair.map(|index| self.workshop.scene().bodies[index]);
        let taboo = tune!("TABOO", 0.5) * self.workshop.scene().part_size;
        if self.workshop.rng.fraction() < tune!("SINGLE", 0.0) as f32 {
            let moved = self.find_best_position(first, self.workshop.scene().bodies[first], taboo).await;
            return self.workshop.put(first, &moved);
        }
        self.workshop.lift(pair[0]);
        let moved = self.find_best_position(pair[1], bodies[1], taboo).await;
        self.workshop.put(pair[1], &moved);
        let moved = self.find_best_position(pair[0], bodies[0], 0.0).await;
        self.workshop.put(pair[0], &moved);
    }

    /// Saves the layout that was last separated.
    async fn keep(&mut self) {
        self.workshop.save().await;
        self.workshop.compactor.program.share_overlap(self.strains, &self.workshop.job.work).await;
    }
}

/// Overlap that compaction removes at next to no cost in length.
const NEGLIGIBLE: f32 = 1e-5;

impl OverlapMinimiser for Ilsqn<'_> {
    async fn restore_best(&mut self) -> f64 {
        self.workshop.restore_best().await.unwrap_or(0.0)
    }

    async fn set_length(&mut self, length: f64) {
        self.workshop.set_length(length).await;
    }

    async fn minimise_overlap(&mut self) -> Option<f64> {
        let (job, end) = (self.workshop.job, self.workshop.scene().end);
        self.workshop.scanner.bias = (tune!("IBIAS", 0.0) * self.workshop.scene().part_size) as f32;
        let (mut least, mut idle) = (self.separate(f32::MAX).await, 0);
        self.keep().await;
        while least >= NEGLIGIBLE && idle < tune!("PATIENCE", PATIENCE) as u32 && !job.is_interrupted() {
            self.swap_two().await;
            let overlap = self.separate(least).await;
            idle = if overlap < 0.98 * least { 0 } else { idle + 1 };
            if overlap < least * tune!("ACC", 1) as f32 {
                least = overlap;
                self.keep().await;
            } else {
                self.workshop.restore_saved().await;
            }
        }
        // Given more length, even a layout that still overlaps may beat the best.
        let compactor = &mut self.workshop.compactor;
        let end_to_beat = compactor.scene.end_of(job.summary().length);
        if compactor.squeeze(&Squeeze { end_to_beat, ..Squeeze::quick() }).await.is_some() && compactor.publish().await
        {
            return Some(compactor.scene.length());
        }
        compactor.scene.end = end;
        self.workshop.restore_saved().await;
        None
    }
}
