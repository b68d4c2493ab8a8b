//! AVX2 against the portable kernels, on random input.

use std::vec::Vec;

use super::avx2::Avx2;
use super::{BLOCK, Kernels, Overlap, PADDING, Portable, Price};
use crate::rng::Rng;

fn for_random_cases(mut case: impl FnMut(&mut Rng, Avx2)) {
    let Some(avx2) = Avx2::detect() else { return std::eprintln!("skipped: this processor has no AVX2") };
    let mut rng = Rng::new(7);
    (0..4000).for_each(|_| case(&mut rng, avx2));
}

fn random_overlap(rng: &mut Rng, count: i32) -> Overlap {
    let (length, direction) = (rng.between(1, 150), 2 * rng.between(0, 1) - 1);
    let (low_entry, position) = (rng.between(0, length - 1), rng.between(0, count - 1));
    let high_entry = rng.between(low_entry, length - 1);
    let entry = rng.between(low_entry, high_entry) - direction * position;
    let [one, other] = [low_entry, high_entry].map(|end| (end - entry) * direction);
    let (low, high) = (one.min(other), one.max(other));
    let extra_first = rng.between(0, length - 1);
    let extra_layers = rng.between(0, 3);
    Overlap {
        start: PADDING as u32,
        low: low as i16,
        high: high as i16,
        first: low.max(0) as u16,
        last: high.min(count - 1) as u16,
        length: if rng.below(8) == 0 { 0 } else { length as u16 },
        entry: entry as i16,
        direction: direction as i16,
        level: rng.between(0, 60) as i16,
        extra_first: if extra_layers > 0 { extra_first as u16 } else { 0 },
        extra_length: if extra_layers > 0 { rng.between(1, length - extra_first) as u16 } else { 0 },
        extra_layers: extra_layers as u16,
        ..Overlap::default()
    }
}

#[test]
fn accumulation_agrees() {
    let mut changed = 0;
    for_random_cases(|rng, avx2| {
        let count = rng.between(1, 200);
        let overlap = random_overlap(rng, count);
        let words = overlap.extra_start(overlap.extra_layers.into()) + PADDING;
        let data: Vec<i16> = (0..words).map(|_| rng.between(-1, 60) as i16).collect();
        let bias = rng.between(0, 9);
        let weight = rng.between(1, 6000);
        let price = Price { cap: (65535 / weight - bias).min(4096) as i16, bias: bias as i16, weight: weight as u16 };
        let count = count as usize;
        let before: Vec<u16> = (0..count.next_multiple_of(BLOCK) + PADDING).map(|_| rng.below(65536) as u16).collect();
        let (mut portable, mut vectorised) = (before.clone(), before.clone());
        Portable.accumulate(&mut portable, &data, &overlap, price);
        avx2.accumulate(&mut vectorised, &data, &overlap, price);
        assert_eq!(portable[..count], vectorised[..count], "{overlap:?} {price:?}");
        changed += usize::from(portable != before);
    });
    assert!(changed > 1000 || Avx2::detect().is_none());
}

#[test]
fn the_first_least_cost_agrees() {
    for_random_cases(|rng, avx2| {
        let floor = [0, 30_000, 65_530][rng.below(3)];
        let spread = rng.between(1, 400);
        let costs: Vec<u16> =
            (0..BLOCK * (1 + rng.below(20))).map(|_| (floor + rng.between(0, spread)).min(65535) as u16).collect();
        let least = *costs.iter().min().unwrap();
        let expected = (costs.iter().position(|&cost| cost == least).unwrap(), least);
        assert_eq!((Portable.least(&costs), avx2.least(&costs)), (expected, expected));
    });
}

#[test]
fn convolution_steps_agree() {
    for_random_cases(|rng, avx2| {
        let (length, backwards) = (1 + rng.below(50), rng.below(2) == 0);
        let mut random = || -> Vec<i32> { (0..length).map(|_| rng.between(-1 << 29, 1 << 29)).collect() };
        let (mut portable, bottoms, tops) = (random(), random(), random());
        let (mut vectorised, offsets) = (portable.clone(), [random()[0], random()[0]]);
        Portable.raise(&mut portable, [&bottoms, &tops], offsets, backwards);
        avx2.raise(&mut vectorised, [&bottoms, &tops], offsets, backwards);
        assert_eq!(portable, vectorised);
    });
}
