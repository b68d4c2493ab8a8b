//! Straight edges and circular arcs, for measuring and checking. Nothing here is shared with the solver.

use std::f64::consts::FRAC_PI_2;

use kurbo::{Point, Rect, Vec2};

use crate::model::Vertex;

/// Flatter arcs count as straight: their centres are too far off to compute with.
const LEAST_BULGE: f64 = 1e-8;

/// A directed piece of an outline that is monotone in both x and y.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub start: Point,
    pub end: Point,
    pub arc: Option<Arc>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub centre: Point,
    pub radius: f64,
    /// Radians, positive counter-clockwise.
    pub sweep: f64,
}

impl Arc {
    /// The arc that `from`'s bulge makes of the way to `to`, if it is not straight.
    pub fn between(from: Vertex, to: Vertex) -> Option<Self> {
        let (start, end, bulge) = (point(from), point(to), from.bulge);
        if bulge.abs() < LEAST_BULGE || start == end {
            return None;
        }
        let centre = start.midpoint(end) + (end - start).turn_90() * ((1.0 - bulge * bulge) / (4.0 * bulge));
        Some(Self { centre, radius: centre.distance(start), sweep: 4.0 * bulge.atan() })
    }
}

pub fn point(vertex: Vertex) -> Point {
    Point::new(vertex.x, vertex.y)
}

/// Each vertex of a ring with the one after it.
pub fn sides(ring: &[Vertex]) -> impl Iterator<Item = (Vertex, Vertex)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// The edges of a ring, with arcs split where they turn back in x or y.
pub fn edges(ring: &[Vertex]) -> Vec<Edge> {
    let mut edges = Vec::with_capacity(ring.len());
    for (from, to) in sides(ring) {
        let (start, end) = (point(from), point(to));
        match Arc::between(from, to) {
            Some(arc) => split_into_quadrants(start, end, arc, &mut edges),
            None if start != end => edges.push(Edge { start, end, arc: None }),
            None => {}
        }
    }
    edges
}

fn split_into_quadrants(mut start: Point, end: Point, arc: Arc, edges: &mut Vec<Edge>) {
    const SLIVER: f64 = 1e-9;
    let direction = arc.sweep.signum();
    let first = (start - arc.centre).atan2();
    let mut turned = 0.0;
    let mut next_axis = FRAC_PI_2 - (direction * first).rem_euclid(FRAC_PI_2);
    while next_axis < arc.sweep.abs() - SLIVER {
        if next_axis > SLIVER {
            let extreme = arc.centre + Vec2::from_angle(first + direction * next_axis).round() * arc.radius;
            edges.push(Edge { start, end: extreme, arc: Some(Arc { sweep: direction * (next_axis - turned), ..arc }) });
            (start, turned) = (extreme, next_axis);
        }
        next_axis += FRAC_PI_2;
    }
    edges.push(Edge { start, end, arc: Some(Arc { sweep: arc.sweep - direction * turned, ..arc }) });
}

fn rotated(vector: Vec2, angle: f64) -> Vec2 {
    vector * angle.cos() + vector.turn_90() * angle.sin()
}

impl Edge {
    pub fn bounds(&self) -> Rect {
        Rect::from_points(self.start, self.end)
    }

    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, arc: self.arc.map(|arc| Arc { sweep: -arc.sweep, ..arc }) }
    }

    /// The point a `fraction` of the way along, moved `left` of the direction of travel.
    pub fn at(&self, fraction: f64, left: f64) -> Point {
        match self.arc {
            None => self.start.lerp(self.end, fraction) + (self.end - self.start).normalize().turn_90() * left,
            Some(Arc { centre, radius, sweep }) => {
                centre + rotated(self.start - centre, sweep * fraction) * (1.0 - sweep.signum() * left / radius)
            }
        }
    }

    /// How far along, from 0 to 1, the edge comes closest to `target`.
    pub fn fraction_nearest(&self, target: Point) -> f64 {
        let fraction = match self.arc {
            None => (target - self.start).dot(self.end - self.start) / self.start.distance_squared(self.end),
            Some(Arc { centre, sweep, .. }) => {
                let (middle, ray) = (rotated(self.start - centre, sweep / 2.0), target - centre);
                0.5 + middle.cross(ray).atan2(middle.dot(ray)) / sweep
            }
        };
        fraction.clamp(0.0, 1.0)
    }

    pub fn nearest(&self, target: Point) -> Point {
        let fraction = self.fraction_nearest(target);
        if self.arc.is_some() { self.at(fraction, 0.0) } else { self.start.lerp(self.end, fraction) }
    }
}
