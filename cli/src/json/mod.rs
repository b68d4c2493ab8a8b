//! Reading and writing jobs and layouts.

mod encoding;
mod spelling;
mod style;
mod validate;

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::Serialize;
use serde_json::Value;
pub use validate::validate;

use crate::files::read_limited;
use crate::model::{FORMAT_VERSION, Job};

/// The largest JSON file that is read.
pub const MAX_BYTES: u64 = 256 << 20;

/// Reads and validates a job or a layout.
pub fn read(path: &Path, warnings: &mut Vec<String>) -> Result<Job> {
    let bytes = read_limited(path, MAX_BYTES)?;
    let mut found = Vec::new();
    let job = parse(&bytes, &mut found).with_context(|| path.display().to_string());
    warnings.extend(found.into_iter().map(|warning| format!("{}: {warning}", path.display())));
    job
}

/// Parses and validates a job or a layout. Warnings are added on failure too, since they often explain it.
pub fn parse(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Job> {
    let text = encoding::decode(bytes, warnings)?;
    ensure!(!text.trim().is_empty(), "the file is empty");
    // The loose pass comes first, so that a newer format is named as such and not by its first strange key.
    let document: Value = serde_json::from_str(&text).map_err(|error| syntax_error(&text, &error))?;
    ensure!(document.is_object(), "expected a job: an object with \"items\"");
    if let Some(version) = document["format_version"].as_f64().filter(|&version| version > f64::from(FORMAT_VERSION)) {
        return Err(anyhow!(
            "it has format_version {version}, and this nest reads up to {FORMAT_VERSION}; update nest"
        ));
    }
    spelling::check(&document, warnings);
    drop(document);
    let job = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(&text))
        .map_err(|error| anyhow!(error.to_string().replace("expected f64", "expected a number")))?;
    validate(&job)?;
    Ok(job)
}

fn syntax_error(text: &str, error: &serde_json::Error) -> anyhow::Error {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    let hint = if error.is_eof() {
        " (the file is cut short)"
    } else if rest.starts_with("NaN") || rest.starts_with("Infinity") {
        " (numbers must be finite)"
    } else if rest.starts_with(['/', '#']) {
        " (JSON has no comments)"
    } else if rest.starts_with(['\'', '“', '”']) {
        " (JSON needs straight double quotes)"
    } else {
        ""
    };
    anyhow!("not valid JSON: {error}{hint}")
}

/// The file content of a job or a layout. Every number reads back exactly.
pub fn to_bytes(job: &Job) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    job.serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, style::RecordPerLine::default()))?;
    Ok(bytes)
}
