//! The kernels in AVX2: 16 positions or 8 bands an instruction.

use core::arch::x86_64::*;

use super::{BLOCK, Crossings, Kernels, Portable, Stretch, Vectorised};

/// Proof that the processor has AVX2 and BMI1.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        #[cfg(feature = "std")]
        let has_features = std::is_x86_feature_detected!("avx2") && std::is_x86_feature_detected!("bmi1");
        #[cfg(not(feature = "std"))]
        let has_features = cfg!(target_feature = "bmi1");
        has_features.then_some(Self(()))
    }

    #[inline]
    pub fn run<V: Vectorised>(self, code: V) -> V::Output {
        #[target_feature(enable = "avx2,bmi1")]
        fn run<V: Vectorised>(kernels: Avx2, code: V) -> V::Output {
            code.run(kernels)
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { run(self, code) }
    }
}

impl Kernels for Avx2 {
    #[inline(always)]
    fn accumulate(self, costs: &mut [u16], count: usize, stretch: &Stretch, crossings: Option<&Crossings<'_>>) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { accumulate(costs, count, stretch, crossings) }
    }

    #[inline(always)]
    fn least(self, costs: &[u16]) -> (usize, u16) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { least(costs) }
    }

    #[inline(always)]
    fn raise(self, reach: &mut [i32], rows: [&[i32]; 2], offsets: [i32; 2], backwards: bool) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { raise(reach, rows, offsets, backwards) }
    }
}

/// The 32 bytes from `values[start]` on.
#[inline]
#[target_feature(enable = "avx2")]
fn load<T: Copy>(values: &[T], start: usize) -> __m256i {
    let values = &values[start..start + 32 / size_of::<T>()];
    // SAFETY: the slice is 32 bytes long, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(values.as_ptr().cast()) }
}

/// Only for integer `T`, of which any bits are a value.
#[inline]
#[target_feature(enable = "avx2")]
fn store<T: Copy + Into<i64>>(values: &mut [T], start: usize, vector: __m256i) {
    let values = &mut values[start..start + 32 / size_of::<T>()];
    // SAFETY: the slice is 32 bytes of integers, and the store needs no alignment.
    unsafe { _mm256_storeu_si256(values.as_mut_ptr().cast(), vector) }
}

/// Shuffles that leave 16 lanes as they are, and that reverse them. Choosing by index avoids a
/// branch that would be mispredicted for every other neighbour.
const BYTE_ORDERS: [[u8; 32]; 2] = {
    let (mut orders, mut byte) = ([[0; 32]; 2], 0);
    while byte < 32 {
        orders[0][byte] = byte as u8 % 16;
        orders[1][byte] = (byte as u8 % 16) ^ 14;
        byte += 1;
    }
    orders
};
const WORD_ORDERS: [[i32; 8]; 2] = [[0, 1, 2, 3, 4, 5, 6, 7], [4, 5, 6, 7, 0, 1, 2, 3]];

