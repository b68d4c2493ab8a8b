//! A layout in a few lines of text.

use crate::figures::{Figures, remnants};
use crate::format::{count, number, percent, printable, row, size, table};
use crate::model::Job;

/// `42 parts on 3 sheets, cost 3, density 81.20%`.
pub fn headline(job: &Job, figures: &Figures) -> String {
    let parts = match job.solution.as_ref().map_or(0, |solution| solution.unplaced_count()) {
        0 => count(figures.parts(), "part"),
        unplaced => format!("{} of {}", figures.parts(), count(figures.parts() + unplaced, "part")),
    };
    let stock = match (&figures.sheets[..], job.strip_height) {
        ([strip], Some(_)) => format!("a strip of {}{}", size(strip.stock.size()), unit_suffix(job)),
        (sheets, _) => format!("{}, cost {}", count(sheets.len(), "sheet"), number(figures.cost())),
    };
    format!("{parts} on {stock}, density {}", percent(figures.density()))
}

/// ` mm`, or nothing for a job that names no unit.
pub fn unit_suffix(job: &Job) -> String {
    job.units.as_ref().map(|unit| format!(" {}", printable(unit))).unwrap_or_default()
}

/// The headline, a row for each sheet, and a line for each item with unplaced copies.
pub fn summary(job: &Job) -> String {
    let figures = Figures::of(job);
    let mut text = headline(job, &figures) + "\n";
    let Some(solution) = &job.solution else { return text };
    if job.strip_height.is_none() && !figures.sheets.is_empty() {
        let mut rows = vec![row!["sheet", "bin", "size", "parts", "density", "remnant"]];
        let sheets = solution.sheets().iter().zip(&figures.sheets).zip(remnants(job, &figures));
        for (index, ((layout, sheet), remnant)) in sheets.enumerate() {
            let remnant = remnant.map_or("-".into(), size);
            rows.push(row![
                index + 1,
                layout.container_id,
                size(sheet.stock.size()),
                sheet.parts,
                percent(sheet.density()),
                remnant
            ]);
        }
        text += &table(&rows, &[]);
    }
    let items = job.items_by_id();
    for unplaced in &solution.unplaced {
        let item = items.get(&unplaced.item_id).map(|item| item.label()).unwrap_or_default();
        text += &format!("unplaced: {} of {item}: {}\n", unplaced.count, printable(&unplaced.reason));
    }
    text
}
