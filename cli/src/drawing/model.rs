//! What the readers produce, and what an item keeps of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use kurbo::{Affine, Point};
use serde::{Deserialize, Serialize};

use super::colour::Colour;
use super::geometry::{Edge, Piece};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Style {
    pub layer: String,
    pub layer_colour: Colour,
    /// Absent when it is the layer's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub colour: Option<Colour>,
    /// Absent when the line is continuous.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line_type: Option<String>,
}

impl Style {
    pub fn on_layer(layer: &str, layer_colour: Colour) -> Self {
        Self { layer: layer.to_owned(), layer_colour, colour: None, line_type: None }
    }

    pub fn shown_colour(&self) -> Colour {
        self.colour.unwrap_or(self.layer_colour)
    }
}

/// One entity or one SVG subpath: pieces that follow each other without a gap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stroke {
    #[serde(flatten)]
    pub style: Arc<Style>,
    pub pieces: Vec<Piece>,
}

impl Stroke {
    pub fn transformed(&self, transform: Affine) -> Self {
        let pieces = self.pieces.iter().flat_map(|piece| piece.transformed(transform)).collect();
        Self { style: self.style.clone(), pieces }
    }

    pub fn edges(&self) -> Vec<Edge> {
        let mut edges = Vec::new();
        self.pieces.iter().for_each(|piece| piece.append_edges(&mut edges));
        edges
    }

    pub fn reverse(&mut self) {
        self.pieces.reverse();
        self.pieces.iter_mut().for_each(Piece::reverse);
    }
}

/// A file's content, blocks expanded.
#[derive(Debug, Default)]
pub struct Drawing {
    /// In the file's own coordinates.
    pub strokes: Vec<Stroke>,
    /// From the file's coordinates to millimetres with y up.
    pub to_millimetres: Affine,
    /// The file's unit, for people to read.
    pub unit: String,
    /// How many of each kind of thing were left out.
    pub skipped: BTreeMap<String, usize>,
    /// Things that may be outlines but cannot be read, with the reason. Their layer has to be ignored.
    pub unreadable: Vec<(Arc<Style>, String)>,
    pub warnings: Vec<String>,
}

impl Drawing {
    pub fn skip(&mut self, kind: &str) {
        *self.skipped.entry(kind.to_owned()).or_default() += 1;
    }

    pub fn warn_once(&mut self, warning: &str) {
        if !self.warnings.iter().any(|given| given == warning) {
            self.warnings.push(warning.to_owned());
        }
    }

    /// A point in millimetres, as the program that made the file would show it.
    pub fn place(&self, point: Point) -> String {
        let Point { x, y } = self.to_millimetres.inverse() * point;
        format!("({}, {})", decimal(x, 4), decimal(y, 4))
    }
}

/// The entities of one part in the item's coordinates, from which cut files are written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Artwork {
    /// Closed contours in cutting order, the outline last. The strokes of each run head to tail.
    pub contours: Vec<Vec<Stroke>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Stroke>,
}

impl Artwork {
    pub fn strokes(&self) -> impl Iterator<Item = &Stroke> {
        self.marks.iter().chain(self.contours.iter().flatten())
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        let moved = |strokes: &Vec<Stroke>| strokes.iter().map(|stroke| stroke.transformed(transform)).collect();
        Self { contours: self.contours.iter().map(moved).collect(), marks: moved(&self.marks) }
    }
}

/// A number with at most `places` decimals and no exponent.
pub fn decimal(value: f64, places: usize) -> String {
    match format!("{value:.places$}").trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        digits => digits.to_owned(),
    }
}
