//! The files that `solve` writes.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::files::{self, extension};
use crate::model::Job;
use crate::{drawing, json, picture};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Outputs {
    /// Write the layout as .json, .svg or .dxf; repeatable
    #[arg(short, long, value_name = "FILE", value_parser = path_ending(&["json", "svg", "dxf"]))]
    output: Vec<PathBuf>,
    /// Write a picture of all sheets, even where -o would make an .svg a cut file
    #[arg(long, value_name = "FILE.svg", value_parser = path_ending(&["svg"]))]
    picture: Option<PathBuf>,
}

/// A parser of paths that have one of these extensions.
pub fn path_ending(extensions: &'static [&'static str]) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| {
        let is_known = extensions.contains(&extension(&path).as_str());
        if is_known { Ok(path) } else { Err(format!("the name must end in .{}", extensions.join(" or ."))) }
    })
}

/// Fails unless `output` can be written, without replacing any of `inputs`.
pub fn check(output: &Path, inputs: &[&Path]) -> Result<()> {
    files::check_writable(output)?;
    protect(output, inputs)
}

/// A layout holds its whole job, so JSON may be replaced by it. A drawing would be lost.
fn protect(output: &Path, inputs: &[&Path]) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    let is_input = inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target));
    ensure!(!is_input || extension(output) == "json", "{} is an input and would be overwritten", output.display());
    Ok(())
}

impl Outputs {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().chain(&self.picture)
    }

    /// A generous guess at the time that checking and writing a layout of `job` will take.
    pub fn time_needed(&self, job: &Job) -> Duration {
        const SECONDS_A_VERTEX: f64 = 0.5e-6;
        const VERTICES_A_PART: f64 = 20.0;
        let weight = |shape: &crate::model::Shape| shape.vertex_count() as f64 + VERTICES_A_PART;
        let once: f64 = job.items.iter().map(|item| weight(&item.shape)).sum();
        let placed: f64 = job.items.iter().map(|item| weight(&item.shape) * f64::from(item.demand)).sum();
        let written = self.paths().map(|path| if extension(path) == "json" { once } else { 2.0 * placed });
        Duration::try_from_secs_f64(SECONDS_A_VERTEX * (placed + written.sum::<f64>())).unwrap_or_default()
    }

    /// Writes every file and returns their names.
    pub fn write(&self, job: &Job, inputs: &[&Path]) -> Result<Vec<PathBuf>> {
        let mut contents = Vec::new();
        for path in &self.output {
            contents.extend(render(job, path)?);
        }
        contents.extend(self.picture.iter().map(|path| (path.clone(), picture::layout(job).into_bytes())));
        contents.iter().try_for_each(|(path, _)| protect(path, inputs))?;
        files::write_all(&contents)?;
        Ok(contents.into_iter().map(|(path, _)| path).collect())
    }
}

fn render(job: &Job, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    if extension(path) == "json" {
        return Ok(vec![(path.into(), json::to_bytes(job)?)]);
    }
    let is_svg = extension(path) == "svg";
    let asks_for_cut = extension(&path.with_extension("")) == "cut";
    let is_cut = !is_svg || asks_for_cut || job.items.iter().any(|item| item.drawing.is_some());
    let mut contents = if is_cut { drawing::cut_files(job, path)? } else { Vec::new() };
    // The cut files of several sheets are numbered, which leaves the name itself for an overview.
    if is_svg && contents.iter().all(|(written, _)| written != path) {
        contents.push((path.into(), picture::layout(job).into_bytes()));
    }
    Ok(contents)
}
