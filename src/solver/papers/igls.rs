//! Iterated guided local search on exact polygons (Umetani, Yagiura, Imamichi, Imahori, Nonobe and
//! Ibaraki 2006). It keeps no tables.

use super::strip::{OverlapMinimiser, shrink_and_extend};
use super::workshop::{BIAS, SIGHT, Workshop};
use crate::arena::Arena;
use crate::job::Job;

const SHRINK: f64 = 0.02;
const EXTEND: f64 = 0.005;
/// Local searches without a new least overlap before the search gives up.
const PATIENCE: u32 = 100;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Clear,
    /// It overlaps, and has no better place.
    Stuck,
    Active,
}

pub async fn run(job: &Job, mut arena: Arena<'_>) -> Option<()> {
    let states = arena.filled(job.copy_count(), State::Active, &job.work).await.ok()?;
    let workshop = Workshop::new(job, true, &mut arena).await?;
    shrink_and_extend(job, &mut Igls { workshop, states }, SHRINK, EXTEND).await;
    Some(())
}

struct Igls<'a> {
    workshop: Workshop<'a>,
    states: &'a mut [State],
}

impl Igls<'_> {
    /// Activates the free copies that the last one measured overlaps.
    fn wake_overlapped(&mut self) {
        for &(other, _) in self.workshop.scanner.overlaps.iter() {
            if usize::from(other) < self.workshop.count() {
                self.states[usize::from(other)] = State::Active;
            }
        }
        self.workshop.job.work.charge(self.workshop.scanner.overlaps.len() as u32);
    }

    async fn wake_all(&mut self) {
        for states in self.states.chunks_mut(1024) {
            states.fill(State::Active);
            self.workshop.job.work.spend(1 + states.len() as u32 / 8).await;
        }
    }

    /// Moves a copy to the best place that line searches reach in any orientation, and tells if it moved.
    async fn improve(&mut self, index: usize) -> bool {
        let workshop = &mut self.workshop;
        let body = workshop.scene().bodies[index];
        let before = workshop.penalty(index, &body).await;
        self.states[index] = if before == 0.0 { State::Clear } else { State::Stuck };
        if before == 0.0 {
            return false;
        }
        let mut best = workshop.trial(body).await;
        best.penalty = before;
        let axis = workshop.rng.below(2);
        workshop.descend(index, &mut best, axis, SIGHT).await;
        for orientation in 0..workshop.orientation_count(&body) {
            let turned = if best.penalty > 0.0 { workshop.oriented(body, orientation).await } else { break };
            if let Some(mut trial) =
                turned.filter(|trial| (trial.body.angle, trial.body.mirror) != (body.angle, body.mirror))
            {
                workshop.descend(index, &mut trial, axis, SIGHT).await;
                best = if trial.penalty < 0.99 * best.penalty { trial } else { best };
            }
        }
        if best.penalty == before {
            return false;
        }
        workshop.put(index, &best);
        workshop.penalty(index, &best.body).await;
        self.wake_overlapped();
        true
    }

    async fn local_search(&mut self) {
        let (count, mut has_moved) = (self.workshop.count(), true);
        while core::mem::take(&mut has_moved) {
            let first = self.workshop.rng.below(count);
            for index in (first..count).chain(0..first) {
                self.workshop.job.work.spend(2).await;
                if self.states[index] == State::Active && !self.workshop.job.is_interrupted() {
                    has_moved |= self.improve(index).await;
                }
            }
        }
    }

    /// Raises the weight of every overlapping pair, and tells the sum of their depths.
    async fn reweight(&mut self) -> f32 {
        let (workshop, mut total) = (&mut self.workshop, 0.0);
        for index in 0..workshop.count() {
            workshop.job.work.spend(2).await;
            if self.states[index] != State::Clear {
                self.states[index] = State::Active;
                let body = workshop.scene().bodies[index];
                workshop.penalty(index, &body).await;
                for &(other, depth) in workshop.scanner.overlaps.iter().filter(|(other, _)| usize::from(*other) > index)
                {
                    workshop.weights.raise(index, other.into());
                    total += depth;
                    workshop.job.work.spend(4).await;
                }
            }
        }
        total
    }

    /// Returns to the layout of least overlap, halves the weights, and swaps two copies.
    async fn kick(&mut self) {
        let workshop = &mut self.workshop;
        workshop.restore_saved().await;
        workshop.fade_weights(128).await;
        let first = workshop.rng.below(workshop.count());
        let pair = [first, workshop.unlike(first)];
        let bodies = pair.map(|index| workshop.scene().bodies[index]);
        for side in 0..2 {
            let trial = workshop.trial(bodies[side]).await;
            workshop.put(pair[side], &workshop.moved(&trial, bodies[1 - side].position));
        }
        self.wake_all().await;
    }
}

impl OverlapMinimiser for Igls<'_> {
    async fn restore_best(&mut self) -> f64 {
        self.workshop.restore_best().await.unwrap_or(0.0)
    }

    async fn set_length(&mut self, length: f64) {
        self.workshop.set_length(length).await;
    }

    async fn minimise_overlap(&mut self) -> Option<f64> {
        (self.workshop.count() > 0).then_some(())?;
        self.workshop.scanner.bias = (BIAS * self.workshop.scene().part_size) as f32;
        self.workshop.fade_weights(0).await;
        self.workshop.save().await;
        self.wake_all().await;
        let (mut least, mut idle, mut since_kick) = (f32::MAX, 0, 0);
        while idle < PATIENCE && !self.workshop.job.is_interrupted() {
            if since_kick >= self.workshop.count() {
                self.kick().await;
                since_kick = 0;
            }
            self.local_search().await;
            let total = self.reweight().await;
            if total == 0.0 {
                return self.workshop.publish_if_valid().await;
            }
            (idle, since_kick) = (idle + 1, since_kick + 1);
            if total < 0.99 * least {
                (least, idle, since_kick) = (total, 0, 0);
                self.workshop.save().await;
            }
        }
        self.workshop.restore_saved().await;
        None
    }
}
