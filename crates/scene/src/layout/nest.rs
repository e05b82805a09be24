//! Outlines that nest, stand apart or touch, so that each body is one face with its own outline.

use kurbo::{Point, Rect};

use super::contact::{self, Relation};
use crate::arrangement::touching_distance;
use crate::outline::Outline;

pub(super) struct Nest<'a> {
    pub outlines: &'a [&'a Outline],
    pub bounds: &'a [Rect],
    pub parents: Vec<Option<usize>>,
    /// Where each body meets or leaves another, with the tolerance that applied.
    pub junctions: Vec<Vec<(Point, f64)>>,
}

impl<'a> Nest<'a> {
    /// `None` if two outlines cross or are the same, or if a body covers one that lies in it.
    pub fn of(
        outlines: &'a [&'a Outline],
        bounds: &'a [Rect],
        areas: &[f64],
        ranks: &[i64],
    ) -> Option<Self> {
        let tolerances: Vec<f64> = bounds.iter().map(|&it| touching_distance(it)).collect();
        let count = outlines.len();
        let mut parents: Vec<Option<usize>> = vec![None; count];
        let mut junctions = vec![Vec::new(); count];
        let mut by_area: Vec<usize> = (0..count).collect();
        by_area.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
        // A body well inside another cannot meet any larger one. Skipping those pairs makes deep
        // nests as cheap as rows.
        let mut is_sheltered = vec![false; count];
        for (place, &larger) in by_area.iter().enumerate() {
            for &smaller in &by_area[..place] {
                let (a, b) = (smaller.min(larger), smaller.max(larger));
                let tolerance = tolerances[a].min(tolerances[b]);
                if is_sheltered[smaller]
                    || !bounds[a].inflate(tolerance, tolerance).overlaps(bounds[b])
                {
                    continue;
                }
                let (relation, points) = contact::compare(outlines[a], outlines[b], tolerance);
                let nested = match relation {
                    Relation::Apart => None,
                    Relation::Inside => Some((a, b)),
                    Relation::Around => Some((b, a)),
                    Relation::Identical | Relation::Crossing => return None,
                };
                if let Some((inner, outer)) = nested {
                    if ranks[inner] < ranks[outer] {
                        return None;
                    }
                    parents[inner].get_or_insert(outer);
                    is_sheltered[inner] |= points.is_empty();
                }
                for body in [a, b] {
                    junctions[body].extend(points.iter().map(|&point| (point, tolerance)));
                }
            }
        }
        Some(Self {
            outlines,
            bounds,
            parents,
            junctions,
        })
    }
}
