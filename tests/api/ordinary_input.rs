//! Input that looks odd but is not a fault, and fits that must be exact.

use nest::{CopyStatus, State};

use crate::common::{Figure, Item, Job, placements, samples};

fn squares(count: u32, figure: Figure) -> Job {
    Job::on_strip(1000.0, vec![Item::new(1, figure, count)])
}

fn square() -> Figure {
    Figure::rectangle(0.0, 0.0, 250.0, 250.0)
}

#[track_caller]
fn assert_length(job: &Job, length: f64) {
    let solver = job.solved();
    job.assert_complete(&solver);
    assert!((solver.status().length / length - 1.0).abs() < 1e-9, "{:?}", solver.status());
}

#[test]
fn four_squares_fill_the_strip() {
    let status = squares(4, square()).solved().status();
    assert_eq!((status.placed, status.length, status.density), (4, 250.0, 1.0));
}

#[test]
fn a_part_as_high_as_the_strip_is_placed() {
    for height in [1000.0, 0.3, 123.456] {
        let mut job = Job::on_strip(height, vec![Item::new(1, Figure::rectangle(0.1, 0.7, height / 7.0, height), 1)]);
        assert_length(&job, height / 7.0);
        // Spacing is between parts only.
        job.options.spacing = height / 100.0;
        assert_length(&job, height / 7.0);
    }
}

#[test]
fn repeated_and_collinear_vertices_in_either_winding() {
    let corners = [(0, 0), (0, 0), (100, 0), (250, 0), (250, 250), (250, 250), (0, 250), (0, 125), (0, 0)];
    let mut points = corners.map(|(x, y)| (f64::from(x), f64::from(y)));
    assert_length(&squares(4, Figure::polygon(&points)), 250.0);
    points.reverse();
    assert_length(&squares(4, Figure::polygon(&points)), 250.0);
}

#[test]
fn parts_far_from_the_origin() {
    assert_length(&squares(4, square().mapped(|x, y| (x + 3e8, y - 7e8))), 250.0);
    let mut job = samples::strip();
    job.items.iter_mut().for_each(|item| item.figure = item.figure.mapped(|x, y| (x - 1e7, y + 1e7)));
    job.assert_complete(&job.solved());
}

#[test]
fn any_unit() {
    for height in [0.001, 1.0, 1e6] {
        let scaled = |figure: &Figure, old: f64| figure.mapped(|x, y| (x * height / old, y * height / old));
        assert_length(&Job { strip: Some(height), ..squares(4, scaled(&square(), 1000.0)) }, height / 4.0);
        let mut job = Job { strip: Some(height), ..samples::strip() };
        job.items.iter_mut().for_each(|item| item.figure = scaled(&item.figure, 150.0));
        let solver = job.solved();
        job.assert_complete(&solver);
        assert!(solver.status().density > 0.6, "{:?}", solver.status());
    }
}

#[test]
fn a_demand_of_zero() {
    let mut job = squares(0, square());
    let status = job.solved().status();
    assert_eq!((status.state, status.copies, status.length, status.density), (State::Done, 0, 0.0, 0.0));
    job.items.push(Item::new(2, square(), 4));
    assert_length(&job, 250.0);
}

#[test]
fn a_part_that_fits_nowhere_is_reported_and_the_rest_are_nested() {
    for mut job in samples::all() {
        let others = job.items.iter().map(|item| item.demand).sum::<u32>();
        job.items.push(Item::new(50, Figure::rectangle(0.0, 0.0, 20.0, 151.0), 1));
        job.items.push(Item::new(51, Figure::rectangle(0.0, 0.0, 1e6, 1e6), 1).turning(samples::QUARTERS));
        let solver = job.solved();
        assert_eq!(solver.status().placed, others);
        assert!(solver.copies().skip(others as usize).all(|copy| copy.status == CopyStatus::TooLarge));
    }
}

#[test]
fn a_part_that_fits_only_when_turned_is_turned() {
    let job =
        Job::on_strip(100.0, vec![Item::new(1, Figure::rectangle(0.0, 0.0, 20.0, 150.0), 2).turning(&[0.0, 90.0])]);
    assert_eq!(placements(&job.solved()).iter().map(|at| at.rotation).collect::<Vec<_>>(), [90.0, 90.0]);
}

#[test]
fn too_little_stock_leaves_copies_without_room() {
    let mut job = samples::sheets();
    job.stocks.truncate(1);
    job.stocks[0].count = 1;
    let solver = job.solved();
    let without_room = solver.copies().filter(|copy| copy.status == CopyStatus::NoRoom).count() as u32;
    assert!(without_room > 0 && solver.status().placed > 0);
    assert_eq!(solver.status().placed + without_room, solver.status().copies);
}
