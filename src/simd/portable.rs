//! The kernels as plain loops over slices, which compilers vectorise for NEON and SSE2.

use super::{Kernels, Overlap, Price};

#[derive(Clone, Copy)]
pub struct Portable;

#[inline(always)]
fn add(costs: &mut [u16], overlap: &Overlap, price: Price, depths_across: impl Iterator<Item = i16>) {
    for ((offset, cost), across) in costs.iter_mut().enumerate().zip(depths_across) {
        *cost = cost.saturating_add(price.of(overlap.depth_along(usize::from(overlap.first) + offset).min(across)));
    }
}

impl Kernels for Portable {
    #[inline]
    fn accumulate(self, costs: &mut [u16], data: &[i16], overlap: &Overlap, price: Price) {
        let (first, last) = (usize::from(overlap.first), usize::from(overlap.last));
        let costs = &mut costs[first..last + 1];
        if overlap.length == 0 {
            return add(costs, overlap, price, (first..last + 1).map(|_| overlap.level + 1));
        }
        if overlap.has_extra() {
            return add(costs, overlap, price, (first..last + 1).map(|position| overlap.depth(data, position)));
        }
        let low = overlap.start as usize + overlap.entry_at(first).min(overlap.entry_at(last)) as usize;
        let [lows, highs] = [low, low + usize::from(overlap.length)].map(|start| &data[start..][..costs.len()]);
        let depth = |(&low, &high): (&i16, &i16)| (overlap.level - low).min(high - overlap.level) + 1;
        if overlap.direction > 0 {
            add(costs, overlap, price, lows.iter().zip(highs).map(depth));
        } else {
            add(costs, overlap, price, lows.iter().rev().zip(highs.iter().rev()).map(depth));
        }
    }

    #[inline]
    fn least(self, costs: &[u16]) -> (usize, u16) {
        let key = costs
            .iter()
            .enumerate()
            .fold(u32::MAX, |least, (position, &cost)| least.min(u32::from(cost) << 16 | position as u32));
        (key as usize & 0xffff, (key >> 16) as u16)
    }

    #[inline]
    fn raise(self, reach: &mut [i32], rows: [&[i32]; 2], offsets: [i32; 2], backwards: bool) {
        let raise = |(reach, (first, second)): (&mut i32, (&i32, &i32))| {
            *reach = (*reach).max(first + offsets[0]).max(second + offsets[1]);
        };
        let values = rows[0].iter().zip(rows[1]);
        if backwards {
            reach.iter_mut().zip(values.rev()).for_each(raise);
        } else {
            reach.iter_mut().zip(values).for_each(raise);
        }
    }
}
