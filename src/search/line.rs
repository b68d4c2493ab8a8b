//! Line search: the position of least weighted overlap along a row or a column.
//!
//! Costs are 16-bit and saturate. Only positions cheaper than the present one matter, so each move
//! picks a scale at which that one costs [`PRESENT`].

use super::Search;
use super::walk::{Line, Overlap, Visitor, walk};
use crate::raster::Spot;
use crate::simd::{BLOCK, Kernels, Stretch};

const PRESENT: f32 = 4096.0;

/// A spot and its cost at some scale.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub spot: Spot,
    pub cost: u32,
}

impl Candidate {
    pub const NONE: Self = Self { spot: Spot::NOWHERE, cost: u32::MAX };
}

/// A copy that is being moved.
#[derive(Clone, Copy)]
pub struct Mover {
    pub copy: usize,
    scale: f32,
}

impl Mover {
    /// For a search among spots that compete with one of this penalty.
    pub fn competing_with(copy: usize, penalty: f32) -> Self {
        Self { copy, scale: PRESENT / penalty }
    }

    /// For a search that only tells free positions from others.
    pub fn unweighted(copy: usize) -> Self {
        Self { copy, scale: 0.0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    EveryPosition,
    /// Opens the positions that the next pass evaluates; all others stay saturated.
    MarkCorners,
    MarkedPositions,
}

struct Costs<'a> {
    costs: &'a mut [u16],
    count: usize,
    factors: &'a [f32],
    scale: f32,
    bias: i16,
    heaviest: f32,
    pass: Pass,
    least: (usize, u16),
}

impl Visitor for Costs<'_> {
    #[inline(always)]
    fn visit(&mut self, kernels: impl Kernels, overlap: &Overlap<'_>) -> u32 {
        let weight = self.factors[overlap.other] * self.scale;
        let weight = (if weight < self.heaviest { weight } else { self.heaviest } as u16).max(1);
        let cap = (i32::from(u16::MAX / weight) - i32::from(self.bias)).min(overlap.most_across.into()) as i16;
        let stretch =
            Stretch { before: overlap.first as i16 - 1, after: overlap.last as i16 + 1, cap, bias: self.bias, weight };
        let (first, last) = stretch.within(self.count);
        if self.pass == Pass::EveryPosition {
            kernels.accumulate(self.costs, self.count, &stretch, overlap.crossings);
            8 + (last - first) as u32
        } else {
            self.visit_corners(&stretch, overlap)
        }
    }

    #[inline(always)]
    fn conclude(&mut self, kernels: impl Kernels) -> u32 {
        self.least = kernels.least(self.costs);
        4 + self.count as u32 / 2
    }
}

impl Costs<'_> {
    /// The paper's shortcut: the least cost is where the line leaves a no-fit shape or passes a corner of one.
    #[inline(never)]
    fn visit_corners(&mut self, stretch: &Stretch, overlap: &Overlap<'_>) -> u32 {
        let ((first, last), mut units) = (stretch.within(self.count), 8);
        if self.pass == Pass::MarkCorners {
            let corners = overlap.table.into_iter().flat_map(|table| table.corners());
            for position in [overlap.first - 1, overlap.last + 1].into_iter().chain(corners) {
                if let Some(cost) = self.costs[..self.count].get_mut(position as usize) {
                    *cost = 0;
                }
                units += 1;
            }
            return units;
        }
        for (position, cost) in (first..).zip(&mut self.costs[first..=last]).filter(|(_, cost)| **cost < u16::MAX) {
            let across = overlap.crossings.map_or(stretch.cap, |crossings| crossings.depth(position));
            *cost = cost.saturating_add(stretch.cost(stretch.depth(position, across)));
            units += 3;
        }
        units + (last - first) as u32 / 4
    }
}

impl Search<'_> {
    /// The longest line that [`line_search`](Self::line_search) takes.
    #[inline]
    pub fn longest_line(&self) -> i32 {
        self.costs.len() as i32
    }

    /// The first of the cheapest spots among `count` from `start` along `axis`, all within one sheet.
    pub async fn line_search(&mut self, mover: Mover, start: Spot, axis: usize, count: i32) -> Candidate {
        let shape = self.board.raster.footprints[start.orientation as usize].shape;
        let line =
            Line { copy: mover.copy, shape, sheet: self.board.sheet_at(start.at[0]), axis, start: start.at, count };
        let count = count as usize;
        let costs = &mut self.costs[..count.next_multiple_of(BLOCK)];
        let pass = if self.uses_corners {
            costs.fill(u16::MAX);
            (costs[0], costs[count - 1]) = (0, 0);
            Pass::MarkCorners
        } else {
            costs.fill(0);
            let tail = costs.last_chunk_mut::<BLOCK>().expect("a line has a position");
            *tail =
                core::array::from_fn(|lane| if lane as u16 > (count as u16 - 1) % BLOCK as u16 { u16::MAX } else { 0 });
            Pass::EveryPosition
        };
        let heaviest = f32::from(u16::MAX / (self.bias as u16 + 1));
        let mut costs = Costs {
            costs,
            count,
            factors: self.weights.factors,
            scale: mover.scale,
            bias: self.bias,
            heaviest,
            pass,
            least: (0, 0),
        };
        loop {
            walk(&self.board, &mut self.cache, &line, &mut costs).await;
            if costs.pass != Pass::MarkCorners {
                break;
            }
            costs.pass = Pass::MarkedPositions;
        }
        let mut spot = start;
        spot.at[axis] += costs.least.0 as i32;
        Candidate { spot, cost: costs.least.1.into() }
    }

    /// A line search through `spot` over the positions of `span` that are within `reach` of it.
    pub async fn line_search_near(
        &mut self,
        mover: Mover,
        mut spot: Spot,
        axis: usize,
        span: [i32; 2],
        reach: i32,
    ) -> Candidate {
        let count = (2 * reach + 1).min(span[1] - span[0] + 1).min(self.longest_line());
        spot.at[axis] = (spot.at[axis] - count / 2).clamp(span[0], span[1] + 1 - count);
        self.line_search(mover, spot, axis, count).await
    }
}
