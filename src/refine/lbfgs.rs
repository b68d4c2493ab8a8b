//! Limited-memory BFGS (Liu and Nocedal). The caller computes the gradient wherever it is asked.
//!
//! Variables are small moves in units of a move bound, which `f32` holds well enough. Differences of
//! the objective would drown in its rounding, so the line search looks at slopes alone.

use crate::arena::{Arena, OutOfMemory, bytes_for};
use crate::work::Work;

pub const MOST_HISTORY: usize = 6;
/// Elements between two pauses.
const CHUNK: usize = 512;
const MOST_TRIALS: u8 = 12;

pub struct Lbfgs<'a> {
    pub point: &'a mut [f32],
    pub gradient: &'a mut [f32],
    direction: &'a mut [f32],
    /// A ring of steps, each followed by its change of gradient.
    history: &'a mut [f32],
    /// Of each pair: 1 / (step · change).
    inverse_curvatures: [f32; MOST_HISTORY],
    scale: f32,
    size: usize,
    depth: usize,
    stored: usize,
    /// The pair that the running line search will fill.
    slot: usize,
    search: Option<LineSearch>,
}

/// Places along the direction, each with its slope.
#[derive(Clone, Copy)]
struct LineSearch {
    first_slope: f32,
    step: f32,
    short: (f32, f32),
    long: Option<(f32, f32)>,
    trials: u8,
}

impl LineSearch {
    /// The next step to try, or `None` if this one will do.
    fn next_step(&mut self, slope: f32) -> Option<f32> {
        self.trials += 1;
        if slope < 0.9 * self.first_slope {
            self.short = (self.step, slope);
        } else if slope > -0.5 * self.first_slope {
            self.long = Some((self.step, slope));
        } else {
            return None;
        }
        let Some(long) = self.long else { return Some(4.0 * self.step) };
        let share = (self.short.1 / (self.short.1 - long.1)).clamp(0.2, 0.8);
        Some(self.short.0 + share * (long.0 - self.short.0))
    }
}

impl<'a> Lbfgs<'a> {
    pub const fn bytes(capacity: usize, depth: usize) -> usize {
        (3 + 2 * depth) * bytes_for::<f32>(capacity)
    }

    pub async fn new(capacity: usize, depth: usize, arena: &mut Arena<'a>, work: &Work) -> Result<Self, OutOfMemory> {
        let all = arena.filled((3 + 2 * depth) * capacity, 0.0, work).await?;
        let (point, all) = all.split_at_mut(capacity);
        let (gradient, all) = all.split_at_mut(capacity);
        let (direction, history) = all.split_at_mut(capacity);
        let inverse_curvatures = [0.0; MOST_HISTORY];
        let (size, stored, slot, search) = (0, 0, 0, None);
        Ok(Self {
            point,
            gradient,
            direction,
            history,
            inverse_curvatures,
            scale: 0.0,
            size,
            depth,
            stored,
            slot,
            search,
        })
    }

    /// Starts on a new problem of `size` variables, at the origin.
    pub async fn reset(&mut self, size: usize, work: &Work) {
        (self.size, self.stored, self.slot, self.scale, self.search) = (size, 0, 0, 0.25, None);
        for chunk in self.point[..size].chunks_mut(CHUNK) {
            chunk.fill(0.0);
            work.spend(cost(chunk)).await;
        }
    }

    /// Goes on from the same point after the objective has changed a little.
    pub fn resume(&mut self) {
        self.search = None;
    }

