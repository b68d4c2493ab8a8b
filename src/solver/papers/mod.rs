//! The published methods. Each starts from the first layout and shortens the strip, or the last sheet.

mod gcdh;
mod strip;

use crate::Algorithm;
use crate::arena::Arena;
use crate::job::Job;

pub async fn run(job: &Job, mut arena: Arena<'_>) {
    if job.options.algorithm == Algorithm::Gcdh {
        return gcdh::run(job, arena).await;
    }
    super::auto::first_layout(job, arena.reborrow()).await;
}
