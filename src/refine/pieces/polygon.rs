//! A shape as linked segments with the material on their left. Arcs are covered from outside.

use crate::arena::{OutOfMemory, Pool};
use crate::geometry::{Cover, Outline, Point, Side};
use crate::job::StoredShape;
use crate::work::{FLOAT, Work};

/// A vertex, and the segment that leaves it.
#[derive(Clone, Copy)]
pub struct Link {
    pub point: Point,
    pub next: u32,
    pub previous: u32,
    /// For the sweep: the last span that had this segment as its bottom.
    pub span: u32,
}

/// Which points of the plane a shape's pieces cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Material {
    Inside,
    InsideAndHoles,
    /// A frame round a sheet, and its holes.
    Outside,
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub shape: &'a StoredShape,
    pub outline: Outline<'a>,
    pub material: Material,
}

impl Source<'_> {
    /// Appends the rings. Arcs stray by `coarseness` of their ring's size.
    pub async fn link(&self, coarseness: f64, links: &mut Pool<'_, Link>, work: &Work) -> Result<(), OutOfMemory> {
        let radius = self.shape.radius();
        let side = if self.material == Material::Outside { Side::Right } else { Side::Left };
        // Adding and taking away this much rounds off noise, so that upright edges are exactly so.
        let rounding = radius * 1e6;
        let tolerance = coarseness * if side == Side::Right { 0.25 * radius } else { radius };
        for (index, ring) in self.outline.rings.iter().enumerate() {
            work.spend(4).await;
            if ring.is_hole && self.material == Material::InsideAndHoles {
                continue;
            }
            let start = links.len();
            let mut cover = Cover::new(self.outline.ring(index), side, 0.0, tolerance);
            while let Some((from, to)) = cover.next(work) {
                let [from, to] = [from, to].map(|point| Point::new(point.x + rounding - rounding, point.y));
                if from != to {
                    push(links, from)?;
                }
                work.spend(8 * FLOAT).await;
            }
            close_ring(links, start, side, work).await;
        }
        if side == Side::Right {
            let (start, frame) = (links.len(), self.shape.bounds.grown(radius));
            for corner in
                [frame.min, Point::new(frame.max.x, frame.min.y), frame.max, Point::new(frame.min.x, frame.max.y)]
            {
                push(links, corner)?;
            }
            close_ring(links, start, Side::Left, work).await;
        }
        Ok(())
    }
}

fn push(links: &mut Pool<'_, Link>, point: Point) -> Result<(), OutOfMemory> {
    links.push(Link { point, next: 0, previous: 0, span: u32::MAX })
}

async fn close_ring(links: &mut [Link], start: usize, side: Side, work: &Work) {
    for index in start..links.len() {
        let after = if index + 1 == links.len() { start } else { index + 1 };
        let (from, to) = if side == Side::Left { (index, after) } else { (after, index) };
        links[from].next = to as u32;
        links[to].previous = from as u32;
        work.spend(2).await;
    }
}
