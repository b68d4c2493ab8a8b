mod depths;
#[cfg(feature = "papers")]
mod models;
mod pieces;
mod program;
mod refiner;

use core::f64::consts::TAU;
use core::task::{Context, Poll, Waker};
use std::vec::Vec;

use crate::arena::Word;
use crate::geometry::Vertex;
use crate::job::Job;
use crate::rng::Rng;

pub fn memory(bytes: usize) -> Vec<Word> {
    std::vec![Word::uninit(); bytes / 8]
}

/// Runs a task one unit at a time, and checks that it never works long without a pause. The
/// longest stretch is the start of an arc's cover.
pub fn run<T>(job: &Job, task: impl Future<Output = T>) -> T {
    let mut task = core::pin::pin!(task);
    loop {
        while !job.work.grant(1) {}
        let before = job.work.spent();
        let poll = task.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        assert!(job.work.spent() - before <= 1200, "{} units without a pause", job.work.spent() - before);
        if let Poll::Ready(result) = poll {
            return result;
        }
    }
}

pub fn uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * f64::from(rng.fraction())
}

pub fn polygon(points: &[(f64, f64)]) -> Vec<Vertex> {
    points.iter().map(|&(x, y)| Vertex::new(x, y)).collect()
}

pub fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Vec<Vertex> {
    polygon(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
}

pub fn circle(x: f64, y: f64, radius: f64) -> Vec<Vertex> {
    std::vec![Vertex::arc(x - radius, y, 1.0), Vertex::arc(x + radius, y, 1.0)]
}

/// A polygon whose vertices lie between two distances from the origin. Equal ones make it convex.
pub fn star(rng: &mut Rng, count: usize, least: f64, most: f64) -> Vec<Vertex> {
    let mut vertex = |index: usize| {
        let (angle, radius) = (TAU * (index as f64 + uniform(rng, 0.0, 0.4)) / count as f64, uniform(rng, least, most));
        Vertex::new(radius * angle.cos(), radius * angle.sin())
    };
    (0..count).map(&mut vertex).collect()
}
