use std::vec::Vec;

use crate::arena::Arena;
use crate::refine::tests::{circle, memory, polygon, rectangle, star};
use crate::rng::Rng;
use crate::work::run_to_end;
use crate::{Algorithm, Options, Part, Placement, Ring, Rotations, Shape, Solver, State, Stock, Zone};

const METHODS: [Algorithm; 4] = [Algorithm::Igls, Algorithm::Ilsqn, Algorithm::TabuLp, Algorithm::SeparationLines];
const COPIES: u32 = 14;
const WORK: u64 = 150_000_000;

/// Arcs, a hole, mirroring, free rotation, a zone and a fixed copy, on a strip or a hide.
fn build(solver: &mut Solver<'_>, is_hide: bool) {
    let mut rng = Rng::new(4);
    if is_hide {
        let hide = polygon(&[(0.0, 0.0), (80.0, -3.0), (84.0, 26.0), (20.0, 21.0), (-4.0, 24.0)]);
        solver.add_stock(&Stock::new(0, Shape::polygon(&hide), 1)).unwrap();
    } else {
        solver.set_strip(22.0).unwrap();
    }
    solver.add_zone(&Zone::new(0, Shape::polygon(&rectangle(14.0, 9.0, 2.0, 1.0)))).unwrap();
    let (washer, rings) =
        ([rectangle(0.0, 0.0, 7.0, 7.0), circle(3.5, 3.5, 2.5)].concat(), [Ring::outer(4), Ring::hole(2)]);
    solver.add_part(&Part::new(0, Shape::with_rings(&washer, &rings), 2)).unwrap();
    for id in 1..5 {
        let outline = star(&mut rng, 4 + id as usize, 2.0, 6.0);
        let rotations = if id == 1 { Rotations::Free } else { Rotations::Listed(&[0.0, 180.0]) };
        let part = Part { rotations, allow_mirror: id == 2, ..Part::new(id, Shape::polygon(&outline), 3) };
        solver.add_part(&part).unwrap();
    }
    solver.add_fixed(&Placement::new(0, 0.0, 2.0, 2.0)).unwrap();
}

/// The first length, the last, and its placements, which the audit has accepted.
fn solve(algorithm: Algorithm, is_hide: bool, bytes: usize, slice: u64) -> (f64, f64, Vec<Placement>) {
    let options = Options { algorithm, spacing: 0.2, margin: 0.3, ..Options::default() };
    let (mut block, mut second_block, mut scratch) = (memory(bytes), memory(1 << 16), memory(1 << 16));
    let mut solver = Solver::new(&mut block, &options).unwrap();
    build(&mut solver, is_hide);
    let mut first = 0.0;
    for _ in 0..WORK / slice {
        let (before, was_searching) = (solver.status().work, solver.status().state == State::Searching);
        solver.step(slice).unwrap();
        assert!(!was_searching || solver.status().work - before < slice + 1500, "{algorithm:?} overran a step");
        first = if was_searching { first } else { solver.status().length };
    }
    solver.finish();
    assert!((0..100).any(|_| solver.step(100_000).unwrap() == State::Done), "{algorithm:?} does not finish");
    let placements: Vec<_> = solver.copies().filter_map(|copy| copy.placement).collect();
    let mut auditor = Solver::new(&mut second_block, &options).unwrap();
    build(&mut auditor, is_hide);
    auditor.suggest(&placements).unwrap();
    run_to_end(&auditor.job.work, auditor.job.validate(Arena::new(&mut scratch)));
    assert_eq!(auditor.status().placed, COPIES, "{algorithm:?}");
    (first, solver.status().length, placements)
}

#[test]
fn each_method_shortens_a_strip_and_a_hide_however_it_is_sliced() {
    for algorithm in METHODS {
        for is_hide in [false, true] {
            let (first, last, placements) = solve(algorithm, is_hide, 1 << 20, 100);
            assert!(last < 0.98 * first, "{algorithm:?} went from {first} to {last}");
            assert_eq!(placements, solve(algorithm, is_hide, 1 << 20, WORK).2, "{algorithm:?}");
        }
    }
}

#[test]
fn a_layout_stands_however_little_memory_there_is() {
    let mut block = memory(1 << 16);
    let mut solver = Solver::new(&mut block, &Options::default()).unwrap();
    build(&mut solver, false);
    let least = solver.job.size().memory_needed();
    for algorithm in METHODS {
        for more in [0, 12_000, 30_000, 60_000] {
            solve(algorithm, false, least + more, WORK);
        }
    }
}
