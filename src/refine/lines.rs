//! The nonlinear model of Peralta, Andretta and Oliveira: each body has a position and an angle, each
//! near pair of pieces has a line with an offset and an angle, and corners keep to their side of it.
//!
//! Violations are penalised by their squares. Lengths are in units of the move bound.

use super::compactor::Compactor;
use super::contacts::{Contact, Listener, Other};
use super::lbfgs::{Lbfgs, MOST_HISTORY};
use super::pieces::Corner;
use super::program::excess;
use super::scene::{Kind, Scene};
use crate::arena::{Arena, OutOfMemory, Pool};
use crate::geometry::Point;
use crate::work::{FLOAT, ROOT, Work};

const CHUNK: usize = 32;
/// Lines and corners are sought this many bounds away.
const REACH: f64 = 1.5;
/// The line that stands for the fixed sides of the stock, and the one that stands for the end.
const WALLS: u32 = 0;
const END: u32 = 1;

/// A corner that must stay in front of a line.
#[derive(Clone, Copy)]
struct Pin {
    body: u16,
    /// 1 if `normal` is the line's own, -1 if it is the opposite.
    side: i16,
    line: u32,
    normal: [f32; 2],
    /// From the line's pivot, and from the body's.
    offset: [f32; 2],
    arm: [f32; 2],
    /// Radians for each unit of the body's third variable.
    turn_rate: f32,
    clearance: f32,
}

/// The variables are three for each free copy, three for everything fixed, then two for each line.
pub struct Lines<'a> {
    pins: Pool<'a, Pin>,
    pub(super) minimiser: Lbfgs<'a>,
    free_count: usize,
    line_count: u32,
    /// Radians for each unit of a line's second variable.
    tilt_rate: f32,
    bound: f64,
    /// The bodies whose contacts are being reported.
    met: (usize, Other),
    /// Of the line last drawn.
    normal: Point,
    pivot: Point,
}

/// The cosine less one, and the sine, of a small angle.
#[inline]
fn small_turn(angle: f32) -> (f32, f32) {
    let square = angle * angle;
    (square * (square * (1.0 / 24.0) - 0.5), angle * (1.0 + square * (square * (1.0 / 120.0) - 1.0 / 6.0)))
}

impl<'a> Lines<'a> {
    /// Room for `lines` lines, or as many as fit. Contacts past those are left to the last compaction.
    pub async fn new(copies: usize, lines: usize, arena: &mut Arena<'a>, work: &Work) -> Result<Self, OutOfMemory> {
        const PINS_A_LINE: usize = 6;
        let fixed = 3 * copies + 8;
        let room = arena.bytes_left().checked_sub(Lbfgs::bytes(fixed, MOST_HISTORY)).ok_or(OutOfMemory)?;
        let lines = lines.min(room / (Lbfgs::bytes(2, MOST_HISTORY) + PINS_A_LINE * size_of::<Pin>()));
        let minimiser = Lbfgs::new(fixed + 2 * lines, MOST_HISTORY, arena, work).await?;
        let pins = arena.pool(PINS_A_LINE * lines)?;
        Ok(Self {
            pins,
            minimiser,
            free_count: 0,
            line_count: 0,
            tilt_rate: 0.0,
            bound: 0.0,
            met: (0, Other::Wall),
            normal: Point::default(),
            pivot: Point::default(),
        })
    }

    fn first_line(&self) -> usize {
        3 * (self.free_count + 1)
    }

    pub(super) fn variable_count(&self) -> usize {
        self.first_line() + 2 * self.line_count as usize
    }

    /// Puts a line between each near pair of pieces.
    pub(super) async fn draw(&mut self, compactor: &mut Compactor<'_>) {
        let work = &compactor.scene.job.work;
        (self.free_count, self.line_count, self.bound) = (compactor.scene.free_count, END + 1, compactor.bound);
        self.tilt_rate = (3.0 * self.bound / compactor.scene.part_size) as f32;
        self.pins.clear();
        work.spend(ROOT + 4 * FLOAT).await;
        compactor.survey(REACH * self.bound, self).await;
        self.minimiser.reset(self.variable_count(), work).await;
    }

    /// Draws the lines, minimises `pressure * end + penalties` within the compactor's bound, and moves
    /// the bodies. Tells that minimum over the pressure.
    pub async fn improve(&mut self, compactor: &mut Compactor<'_>, pressure: f64, evaluations: u32) -> f64 {
        let (work, pressure) = (&compactor.scene.job.work, (pressure / compactor.bound) as f32);
        self.draw(compactor).await;
        for _ in 0..evaluations {
            self.evaluate(pressure, work).await;
            if self.minimiser.has_converged(0.03 * pressure, work).await {
                break;
            }
        }
        self.minimiser.settle(work).await;
        let (value, scene) = (self.evaluate(pressure, work).await, &mut compactor.scene);
        if !value.is_finite() {
            return f64::MAX;
        }
        for (index, &motion) in self.minimiser.point.as_chunks().0[..self.free_count].iter().enumerate() {
            scene.nudge(index, motion, self.bound);
            work.spend(4).await;
        }
        let merit = scene.end + f64::from(value / pressure) * self.bound;
        scene.end += f64::from(self.minimiser.point[self.first_line() + 2 * END as usize]) * self.bound;
        merit
    }

