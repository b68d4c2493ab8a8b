//! What the methods on exact geometry share: a layout that may overlap, and moves of one copy in it.

use crate::arena::{Arena, OutOfMemory, Pool};
use crate::geometry::{Bounds, Point};
use crate::job::Job;
use crate::refine::{Body, Compactor, Kind, Scanner, Scene, Slope};
use crate::rng::Rng;
use crate::work::{FLOAT, ROOT, TRIGONOMETRY};

/// Lines are searched this many part sizes each way.
pub const SIGHT: f64 = 12.0;
const WEIGHTS_A_COPY: usize = 64;

/// A place for a copy, and its penalty there.
#[derive(Clone, Copy)]
pub struct Trial {
    pub body: Body,
    /// The positions that keep it in the strip at this angle.
    pub range: Bounds,
    pub penalty: f32,
}

/// What an overlap of two bodies costs for each unit of depth.
pub struct Weights<'a> {
    /// Pairs share an entry in large jobs. Empty in a method without weights.
    counts: &'a mut [u8],
    /// Large copies are the harder to find another place for.
    sizes: Pool<'a, f32>,
}

impl Weights<'_> {
    fn slot(&self, first: usize, second: usize) -> usize {
        let (low, high) = (first.min(second) as u32, first.max(second) as u32);
        ((high * (high + 1) / 2 + low) % self.counts.len().max(1) as u32) as usize
    }

    fn of(&self, own: usize, other: usize) -> f32 {
        let count = self.counts.get(self.slot(own, other)).map_or(0.0, |&count| f32::from(count));
        (1.0 + count) * self.sizes[own] * self.sizes.get(other).unwrap_or(&1.0)
    }

    pub fn raise(&mut self, first: usize, second: usize) {
        let slot = self.slot(first, second);
        self.counts[slot] = self.counts[slot].saturating_add(1);
    }
}

pub struct Workshop<'a> {
    pub job: &'a Job,
    pub compactor: Compactor<'a>,
    pub scanner: Scanner<'a>,
    pub weights: Weights<'a>,
    pub rng: Rng,
    /// Where the strip ends, if copies may pass that at a cost of 1 for each unit of length.
    pub soft_end: Option<f64>,
    saved: Pool<'a, Body>,
}

impl<'a> Workshop<'a> {
    /// Starts from the best layout. `None` if there is nothing to move, or too little memory.
    pub async fn new(job: &'a Job, has_weights: bool, arena: &mut Arena<'a>) -> Option<Self> {
        let mut workshop = Self::allocate(job, has_weights, arena).await.ok()?;
        workshop.restore_best().await?;
        Some(workshop)
    }

    async fn allocate(job: &'a Job, has_weights: bool, arena: &mut Arena<'a>) -> Result<Self, OutOfMemory> {
        let copies = job.copy_count();
        let counts =
            if has_weights { copies * WEIGHTS_A_COPY.min(arena.bytes_left() / (16 * copies + 1)).max(1) } else { 0 };
        let weights = Weights { counts: arena.filled(counts, 0, &job.work).await?, sizes: arena.pool(copies)? };
        let saved = arena.pool(copies)?;
        let compactor = Compactor::new(job, &mut arena.split(arena.bytes_left() / 3 * 2)?).await?;
        let scanner = Scanner::new(&compactor.scene, arena).await?;
        Ok(Self { job, compactor, scanner, weights, rng: Rng::new(job.options.seed), soft_end: None, saved })
    }

