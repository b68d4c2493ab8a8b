//! Building jobs, solving them and running the command.

use std::path::PathBuf;
use std::process::Command;

use kurbo::Rect;
use nest_cli::engine::{self, Limit, Mark, Settings};
use nest_cli::figures::Figures;
use nest_cli::measure::placed_bounds;
use nest_cli::model::*;
use nest_cli::{json, verify};
use tempfile::TempDir;

pub const WORK: u64 = 100_000_000;

pub fn ring(points: &[(f64, f64)]) -> Ring {
    points.iter().map(|&(x, y)| Vertex::new(x, y)).collect()
}

pub fn polygon(points: &[(f64, f64)]) -> Shape {
    Shape::SimplePolygon(ring(points))
}

pub fn rectangle(x_min: f64, y_min: f64, width: f64, height: f64) -> Shape {
    Shape::Rectangle { x_min, y_min, width, height }
}

pub fn square(side: f64) -> Shape {
    Shape::rectangle(side, side)
}

pub fn disc(x: f64, y: f64, radius: f64) -> Shape {
    Shape::SimplePolygon(vec![Vertex { x: x + radius, y, bulge: 1.0 }, Vertex { x: x - radius, y, bulge: 1.0 }])
}

pub fn with_hole(outer: Shape, hole: Shape) -> Shape {
    let outline = |shape: Shape| shape.polygons()[0].outer.clone();
    Shape::Polygon(Polygon { outer: outline(outer), inner: vec![outline(hole)] })
}

/// A square with a square hole in its middle.
pub fn frame(side: f64, wall: f64) -> Shape {
    with_hole(square(side), rectangle(wall, wall, side - 2.0 * wall, side - 2.0 * wall))
}

/// Items that may not turn, numbered from 0.
fn items(parts: impl IntoIterator<Item = (u32, Shape)>) -> Vec<Item> {
    let item = |(id, (demand, shape))| Item { allowed_orientations: Some(vec![0.0]), ..Item::new(id, demand, shape) };
    (0..).zip(parts).map(item).collect()
}

pub fn strip_job(height: f64, parts: impl IntoIterator<Item = (u32, Shape)>) -> Job {
    Job { strip_height: Some(height), items: items(parts), ..Job::default() }
}

pub fn bin(id: u32, shape: Shape, stock: u64, cost: f64) -> Bin {
    Bin { id, stock, cost, shape, zones: Vec::new() }
}

pub fn sheet_job(sheet: Shape, stock: u64, parts: impl IntoIterator<Item = (u32, Shape)>) -> Job {
    Job { bins: vec![bin(0, sheet, stock, 1.0)], items: items(parts), ..Job::default() }
}

pub fn at(item_id: u32, x: f64, y: f64) -> Placement {
    Placement { item_id, transformation: Transformation { translation: [x, y], ..Transformation::default() } }
}

pub fn fix(Placement { item_id, transformation }: Placement, sheet: u32) -> Fixed {
    Fixed { item_id, transformation, sheet, container_id: None }
}

/// The job with these placements on one sheet, or on a strip of this length.
pub fn laid_out(mut job: Job, length: f64, placed_items: &[Placement]) -> Job {
    let layout = Layout { placed_items: placed_items.to_vec(), ..Layout::default() };
    job.solution = Some(match job.strip_height {
        Some(_) => Solution { strip_width: Some(length), layout: Some(layout), ..Solution::default() },
        None => Solution { layouts: Some(vec![layout]), ..Solution::default() },
    });
    Figures::record(&mut job);
    job
}

pub fn settings(work: u64, seed: u64) -> Settings {
    let mut options = nest::Options::default();
    options.seed = seed;
    Settings { options, threads: 1, memory: None, limit: Limit::new(Mark::Work(work)) }
}

/// Solves the job, and fails the test unless the checker accepts the layout and its account of every demand.
pub fn solve_with(mut job: Job, settings: &Settings) -> Job {
    json::validate(&job).unwrap();
    let text = |job: &Job| String::from_utf8(json::to_bytes(job).unwrap()).unwrap();
    if let Err(error) = engine::solve(&mut job, settings, &()) {
        panic!("{error:#}\n{settings:?}\n{}", text(&job));
    }
    let faults = verify::faults(&job).unwrap();
    assert!(faults.is_empty(), "{faults:#?}\n{settings:?}\n{}", text(&job));
    job
}

pub fn solve(job: Job) -> Job {
    solve_with(job, &settings(WORK, 1))
}

/// Like [`solve`], and every part must be placed.
pub fn solve_all(job: Job) -> Job {
    let job = solve(job);
    assert_eq!(solution(&job).unplaced, []);
    job
}

pub fn solution(job: &Job) -> &Solution {
    job.solution.as_ref().unwrap()
}

pub fn length(job: &Job) -> f64 {
    solution(job).strip_width.unwrap()
}

pub fn sheet_count(job: &Job) -> usize {
    solution(job).sheets().len()
}

/// `(item, count)` for each item with unplaced copies.
pub fn unplaced(job: &Job) -> Vec<(u32, u32)> {
    solution(job).unplaced.iter().map(|unplaced| (unplaced.item_id, unplaced.count)).collect()
}

/// Where each copy of an item lies.
pub fn boxes(job: &Job, item: u32) -> Vec<Rect> {
    let copies = solution(job).placements().filter(|placement| placement.item_id == item);
    copies.map(|copy| placed_bounds(&job.items[item as usize].shape, &copy.transformation)).collect()
}

/// A scratch folder to run the command in, with the samples as `strip.json` and `sheets.json`.
pub struct Folder(TempDir);

pub struct Ran {
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for name in ["strip.json", "sheets.json"] {
            std::fs::copy(format!("{}/../samples/{name}", env!("CARGO_MANIFEST_DIR")), folder.path(name)).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn save(&self, name: &str, job: &Job) {
        std::fs::write(self.path(name), json::to_bytes(job).unwrap()).unwrap();
    }

    pub fn load(&self, name: &str) -> Job {
        let mut warnings = Vec::new();
        let job = json::read(&self.path(name), &mut warnings).unwrap();
        assert_eq!(warnings, [""; 0]);
        job
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn file_count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nest"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command
    }

    /// Runs `nest` and checks its exit status.
    #[track_caller]
    pub fn run(&self, status: i32, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "nest {arguments}\n{out}{err}");
        Ran { out, err }
    }
}

#[track_caller]
pub fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "{wanted:?} is not in {text:?}");
}
