//! The refinement that `auto` calls.

use super::compactor::{Compactor, Squeeze};
use super::lbfgs::MOST_HISTORY;
use crate::arena::{Arena, Handle, OutOfMemory};
use crate::job::{Arrangement, Job, Pose, StockRecord};

/// Room for the largest of the futures here, which would not fit in the task's own.
const FUTURE_BYTES: usize = 2048;
/// The corners and nodes that a vertex makes on a curve, where it makes most.
const BYTES_A_VERTEX: usize = 128;
/// The vertices of an arc's cover are not counted anywhere.
const BYTES_A_SHAPE: usize = 16 * 1024;

/// Bounds and softnesses. Softer parts slip further; harder ones do not get wedged.
const FINAL_SQUEEZES: [(f64, f64); 4] = [(0.04, 0.04), (0.01, 0.02), (0.06, 0.2), (0.002, 0.02)];
const MOST_FINAL_SQUEEZES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Gives up as soon as the best layout is clearly out of reach.
    Quick,
    /// Goes on while there is any gain, and publishes each.
    Final,
}

/// Takes a layout onto exact geometry and shortens it. As an [`Arrangement`] it is the last result.
pub struct Refiner<'a> {
    compactor: Compactor<'a>,
    future: Arena<'a>,
}

impl<'a> Refiner<'a> {
    /// Memory past which more gains nothing. Far less will do, at a cost in speed and in how closely
    /// arcs are followed.
    pub fn memory_wanted(job: &Job) -> usize {
        let size = job.size();
        let shapes = (size.parts + size.obstacles) as usize;
        (size.vertices as usize)
            .saturating_mul(BYTES_A_VERTEX)
            .saturating_add(shapes.saturating_mul(BYTES_A_SHAPE))
            .saturating_add(FUTURE_BYTES + Compactor::bytes(job, Compactor::ample_rows(job), true, MOST_HISTORY))
            .min(1 << 30)
    }

    /// Takes what it can use of `arena`, and leaves the rest.
    pub async fn new(job: &'a Job, arena: &mut Arena<'a>) -> Result<Self, OutOfMemory> {
        let mut future = arena.split(FUTURE_BYTES)?;
        let compactor = future.reborrow().pin::<FUTURE_BYTES, _>(|| Compactor::new(job, arena))?.await?;
        Ok(Self { compactor, future })
    }

    /// Moves the free copies of the strip or the last sheet, which may overlap slightly, to the
    /// shortest valid layout nearby. Publishes it and tells its length, unless none was found.
    pub async fn tighten(&mut self, source: &dyn Arrangement, effort: Effort) -> Option<f64> {
        let compactor = &mut self.compactor;
        self.future.reborrow().pin::<FUTURE_BYTES, _>(|| tighten(compactor, source, effort)).ok()?.await
    }
}

async fn tighten(compactor: &mut Compactor<'_>, source: &dyn Arrangement, effort: Effort) -> Option<f64> {
    let job = compactor.scene.job;
    compactor.load(source).await?;
    if effort == Effort::Quick {
        let is_comparable = source.sheet_count() == job.best().sheet_count();
        let end_to_beat = if is_comparable { compactor.scene.end_of(job.summary().length) } else { f64::MAX };
        compactor.squeeze(&Squeeze { end_to_beat, ..Squeeze::quick() }).await?;
        compactor.publish().await;
        return Some(compactor.scene.length());
    }
    let mut failures = 0;
    for &(bound, softness) in FINAL_SQUEEZES.iter().cycle().take(MOST_FINAL_SQUEEZES) {
        let before = job.summary().length;
        if compactor.squeeze(&Squeeze { bound, softness, end_to_beat: f64::MAX }).await.is_some() {
            compactor.publish().await;
        }
        compactor.load(&job.best()).await?;
        failures =
            if (before - job.summary().length).abs() > 1e-4 * compactor.scene.part_size { 0 } else { failures + 1 };
        if failures == FINAL_SQUEEZES.len() {
            break;
        }
    }
    Some(job.summary().length)
}

impl Arrangement for Refiner<'_> {
    fn sheet_count(&self) -> usize {
        self.compactor.scene.sheet_count()
    }

    fn stock(&self, sheet: usize) -> Handle<StockRecord> {
        self.compactor.scene.stock(sheet)
    }

    fn pose(&self, copy: usize) -> Pose {
        self.compactor.scene.pose(copy)
    }
}
