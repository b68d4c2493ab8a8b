//! What the line search kernels work on.

/// One interval of a no-fit table that a line passes through.
///
/// The depth at a position is the lesser of two. Along the line it is the distance to the nearer end
/// of the interval. Across the line it comes from the table's other set of intervals, one entry for
/// each position: these are an array of low ends and one of high ends in the table data, followed
/// by further layers of the same for the entries that have more than one interval.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overlap {
    /// A copy, or the number of copies plus the index of an obstacle.
    pub other: u32,
    /// Where the low ends start in the data.
    pub start: u32,
    /// The ends of the interval, as positions.
    pub low: i16,
    pub high: i16,
    /// The positions of the interval that the line has.
    pub first: u16,
    pub last: u16,
    /// The length of the arrays; 0 if there are none, and the depth across is always `level + 1`.
    pub length: u16,
    /// Position `i` reads entry `entry + direction * i`.
    pub entry: i16,
    pub direction: i16,
    /// Where the line lies within the intervals across it.
    pub level: i16,
    pub extra_first: u16,
    pub extra_length: u16,
    pub extra_layers: u16,
    /// How many corners are listed after the last layer.
    pub corners: u16,
}

/// A positive depth costs `(min(depth, cap) + bias) * weight`, which must fit in 16 bits.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    pub cap: i16,
    pub bias: i16,
    pub weight: u16,
}

impl Price {
    #[inline]
    pub fn of(&self, depth: i16) -> u16 {
        if depth > 0 { ((depth.min(self.cap) + self.bias) as u16).wrapping_mul(self.weight) } else { 0 }
    }
}

impl Overlap {
    #[inline]
    pub fn entry_at(&self, position: usize) -> isize {
        isize::from(self.entry) + isize::from(self.direction) * position as isize
    }

    /// Where a further layer starts in the data, counting them from 0.
    #[inline]
    pub fn extra_start(&self, layer: usize) -> usize {
        self.start as usize + 2 * (usize::from(self.length) + layer * usize::from(self.extra_length))
    }

    /// Whether any of its positions reads the further layers.
    #[inline]
    pub fn has_extra(&self) -> bool {
        let [one, other] =
            [self.first, self.last].map(|position| self.entry_at(position.into()) - self.extra_first as isize);
        (one.max(other) >= 0) & (one.min(other) < self.extra_length as isize)
    }

    #[inline]
    pub fn depth_along(&self, position: usize) -> i16 {
        (position as i16 - self.low).min(self.high - position as i16) + 1
    }

    /// The depth at one of its positions; not positive if that is free after all.
    #[inline]
    pub fn depth(&self, data: &[i16], position: usize) -> i16 {
        if self.length == 0 {
            return self.depth_along(position).min(self.level + 1);
        }
        let entry = self.entry_at(position) as usize;
        let depth =
            |low: usize, length: u16| (self.level - data[low]).min(data[low + usize::from(length)] - self.level) + 1;
        let mut across = depth(self.start as usize + entry, self.length);
        let extra_entry = entry.wrapping_sub(self.extra_first.into());
        for layer in 0..if extra_entry < usize::from(self.extra_length) { self.extra_layers } else { 0 } {
            across = across.max(depth(self.extra_start(layer.into()) + extra_entry, self.extra_length));
        }
        self.depth_along(position).min(across)
    }

    /// The positions at which the outline of the no-fit shape has a corner, if the table lists them.
    pub fn corners(&self, data: &[i16]) -> impl Iterator<Item = i16> {
        let corners = &data[self.extra_start(self.extra_layers.into())..][..self.corners.into()];
        corners.iter().map(|&entry| (entry - self.entry) * self.direction)
    }
}