    /// Takes the gradient at `point` and moves that. Tells instead if the gradient is no longer than
    /// `tolerance`, or no progress can be made.
    pub async fn has_converged(&mut self, tolerance: f32, work: &Work) -> bool {
        let size = self.size;
        if let Some(mut search) = self.search.take() {
            let (slope, step) = (dot(&self.gradient[..size], self.direction, work).await, search.step);
            if let Some(next) = search.next_step(slope) {
                let is_stuck = search.trials == MOST_TRIALS;
                search.step = if is_stuck { search.short.0 } else { next };
                add(&mut self.point[..size], 1.0, search.step - step, self.direction, work).await;
                self.search = (!is_stuck).then_some(search);
                return is_stuck;
            }
            let (moved, change) = self.history[2 * size * self.slot..][..2 * size].split_at_mut(size);
            add(moved, 0.0, step, self.direction, work).await;
            add(change, -1.0, 1.0, self.gradient, work).await;
            let (curvature, squared) = (step * (slope - search.first_slope), dot(change, change, work).await);
            if !(curvature > 1e-30 && squared > 1e-30) {
                return true;
            }
            (self.inverse_curvatures[self.slot], self.scale) = (1.0 / curvature, curvature / squared);
            (self.slot, self.stored) = ((self.slot + 1) % self.depth, (self.stored + 1).min(self.depth));
        }
        if dot(&self.gradient[..size], self.gradient, work).await <= tolerance * tolerance {
            return true;
        }
        self.choose_direction(work).await;
        let first_slope = dot(&self.gradient[..size], self.direction, work).await;
        if !(f32::MIN..0.0).contains(&first_slope) {
            return true;
        }
        self.stored = self.stored.min(self.depth - 1);
        add(&mut self.history[(2 * self.slot + 1) * size..][..size], 0.0, 1.0, self.gradient, work).await;
        add(&mut self.point[..size], 1.0, 1.0, self.direction, work).await;
        self.search = Some(LineSearch { first_slope, step: 1.0, short: (0.0, first_slope), long: None, trials: 0 });
        false
    }

    /// Returns from a step that the line search has not accepted.
    pub async fn settle(&mut self, work: &Work) {
        if let Some(search) = self.search.take() {
            add(&mut self.point[..self.size], 1.0, search.short.0 - search.step, self.direction, work).await;
        }
    }

    /// The two-loop recursion.
    async fn choose_direction(&mut self, work: &Work) {
        let (size, mut shares) = (self.size, [0.0; MOST_HISTORY]);
        let direction = &mut self.direction[..size];
        add(direction, 0.0, -1.0, self.gradient, work).await;
        for age in 1..=self.stored {
            let slot = (self.slot + self.depth - age) % self.depth;
            let pair = &self.history[2 * size * slot..];
            shares[slot] = self.inverse_curvatures[slot] * dot(direction, pair, work).await;
            add(direction, 1.0, -shares[slot], &pair[size..], work).await;
        }
        add(direction, self.scale, 0.0, self.gradient, work).await;
        for age in (1..=self.stored).rev() {
            let slot = (self.slot + self.depth - age) % self.depth;
            let pair = &self.history[2 * size * slot..];
            let share = shares[slot] - self.inverse_curvatures[slot] * dot(direction, &pair[size..], work).await;
            add(direction, 1.0, share, pair, work).await;
        }
    }
}

fn cost(chunk: &[f32]) -> u32 {
    3 + chunk.len() as u32 / 2
}

/// Over the length of `first`.
#[inline]
async fn dot(first: &[f32], second: &[f32], work: &Work) -> f32 {
    let (mut sum, mut start) = (0.0, 0);
    while start < first.len() {
        let chunk = &first[start..first.len().min(start + CHUNK)];
        sum += dot_chunk(chunk, &second[start..][..chunk.len()]);
        start += CHUNK;
        work.spend(cost(chunk)).await;
    }
    sum
}

/// Eight running sums, in an order that does not depend on whether they are vectorised.
fn dot_chunk(first: &[f32], second: &[f32]) -> f32 {
    let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<8>(), second.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in first.iter().zip(second) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest = first_rest.iter().zip(second_rest).fold(0.0, |sum, (a, b)| sum + a * b);
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7])) + rest
}

/// `target = kept * target + factor * source`.
#[inline]
async fn add(target: &mut [f32], kept: f32, factor: f32, source: &[f32], work: &Work) {
    let mut start = 0;
    while start < target.len() {
        let end = target.len().min(start + CHUNK);
        add_chunk(&mut target[start..end], kept, factor, &source[start..end]);
        work.spend(cost(&source[start..end])).await;
        start = end;
    }
}

fn add_chunk(target: &mut [f32], kept: f32, factor: f32, source: &[f32]) {
    for (own, other) in target.iter_mut().zip(source) {
        // Not a product with zero, which would keep a NaN from an earlier problem.
        *own = if kept == 0.0 { factor * other } else { kept * *own + factor * other };
    }
}
