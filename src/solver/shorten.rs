//! Attempts to shorten the strip or the last sheet.

use super::auto::Outcome;
use super::polish::Polisher;
use super::stage::{MOST_SPARES, Stage};
use crate::job::Job;
use crate::raster::{CELL, Spot};
use crate::search::Search;

/// Shares of the length that a cut takes: at first, at least and at most.
const FIRST_STEP: f32 = 0.008;
const LEAST_STEP: f32 = 0.003;
const MOST_STEP: f32 = 0.08;
/// A cut is felt only nearby, so a strip longer than this many parts is cut as if it were not.
const SPAN: i64 = 30;
/// How often a failed layout is taken up again, rather than the valid one cut afresh.
const RETRY: f32 = 0.7;
/// A failure is worth refining if its overlap is within this factor of the least so far.
const PROMISING: f32 = 2.5;

/// Cuts the valid layout shorter and separates. Failed attempts are kept in the stage's spares, least
/// overlap first, and taken up again with two parts swapped. The last spare is scratch.
pub struct Shortener {
    /// The share of the length that the next cut takes.
    step: f32,
    failed: heapless::Vec<f32, MOST_SPARES>,
    is_polished: bool,
    /// Attempts since the last success.
    failures: u32,
    /// The work done before the valid layout's line of descent began.
    pub born: u64,
}

/// Passes without a clear gain before an attempt is given up. Quick attempts pay while easy gains
/// are left, so it grows with the work that each copy has had.
fn patience(job: &Job, born: u64) -> u32 {
    let work_a_copy = (job.work.spent() - born) / job.copy_count() as u64;
    ((work_a_copy / 256).min(1 << 21) as u32).isqrt().max(40)
}

impl Shortener {
    pub fn new() -> Self {
        Self { step: FIRST_STEP, failed: heapless::Vec::new(), is_polished: false, failures: 0, born: 0 }
    }

    /// For when the valid layout has become shorter, or is another solver's.
    pub fn forget(&mut self) {
        self.forget_layouts();
        self.failures = 0;
    }

    /// For when the valid layout has changed in any way.
    pub fn forget_layouts(&mut self) {
        self.failed.clear();
        self.is_polished = false;
    }

    /// Refines the valid layout, once.
    pub async fn polish_valid(&mut self, stage: &mut Stage<'_>, polisher: &mut Polisher<'_>) {
        if polisher.is_ready() && !core::mem::replace(&mut self.is_polished, true) {
            stage.valid.restore(&mut stage.search, true).await;
            polisher.polish(&mut stage.search).await;
        }
    }

    /// Whether cuts have failed all along the strip, and `more` attempts since.
    pub fn has_failed_everywhere(&self, stage: &Stage<'_>, more: u32) -> bool {
        i64::from(self.failures)
            >= i64::from(more) + stage.valid.length / i64::from(CELL) / i64::from(8 * stage.search.part_cells)
    }

    pub async fn attempt(&mut self, stage: &mut Stage<'_>, polisher: &mut Polisher<'_>) -> Outcome {
        let is_stuck = self.has_failed_everywhere(stage, 0);
        self.failures += 1;
        let Stage { search, valid, spares, .. } = stage;
        let job = search.job;
        if !self.failed.is_empty() && search.rng.fraction() < RETRY {
            let rank = search.rng.below(self.failed.len()).min(search.rng.below(self.failed.len()));
            spares[rank].restore(search, false).await;
            search.disrupt().await;
        } else {
            valid.restore(search, true).await;
            let span = valid.length.min(i64::from(search.part_cells) * i64::from(CELL) * SPAN);
            let cut = ((span as f32 * self.step) as i64).max(CELL.into());
            if search.board.sheets.is_empty() || !search.squeeze(valid.length - cut).await {
                self.step = (0.5 * self.step).max(LEAST_STEP);
                return Outcome::Skipped;
            }
        }
        let scratch = spares.len() - 1;
        let overlap =
            search.separate(patience(job, self.born), Some(&mut spares[scratch]), &|| job.is_interrupted()).await;
        if overlap == 0.0 {
            stage.keep().await;
            self.forget();
            self.step = (1.2 * self.step).min(MOST_STEP);
            return Outcome::Kept;
        }
        if job.is_interrupted() {
            return Outcome::Failed;
        }
        // What overlaps a little on the grid often fits on exact geometry.
        if polisher.is_ready() && self.failed.first().is_none_or(|&least| overlap < PROMISING * least) {
            spares[scratch].restore(search, false).await;
            polisher.polish(search).await;
        }
        let rank = self.failed.partition_point(|&other| other < overlap);
        if self.step > LEAST_STEP {
            self.step = (0.5 * self.step).max(LEAST_STEP);
        } else if is_stuck && rank < scratch {
            self.failed.truncate(scratch - 1);
            self.failed.insert(rank, overlap).expect("there are as many ranks as spares");
            for spare in (rank..scratch).rev() {
                spares.swap(spare, spare + 1);
            }
        }
        self.polish_valid(stage, polisher).await;
        Outcome::Failed
    }
}

