//! A rigid motion as a matrix, which composes without regard to mirroring.

use crate::geometry::{Point, Transform};

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The images of the two axes.
    pub x: Point,
    pub y: Point,
    pub origin: Point,
}

impl Frame {
    pub const IDENTITY: Self = Self { x: Point::new(1.0, 0.0), y: Point::new(0.0, 1.0), origin: Point::new(0.0, 0.0) };

    #[inline]
    pub fn new(transform: &Transform) -> Self {
        let x = if transform.mirror { -transform.turn } else { transform.turn };
        Self { x, y: transform.turn.left(), origin: transform.shift }
    }

    #[inline]
    pub fn turn(&self, direction: Point) -> Point {
        self.x * direction.x + self.y * direction.y
    }

    #[inline]
    pub fn unturn(&self, direction: Point) -> Point {
        Point::new(self.x.dot(direction), self.y.dot(direction))
    }

    #[inline]
    pub fn apply(&self, point: Point) -> Point {
        self.turn(point) + self.origin
    }

    /// This frame in the coordinates of another.
    #[inline]
    pub fn seen_from(&self, other: &Self) -> Self {
        Self { x: other.unturn(self.x), y: other.unturn(self.y), origin: other.unturn(self.origin - other.origin) }
    }
}
