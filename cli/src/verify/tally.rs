//! The checks that need no geometry: demands, stock counts, orientations and fixed parts.

use std::collections::HashMap;

use crate::model::{Item, Job, Layout, Solution, Transformation};

const ANGLE_TOLERANCE: f64 = 1e-4;

pub fn orientation_faults(items: &HashMap<u32, &Item>, layout: &Layout) -> Vec<String> {
    let mut faults = Vec::new();
    for (index, placement) in layout.placed_items.iter().enumerate() {
        let (item, Transformation { rotation, mirror, .. }) = (items[&placement.item_id], placement.transformation);
        let allowed = item.allowed_orientations.as_deref().map(|list| if list.is_empty() { &[0.0] } else { list });
        if allowed.is_some_and(|list| {
            list.iter().all(|&angle| placement.transformation.degrees_from(angle) > ANGLE_TOLERANCE)
        }) {
            faults.push(format!("placement {index} ({}) is turned by {rotation}, which is not allowed", item.label()));
        }
        if mirror && !item.allow_mirror {
            faults.push(format!("placement {index} ({}) is mirrored without allow_mirror", item.label()));
        }
    }
    faults
}

pub fn demand_faults(job: &Job, solution: &Solution) -> Vec<String> {
    let mut counts: HashMap<u32, (u64, u64)> = HashMap::new();
    for placement in solution.placements() {
        counts.entry(placement.item_id).or_default().0 += 1;
    }
    for unplaced in &solution.unplaced {
        counts.entry(unplaced.item_id).or_default().1 += u64::from(unplaced.count);
    }
    let fault = |item: &Item| {
        let (placed, unplaced) = counts.get(&item.id).copied().unwrap_or_default();
        (placed + unplaced != u64::from(item.demand)).then(|| {
            format!("{}: {placed} placed and {unplaced} unplaced, but the demand is {}", item.label(), item.demand)
        })
    };
    job.items.iter().filter_map(fault).collect()
}

pub fn stock_faults(job: &Job, solution: &Solution) -> Vec<String> {
    let used = |id| solution.sheets().iter().filter(|sheet| sheet.container_id == id).count() as u64;
    let overdrawn = job.bins.iter().filter(|bin| used(bin.id) > bin.stock);
    overdrawn.map(|bin| format!("bin {}: {} used, but the stock is {}", bin.id, used(bin.id), bin.stock)).collect()
}

pub fn fixed_faults(job: &Job, solution: &Solution) -> Vec<String> {
    let mut faults = Vec::new();
    for (index, fixed) in job.fixed.iter().enumerate() {
        let right_bin =
            |sheet: &&Layout| job.bins.is_empty() || fixed.container_id.is_none_or(|id| id == sheet.container_id);
        let sheet = solution.sheets().get(fixed.sheet as usize).filter(right_bin);
        let mut placements = sheet.into_iter().flat_map(|sheet| &sheet.placed_items);
        if !placements.any(|at| at.item_id == fixed.item_id && at.transformation.is_near(&fixed.transformation)) {
            faults.push(format!("fixed[{index}] (item {}) is not where the job put it", fixed.item_id));
        }
    }
    faults
}