    /// The objective. Its gradient goes to the minimiser.
    pub(super) async fn evaluate(&mut self, pressure: f32, work: &Work) -> f32 {
        let (first_line, size, mut value) = (self.first_line(), self.variable_count(), 0.0);
        let Lbfgs { point, gradient, .. } = &mut self.minimiser;
        for (index, (slopes, values)) in gradient[..size].chunks_mut(3).zip(point.chunks(3)).enumerate() {
            slopes.fill(0.0);
            if index < self.free_count {
                for (slope, &own) in slopes.iter_mut().zip(values) {
                    *slope = excess(own);
                    value += 0.5 * *slope * *slope;
                }
            }
            work.spend(4).await;
        }
        for pins in self.pins.chunks(CHUNK) {
            value += pins.iter().map(|pin| pin.press(first_line, self.tilt_rate, point, gradient)).sum::<f32>();
            work.spend(12 * pins.len() as u32).await;
        }
        let end = first_line + 2 * END as usize;
        gradient[first_line - 3..end].fill(0.0);
        (gradient[end], gradient[end + 1]) = (gradient[end] + pressure + excess(point[end]), 0.0);
        value + pressure * point[end] + 0.5 * excess(point[end]) * excess(point[end])
    }

    fn pin(
        &mut self,
        scene: &Scene<'_>,
        index: usize,
        line: (u32, i16),
        normal: Point,
        [point, pivot]: [Point; 2],
        clearance: f64,
    ) {
        scene.job.work.charge(14 * FLOAT + 2 * ROOT);
        let (body, scale) = (&scene.bodies[index], 1.0 / self.bound);
        let narrow = |vector: Point| [vector.x as f32, vector.y as f32];
        let pin = Pin {
            body: index.min(self.free_count) as u16,
            side: line.1,
            line: line.0,
            normal: narrow(normal),
            offset: narrow((point - pivot) * scale),
            arm: narrow((point - body.position) * scale),
            turn_rate: if body.kind == Kind::Turning {
                (self.bound / scene.lever(body, self.bound)) as f32
            } else {
                0.0
            },
            clearance: (clearance * scale) as f32,
        };
        self.pins.push(pin).ok();
    }
}

impl Pin {
    /// The penalty, whose gradient is added.
    #[inline]
    fn press(&self, first_line: usize, tilt_rate: f32, point: &[f32], gradient: &mut [f32]) -> f32 {
        let (body, line) = (3 * usize::from(self.body), first_line + 2 * self.line as usize);
        let (motion, shift) = (&point[body..body + 3], &point[line..line + 2]);
        let change = |[x, y]: [f32; 2], (cosine, sine): (f32, f32)| [cosine * x - sine * y, sine * x + cosine * y];
        let (swing, tilt) = (
            change(self.arm, small_turn(self.turn_rate * motion[2])),
            change(self.normal, small_turn(tilt_rate * shift[1])),
        );
        let normal = [self.normal[0] + tilt[0], self.normal[1] + tilt[1]];
        let offset = [self.offset[0] + motion[0] + swing[0], self.offset[1] + motion[1] + swing[1]];
        let side = f32::from(self.side);
        let slack = normal[0] * offset[0] + normal[1] * offset[1] - side * shift[0] - self.clearance;
        if slack >= 0.0 {
            return 0.0;
        }
        let arm = [self.arm[0] + swing[0], self.arm[1] + swing[1]];
        gradient[body] += slack * normal[0];
        gradient[body + 1] += slack * normal[1];
        gradient[body + 2] += slack * self.turn_rate * (arm[0] * normal[1] - arm[1] * normal[0]);
        gradient[line] -= slack * side;
        gradient[line + 1] += slack * tilt_rate * (normal[0] * offset[1] - normal[1] * offset[0]);
        0.5 * slack * slack
    }
}

impl Listener for Lines<'_> {
    fn meet(&mut self, _: &Scene<'_>, body: usize, other: Other) {
        self.met = (body, other);
    }

    /// The first step draws the line halfway across the gap. Each later one pins a corner that can reach it.
    fn pieces(&mut self, scene: &Scene<'_>, Contact { pair, axis, spacing }: &Contact<'_>, step: usize) -> bool {
        let (first, Other::Body(second)) = self.met else { return false };
        let (bodies, owner) = ([first, second], usize::from(axis.owner));
        let Some(corner) = step.checked_sub(1) else {
            let (frame, [near, far]) =
                (scene.bodies[bodies[owner]].frame(), pair.meeting_points(axis, &scene.job.work));
            self.normal = frame.turn(axis.normal);
            self.pivot = frame.apply((near.0 + far.0) * 0.5) - self.normal * (0.5 * far.1);
            scene.job.work.charge(24 * FLOAT);
            let has_room = self.variable_count() + 2 <= self.minimiser.point.len();
            self.line_count += u32::from(has_room);
            return has_room;
        };
        let [own, other] = pair.pieces.map(|piece| piece.corners);
        let Some(&Corner { point, .. }) = own.iter().chain(other).nth(corner) else { return false };
        let piece = usize::from(corner >= own.len());
        let side = if piece == owner { -1 } else { 1 };
        let (point, normal) = (scene.bodies[bodies[piece]].frame().apply(point), self.normal * f64::from(side));
        let tilted = f64::from(self.tilt_rate) * normal.cross(point - self.pivot).abs();
        scene.job.work.charge(26 * FLOAT);
        if normal.dot(point - self.pivot) < 0.5 * spacing + REACH * self.bound + tilted {
            self.pin(scene, bodies[piece], (self.line_count - 1, side), normal, [point, self.pivot], 0.5 * spacing);
        }
        true
    }

    fn wall(&mut self, scene: &Scene<'_>, point: Point, normal: Point, gap: f64) {
        let line = if self.met.1 == Other::End { END } else { WALLS };
        self.pin(scene, self.met.0, (line, -1), -normal, [point, point + normal * gap], 0.0);
    }
}
