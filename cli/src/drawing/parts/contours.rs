//! Sorts closed paths into outlines, holes and islands by containment.

use anyhow::Result;
use kurbo::Rect;

use super::path::Path;
use super::roles::has_word;
use super::{Fault, Reading};
use crate::drawing::geometry::{self, BoxIndex, Region, Side};
use crate::drawing::model::{Stroke, Style};

pub struct Contour {
    pub strokes: Vec<Stroke>,
    pub region: Region,
    pub area: f64,
    /// The smallest contour around this one.
    pub parent: Option<usize>,
    /// How many contours are around this one: even for an outline, odd for a hole.
    pub depth: usize,
    /// Position among the closed paths of the drawing.
    pub order: usize,
}

impl Contour {
    pub fn new(path: Path, order: usize) -> Self {
        let area = geometry::area(&path.edges).abs();
        Self { strokes: path.strokes, region: Region::new(path.edges), area, parent: None, depth: 0, order }
    }

    pub fn is_outline(&self) -> bool {
        self.depth.is_multiple_of(2)
    }

    pub fn style(&self) -> &Style {
        &self.strokes[0].style
    }

    fn is_rectangle(&self) -> bool {
        self.area >= 0.999 * self.region.bounds.area()
    }
}

pub fn encloses(outer: Rect, inner: Rect, tolerance: f64) -> bool {
    outer.inflate(tolerance, tolerance).contains_rect(inner)
}

impl Reading<'_> {
    /// Sets each contour's parent and drops those drawn twice. The largest comes first.
    pub(super) fn arrange(&mut self, mut contours: Vec<Contour>) -> Result<Vec<Contour>> {
        // Areas that differ by rounding only are equal, so that the first drawn of two copies stays.
        contours.sort_by(|a, b| (b.area as f32).total_cmp(&(a.area as f32)));
        let index = BoxIndex::new(contours.iter().map(|contour| contour.region.bounds));
        let mut kept: Vec<Contour> = Vec::with_capacity(contours.len());
        let mut kept_as: Vec<Option<usize>> = Vec::with_capacity(contours.len());
        'contours: for mut contour in contours {
            (contour.parent, contour.depth) = (None, 0);
            let reach = self.tolerance.min(contour.area / geometry::length(&contour.region.edges) / 10.0);
            let larger = index.touching(contour.region.bounds, &mut self.budget)?;
            for other in larger.into_iter().rev().filter_map(|other| kept_as.get(other).copied().flatten()) {
                let sections = kept[other].region.split(&contour.region.edges, reach, &mut self.budget)?;
                let has = |wanted| sections.iter().any(|&(_, side)| side == wanted);
                match (has(Side::Inside), has(Side::Outside)) {
                    (false, true) => continue,
                    (true, false) => (contour.parent, contour.depth) = (Some(other), kept[other].depth + 1),
                    (true, true) => {
                        let change = sections.windows(2).find(|pair| pair[0].1 != pair[1].1);
                        let at = change.map_or(sections[0].0.start, |pair| pair[0].0.end);
                        let layers = [contour.style().layer.clone(), kept[other].style().layer.clone()];
                        self.faults.push(Fault::Crossing { at, layers });
                    }
                    (false, false) => {
                        self.duplicates += 1;
                        kept_as.push(None);
                        continue 'contours;
                    }
                }
                break;
            }
            kept_as.push(Some(kept.len()));
            kept.push(contour);
        }
        Ok(kept)
    }

    /// Whether the first contour is more likely a frame or a sheet than a plate with cut-outs.
    pub(super) fn has_frame(&self, contours: &[Contour]) -> bool {
        let [frame, rest @ ..] = contours else { return false };
        let slack = frame.region.bounds.size().min_side() / 100.0;
        let surrounds = |it: &Contour| encloses(frame.region.bounds, it.region.bounds, slack);
        if rest.is_empty() || !frame.is_rectangle() || !rest.iter().all(surrounds) {
            return false;
        }
        let is_round = |it: &&Contour| it.region.edges.iter().all(|edge| edge.bulge != 0.0);
        let shapes: Vec<&Contour> = rest.iter().filter(|it| it.depth <= 1).filter(|it| !is_round(it)).collect();
        let filled = shapes.iter().map(|it| it.area).sum::<f64>() / frame.area;
        let stands_apart = rest.iter().all(|it| it.style() != frame.style());
        rest.iter().any(|it| it.depth != 1)
            || (stands_apart
                && has_word(&frame.style().layer, "frame border sheet stock plate title material bed page"))
            || (stands_apart && filled > 0.1 && !has_word(&frame.style().layer, "cut outer outline outside profile"))
            || (shapes.len() > 1 && filled > 0.1)
    }
}
