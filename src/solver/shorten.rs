//! Attempts to shorten the strip or the last sheet.

use super::stage::Stage;
use crate::raster::{CELL, Spot};
use crate::search::Search;

impl Search<'_> {
    /// Gives the last sheet a shorter length, and shifts the copies beyond a random cut by the
    /// difference. Fails if a copy then fits nowhere.
    pub(super) async fn squeeze(&mut self, length: i64) -> bool {
        let last = self.board.sheets.len() - 1;
        let shift = ((self.board.length - length + i64::from(CELL) / 2) / i64::from(CELL)) as i32;
        let cells = (self.board.length / i64::from(CELL)) as i32;
        let cut = self.board.sheet_start(last)
            + if self.rng.fraction() < tune!("ENDCUT", 0) as f32 {
                cells * self.rng.below(2) as i32
            } else {
                self.rng.between(0, cells)
            };
        self.board.length = length;
        for copy in 0..self.job.copy_count() {
            self.job.work.spend(4).await;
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

    fn is_plain(&self) -> bool {
        self.board.raster.obstacles.is_empty() && self.board.raster.frozen.is_empty()
    }

    /// Swaps two large copies of different parts.
    pub(super) async fn disrupt(&mut self) {
        let (job, copies) = (self.job, self.job.copy_count());
        let mut picks = [None; 2];
        for pick in 0..2 {
            for _ in 0..tune!("PICK", 3) as usize + pick {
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
        let swapped = [(first, second), (second, first)].map(|(copy, other)| {
            let sheet = self.board.sheet_at(self.board.spot(other).at[0]);
            self.board.clamped(self.board.centred_on(other, self.board.spot(copy).orientation), sheet)
        });
        if let [Some(first_spot), Some(second_spot)] = swapped {
            self.put(first, first_spot);
            self.put(second, second_spot);
        }
    }
}
