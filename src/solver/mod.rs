//! The algorithms as compositions of the layers above, and the handle that steps them.

mod auto;
mod handle;
#[cfg(feature = "papers")]
mod papers;
mod polish;
mod restart;
mod sheets;
mod shorten;
mod stage;
mod status;

pub use handle::Solver;
pub use status::{CopyStatus, PartCopy, State, Status};

use crate::arena::Arena;
use crate::job::Job;
pub use crate::job::JobSize;
use crate::stack::in_own_frame;

/// The task: everything that happens inside steps.
async fn solve(job: &Job, mut arena: Arena<'_>) {
    in_own_frame!(job.validate(arena.reborrow()));
    match job.options.algorithm {
        #[cfg(feature = "papers")]
        algorithm if algorithm != crate::Algorithm::Auto => papers::run(job, arena).await,
        _ => auto::run(job, arena).await,
    }
}
