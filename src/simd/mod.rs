//! The inner loops, in a portable form and in AVX2. Both give the same results.

#[cfg(all(target_arch = "x86_64", any(feature = "std", target_feature = "avx2")))]
mod avx2;
mod overlap;
mod portable;
#[cfg(all(test, target_arch = "x86_64", feature = "std"))]
mod tests;

pub use overlap::{Overlap, Price};
pub use portable::Portable;

/// Positions evaluated by one instruction.
pub const BLOCK: usize = 16;
/// Kernels may touch this many entries beyond the costs, and on either side of a table's arrays.
pub const PADDING: usize = 3 * BLOCK;

pub trait Kernels: Copy {
    /// Adds the costs of an overlap to `costs`, saturating. What lands beyond its last position is
    /// unspecified, except that a saturated cost stays so.
    fn accumulate(self, costs: &mut [u16], data: &[i16], overlap: &Overlap, price: Price);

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
