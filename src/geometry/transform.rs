//! Rigid motions: mirror, then rotate, then translate.

use super::{Edge, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    /// Cosine and sine of the rotation.
    pub turn: Point,
    pub mirror: bool,
    pub shift: Point,
}

impl Transform {
    pub const fn translation(shift: Point) -> Self {
        Self { turn: Point::new(1.0, 0.0), mirror: false, shift }
    }

    /// Quarter turns are exact, so that exact fits stay exact. Others cost `work::TRIGONOMETRY`.
    pub fn rotation(degrees: f64, mirror: bool) -> Self {
        let quarters = libm::round(degrees * (1.0 / 90.0));
        let rest = degrees - 90.0 * quarters;
        let (sine, cosine) = if rest == 0.0 { (0.0, 1.0) } else { sine_and_cosine(rest.to_radians()) };
        let turn = (0..quarters as i32 & 3).fold(Point::new(cosine, sine), |turn, _| turn.left());
        Self { turn, mirror, shift: Point::default() }
    }

    pub fn then_moved(self, by: Point) -> Self {
        Self { shift: self.shift + by, ..self }
    }

    fn mirrored(&self, point: Point) -> Point {
        if self.mirror { Point::new(-point.x, point.y) } else { point }
    }

    pub fn apply(&self, point: Point) -> Point {
        self.mirrored(point).turned(self.turn) + self.shift
    }

    pub fn undo(&self, point: Point) -> Point {
        self.mirrored((point - self.shift).turned(Point::new(self.turn.x, -self.turn.y)))
    }

    /// Mirroring moves the material to the other side of the edge.
    pub fn apply_to_edge(&self, edge: Edge) -> Edge {
        let bulge = if self.mirror { -edge.bulge } else { edge.bulge };
        Edge { from: self.apply(edge.from), to: self.apply(edge.to), bulge }
    }
}

/// For at most an eighth of a turn. The bound on the bits changes no such angle, and lets the
/// compiler leave out libm's 4 KB of argument reduction.
fn sine_and_cosine(radians: f64) -> (f64, f64) {
    let (sine, cosine) = libm::sincos(f64::from_bits(radians.abs().to_bits().min(0x3fe9_21fb_ffff_ffff)));
    (sine.copysign(radians), cosine)
}
