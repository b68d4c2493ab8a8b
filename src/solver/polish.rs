//! Exact refinement as `auto` uses it: on a share of the work while searching, and in full at the end.

use crate::arena::Arena;
use crate::job::{Arrangement, Job};
#[cfg(feature = "refine")]
use crate::refine::{Effort, Refiner};

/// Does nothing if refinement is off, left out of the build, or too large for the memory.
pub struct Polisher<'a> {
    job: &'a Job,
    #[cfg(feature = "refine")]
    refiner: Option<Refiner<'a>>,
    #[cfg(feature = "refine")]
    spent: u64,
}

#[cfg(feature = "refine")]
impl<'a> Polisher<'a> {
    /// Takes memory only if the search can spare it.
    pub async fn new(job: &'a Job, arena: &mut Arena<'a>) -> Self {
        let bytes = Refiner::memory_wanted(job).min(arena.bytes_left() / 4);
        let is_affordable = job.options.refine && job.size().memory_needed() * 4 < arena.bytes_left();
        let refiner = match is_affordable.then(|| arena.split(bytes)) {
            Some(Ok(mut arena)) => Refiner::new(job, &mut arena).await.ok(),
            _ => None,
        };
        Self { job, refiner, spent: 0 }
    }

    /// Whether layouts can be compacted about as often as the search finds them.
    pub fn is_quick(&self) -> bool {
        self.refiner.is_some() && self.job.copy_count() <= 300
    }

    /// Compacts a layout that may overlap slightly, unless refinement has had its share of the work.
    pub async fn polish(&mut self, layout: &dyn Arrangement) -> Option<f64> {
        let before = self.job.work.spent();
        if (self.spent + (self.job.copy_count() as u64).pow(2) * 1000) as f64 > tune!("QSHARE", 0.7) * before as f64 {
            return None;
        }
        let length = self.refiner.as_mut()?.tighten(layout, Effort::Quick).await;
        self.spent += self.job.work.spent() - before;
        trace!(
            "    polish {length:?} best {} cost {}",
            self.job.summary().length,
            (self.job.work.spent() - before) / 1000000
        );
        length
    }

    /// Compacts the best layout for as long as that gains anything.
    pub async fn finish(job: &'a Job, mut arena: Arena<'a>) {
        if job.options.refine
            && job.summary().placed > 0
            && let Ok(mut refiner) = Refiner::new(job, &mut arena).await
        {
            refiner.tighten(&job.best(), Effort::Final).await;
        }
    }
}

#[cfg(not(feature = "refine"))]
impl<'a> Polisher<'a> {
    pub async fn new(job: &'a Job, _: &mut Arena<'a>) -> Self {
        Self { job }
    }

    pub fn is_quick(&self) -> bool {
        false
    }

    pub async fn polish(&mut self, _: &dyn Arrangement) -> Option<f64> {
        None
    }

    pub async fn finish(_: &'a Job, _: Arena<'a>) {}
}
