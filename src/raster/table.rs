//! No-fit tables, and how one table serves a pair of shapes in either order and at any quarter turn.
//!
//! When the boxes of a mover and a neighbour meet, the offset `mover - neighbour + mover's cells - 1`
//! lies in `0..length` on each axis, where `length` is the sum of their cells less one. A table lists,
//! for each line of such offsets along each axis, the intervals at which the shapes overlap.
//!
//! The words of a table are a header, then for each axis: the low ends of every line's first interval
//! and their high ends; the same for further intervals, over the lines that have any; the corners.

use crate::simd::Crossings;

/// The key, then for each axis: further layers, their first line, their lines, corners.
pub const HEADER: usize = KEY_WORDS + 8;
pub const KEY_WORDS: usize = 3;
/// The interval of a line that has none.
pub const EMPTY: (i16, i16) = (8000, -1);

/// A rasterised shape, turned by quarters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Turned {
    /// The shape's index, then whether it fills its box, then the turn in two bits.
    bits: u32,
    /// After turning.
    pub cells: [i16; 2],
}

/// Whether a turn runs an axis against the shape's own.
#[inline]
fn is_flipped(turn: u32, axis: usize) -> bool {
    (turn + 1 - axis as u32) & 2 != 0
}

impl Turned {
    pub fn new(shape: u32, turn: u8, cells: [i16; 2], is_box: bool) -> Self {
        let cells = if turn & 1 == 0 { cells } else { [cells[1], cells[0]] };
        Self { bits: shape << 3 | u32::from(is_box) << 2 | u32::from(turn), cells }
    }

    #[inline]
    pub fn shape(self) -> usize {
        self.bits as usize >> 3
    }

    /// The same turn of a shape that lies `offset` further on and has the same cells.
    #[inline]
    pub fn offset_by(self, offset: u32) -> Self {
        Self { bits: self.bits + (offset << 3), ..self }
    }

    /// The axis of the unturned shape that lies along `axis`.
    #[inline]
    pub fn own_axis(self, axis: usize) -> usize {
        axis ^ (self.bits as usize & 1)
    }

    #[inline]
    pub fn is_flipped(self, axis: usize) -> bool {
        is_flipped(self.bits, axis)
    }

    /// Two boxes overlap wherever they meet, and need no table.
    #[inline]
    pub fn both_are_boxes(self, other: Self) -> bool {
        self.bits & other.bits & 4 != 0
    }
}

/// Which table a mover and a neighbour use, and how it is turned.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    /// The table has this shape unturned, and gives the offsets of the other.
    pub still: u32,
    pub moving: u32,
    pub relative_turn: u8,
    turn: u32,
}

impl Pair {
    #[inline]
    pub fn of(mover: Turned, neighbour: Turned) -> Self {
        // Swapping the two negates the offsets, which is half a turn.
        let is_swapped = mover.bits < neighbour.bits;
        let (still, moving) = (mover.bits.min(neighbour.bits), mover.bits.max(neighbour.bits));
        let relative_turn = moving.wrapping_sub(still) as u8 & 3;
        Self { still: still >> 3, moving: moving >> 3, relative_turn, turn: still + 2 * u32::from(is_swapped) }
    }

    /// Distinct for distinct tables, and dense from 0.
    #[inline]
    pub fn key(&self) -> u64 {
        let moving = u64::from(self.moving);
        (moving * (moving + 1) / 2 + u64::from(self.still)) * 4 + u64::from(self.relative_turn)
    }
}

/// A table as seen along one line of offsets.
pub struct Table<'a> {
    /// The intervals along the line, as entry 0 of this.
    along: Crossings<'a>,
    /// The intervals across it, by position.
    pub across: Crossings<'a>,
    corners: (usize, usize),
}

impl<'a> Table<'a> {
    /// The line along `axis` whose position 0 is at the offsets `first`. `first` and `lengths` are
    /// along the line, then across it.
    #[inline(always)]
    pub fn along(data: &'a [i16], start: usize, pair: &Pair, axis: usize, first: [i32; 2], lengths: [i32; 2]) -> Self {
        let header: &[i16; HEADER] = data[start..].first_chunk().expect("a table starts with its header");
        let own_axis = axis ^ (pair.turn as usize & 1);
        let field = |own_axis: usize, field: usize| header[KEY_WORDS + 4 * (own_axis & 1) + field] as usize;
        let [flips_along, flips_across] = [axis, 1 - axis].map(|axis| is_flipped(pair.turn, axis));
        let entry = core::hint::select_unpredictable(flips_along, lengths[0] - 1 - first[0], first[0]);
        let level = core::hint::select_unpredictable(flips_across, lengths[1] - 1 - first[1], first[1]);
        // The intervals along the table's axis 0 come first, with one line for each offset on axis 1.
        let first_lines = lengths[1 - own_axis] as usize;
        let first_words = 2 * (first_lines + field(0, 0) * field(0, 2)) + field(0, 3);
        let lines = |own_axis: usize, length: i32, entry: i32, level: i32| Crossings {
            data,
            start: start + HEADER + own_axis * first_words,
            length: length as usize,
            extra_layers: field(own_axis, 0),
            extra_first: field(own_axis, 1),
            extra_length: field(own_axis, 2),
            entry: entry as isize,
            direction: 1 - 2 * isize::from(flips_along),
            level: level as i16,
        };
        let across = lines(1 - own_axis, lengths[0], entry, level);
        let corners = (across.extra_start(across.extra_layers), field(1 - own_axis, 3));
        Self { along: lines(own_axis, lengths[1], level, 0), across, corners }
    }

    /// How many intervals the line can have.
    #[inline(always)]
    pub fn layers(&self) -> usize {
        let has_extra = (self.along.entry as usize).wrapping_sub(self.along.extra_first) < self.along.extra_length;
        1 + self.along.extra_layers * usize::from(has_extra)
    }

    #[inline(always)]
    fn position(&self, entry: i16) -> i32 {
        (i32::from(entry) - self.across.entry as i32) * self.across.direction as i32
    }

    /// The first and the last position of an interval. The first is the greater if it is empty.
    #[inline(always)]
    pub fn interval(&self, layer: usize) -> (i32, i32) {
        let (along, line) = (&self.along, self.along.entry as usize);
        let (low, length) = match layer.checked_sub(1) {
            None => (along.start + line, along.length),
            Some(extra) => (along.extra_start(extra) + line - along.extra_first, along.extra_length),
        };
        let (low, high) = (self.position(along.data[low]), self.position(along.data[low + length]));
        core::hint::select_unpredictable(self.across.direction > 0, (low, high), (high, low))
    }

    /// The positions at which the outline of the no-fit shape has a corner, if the table has them.
    pub fn corners(&self) -> impl Iterator<Item = i32> {
        self.across.data[self.corners.0..][..self.corners.1].iter().map(|&entry| self.position(entry))
    }
}
