//! A shape as stored: rings of vertices with the material on their left.

use super::{Bounds, Edge, Point, Transform};
use crate::work::{FLOAT, Work};

/// A corner of a ring, and the edge that leaves it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Vertex {
    /// In any unit, the same for the whole job.
    pub x: f64,
    /// In any unit, the same for the whole job.
    pub y: f64,
    /// 0 for a straight edge to the next vertex. For an arc, tan(sweep / 4), positive
    /// counter-clockwise, as in DXF.
    pub bulge: f64,
}

impl Vertex {
    /// A vertex followed by a straight edge.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y, bulge: 0.0 }
    }

    /// A vertex followed by an arc.
    pub const fn arc(x: f64, y: f64, bulge: f64) -> Self {
        Self { x, y, bulge }
    }

    pub(crate) fn point(&self) -> Point {
        Point::new(self.x, self.y)
    }
}

/// Where a ring's vertices are in its outline.
#[derive(Clone, Copy, Debug)]
pub struct RingRange {
    pub start: u16,
    pub end: u16,
    pub is_hole: bool,
    /// Whether the caller gave the vertices in the opposite order.
    pub is_reversed: bool,
}

/// Outer rings run counter-clockwise and holes clockwise. Consecutive vertices may coincide.
#[derive(Clone, Copy)]
pub struct Outline<'a> {
    pub vertices: &'a [Vertex],
    pub rings: &'a [RingRange],
}

impl<'a> Outline<'a> {
    /// The edge that leaves vertex `index`, which is in `ring`.
    #[inline]
    pub fn edge(&self, ring: &RingRange, index: usize) -> Edge {
        let next = if index + 1 == ring.end as usize { ring.start as usize } else { index + 1 };
        let from = self.vertices[index];
        Edge { from: from.point(), to: self.vertices[next].point(), bulge: from.bulge }
    }

    /// The edges of all rings, including any of no length.
    pub fn edges(self) -> Edges<'a> {
        Edges { outline: self, index: 0 }
    }

    /// The edges from the one that leaves vertex `index`.
    pub fn edges_from(self, index: usize) -> Edges<'a> {
        Edges { outline: Self { rings: &self.rings[self.ring_of(index)..], ..self }, index }
    }

    pub fn ring_of(&self, index: usize) -> usize {
        self.rings.partition_point(|ring| ring.end as usize <= index)
    }

    /// One ring as an outline of its own.
    pub fn ring(self, index: usize) -> Self {
        Self { vertices: self.vertices, rings: &self.rings[index..=index] }
    }

    /// The exact bounds after `transform`.
    pub async fn bounds(self, transform: &Transform, work: &Work) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        for edge in self.edges() {
            bounds = if edge.is_arc() {
                bounds.union(transform.apply_to_edge(edge).bounds())
            } else {
                bounds.with(transform.apply(edge.from))
            };
            work.spend(edge.cost() + 2 * FLOAT).await;
        }
        bounds
    }
}

#[derive(Clone)]
pub struct Edges<'a> {
    outline: Outline<'a>,
    index: usize,
}

impl Iterator for Edges<'_> {
    type Item = Edge;

    #[inline]
    fn next(&mut self) -> Option<Edge> {
        let (ring, later_rings) = self.outline.rings.split_first()?;
        let index = self.index.max(ring.start as usize);
        self.index = index + 1;
        if self.index == ring.end as usize {
            self.outline.rings = later_rings;
        }
        Some(self.outline.edge(ring, index))
    }
}
