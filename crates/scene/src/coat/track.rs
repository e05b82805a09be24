//! Places on an outline, as shares of the way round it.

use std::sync::OnceLock;

use kurbo::{Point, Vec2, common::GAUSS_LEGENDRE_COEFFS_8};

use crate::outline::{Chord, Outline};
use crate::root::root;

/// A share this near to a corner's is that corner. It allows for shares typed with nine digits.
const AT_CORNER: f64 = 2e-9;

/// The outer loop of an outline, measured counter-clockwise from its first point.
#[derive(Clone, Debug, Default)]
pub struct Track {
    outline: Outline,
    running: OnceLock<Vec<f64>>,
}

impl Track {
    pub fn of(outline: &Outline) -> Self {
        let edges = outline.loop_ranges().first().map_or(0, |edges| edges.end);
        Self {
            outline: match edges == outline.edges().len() {
                true => outline.clone(),
                false => Outline::of_loops(vec![outline.edges()[..edges].to_vec()]),
            },
            running: OnceLock::new(),
        }
    }

    /// The length up to the start of each chord, and last the whole length.
    fn running(&self) -> &[f64] {
        self.running.get_or_init(|| {
            let mut running = vec![0.0];
            for chord in &self.outline.chords().list {
                running.push(running[running.len() - 1] + self.length_to(chord, chord.range[1]));
            }
            running
        })
    }

    pub fn length(&self) -> f64 {
        self.running().last().copied().unwrap_or(0.0)
    }

    fn length_to(&self, chord: &Chord, t: f64) -> f64 {
        let (curve, half) = (
            &self.outline.edges()[chord.edge],
            (t - chord.range[0]) / 2.0,
        );
        let term = |&(weight, node): &(f64, f64)| {
            weight * half * curve.jet(chord.range[0] + half * (1.0 + node)).1.length()
        };
        GAUSS_LEGENDRE_COEFFS_8.iter().map(term).sum()
    }

    /// The point at a share, and the outward normal. At a corner it is the normal of the edge
    /// ahead or, for the end of a stretch, of the edge behind.
    pub fn at(&self, share: f64, is_end: bool) -> (Point, Vec2) {
        let chords = &self.outline.chords().list;
        let lean = if is_end { -AT_CORNER } else { AT_CORNER };
        let leaning = (share + lean).rem_euclid(1.0);
        let index = self
            .running()
            .partition_point(|&it| it <= leaning * self.length());
        let Some(index) = index.min(chords.len()).checked_sub(1) else {
            return Default::default();
        };
        let (chord, whole) = (
            &chords[index],
            self.running()[index + 1] - self.running()[index],
        );
        let rest = (leaning - lean) * self.length() - self.running()[index];
        let t = match rest {
            _ if rest <= AT_CORNER * self.length() => chord.range[0],
            _ if whole - rest <= AT_CORNER * self.length() => chord.range[1],
            _ => root(
                &|t| self.length_to(chord, t) - rest,
                chord.range,
                [-rest, whole - rest],
            ),
        };
        let curve = &self.outline.edges()[chord.edge];
        (curve.at(t), -curve.tangent(t).turn_90())
    }

    /// The share at which the track comes nearest to a point, from 0 to 1.
    pub fn share_near(&self, point: Point) -> f64 {
        let chords = &self.outline.chords().list;
        self.outline
            .nearest_place(point)
            .map_or(0.0, |(_, edge, t)| {
                let index = chords.partition_point(|it| (it.edge, it.range[1]) < (edge, t));
                (self.running()[index] + self.length_to(&chords[index], t)) / self.length()
            })
    }

    /// The shares of the corners.
    pub fn corners(&self) -> Vec<f64> {
        let starts = self.outline.chords().list.iter().zip(self.running());
        let is_corner =
            |chord: &Chord| chord.range[0] == 0.0 && !self.outline.edges()[chord.edge].is_closed();
        let corners = starts.filter(|(chord, _)| is_corner(chord));
        corners.map(|(_, length)| length / self.length()).collect()
    }
}