    pub fn scene(&self) -> &Scene<'a> {
        &self.compactor.scene
    }

    pub fn count(&self) -> usize {
        self.scene().free_count
    }

    /// Returns to the job's best layout, and tells its length.
    pub async fn restore_best(&mut self) -> Option<f64> {
        self.compactor.load(&self.job.best()).await?;
        let scene = &self.compactor.scene;
        self.weights.sizes.clear();
        for body in &scene.bodies[..scene.free_count] {
            self.weights
                .sizes
                .push(libm::sqrt(libm::sqrt(scene.part(body).shape.area) / scene.part_size) as f32)
                .ok()?;
            self.job.work.spend(3 * ROOT).await;
        }
        Some(scene.length())
    }

    pub async fn save(&mut self) {
        self.saved.clear();
        for &body in &self.compactor.scene.bodies[..self.compactor.scene.free_count] {
            self.saved.push(body).expect("there is room for every copy");
            self.job.work.spend(3).await;
        }
    }

    pub async fn restore_saved(&mut self) {
        for (body, saved) in self.compactor.scene.bodies.iter_mut().zip(self.saved.iter()) {
            *body = *saved;
            self.job.work.spend(3).await;
        }
    }

    /// Keeps `kept` 256ths of what has been added to each weight.
    pub async fn fade_weights(&mut self, kept: u16) {
        for counts in self.weights.counts.chunks_mut(512) {
            counts.iter_mut().for_each(|count| *count = ((u16::from(*count) * kept) >> 8) as u8);
            self.job.work.spend(counts.len() as u32 / 2).await;
        }
    }

    /// Moves the end of the strip, and by as much the copies beyond a random cut.
    pub async fn set_length(&mut self, length: f64) {
        let scene = &mut self.compactor.scene;
        let shift = scene.end_of(length) - scene.end;
        let cut = scene.room.min.x + f64::from(self.rng.fraction()) * (scene.end - scene.room.min.x);
        scene.end += shift;
        for index in 0..self.count() {
            let body = self.scene().bodies[index];
            let moved = body.position + Point::new(if body.position.x > cut { shift } else { 0.0 }, 0.0);
            let trial = self.trial(body).await;
            self.put(index, &self.moved(&trial, moved));
        }
    }

    /// Publishes the layout if it is valid, and tells its length.
    pub async fn publish_if_valid(&mut self) -> Option<f64> {
        self.compactor.bound = self.scene().tolerance;
        let deepest = self.compactor.linearise().await;
        self.compactor.finish(deepest).await?;
        self.compactor.publish().await;
        Some(self.scene().length())
    }

    pub fn put(&mut self, index: usize, trial: &Trial) {
        self.compactor.scene.bodies[index] = trial.body;
    }

    /// Takes a copy out of everything's way until it is put back.
    pub fn lift(&mut self, index: usize) {
        self.compactor.scene.bodies[index].low = [f32::MAX; 2];
    }

    pub fn orientation_count(&self, body: &Body) -> usize {
        let part = self.scene().part(body);
        (if body.kind == Kind::Turning { 4 } else { self.job.angles(part).len() }) << usize::from(part.allow_mirror)
    }

    /// A copy where it is, not yet measured. One that is longer than the strip may pass its end.
    pub async fn trial(&self, body: Body) -> Trial {
        let (scene, bounds) = (self.scene(), self.scene().bounds(&body).await.moved(-body.position));
        self.job.work.spend(16 * FLOAT).await;
        let min = scene.room.min - bounds.min;
        let max = Point::new(scene.end.min(scene.room.max.x), scene.room.max.y) - bounds.max;
        Trial { body, range: Bounds { min, max: Bounds { min, max: min }.with(max).max }, penalty: f32::MAX }
    }

    /// A copy in one of its orientations, about where it is. `None` if it does not fit that way. A part
    /// that turns freely is given quarter turns.
    pub async fn oriented(&self, mut body: Body, orientation: usize) -> Option<Trial> {
        let (scene, part) = (self.scene(), self.scene().part(&body));
        let (angle, mirror) =
            (orientation >> usize::from(part.allow_mirror), part.allow_mirror && orientation % 2 == 1);
        body.turn_to(self.job.angles(part).get(angle).copied().unwrap_or(90.0 * angle as f64), mirror);
        self.job.work.spend(TRIGONOMETRY).await;
        let size = scene.bounds(&body).await.size();
        let excess = size - (Point::new(scene.end.min(scene.room.max.x), scene.room.max.y) - scene.room.min);
        let trial = self.trial(body).await;
        self.compactor.is_forgiven(excess.x.max(excess.y)).then(|| self.moved(&trial, body.position))
    }

    /// At the position in its range that is nearest to `position`.
    pub fn moved(&self, trial: &Trial, position: Point) -> Trial {
        let Trial { mut body, range, .. } = *trial;
        self.job.work.charge(Body::MOVE_COST + 4 * FLOAT);
        let within = Point::new(position.x.clamp(range.min.x, range.max.x), position.y.clamp(range.min.y, range.max.y));
        body.move_to(within, &self.scene().pieces);
        Trial { body, range, penalty: f32::MAX }
    }

    /// The cost of passing the soft end, for moves along the strip.
    pub fn slope(&self, index: usize, body: &Body) -> Slope {
        let rate = self.weights.sizes[index] * tune!("SLOPE", 1) as f32;
        self.soft_end.map_or(Slope::default(), |end| Slope { from: end as f32 - body.high[0], rate })
    }

    /// Sets the penalty of a trial. What it overlaps is left in the scanner.
    pub async fn measure(&mut self, index: usize, trial: &mut Trial) {
        trial.penalty = self.penalty(index, &trial.body).await;
    }

    pub async fn penalty(&mut self, index: usize, body: &Body) -> f32 {
        self.scanner.measure(&self.compactor.scene, index, body).await;
        self.job.work.spend(4 + 6 * self.scanner.overlaps.len() as u32).await;
        let (slope, bias) = (self.slope(index, body), self.scanner.bias);
        let each =
            self.scanner.overlaps.iter().map(|&(other, depth)| self.weights.of(index, other.into()) * (depth + bias));
        each.fold(if slope.from < 0.0 { -slope.from * slope.rate } else { 0.0 }, |sum, own| sum + own)
    }

    /// Scans the line through a trial, and tells the window of moves that it covers.
    pub async fn scan(&mut self, index: usize, trial: &Trial, axis: usize, sight: f64) -> [f32; 2] {
        let (scene, weights) = (&self.compactor.scene, &self.weights);
        let ends = [trial.range.min, trial.range.max].map(|end| end - trial.body.position);
        let [low, high] = ends.map(|end| if axis == 0 { end.x } else { end.y });
        let window = [low.max(-sight * scene.part_size) as f32, high.min(sight * scene.part_size) as f32];
        self.job.work.spend(12 * FLOAT).await;
        self.scanner.scan(scene, (index, &trial.body), axis, window, &|other| weights.of(index, other)).await;
        window
    }

    /// A trial moved along an axis, with the penalty that the line search estimated.
    pub fn shifted(&self, trial: &Trial, axis: usize, (shift, penalty): (f32, f32)) -> Trial {
        let along = if axis == 0 { Point::new(shift.into(), 0.0) } else { Point::new(0.0, shift.into()) };
        Trial { penalty, ..self.moved(trial, trial.body.position + along) }
    }

    /// The best place on the line through a trial, at least `shortest` from it, with its estimated penalty.
    pub async fn slide(
        &mut self,
        index: usize,
        trial: &Trial,
        axis: usize,
        sight: f64,
        shortest: f32,
    ) -> Option<Trial> {
        let window = self.scan(index, trial, axis, sight).await;
        let slope = if axis == 0 { self.slope(index, &trial.body) } else { Slope::default() };
        let best = self.scanner.best_move(window, shortest, slope, &self.job.work).await?;
        Some(self.shifted(trial, axis, best))
    }

    /// Slides a measured trial along the two axes in turn, until neither gains.
    pub async fn descend(&mut self, index: usize, trial: &mut Trial, mut axis: usize, sight: f64) {
        let (mut idle, shortest) = (0, (1e-4 * self.scene().part_size) as f32);
        while idle < 2 && trial.penalty > 0.0 {
            idle += 1;
            if let Some(mut moved) = self.slide(index, trial, axis, sight, shortest).await {
                self.measure(index, &mut moved).await;
                if moved.penalty < 0.99 * trial.penalty {
                    (*trial, idle) = (moved, 1);
                }
            }
            axis = 1 - axis;
        }
    }

    /// The best place on `rows` evenly spread lines along the strip in each orientation, measured.
    /// Positions within `taboo` of where the copy is are left out.
    pub async fn best_on_rows(&mut self, index: usize, body: Body, rows: usize, taboo: f64) -> Option<Trial> {
        let mut best: Option<Trial> = None;
        let orientations = self.orientation_count(&body);
        for orientation in 0..orientations.min(8) {
            let orientation = if orientations > 8 { self.rng.below(orientations) } else { orientation };
            let Some(trial) = self.oriented(body, orientation).await else { continue };
            let (range, phase) = (trial.range, f64::from(self.rng.fraction()));
            for row in 0..rows {
                // The outer rows fall past the range, and so run along the sides of the strip.
                let y = range.min.y + range.size().y * (row as f64 + phase - 0.5) / (rows - 1) as f64;
                let start = self.moved(&trial, Point::new(body.position.x, y));
                let shortest = if (y - body.position.y).abs() < taboo { taboo as f32 } else { 0.0 };
                self.job.work.spend(ROOT + 10 * FLOAT).await;
                let found = self.slide(index, &start, 0, SIGHT, shortest).await;
                best = found.filter(|found| best.is_none_or(|best| found.penalty < best.penalty)).or(best);
            }
        }
        let mut best = best?;
        self.measure(index, &mut best).await;
        Some(best)
    }

    /// A random free copy of another part than copy `first`, if one is soon found.
    pub fn unlike(&mut self, first: usize) -> usize {
        self.job.work.charge(24);
        let (bodies, count) = (&self.compactor.scene.bodies, self.compactor.scene.free_count);
        (0..8).map(|_| self.rng.below(count)).find(|&other| bodies[other].root != bodies[first].root).unwrap_or(first)
    }
}
