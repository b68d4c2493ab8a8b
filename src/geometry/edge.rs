//! One edge of an outline: a segment or a circular arc.

use super::{Bounds, Point};
use crate::work::{FLOAT, ROOT};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub from: Point,
    pub to: Point,
    /// tan(sweep / 4). A positive arc runs counter-clockwise, and so lies right of its chord.
    pub bulge: f64,
}

impl Edge {
    pub fn segment(from: Point, to: Point) -> Self {
        Self { from, to, bulge: 0.0 }
    }

    pub fn is_arc(&self) -> bool {
        cfg!(feature = "arcs") && self.bulge != 0.0
    }

    /// Work for one of the queries below.
    pub fn cost(&self) -> u32 {
        if self.is_arc() { 50 * FLOAT + 2 * ROOT } else { 12 * FLOAT }
    }

    pub fn chord(&self) -> Point {
        self.to - self.from
    }

    /// The centre of an arc.
    pub fn centre(&self) -> Point {
        (self.from + self.to) * 0.5 + self.chord().left() * ((1.0 - self.bulge * self.bulge) / (4.0 * self.bulge))
    }

    /// The centre and the radius of an arc.
    pub fn circle(&self) -> (Point, f64) {
        let centre = self.centre();
        (centre, (self.from - centre).length())
    }

    pub fn middle(&self) -> Point {
        (self.from + self.to) * 0.5 - self.chord().left() * (0.5 * self.bulge)
    }

    /// Whether a point of the arc's circle is on the arc.
    pub fn spans(&self, point: Point) -> bool {
        self.chord().cross(point - self.from) * self.bulge < 0.0
    }

    /// This edge's share of the signed area of its ring.
    pub fn area(&self) -> f64 {
        let under_chord = 0.5 * self.from.cross(self.to);
        if !self.is_arc() {
            return under_chord;
        }
        let (bulge, chord_squared) = (self.bulge, self.chord().dot(self.chord()));
        if bulge.abs() < 1e-3 {
            // The exact formula cancels to noise on a flat arc.
            return under_chord + chord_squared * bulge / 3.0;
        }
        let secant_squared = 1.0 + bulge * bulge;
        let sine = 4.0 * bulge * (1.0 - bulge * bulge) / (secant_squared * secant_squared);
        let radius_squared = chord_squared * secant_squared * secant_squared / (16.0 * bulge * bulge);
        under_chord + 0.5 * radius_squared * (4.0 * libm::atan(bulge) - sine)
    }

    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds { min: self.from, max: self.from }.with(self.to);
        if self.is_arc() {
            let (centre, radius) = self.circle();
            let mut spoke = Point::new(radius, 0.0);
            for _ in 0..4 {
                if self.spans(centre + spoke) {
                    bounds = bounds.with(centre + spoke);
                }
                spoke = spoke.left();
            }
        }
        bounds
    }

    /// This edge's share of its ring's winding number about `point`.
    pub fn winding(&self, point: Point) -> i32 {
        let straddles = (self.from.y <= point.y) != (self.to.y <= point.y);
        if !straddles && !self.is_arc() {
            return 0;
        }
        let chord = self.chord();
        let side = chord.cross(point - self.from);
        // A point on the chord counts as a hair to the right of it and above it, in both tests.
        let is_left = if side == 0.0 { chord.y < 0.0 || (chord.y == 0.0 && chord.x > 0.0) } else { side > 0.0 };
        let mut winding = if straddles && is_left == (chord.y > 0.0) { if is_left { 1 } else { -1 } } else { 0 };
        if self.is_arc() && is_left == (self.bulge < 0.0) {
            let (centre, radius) = self.circle();
            if (point - centre).dot(point - centre) < radius * radius {
                winding += if is_left { -1 } else { 1 };
            }
        }
        winding
    }

    pub fn squared_distance(&self, point: Point) -> f64 {
        let (from, to) = (point - self.from, point - self.to);
        if self.is_arc() {
            let (centre, radius) = self.circle();
            let distance = (point - centre).length();
            if distance > 0.0 && self.spans(centre + (point - centre) * (radius / distance)) {
                return (distance - radius) * (distance - radius);
            }
        } else {
            let chord = self.chord();
            if chord.dot(from) > 0.0 && chord.dot(to) < 0.0 {
                return chord.cross(from) * chord.cross(from) / chord.dot(chord);
            }
        }
        from.dot(from).min(to.dot(to))
    }
}