#[inline]
#[target_feature(enable = "avx2")]
fn accumulate(costs: &mut [u16], count: usize, stretch: &Stretch, crossings: Option<&Crossings<'_>>) {
    let splat = |value: i16| _mm256_set1_epi16(value);
    let lanes = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    let (first, last) = stretch.within(count);
    let start = first / BLOCK * BLOCK;
    let blocks = costs[start..(last / BLOCK + 1) * BLOCK].as_chunks_mut::<BLOCK>().0;
    // Depths are kept one below their value, so that a free position is negative.
    let mut rising = _mm256_add_epi16(lanes, splat(start as i16 - stretch.before - 1));
    let (width, cap) = (splat(stretch.after - stretch.before - 2), splat(stretch.cap - 1));
    let (bias, weight) = (splat(stretch.bias + 1), splat(stretch.weight as i16));
    let mut add = |block: &mut [u16; BLOCK], across: __m256i| {
        let along = _mm256_min_epi16(rising, _mm256_sub_epi16(width, rising));
        let depth = _mm256_min_epi16(_mm256_min_epi16(along, cap), across);
        let cost = _mm256_mullo_epi16(_mm256_add_epi16(depth, bias), weight);
        let sum = _mm256_adds_epu16(load(block, 0), _mm256_andnot_si256(_mm256_srai_epi16(depth, 15), cost));
        store(block, 0, sum);
        rising = _mm256_add_epi16(rising, splat(BLOCK as i16));
    };
    let Some(crossings) = crossings else {
        return blocks.iter_mut().for_each(|block| add(block, cap));
    };

    let backwards = usize::from(crossings.direction < 0);
    let (bytes, words) = (load(&BYTE_ORDERS[backwards], 0), load(&WORD_ORDERS[backwards], 0));
    let in_line_order = |depths: __m256i| _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(depths, bytes), words);
    let level = splat(crossings.level);
    let depths =
        |lows: __m256i, highs: __m256i| _mm256_min_epi16(_mm256_sub_epi16(level, lows), _mm256_sub_epi16(highs, level));
    let stride = crossings.direction * BLOCK as isize;
    // The lowest entry that the current block reads.
    let mut entry = crossings.entry + crossings.direction * start as isize - (backwards * (BLOCK - 1)) as isize;
    let [one_end, other_end] =
        [entry, entry + stride * (blocks.len() as isize - 1)].map(|entry| entry + crossings.start as isize);
    assert!(
        one_end.min(other_end) >= 0
            && one_end.max(other_end) as usize + crossings.length + BLOCK <= crossings.data.len()
    );
    let first_layer = |entry: isize| {
        // SAFETY: `entry` is that of one of the blocks, whose reads were checked just above.
        unsafe {
            let lows = crossings.data.as_ptr().offset(crossings.start as isize + entry);
            depths(_mm256_loadu_si256(lows.cast()), _mm256_loadu_si256(lows.add(crossings.length).cast()))
        }
    };
    if !crossings.has_extra(first, last) {
        for block in blocks {
            add(block, in_line_order(first_layer(entry)));
            entry += stride;
        }
        return;
    }
    for block in blocks {
        let (mut deepest, extra_entry) = (first_layer(entry), entry - crossings.extra_first as isize);
        if extra_entry > -(BLOCK as isize) && extra_entry < crossings.extra_length as isize {
            let entries = _mm256_add_epi16(lanes, splat(extra_entry as i16));
            let past_end = _mm256_sub_epi16(splat(crossings.extra_length as i16 - 1), entries);
            let outside = _mm256_srai_epi16(_mm256_or_si256(entries, past_end), 15);
            for layer in 0..crossings.extra_layers {
                let low = crossings.extra_start(layer).wrapping_add_signed(extra_entry);
                let depth = depths(load(crossings.data, low), load(crossings.data, low + crossings.extra_length));
                deepest = _mm256_max_epi16(deepest, _mm256_or_si256(depth, outside));
            }
        }
        add(block, in_line_order(deepest));
        entry += stride;
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn least(costs: &[u16]) -> (usize, u16) {
    let blocks = costs.as_chunks::<BLOCK>().0;
    // Each lane keeps its least cost and the first block that had it.
    let (mut lows, mut found, mut index) = (_mm256_set1_epi16(-1), _mm256_setzero_si256(), _mm256_setzero_si256());
    for block in blocks {
        let lower = _mm256_min_epu16(lows, load(block, 0));
        found = _mm256_max_epu16(found, _mm256_andnot_si256(_mm256_cmpeq_epi16(lower, lows), index));
        (lows, index) = (lower, _mm256_add_epi16(index, _mm256_set1_epi16(BLOCK as i16)));
    }
    let minimum = |lanes: __m256i| {
        _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(
            _mm256_castsi256_si128(lanes),
            _mm256_extracti128_si256(lanes, 1),
        ))) as u16
    };
    let cost = minimum(lows);
    let positions = _mm256_or_si256(found, _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    let others = _mm256_xor_si256(_mm256_cmpeq_epi16(lows, _mm256_set1_epi16(cost as i16)), _mm256_set1_epi16(-1));
    (minimum(_mm256_or_si256(positions, others)).into(), cost)
}

#[inline]
#[target_feature(enable = "avx2")]
fn raise(reach: &mut [i32], rows: [&[i32]; 2], offsets: [i32; 2], backwards: bool) {
    const LANES: usize = 8;
    let Some(last) = reach.len().checked_sub(LANES) else {
        return Portable.raise(reach, rows, offsets, backwards);
    };
    let (first_offset, second_offset) = (_mm256_set1_epi32(offsets[0]), _mm256_set1_epi32(offsets[1]));
    let order = _mm256_xor_si256(load(&WORD_ORDERS[0], 0), _mm256_set1_epi32(if backwards { 7 } else { 0 }));
    let raised = |reach: &[i32], at: usize| {
        let from = if backwards { last - at } else { at };
        let values = _mm256_max_epi32(
            _mm256_add_epi32(load(rows[0], from), first_offset),
            _mm256_add_epi32(load(rows[1], from), second_offset),
        );
        _mm256_max_epi32(load(reach, at), _mm256_permutevar8x32_epi32(values, order))
    };
    // The last vector overlaps the one before it, which is harmless for a maximum.
    let tail = raised(reach, last);
    for at in (0..last).step_by(LANES) {
        store(reach, at, raised(reach, at));
    }
    store(reach, last, tail);
}
