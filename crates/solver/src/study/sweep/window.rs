//! A rational fit to the solves in one part of a sweep, and where it is least sure.
//!
//! The fit is compared with the one before its newest solve. It is trusted once they have agreed
//! everywhere twice running, around each sharp pole too.

use std::f64::consts::PI;

use nacre_fit::{Barycentric, Reading, Unfolding};
use nacre_scene::results::SweepPoint;
use num_complex::Complex64;

use super::channels::{Channels, Layout, Solved, outline_misfit};

/// Two fits agree within this share of the tolerance. The solves' own errors take the rest.
const AGREEMENT: f64 = 0.6;
const AGREEMENTS: usize = 2;
/// They must also predict the field on the outlines to this many times what a fit may miss.
const OUTLINE_SLACK: f64 = 5.0;
/// Fits are compared at so many places between two solves, and across each pole that is narrower.
const PLACES_IN_GAP: usize = 7;
const PLACES_AT_POLE: usize = 16;
/// Where the widest gap is cut. Uneven solves cannot all fall on the zeros of one ripple.
const CUT: f64 = 0.47;
/// Solves are at least this far apart in the unfolded variable, which is some digits above round-off.
const LEAST_GAP: f64 = 1e-14;
/// Round-off keeps a solve on a very narrow resonance from meeting the tolerance, so such a pole is
/// passed over, unless it is wider than this.
const ALWAYS_SOUGHT: f64 = 1e-10;

pub(super) struct Window {
    pub layout: Layout,
    unfolding: Unfolding,
    /// By rising node.
    readings: Channels<Vec<Reading>>,
    points: Vec<SweepPoint>,
    fit: Channels<Barycentric>,
    rival: Channels<Barycentric>,
    agreements: usize,
    /// Whether the rival foresaw the newest solve's field on the outlines.
    was_foreseen: bool,
}

/// The elevation's cosine at a position.
pub(super) type Slant<'a> = &'a dyn Fn(f64) -> f64;

impl Window {
    /// From two or more solves, by rising position.
    pub fn new(solves: &[(f64, &Solved)], unfolding: Unfolding, tolerance: f64) -> Self {
        let all = Vec::from_iter(solves.iter().map(|it| it.1));
        let mut window = Self {
            layout: Layout::of(&all, tolerance),
            unfolding,
            readings: Default::default(),
            points: Vec::new(),
            fit: Default::default(),
            rival: Default::default(),
            agreements: 0,
            was_foreseen: false,
        };
        for (position, solved) in solves {
            window.insert(*position, solved);
        }
        window.refit();
        window.rival = window.fit.clone();
        window
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Returns its index.
    fn insert(&mut self, position: f64, solved: &Solved) -> usize {
        let node = self.unfolding.angle(position);
        let index = self.readings[0].partition_point(|it| it.node < node);
        for (readings, reading) in self
            .readings
            .iter_mut()
            .zip(self.layout.readings(node, solved))
        {
            readings.insert(index, reading);
        }
        self.points.insert(index, solved.point.clone());
        index
    }

    fn refit(&mut self) {
        let fit = std::array::from_fn(|it| Barycentric::fit(&self.readings[it], &self.fit[it]));
        self.rival = std::mem::replace(&mut self.fit, fit);
    }

    pub fn add(&mut self, position: f64, solved: &Solved) {
        let index = self.insert(position, solved);
        let newest = &self.readings[0][index];
        self.was_foreseen = outline_misfit(newest, &self.fit[0].at(newest.node)) <= OUTLINE_SLACK;
        self.refit();
    }

    fn point_of(&self, fit: &Channels<Barycentric>, node: f64, slant: Slant) -> SweepPoint {
        let values = fit.each_ref().map(|it| it.at(node));
        self.layout
            .point(&values, slant(self.unfolding.place(node)))
    }

    /// The fitted point at a position, and how far the rival is from it as a share of the tolerance.
    pub fn at(&self, position: f64, slant: Slant) -> (SweepPoint, f64) {
        self.at_node(self.unfolding.angle(position), slant)
    }

    fn at_node(&self, node: f64, slant: Slant) -> (SweepPoint, f64) {
        let [point, rival] = [&self.fit, &self.rival].map(|it| self.point_of(it, node, slant));
        let doubt = self.layout.distance(&point, &rival);
        (point, doubt)
    }

    fn gaps(&self) -> impl Iterator<Item = [f64; 2]> {
        self.readings[0]
            .windows(2)
            .map(|pair| [pair[0].node, pair[1].node])
    }

    /// Nodes between the solves that leave no feature of the fit unseen, each with its distance from
    /// the nearest solve.
    fn nodes(&self, poles: &[Complex64]) -> Vec<[f64; 2]> {
        let mut nodes = Vec::new();
        let narrowest = (f64::EPSILON / self.layout.tolerance()).min(ALWAYS_SOUGHT);
        for [low, high] in self.gaps() {
            let step = (high - low) / (PLACES_IN_GAP + 1) as f64;
            let even = (1..=PLACES_IN_GAP).map(|index| low + step * index as f64);
            let sharp = poles
                .iter()
                .filter(|pole| (narrowest..2.0 * step).contains(&pole.im.abs()));
            let across = sharp.flat_map(|pole| {
                let phase = |index: usize| PI * (index as f64 / PLACES_AT_POLE as f64 - 0.5);
                (1..PLACES_AT_POLE).map(move |index| pole.re + pole.im * phase(index).tan())
            });
            let all = even
                .chain(across)
                .map(|node| [node, (node - low).min(high - node)]);
            nodes.extend(all.filter(|[_, room]| *room > LEAST_GAP));
        }
        nodes
    }

    /// The positions of those nodes, in no order.
    pub fn positions(&self) -> impl Iterator<Item = f64> {
        let nodes = self.nodes(&self.fit[0].poles()).into_iter();
        nodes.map(|[node, _]| self.unfolding.place(node))
    }

    /// The position to solve at next, or `None` if the fit can be trusted. Ask once after each solve.
    pub fn next(&mut self, slant: Slant) -> Option<f64> {
        let poles = self.fit[0].poles();
        let (mut worst, mut choice) = (0.0, (0.0, None));
        for [node, room] in self.nodes(&poles) {
            let doubt = self.at_node(node, slant).1;
            // Beside the newest solve the doubt is the rival's fault, unless a pole is as near.
            let to_pole = (poles.iter().map(|it| (it - node).norm())).fold(1.0, f64::min);
            let urgency = doubt.min(self.layout.tolerance().recip()) * room / (room + to_pole);
            worst = doubt.max(worst);
            if urgency > choice.0 {
                choice = (urgency, Some(node));
            }
        }
        let fits = |(reading, point): (&Reading, &SweepPoint)| {
            self.layout
                .distance(point, &self.point_of(&self.fit, reading.node, slant))
                <= AGREEMENT
        };
        let is_agreed = worst <= AGREEMENT
            && self.was_foreseen
            && self.readings[0].iter().zip(&self.points).all(fits);
        self.agreements = if is_agreed { self.agreements + 1 } else { 0 };
        let [low, high] = self
            .gaps()
            .max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        let node = (choice.1.filter(|_| worst > AGREEMENT)).unwrap_or(low + CUT * (high - low));
        (self.agreements < AGREEMENTS).then(|| self.unfolding.place(node))
    }
}
