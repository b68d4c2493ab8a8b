//! Attempts that change which sheets are used, or which copies are placed. Each leaves overlap for
//! the search to remove, and tells whether it found anything to try.

use super::stage::Stage;
use crate::job::Role;
use crate::raster::Spot;
use crate::search::Search;
use crate::work::FLOAT;

impl Search<'_> {
    /// The area of the copies on a sheet.
    pub(super) async fn load_of(&self, sheet: usize) -> f64 {
        let mut area = 0.0;
        for copy in 0..self.job.copy_count() {
            if self.board.sheet_of(copy) == Some(sheet) {
                area += self.job.part_of(copy).shape.area;
                self.job.work.charge(FLOAT);
            }
            self.job.work.spend(2).await;
        }
        area
    }

    /// Exchanges two sheets that are not pinned, with what is on them.
    pub(super) async fn swap_sheets(&mut self, first: usize, second: usize) {
        let apart = self.board.sheet_start(second) - self.board.sheet_start(first);
        for copy in 0..self.job.copy_count() {
            let (mut spot, sheet) = (self.board.spot(copy), self.board.sheet_of(copy));
            if sheet == Some(first) || sheet == Some(second) {
                spot.at[0] += if sheet == Some(first) { apart } else { -apart };
                self.board.place(copy, spot);
            }
            self.job.work.spend(2).await;
        }
        self.board.sheets.swap(first, second);
    }

    /// A random sheet that is not pinned, and of a few such the one that holds least.
    async fn light_sheet(&mut self, draws: usize) -> Option<usize> {
        let (pinned, mut lightest) = (self.job.pinned_sheets(), None);
        for _ in 0..if pinned < self.board.sheets.len() { draws } else { 0 } {
            let sheet = pinned + self.rng.below(self.board.sheets.len() - pinned);
            let candidate = Some((self.load_of(sheet).await, sheet));
            lightest = if lightest.is_none() || candidate < lightest { candidate } else { lightest };
        }
        lightest.map(|(_, sheet)| sheet)
    }

    /// Gives up one or two sheets for up to two that cost less together and still have the area.
    pub(super) async fn restock(&mut self) -> bool {
        let (job, count) = (self.job, self.board.sheets.len());
        let kinds = job.size().stocks as usize;
        let (dropped, added) =
            if kinds == 1 { (1, 0) } else { (1 + self.rng.below(3) / 2, self.rng.below(5).div_ceil(3)) };
        let (mut saving, mut room) = (0.0, job.summary().stock_area - job.summary().part_area);
        self.board.length = i64::MAX;
        for gone in 0..dropped {
            let Some(sheet) = (if gone == 0 && self.rng.below(2) == 0 && count > job.pinned_sheets() {
                Some(count - 1)
            } else {
                self.light_sheet(2).await
            }) else {
                return false;
            };
            let last = self.board.sheets.len() - 1;
            self.swap_sheets(sheet, last).await;
            for copy in 0..job.copy_count() {
                if self.board.sheet_of(copy) == Some(last) {
                    self.board.place(copy, Spot::NOWHERE);
                    self.suspect(copy);
                }
                job.work.spend(2).await;
            }
            let index = usize::from(self.board.sheets.swap_remove(last));
            let stock = job.get(self.board.raster.stocks[index].handle);
            (saving, room) = (saving + stock.cost, room - stock.shape.map_or(0.0, |shape| shape.area));
        }
        for _ in 0..added {
            let index = self.rng.below(kinds);
            let stock = job.get(self.board.raster.stocks[index].handle);
            if self.sheets_of(index).await >= stock.available() || self.board.sheets.push(index as u16).is_err() {
                return false;
            }
            (saving, room) = (saving - stock.cost, room + stock.shape.map_or(0.0, |shape| shape.area));
        }
        let saves = saving > 1e-9 * job.summary().cost || (saving >= 0.0 && added < dropped);
        if !saves || room < -1e-9 * job.summary().part_area || self.board.sheets.is_empty() {
            return false;
        }
        for index in 0..self.suspects.len() {
            if !self.relocate(self.suspects[index].into()).await {
                return false;
            }
        }
        true
    }

    /// Moves a copy from the last sheet to an earlier one. Only smaller copies may come back for it.
    pub(super) async fn unload_last_sheet(&mut self) -> bool {
        let (job, last) = (self.job, self.board.sheets.len() - 1);
        let (mut chosen, mut seen) = (None, 0);
        for copy in 0..job.copy_count() {
            if self.board.is_movable(copy) && self.board.sheet_of(copy) == Some(last) {
                seen += 1;
                chosen = if self.rng.below(seen) == 0 { Some(copy) } else { chosen };
            }
            job.work.spend(3).await;
        }
        let Some(copy) = chosen else { return false };
        self.board.length = i64::MAX;
        self.last_sheet_admits = self.size_of(copy);
        self.relocate(copy).await
    }
}

impl Stage<'_> {
    /// Adds a copy that is off the board, and may lift one that matters less to make room.
    pub(super) async fn admit_unplaced(&mut self) -> bool {
        let (job, search) = (self.search.job, &mut self.search);
        let mut chosen = None;
        for part in self.order.parts(job) {
            job.work.spend(2).await;
            for copy in part.copies() {
                job.work.spend(2).await;
                if job.role(copy) == Role::Free
                    && !search.board.is_movable(copy)
                    && !search.board.raster.catalogue.choices(part).is_empty()
                {
                    chosen = Some(copy);
                    break;
                }
            }
            // The first in order is the likeliest, but one that never fits must not block the rest.
            if chosen.is_some_and(|copy| job.part_of(copy).index == part.index) && search.rng.below(2) == 0 {
                break;
            }
        }
        let Some(copy) = chosen else { return false };
        let part = job.part_of(copy);
        let (mut lifted, mut peer_area) = (0.0, 0.0);
        for _ in 0..search.rng.below(2) * 16 {
            let other = search.rng.below(job.copy_count());
            let (priority, area) = (job.part_of(other).priority, job.part_of(other).shape.area);
            let matters_less =
                priority < part.priority || (priority == part.priority && peer_area + area < 0.999 * part.shape.area);
            if search.board.is_movable(other) && matters_less && lifted < 1.5 * part.shape.area {
                search.board.place(other, Spot::NOWHERE);
                (lifted, peer_area) = (lifted + area, peer_area + if priority == part.priority { area } else { 0.0 });
            }
            job.work.spend(8 * FLOAT).await;
        }
        search.board.length = i64::MAX;
        search.relocate(copy).await
    }
}
