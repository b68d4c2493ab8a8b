//! The outer loop that the overlap-minimising papers share (Algorithm 1 of both GCDH and ILSQN).

use crate::job::Job;

/// A layout in a strip of given length, in which parts may overlap. Lengths are in the minimiser's unit.
pub trait OverlapMinimiser {
    /// Returns to the best layout, and tells its length.
    async fn restore_best(&mut self) -> f64;

    /// Moves the end of the strip, and with it the parts that would stick out.
    async fn set_length(&mut self, length: f64);

    /// Tries to remove all overlap, until it gives up or the job is interrupted. On success it
    /// publishes the layout, and tells the length that it needs.
    async fn minimise_overlap(&mut self) -> Option<f64>;
}

/// Shrinks the strip by the share `shrink` after each success, and extends it by `extend` after each
/// failure, until the caller finishes.
pub async fn shrink_and_extend(job: &Job, minimiser: &mut impl OverlapMinimiser, shrink: f64, extend: f64) {
    let mut best = minimiser.restore_best().await;
    let mut length = best * (1.0 - shrink);
    while !job.is_finishing.get() {
        minimiser.set_length(length).await;
        if let Some(reached) = minimiser.minimise_overlap().await {
            best = reached;
            length = best * (1.0 - shrink);
        } else {
            length *= 1.0 + extend;
        }
        if job.adopt_offer().await || length >= best {
            best = minimiser.restore_best().await;
            length = best * (1.0 - shrink);
        }
        job.work.spend(50).await;
    }
}
