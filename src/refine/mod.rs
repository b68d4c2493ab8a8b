//! Exact geometry: convex pieces, their contacts, and the solvers that move all parts at once.

mod compactor;
mod contacts;
mod frame;
mod lbfgs;
mod linearise;
mod pieces;
mod program;
mod refiner;
mod scene;
mod separation;
mod sort;
#[cfg(test)]
mod tests;

pub use refiner::{Effort, Refiner};