impl Search<'_> {
    /// Gives the last sheet a shorter length, and shifts the copies beyond a random cut by the
    /// difference. Fails if a copy then fits nowhere.
    pub(super) async fn squeeze(&mut self, length: i64) -> bool {
        let last = self.board.sheets.len() - 1;
        let shift = ((self.board.length - length + i64::from(CELL) / 2) / i64::from(CELL)) as i32;
        let cut = self.board.sheet_start(last) + self.rng.between(0, (self.board.length / i64::from(CELL)) as i32);
        self.board.length = length;
        for copy in 0..self.job.copy_count() {
            self.job.work.spend(8).await;
            if !self.board.is_movable(copy) || self.board.sheet_of(copy) != Some(last) {
                continue;
            }
            let old = self.board.spot(copy);
            let is_beyond = old.at[0] + self.board.cells(copy)[0] / 2 > cut;
            let wanted = Spot { at: [old.at[0] - if is_beyond { shift } else { 0 }, old.at[1]], ..old };
            match self.board.clamped(wanted, last) {
                Some(spot) if spot == old && !is_beyond => {}
                // Far from the cut, copies keep their places among each other.
                Some(spot)
                    if spot == wanted && spot.at[0] > cut + self.board.raster.longest as i32 && self.is_plain() =>
                {
                    self.board.place(copy, spot)
                }
                Some(spot) => self.put(copy, spot),
                None if self.relocate(copy).await => {}
                None => return false,
            }
        }
        true
    }

    /// Stretches the last sheet's layout along x, and gives the sheet that length.
    pub(super) async fn spread(&mut self, thousandths: i64) {
        let Some(last) = self.board.sheets.len().checked_sub(1) else { return };
        let (start, length) = (self.board.sheet_start(last), self.board.used_length().await);
        self.board.length = length + length * thousandths / 1000;
        for copy in 0..self.job.copy_count() {
            if self.board.is_movable(copy) && self.board.sheet_of(copy) == Some(last) {
                let mut spot = self.board.spot(copy);
                spot.at[0] +=
                    (i64::from(spot.at[0] - start + self.board.cells(copy)[0] / 2) * thousandths / 1000) as i32;
                self.put(copy, self.board.clamped(spot, last).unwrap_or(Spot::NOWHERE));
            }
            self.job.work.spend(16).await;
        }
    }

    fn is_plain(&self) -> bool {
        self.board.raster.obstacles.is_empty() && self.board.raster.frozen.is_empty()
    }

    /// Swaps two large copies of different parts: each the largest of a few drawn at random.
    pub(super) async fn disrupt(&mut self) {
        let (job, copies) = (self.job, self.job.copy_count());
        let mut picks = [None; 2];
        for pick in 0..2 {
            for _ in 0..3 + pick {
                let copy = self.rng.below(copies);
                let is_other =
                    picks[0].is_none_or(|first| pick == 0 || job.part_handle(first) != job.part_handle(copy));
                let is_larger =
                    picks[pick].is_none_or(|other| job.part_of(copy).shape.area > job.part_of(other).shape.area);
                if self.board.is_movable(copy) && is_other && is_larger {
                    picks[pick] = Some(copy);
                }
                job.work.spend(12).await;
            }
        }
        let [Some(first), Some(second)] = picks else { return };
        let swapped = [(first, second), (second, first)]
            .map(|(copy, other)| self.board.turned_in_place(other, self.board.spot(copy).orientation));
        if let [Some(first_spot), Some(second_spot)] = swapped {
            self.put(first, first_spot);
            self.put(second, second_spot);
        }
    }
}
