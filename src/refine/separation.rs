//! The distance or penetration depth of two convex pieces, and the edge that best separates them.

use super::frame::Frame;
use super::pieces::{Corner, Piece};
use crate::geometry::Point;
use crate::work::{FLOAT, ROOT, Work};

/// Two pieces, each with its frame as the other sees it.
pub struct Pair<'a> {
    pub pieces: [Piece<'a>; 2],
    pub frames: &'a [Frame; 2],
}

/// A line through a corner of one piece, which that piece lies behind.
#[derive(Clone, Copy)]
pub struct Axis {
    /// How far the other piece lies in front of the line.
    pub gap: f64,
    /// In the owner's coordinates.
    pub normal: Point,
    pub owner: u8,
    pub corner: u8,
    /// Whether the line runs along the edge that leaves the corner.
    pub is_edge: bool,
}

pub struct Separation {
    /// Minus the Euclidean penetration depth. If positive it is the distance, or a lower bound on
    /// that which is at least the spacing.
    pub distance: f64,
    /// The line to keep the pieces apart by; none if the pieces next to these do that.
    pub axis: Option<Axis>,
}

/// The least of `direction · corner`.
#[inline]
fn lowest(corners: &[Corner], direction: Point) -> f64 {
    corners.iter().map(|corner| direction.dot(corner.point)).fold(f64::MAX, |a, b| if b < a { b } else { a })
}

/// The corner with the least `direction · corner`.
#[inline]
fn lowest_corner(corners: &[Corner], direction: Point) -> usize {
    let heights = corners.iter().map(|corner| direction.dot(corner.point)).enumerate();
    heights.fold((0, f64::MAX), |best, own| if own.1 < best.1 { own } else { best }).0
}

impl Pair<'_> {
    /// `None` if the pieces are more than `reach` beyond their `spacing`.
    ///
    /// A cut makes a poor separating line: a part that slides along another would catch on each one.
    #[inline]
    pub async fn separation(&self, spacing: f64, reach: f64, work: &Work) -> Option<Separation> {
        let (mut best, mut real) = ((f64::MIN, 0, 0), (f64::MIN, 0, 0));
        for owner in 0..2 {
            let (own, other, frame) = (self.pieces[owner], self.pieces[1 - owner].corners, &self.frames[owner]);
            for (index, corner) in own.corners.iter().enumerate() {
                let normal = frame.turn(corner.normal);
                let gap = lowest(other, normal) - normal.dot(frame.origin) - corner.normal.dot(corner.point);
                work.spend((17 + 4 * other.len() as u32) * FLOAT).await;
                if gap > spacing + reach {
                    return None;
                }
                if gap > best.0 {
                    best = (gap, owner, index);
                }
                if gap > real.0 && own.marks.cuts >> index & 1 == 0 {
                    real = (gap, owner, index);
                }
            }
        }
        let [mut best, real] = [best, real].map(|(gap, owner, corner)| {
            let normal = self.pieces[owner].corners[corner].normal;
            Axis { gap, normal, owner: owner as u8, corner: corner as u8, is_edge: true }
        });
        if best.gap > 0.0 && best.gap < spacing {
            let (between, are_tips) = self.between_corners(work).await;
            if between.gap > best.gap {
                best = between;
                if are_tips {
                    return Some(Separation { distance: best.gap, axis: Some(best) });
                }
            }
        }
        let (depth, real_depth) = (spacing - best.gap, spacing - real.gap);
        let axis = if real_depth <= 0.0 || (depth > 0.0 && (real_depth < 4.0 * depth || real_depth < 0.2 * reach)) {
            Some(real)
        } else {
            (depth > 0.0).then_some(best)
        };
        Some(Separation { distance: best.gap, axis })
    }

    /// The line square to the nearest two corners, and whether both are tips.
    async fn between_corners(&self, work: &Work) -> (Axis, bool) {
        let [first, second] = self.pieces;
        let (mut least, mut apart, mut nearest) = (f64::MAX, Point::default(), (0, 0));
        for (other, corner) in second.corners.iter().enumerate() {
            let point = self.frames[1].apply(corner.point);
            for (own, corner) in first.corners.iter().enumerate() {
                let offset = point - corner.point;
                if offset.dot(offset) < least {
                    (least, apart, nearest) = (offset.dot(offset), offset, (own, other));
                }
            }
            work.spend((8 + 6 * first.corners.len() as u32) * FLOAT).await;
        }
        work.spend(80 * FLOAT + 2 * ROOT).await;
        let normal = apart * (1.0 / libm::sqrt(least));
        let gap = lowest(second.corners, self.frames[0].turn(normal))
            + normal.dot(self.frames[1].origin)
            + lowest(first.corners, -normal);
        let are_tips = first.marks.tips >> nearest.0 & second.marks.tips >> nearest.1 & 1 == 1;
        (Axis { gap, normal, owner: 0, corner: nearest.0 as u8, is_edge: false }, are_tips)
    }

    /// Where the pieces would meet along an axis, in its owner's coordinates, each with its gap. Two
    /// edges that face each other meet at both ends of the stretch that they share.
    pub fn meeting_points(&self, axis: &Axis, work: &Work) -> [(Point, f64); 2] {
        work.charge(100 * FLOAT + ROOT);
        let owner = usize::from(axis.owner);
        let (own, other, frame) = (self.pieces[owner].corners, self.pieces[1 - owner].corners, &self.frames[1 - owner]);
        let direction = self.frames[owner].turn(axis.normal);
        let nearest = lowest_corner(other, direction);
        let near = frame.apply(other[nearest].point);
        let before = (nearest + other.len() - 1) % other.len();
        let faces_before = direction.dot(other[before].normal) < direction.dot(other[nearest].normal);
        let far = frame.apply(other[if faces_before { before } else { (nearest + 1) % other.len() }].point);
        let (corner, along) = (usize::from(axis.corner), axis.normal.left());
        let (start, end) = (along.dot(own[corner].point), along.dot(own[(corner + 1) % own.len()].point));
        let (from, to) = (along.dot(near), along.dot(far));
        let within = |place: f64| {
            if place < start {
                start
            } else if place > end {
                end
            } else {
                place
            }
        };
        if !axis.is_edge || within(from) == within(to) {
            return [(near, axis.gap); 2];
        }
        let slope = (far - near) * (1.0 / (to - from));
        let [first, second] = [from, to].map(|place| near + slope * (within(place) - from));
        [(first, axis.gap), (second, axis.gap + axis.normal.dot(second - near))]
    }
}
