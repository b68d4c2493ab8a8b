//! The inner loops, in a portable form and in AVX2. Both give the same results.

#[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
mod avx2;
mod portable;
#[cfg(test)]
mod tests;

pub use portable::Portable;

/// Positions evaluated together. Cost arrays come in whole blocks, and table data is padded by one.
pub const BLOCK: usize = 16;

/// The overlap with one neighbour along one stretch of a line.
///
/// Position `i` lies `min(i - before, after - i)` cells deep along the line. It costs
/// `(min(depth along, depth across, cap) + bias) * weight`, or nothing where a depth is not positive.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub before: i16,
    pub after: i16,
    pub cap: i16,
    pub bias: i16,
    pub weight: u16,
}

/// The intervals across a line, which give the depth across at each position.
#[derive(Clone, Copy, Debug)]
pub struct Crossings<'a> {
    /// Readable for a [`BLOCK`] beyond the arrays on either side.
    pub data: &'a [i16],
    /// Where the first layer starts in `data`: `length` low ends, then `length` high ends.
    pub start: usize,
    pub length: usize,
    /// Further layers follow, for the entries from `extra_first` and `extra_length` long.
    pub extra_layers: usize,
    pub extra_first: usize,
    pub extra_length: usize,
    /// Position `i` reads entry `entry + direction * i`.
    pub entry: isize,
    pub direction: isize,
    /// Where the line lies within the intervals.
    pub level: i16,
}

impl Crossings<'_> {
    /// The depth across at one position; not positive if it is free.
    #[inline]
    pub fn depth(&self, position: usize) -> i16 {
        let entry = (self.entry + self.direction * position as isize) as usize;
        let depth =
            |low: usize, length: usize| (self.level - self.data[low]).min(self.data[low + length] - self.level) + 1;
        let mut deepest = depth(self.start + entry, self.length);
        if entry.wrapping_sub(self.extra_first) < self.extra_length {
            for layer in 0..self.extra_layers {
                deepest = deepest.max(depth(self.extra_start(layer) + entry - self.extra_first, self.extra_length));
            }
        }
        deepest
    }

    /// Where a further layer starts in `data`, counting them from 0.
    #[inline]
    pub fn extra_start(&self, layer: usize) -> usize {
        self.start + 2 * (self.length + layer * self.extra_length)
    }

    /// Whether any of the positions `first..=last` reads the further layers.
    #[inline]
    fn has_extra(&self, first: usize, last: usize) -> bool {
        let [one, other] = [first, last].map(|position| self.entry + self.direction * position as isize);
        (one.max(other) >= self.extra_first as isize)
            & (one.min(other) < (self.extra_first + self.extra_length) as isize)
    }
}

impl Stretch {
    /// The positions inside the stretch, of the first `count`. There must be one.
    #[inline]
    pub fn within(&self, count: usize) -> (usize, usize) {
        ((self.before + 1).max(0) as usize, (self.after as usize).min(count) - 1)
    }

    #[inline]
    pub fn depth(&self, position: usize, across: i16) -> i16 {
        (position as i16 - self.before).min(self.after - position as i16).min(across).min(self.cap)
    }

    #[inline]
    pub fn cost(&self, depth: i16) -> u16 {
        if depth > 0 { ((depth + self.bias) as u16).wrapping_mul(self.weight) } else { 0 }
    }
}

pub trait Kernels: Copy {
    /// Adds a neighbour's costs to the first `count` of `costs`, saturating. Without `crossings` the
    /// depth across is the cap. Costs beyond `count` must be saturated already.
    fn accumulate(self, costs: &mut [u16], count: usize, stretch: &Stretch, crossings: Option<&Crossings<'_>>);

    /// The first position of the least cost, and that cost.
    fn least(self, costs: &[u16]) -> (usize, u16);

    /// The step of a max-plus convolution: raises `reach[i]` to `rows[k][i] + offsets[k]` for both
    /// `k`, reading the rows from their end if `backwards`.
    fn raise(self, reach: &mut [i32], rows: [&[i32]; 2], offsets: [i32; 2], backwards: bool);
}

/// Code that is compiled once for each set of kernels.
pub trait Vectorised {
    type Output;

    /// Mark it `#[inline(always)]`, or it is not compiled with the kernels' instructions.
    fn run(self, kernels: impl Kernels) -> Self::Output;
}

/// Runs `code` on the fastest kernels that this processor has.
#[inline]
pub fn dispatch<V: Vectorised>(code: V) -> V::Output {
    #[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
    if let Some(kernels) = avx2::Avx2::detect() {
        return kernels.run(code);
    }
    code.run(Portable)
}
