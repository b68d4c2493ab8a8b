//! The kernels as plain loops over slices, which compilers vectorise for NEON and SSE2.

use super::{Crossings, Kernels, Stretch};

#[derive(Clone, Copy)]
pub struct Portable;

#[inline(always)]
fn add(costs: &mut [u16], first: usize, stretch: &Stretch, depths_across: impl Iterator<Item = i16>) {
    for ((offset, cost), across) in costs.iter_mut().enumerate().zip(depths_across) {
        *cost = cost.saturating_add(stretch.cost(stretch.depth(first + offset, across)));
    }
}

impl Kernels for Portable {
    #[inline]
    fn accumulate(self, costs: &mut [u16], count: usize, stretch: &Stretch, crossings: Option<&Crossings<'_>>) {
        let (first, last) = stretch.within(count);
        let costs = &mut costs[first..=last];
        match crossings {
            None => add(costs, first, stretch, (first..last + 1).map(|_| stretch.cap)),
            Some(crossings) if crossings.has_extra(first, last) => {
                add(costs, first, stretch, (first..last + 1).map(|position| crossings.depth(position)));
            }
            Some(crossings) => {
                let nearest = if crossings.direction > 0 { first } else { last };
                let low = crossings.start + (crossings.entry + crossings.direction * nearest as isize) as usize;
                let [lows, highs] = [low, low + crossings.length].map(|start| &crossings.data[start..][..costs.len()]);
                let depth = |(&low, &high): (&i16, &i16)| (crossings.level - low).min(high - crossings.level) + 1;
                if crossings.direction > 0 {
                    add(costs, first, stretch, lows.iter().zip(highs).map(depth));
                } else {
                    add(costs, first, stretch, lows.iter().rev().zip(highs.iter().rev()).map(depth));
                }
            }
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
