//! Visits every stretch of a line on which a copy overlaps a neighbour or an obstacle, building
//! the tables that are missing on the way.

use super::Board;
use crate::raster::{Cache, Pair, Table, Turned};
use crate::simd::{Crossings, Kernels, Vectorised, dispatch};

/// Consecutive positions of a copy along an axis, within one sheet.
#[derive(Clone, Copy)]
pub struct Line {
    pub copy: usize,
    pub shape: Turned,
    pub sheet: usize,
    pub axis: usize,
    pub start: [i32; 2],
    pub count: i32,
}

/// The positions `first..=last` of a line, of which some exist, lie in one interval of a table.
pub struct Overlap<'a> {
    /// A copy, or the number of copies plus the index of an obstacle.
    pub other: usize,
    pub first: i32,
    pub last: i32,
    /// The depth across the line is that of the crossings, and at most `most_across`.
    pub crossings: Option<&'a Crossings<'a>>,
    pub most_across: i16,
    pub table: Option<&'a Table<'a>>,
}

pub trait Visitor {
    /// Tells the work it took. Mark it `#[inline(always)]`.
    fn visit(&mut self, kernels: impl Kernels, overlap: &Overlap<'_>) -> u32;

    /// Called after the last visit. Tells the work it took.
    #[inline(always)]
    fn conclude(&mut self, _kernels: impl Kernels) -> u32 {
        0
    }
}

#[derive(Default)]
struct Cursor {
    /// The word of the index after the one that `bits` is the rest of.
    word: usize,
    bits: u64,
    obstacle: usize,
}

enum Halt {
    Done,
    PauseDue,
    Missing(Pair),
}

struct Walk<'a, V> {
    board: &'a Board<'a>,
    cache: &'a Cache<'a>,
    line: &'a Line,
    cursor: &'a mut Cursor,
    visitor: &'a mut V,
}

pub async fn walk(board: &Board<'_>, cache: &mut Cache<'_>, line: &Line, visitor: &mut impl Visitor) {
    let work = &board.raster.job().work;
    let mut cursor = Cursor::default();
    work.spend(16).await;
    loop {
        match dispatch(Walk { board, cache, line, cursor: &mut cursor, visitor }) {
            Halt::Done => return,
            Halt::PauseDue => work.spend(0).await,
            Halt::Missing(pair) => cache.build(board.raster, &pair).await,
        }
    }
}

impl<V: Visitor> Vectorised for Walk<'_, V> {
    type Output = Halt;

    #[inline(always)]
    fn run(mut self, kernels: impl Kernels) -> Halt {
        let work = &self.board.raster.job().work;
        let mut spent = 0;
        let halt = self.resume(kernels, &mut spent, work.credit().min(1 << 30) as u32);
        work.charge(spent);
        halt
    }
}

impl<V: Visitor> Walk<'_, V> {
    #[inline(always)]
    fn resume(&mut self, kernels: impl Kernels, spent: &mut u32, credit: u32) -> Halt {
        let (board, line) = (self.board, *self.line);
        let (raster, job) = (board.raster, board.raster.job());
        let extent = [0, 1].map(|axis| {
            let sweep = if axis == line.axis { line.count } else { 1 };
            [line.start[axis], line.start[axis] + sweep + i32::from(line.shape.cells[axis]) - 2]
        });
        let [first, second, third, fourth] = board.index.query(&extent);
        let obstacles = &raster.obstacles[raster.obstacles_of(board.stock_grid(line.sheet))];
        let Cursor { mut word, mut bits, mut obstacle } = *self.cursor;
        let halt = loop {
            let (other, mover, neighbour, at);
            if bits != 0 {
                other = (word - 1) * 64 + bits.trailing_zeros() as usize;
                let body = &board.bodies[other];
                (mover, neighbour, at) = (line.shape, body.shape, body.spot.at);
            } else if word < first.len() {
                let own_bit = u64::from(word == line.copy / 64) << (line.copy % 64);
                bits = first[word] & second[word] & third[word] & fourth[word] & !own_bit;
                word += 1;
                *spent += 1;
                if word % 256 == 0 && *spent >= credit {
                    break Halt::PauseDue;
                }
                continue;
            } else if let Some(own) = obstacles.get(obstacle) {
                let stock = board.stock_grid(line.sheet);
                let zone = own.zone.map(|zone| job.get(zone));
                let applies = zone
                    .is_none_or(|zone| zone.lies_on(line.sheet, stock.handle) && job.part_of(line.copy).avoids(zone));
                other = job.copy_count() + raster.obstacles_of(stock).start + obstacle;
                // One that does not apply is put out of reach.
                at = [own.at[0] + board.sheet_start(line.sheet), if applies { own.at[1] } else { i32::MIN / 2 }];
                (mover, neighbour) = (line.shape.offset_by(raster.bare_offset), own.shape);
            } else {
                *spent += self.visitor.conclude(kernels);
                break Halt::Done;
            }
            match self.meet(kernels, other, mover, neighbour, at) {
                Ok(units) => *spent += units,
                Err(pair) => break Halt::Missing(pair),
            }
            obstacle += usize::from(bits == 0);
            bits &= bits.wrapping_sub(1);
            if *spent >= credit {
                break Halt::PauseDue;
            }
        };
        *self.cursor = Cursor { word, bits, obstacle };
        halt
    }

    /// Visits the overlaps with one neighbour, and tells the work that took.
    #[inline(always)]
    fn meet(
        &mut self,
        kernels: impl Kernels,
        other: usize,
        mover: Turned,
        neighbour: Turned,
        at: [i32; 2],
    ) -> Result<u32, Pair> {
        let line = self.line;
        let axes = [line.axis & 1, !line.axis & 1];
        let lengths = axes.map(|axis| i32::from(mover.cells[axis] + neighbour.cells[axis]) - 1);
        let first = axes.map(|axis| line.start[axis] - at[axis] + i32::from(mover.cells[axis]) - 1);
        if (first[1] as u32 >= lengths[1] as u32) | (first[0] >= lengths[0]) | (first[0] + line.count <= 0) {
            return Ok(4);
        }
        if mover.both_are_boxes(neighbour) {
            let most_across = (first[1] + 1).min(lengths[1] - first[1]) as i16;
            let overlap = Overlap {
                other,
                first: -first[0],
                last: lengths[0] - 1 - first[0],
                crossings: None,
                most_across,
                table: None,
            };
            return Ok(6 + self.visitor.visit(kernels, &overlap));
        }
        let pair = Pair::of(mover, neighbour);
        let table =
            Table::along(self.cache.data(), self.cache.find(&pair).ok_or(pair)?, &pair, line.axis, first, lengths);
        let mut units = 16;
        for layer in 0..table.layers() {
            let (first, last) = table.interval(layer);
            if first.max(0) <= last.min(line.count - 1) {
                let overlap = Overlap {
                    other,
                    first,
                    last,
                    crossings: Some(&table.across),
                    most_across: 4096,
                    table: Some(&table),
                };
                units += self.visitor.visit(kernels, &overlap);
            }
        }
        Ok(units)
    }
}
