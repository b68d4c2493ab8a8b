//! Boxes round runs of consecutive edges, so that a query looks at few of them.

use core::ops::Range;

use super::{Bounds, Outline};
use crate::arena::Arena;
use crate::work::{FLOAT, Work};

const SHORTEST_RUN: usize = 4;

/// A complete binary tree: node `i` holds nodes `2i` and `2i + 1`, and the second half are the runs.
pub struct EdgeTree<'a> {
    boxes: &'a [Bounds],
    run_length: usize,
}

impl<'a> EdgeTree<'a> {
    pub const ROOT: usize = 1;
    const END: usize = 0;

    /// Less memory gives longer runs.
    pub async fn new(outline: Outline<'_>, mut arena: Arena<'a>, work: &Work) -> Self {
        let (edges, affordable) = (outline.vertices.len(), arena.bytes_left() / (2 * size_of::<Bounds>()));
        let runs = 1 << edges.div_ceil(SHORTEST_RUN).min(affordable).ilog2();
        let boxes = arena.filled(2 * runs, Bounds::EMPTY, work).await.expect("as many as fit");
        let run_length = edges.div_ceil(runs);
        for (index, edge) in outline.edges().enumerate() {
            let run = &mut boxes[runs + index / run_length];
            *run = run.union(edge.bounds());
            work.spend(edge.cost()).await;
        }
        for node in (Self::ROOT..runs).rev() {
            boxes[node] = boxes[2 * node].union(boxes[2 * node + 1]);
            work.spend(4 * FLOAT).await;
        }
        Self { boxes, run_length }
    }

    /// The next run whose box meets `query`; it may reach past the last edge. `node` starts at the root.
    pub async fn next_run(&self, node: &mut usize, query: &Bounds, work: &Work) -> Option<Range<usize>> {
        while *node != Self::END {
            work.spend(4 * FLOAT).await;
            let (meets, run) = (self.boxes[*node].meets(*query), node.checked_sub(self.boxes.len() / 2));
            *node = match *node + 1 {
                _ if meets && run.is_none() => 2 * *node,
                next if next.is_power_of_two() => Self::END,
                next => next >> next.trailing_zeros(),
            };
            if let (true, Some(run)) = (meets, run) {
                return Some(run * self.run_length..(run + 1) * self.run_length);
            }
        }
        None
    }
}
