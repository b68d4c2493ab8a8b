//! Groups a shape's trapezoids into chains: one trapezoid in each of some consecutive bands. Two
//! chains forbid a single interval of offsets along the bands, which a convolution finds.
//!
//! A chain is stored as words: its first band, its length and the corner counts of its two sides;
//! then for each side the outward reach at the bands' bottoms and at their tops; then the corners.

use super::bands::{Bands, MOST_RUNS, Source};
use crate::arena::{OutOfMemory, Pool};
use crate::work::Work;

const HEADER: usize = 4;

#[derive(Clone, Copy)]
pub struct Chain<'a>(&'a [i32]);

impl<'a> Chain<'a> {
    /// Takes the first chain off `words`.
    #[inline]
    pub fn next(words: &mut &'a [i32]) -> Option<Self> {
        let &[_, length, low_corners, high_corners] = words.first_chunk()?;
        let (chain, rest) = words.split_at(HEADER + (4 * length + low_corners + high_corners) as usize);
        *words = rest;
        Some(Self(chain))
    }

    #[inline]
    pub fn first_band(self) -> usize {
        self.0[0] as usize
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        self.0[1] as usize
    }

    /// The outward reach of a side at the bottom of each band, and at the top.
    #[inline]
    pub fn side(self, side: usize) -> [&'a [i32]; 2] {
        let start = HEADER + 2 * side * self.length();
        self.0[start..start + 2 * self.length()].split_at(self.length()).into()
    }

    /// The bands at which a side can touch first: its ends and its convex corners. Elsewhere it is
    /// straight or hollow, so a sum of two sides peaks at a corner of one of them.
    #[inline]
    pub fn corners(self, side: usize) -> &'a [i32] {
        &self.0[HEADER + 4 * self.length() + side * self.0[2] as usize..][..self.0[2 + side] as usize]
    }
}

/// Appends the chains of `source` that run along `axis`.
pub async fn append(
    words: &mut Pool<'_, i32>,
    source: &Source<'_>,
    axis: usize,
    work: &Work,
) -> Result<(), OutOfMemory> {
    let (start, count) = (words.len(), source.cells[1 - axis] as usize);
    let room = (words.capacity() - start) / count;
    let bands = Bands { start, count, most_runs: (room / 12).clamp(2, MOST_RUNS) };
    // After the bands comes the chain being followed: four reaches a band.
    let followed = start + count * bands.stride();
    let scratch_end = followed + 4 * count;
    words.resize(scratch_end, 0, work).await?;
    bands.cut(words, source, axis, work).await;
    for first in 0..count {
        while bands.run_count(words, first) > 0 {
            let length = follow(words, &bands, first, followed, work).await;
            let chain = words.len();
            words.resize(chain + HEADER + 4 * length, 0, work).await?;
            words[chain..][..2].copy_from_slice(&[first as i32, length as i32]);
            for array in 0..4 {
                words.copy_within(
                    followed + array * count..followed + array * count + length,
                    chain + HEADER + array * length,
                );
                work.spend(2 + length as u32 / 8).await;
            }
            for side in 0..2 {
                words[chain + 2 + side] =
                    append_corners(words, chain + HEADER + 2 * side * length, length, work).await?;
            }
        }
        work.spend(1).await;
    }
    for from in (scratch_end..words.len()).step_by(1024) {
        let end = words.len().min(from + 1024);
        words.copy_within(from..end, from - (scratch_end - start));
        work.spend(2 + (end - from) as u32 / 8).await;
    }
    words.truncate(words.len() - (scratch_end - start));
    Ok(())
}

/// Takes a run from band `first` and from each band above the run that it overlaps most. Tells how many.
async fn follow(words: &mut [i32], bands: &Bands, first: usize, followed: usize, work: &Work) -> usize {
    let (mut next, mut length) = (Some(0), 0);
    while let Some(index) = next {
        let run = bands.take_run(words, first + length, index);
        for (array, reach) in [run.reach(0), run.reach(1)].into_iter().flatten().enumerate() {
            words[followed + array * bands.count + length] = reach;
        }
        length += 1;
        let above = if first + length < bands.count { bands.run_count(words, first + length) } else { 0 };
        let overlap = |index: usize| {
            let other = bands.run(words, first + length, index);
            (0..2).map(|side| run.reach(side)[1].min(other.reach(side)[0])).sum::<i32>()
        };
        // A run with no other choice is linked even if rounding leaves a hair between them.
        let is_linked = |&index: &usize| overlap(index) > -4;
        next = (0..above).max_by_key(|&index| overlap(index)).filter(is_linked);
        work.spend(12 + 8 * above as u32).await;
    }
    length
}

/// Follows a sequence for as long as it stays within one unit of a straight line.
#[derive(Clone, Copy)]
struct Straight {
    start: usize,
    /// The slopes that keep every value so far within the unit, as fractions.
    least: (i64, i64),
    most: (i64, i64),
}

impl Straight {
    fn from(start: usize) -> Self {
        Self { start, least: (-1, 0), most: (1, 0) }
    }

    /// Takes in `values[end]`, and tells whether the value before it is a convex corner.
    fn extend(&mut self, values: &[i32], end: usize) -> bool {
        let is_below = |first: (i64, i64), second: (i64, i64)| first.0 * second.1 < second.0 * first.1;
        let slope_from = |start: usize| (i64::from(values[end]) - i64::from(values[start]), (end - start) as i64);
        let is_bent = is_below(slope_from(self.start), self.least) || is_below(self.most, slope_from(self.start));
        if is_bent {
            *self = Self::from(end - 1);
        }
        let (rise, run) = slope_from(self.start);
        self.least = if is_below(self.least, (rise - 1, run)) { (rise - 1, run) } else { self.least };
        self.most = if is_below((rise + 1, run), self.most) { (rise + 1, run) } else { self.most };
        is_bent && rise - (i64::from(values[end - 1]) - i64::from(values[end - 2])) <= 8
    }
}

async fn append_corners(
    words: &mut Pool<'_, i32>,
    side: usize,
    length: usize,
    work: &Work,
) -> Result<i32, OutOfMemory> {
    let start = words.len();
    words.push(0)?;
    let mut straights = [Straight::from(0); 2];
    for band in 1..length {
        let [bottom, top] = [0, 1].map(|end| straights[end].extend(&words[side + end * length..], band));
        if bottom || top {
            words.push(band as i32 - 1)?;
        }
        work.spend(12).await;
    }
    if length > 1 {
        words.push(length as i32 - 1)?;
    }
    Ok((words.len() - start) as i32)
}
