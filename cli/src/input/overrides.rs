//! The flags that change the job.

use std::path::Path;

use anyhow::{Context, Result};

use super::sheet::{self, SheetFlag};
use crate::drawing::DrawingOptions;
use crate::model::Job;
use crate::rotations::Rotations;
use crate::units::Length;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Stock and rules (lengths are in the job's unit, or carry one: 48in)")]
pub struct Overrides {
    /// Nest on a roll of this height
    #[arg(long, value_name = "HEIGHT", conflicts_with = "sheet", allow_negative_numbers = true)]
    strip: Option<Length>,
    /// Nest on sheets of this size, or on a remnant's drawing in place of WxH; repeatable
    #[arg(long, value_name = "WxH[:COUNT[:COST]]")]
    sheet: Vec<SheetFlag>,
    /// Least distance between parts
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    spacing: Option<Length>,
    /// Least distance from a part to the stock's edge
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    margin: Option<Length>,
    /// Angles for every part: 0,180 or step:15 or free [default for drawings: 0,90,180,270]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub(super) rotations: Option<Rotations>,
    /// Let every part be flipped over
    #[arg(long)]
    mirror: bool,
}

impl Overrides {
    /// The drawings that `--sheet` names.
    pub fn remnants(&self) -> impl Iterator<Item = &Path> {
        self.sheet.iter().filter_map(SheetFlag::remnant)
    }

    pub(super) fn apply(&self, job: &mut Job, options: &DrawingOptions, warnings: &mut Vec<String>) -> Result<()> {
        let units = job.units.clone();
        let length = |flag: &'static str, length: Option<Length>| {
            length.map(|length| length.in_units(units.as_deref())).transpose().context(flag)
        };
        job.spacing = length("--spacing", self.spacing)?.unwrap_or(job.spacing);
        job.margin = length("--margin", self.margin)?.unwrap_or(job.margin);

        let zones_before = zone_count(job);
        if let Some(height) = length("--strip", self.strip)? {
            (job.strip_height, job.bins) = (Some(height), Vec::new());
        }
        if !self.sheet.is_empty() {
            job.bins = sheet::bins(&self.sheet, units.as_deref(), options, warnings).context("--sheet")?;
            (job.strip_height, job.zones) = (None, Vec::new());
        }
        if zone_count(job) < zones_before {
            warnings.push("the job's zones are dropped with the stock that the flags replace".into());
        }

        for item in &mut job.items {
            item.allow_mirror |= self.mirror;
            if let Some(Rotations(angles)) = &self.rotations {
                item.allowed_orientations = angles.clone();
            }
        }
        Ok(())
    }
}

fn zone_count(job: &Job) -> usize {
    job.zones.len() + job.bins.iter().map(|bin| bin.zones.len()).sum::<usize>()
}
