//! The calls that the commands make for drawings, which this build refuses.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::model::{Job, Shape};
use crate::units::Unit;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct DrawingOptions {
    /// Unit of inputs that declare none
    #[arg(long, value_name = "UNIT")]
    pub units: Option<Unit>,
}

pub fn load(path: &Path, _: Option<u32>, _: &DrawingOptions, _: &mut Vec<String>) -> Result<Job> {
    bail!("{}: only JSON is read", path.display())
}

pub fn load_remnant(path: &Path, _: &DrawingOptions, _: &mut Vec<String>) -> Result<Shape> {
    bail!("{}: only JSON is read", path.display())
}

pub fn cut_files(_: &Job, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    bail!("{}: cut files are not written", path.display())
}

pub fn picture(_: &[&Path], _: &DrawingOptions) -> Option<String> {
    None
}
