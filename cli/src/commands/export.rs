//! `nest export`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};

use super::Outcome;
use crate::output::Outputs;
use crate::{console, json, verify};

#[derive(clap::Args)]
#[command(mut_arg("output", |output| output.required_unless_present("picture")))]
pub struct Arguments {
    /// A layout written earlier
    #[arg(value_name = "LAYOUT.json")]
    layout: PathBuf,
    #[command(flatten)]
    outputs: Outputs,
}

pub fn run(Arguments { layout: path, outputs }: &Arguments) -> Result<Outcome> {
    console::showing_warnings(|warnings| {
        let layout = json::read(path, warnings)?;
        if let Some(fault) = verify::faults(&layout).with_context(|| path.display().to_string())?.first() {
            bail!("{} is invalid: {fault}", path.display());
        }
        outputs.check(&layout, &[path])?;
        console::print(&outputs.write(&layout, &[path], warnings)?);
        Ok(Outcome::of_valid(&layout))
    })
}
