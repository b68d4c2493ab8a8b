//! The flags that say how drawings are read.

use clap::Args;

use crate::units::{Length, Unit};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Drawings")]
pub struct DrawingOptions {
    /// Unit of drawings that declare none [default: mm for DXF, px for SVG]
    #[arg(long, value_name = "UNIT")]
    pub units: Option<Unit>,
    /// Unit of every DXF, even one that declares another
    #[arg(long, value_name = "UNIT")]
    pub dxf_units: Option<Unit>,
    /// SVG pixels to the inch; Illustrator uses 72 [default: 96]
    #[arg(long, value_name = "N", value_parser = parse_dpi)]
    pub dpi: Option<f64>,
    /// Widest gap between strokes that is closed, in mm unless it carries a unit [default: 0.05]
    #[arg(long, value_name = "D")]
    pub tolerance: Option<Length>,
    /// Cut only this layer or colour (red, '#ff0000', color:1); the rest become marks. Repeatable
    #[arg(long, value_name = "NAME")]
    pub cut: Vec<String>,
    /// This layer or colour is engraved or bent, not cut through. Repeatable
    #[arg(long, value_name = "NAME")]
    pub mark: Vec<String>,
    /// Leave out this layer or colour. Repeatable
    #[arg(long, value_name = "NAME")]
    pub ignore: Vec<String>,
    /// Leave out a frame or sheet outline drawn round the parts
    #[arg(long)]
    pub ignore_frame: bool,
    /// The angles that `--rotations` allows, where `Some(None)` is any. Parts drawn at different angles
    /// are the same part only if that makes no difference to how they may lie.
    #[arg(skip)]
    pub orientations: Option<Option<Vec<f64>>>,
}

impl DrawingOptions {
    pub(super) fn tolerance_in_millimetres(&self) -> f64 {
        let given = self.tolerance.map(|it| it.value * it.unit.map_or(1.0, |unit| unit.millimetres));
        given.unwrap_or(0.05).max(super::geometry::COINCIDENT)
    }
}

fn parse_dpi(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|dpi| (0.001..=1e6).contains(dpi))
        .ok_or_else(|| "expected a number such as 72 or 96".into())
}
