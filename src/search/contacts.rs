//! What a copy overlaps where it stands.

use super::walk::{Line, Overlap, Visitor, walk};
use super::{Board, Search};
use crate::raster::{Cache, Spot};
use crate::simd::Kernels;

/// Calls its function with the other copy or obstacle and the depth. The function tells its work.
struct Contacts<'a>(&'a mut dyn FnMut(usize, i16) -> u32);

impl Visitor for Contacts<'_> {
    #[inline(always)]
    fn visit(&mut self, _: impl Kernels, overlap: &Overlap<'_>) -> u32 {
        let across = overlap.crossings.map_or(overlap.most_across, |crossings| crossings.depth(0));
        let depth = across.min((1 - overlap.first).min(1 + overlap.last) as i16);
        3 + if depth > 0 { self.0(overlap.other, depth) } else { 0 }
    }
}

/// The depth of a pair is the smaller of the moves along x and along y that would part it.
pub async fn for_each(
    board: &Board<'_>,
    cache: &mut Cache<'_>,
    copy: usize,
    spot: Spot,
    contact: &mut dyn FnMut(usize, i16) -> u32,
) {
    let shape = board.raster.footprints[spot.orientation as usize].shape;
    let line = Line { copy, shape, sheet: board.sheet_at(spot.at[0]), axis: 0, start: spot.at, count: 1 };
    walk(board, cache, &line, &mut Contacts(contact)).await;
}

impl Search<'_> {
    /// The penalty that a copy would have at a spot, with the weights that are in focus.
    pub async fn penalty_at(&mut self, copy: usize, spot: Spot) -> f32 {
        let (mut penalty, factors, bias) = (0.0, &*self.weights.factors, self.bias);
        let mut add = |other: usize, depth: i16| {
            penalty += f32::from(depth + bias) * factors[other];
            2
        };
        for_each(&self.board, &mut self.cache, copy, spot, &mut add).await;
        penalty
    }

    /// Makes suspects of the free copies that overlap a copy where it stands.
    pub async fn suspect_contacts(&mut self, copy: usize) {
        let Self { board, cache, suspects, is_suspect, .. } = self;
        let mut add = |other: usize, _| {
            if other < is_suspect.len() && board.is_movable(other) && !core::mem::replace(&mut is_suspect[other], true)
            {
                suspects.push(other as u16).expect("a copy is listed once");
            }
            2
        };
        for_each(board, cache, copy, board.spot(copy), &mut add).await;
    }
}
