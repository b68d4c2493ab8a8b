//! Distances between polygons by looking at every pair of edges. It shares no code with the solver.

use std::vec::Vec;

use crate::Vertex;
use crate::job::Pose;

type Point = (f64, f64);
pub type Rings = Vec<Vec<Point>>;

/// The rings at a pose, with each arc as 24 chords.
pub fn placed(rings: &[Vec<Vertex>], pose: &Pose) -> Rings {
    let (sine, cosine) = pose.angle.to_radians().sin_cos();
    let place = |(x, y): Point| {
        let x = if pose.mirror { -x } else { x };
        (x * cosine - y * sine + pose.translation.x, x * sine + y * cosine + pose.translation.y)
    };
    let flatten = |ring: &Vec<Vertex>| {
        let mut points = Vec::new();
        for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            points.push(place((from.x, from.y)));
            let (half_sweep, chord) = (2.0 * from.bulge.atan(), (to.x - from.x, to.y - from.y));
            for share in (1..24).filter(|_| from.bulge != 0.0).map(|step| f64::from(step) / 24.0) {
                let (scale, (sine, cosine)) =
                    ((half_sweep * share).sin() / half_sweep.sin(), (half_sweep * (share - 1.0)).sin_cos());
                points.push(place((
                    from.x + scale * (chord.0 * cosine - chord.1 * sine),
                    from.y + scale * (chord.0 * sine + chord.1 * cosine),
                )));
            }
        }
        points
    };
    rings.iter().map(flatten).collect()
}

fn edges(rings: &Rings) -> impl Iterator<Item = (Point, Point)> {
    rings.iter().flat_map(|ring| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)))
}

pub fn contains(rings: &Rings, (x, y): Point) -> bool {
    edges(rings).filter(|&(a, b)| (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) / (b.1 - a.1) * (b.0 - a.0)).count() % 2
        == 1
}

fn point_distance(point: Point, (a, b): (Point, Point)) -> f64 {
    let (dx, dy) = (b.0 - a.0, b.1 - a.1);
    let share = (((point.0 - a.0) * dx + (point.1 - a.1) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (point.0 - a.0 - share * dx).hypot(point.1 - a.1 - share * dy)
}

/// The distance between two shapes, or -1 if they overlap by more than rounding.
pub fn distance(first: &Rings, second: &Rings) -> f64 {
    let side = |(a, b): (Point, Point), point: Point| (b.0 - a.0) * (point.1 - a.1) - (b.1 - a.1) * (point.0 - a.0);
    let straddles =
        |line, (a, b)| side(line, a) * side(line, b) < 0.0 && side(line, a).abs().min(side(line, b).abs()) > 1e-5;
    let mut least = f64::MAX;
    for (own, other) in [(first, second), (second, first)] {
        for edge in edges(own) {
            let gap = edges(other).map(|other| point_distance(edge.0, other)).fold(f64::MAX, f64::min);
            if (gap > 1e-5 && contains(other, edge.0))
                || edges(other).any(|other| straddles(edge, other) && straddles(other, edge))
            {
                return -1.0;
            }
            least = least.min(gap);
        }
    }
    least
}
