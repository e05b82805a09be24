//! Sums the fields of many sources at many points. A distant cluster of sources acts as one circle does.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::OnceLock;

use num_complex::Complex64;

use crate::basis::{Circle, CircleWaves};
use crate::linalg::skeleton::Disc;
use crate::numerics::{Point, length};
use crate::operators::{Green, modes_reaching, proxy_clearance};

/// A circle's waves cost about as much as this many sources do, plus one for so many of its modes.
const FEWEST_SOURCES: usize = 8;
const MODES_PER_SOURCE: usize = 12;

/// A field of `N` parts, each of which radiates.
type Field<const N: usize> = [Complex64; N];

struct Cluster<const N: usize> {
    sources: Range<usize>,
    halves: Vec<Self>,
    /// Round the sources, if its waves cost less than they do.
    circle: Option<Circle>,
    /// The amplitude of each of those waves, made when first needed.
    expansion: OnceLock<(CircleWaves, Vec<Field<N>>)>,
}

pub(super) struct Clusters<const N: usize> {
    /// The sources, ordered so that each cluster has a range of them.
    order: Vec<usize>,
    root: Cluster<N>,
}

impl<const N: usize> Clusters<N> {
    /// Each source lies within its disc.
    pub fn new(discs: &[Disc], green: &Green) -> Self {
        let mut order: Vec<usize> = (0..discs.len()).collect();
        Self {
            root: Cluster::new(&mut order, 0, discs, green),
            order,
        }
    }

    /// `of_source` gives the field of one source at a point.
    pub fn sum(
        &self,
        point: Point,
        green: &Green,
        of_source: &impl Fn(usize, Point) -> Field<N>,
    ) -> Field<N> {
        self.root.sum(point, green, &|place, point| {
            of_source(self.order[place], point)
        })
    }
}

fn total<const N: usize>(terms: impl Iterator<Item = Field<N>>) -> Field<N> {
    terms.fold([Complex64::ZERO; N], |sum, term| {
        std::array::from_fn(|part| sum[part] + term[part])
    })
}

impl<const N: usize> Cluster<N> {
    fn new(order: &mut [usize], first: usize, discs: &[Disc], green: &Green) -> Self {
        let (disc, count) = (Disc::around(order.iter().map(|&it| discs[it])), order.len());
        let mut cluster = Self {
            sources: first..first + count,
            halves: Vec::new(),
            circle: None,
            expansion: OnceLock::new(),
        };
        if count <= FEWEST_SOURCES {
            return cluster;
        }
        let widest = Circle::new(
            disc.center,
            disc.radius + proxy_clearance(disc.radius, green),
            usize::MAX / 4,
        );
        let circle = Circle::new(
            widest.center,
            widest.radius,
            2 + modes_reaching(&widest, disc.radius, green.scale, green.log_accuracy),
        );
        // In a lossy medium the far side of a cluster would drown the near one's digits.
        let is_clear = green.medium.attenuation() * circle.radius < 1.0;
        cluster.circle = Some(circle)
            .filter(|it| is_clear && FEWEST_SOURCES + it.len() / MODES_PER_SOURCE < count);
        Disc::sort_along_widest(order, |it| discs[it]);
        let (low, high) = order.split_at_mut(count / 2);
        cluster.halves = vec![
            Self::new(low, first, discs, green),
            Self::new(high, first + count / 2, discs, green),
        ];
        cluster
    }

    fn sum(
        &self,
        point: Point,
        green: &Green,
        of_source: &impl Fn(usize, Point) -> Field<N>,
    ) -> Field<N> {
        let Some(circle) = self
            .circle
            .as_ref()
            .filter(|it| length(point - it.center) > it.radius)
        else {
            return self.sum_of_parts(point, green, of_source);
        };
        let (waves, amplitudes) = self.expansion.get_or_init(|| {
            (
                circle.waves(&green.medium),
                self.amplitudes(circle, green, of_source),
            )
        });
        let terms = waves
            .outside(point - circle.center)
            .into_iter()
            .zip(amplitudes);
        total(terms.map(|(wave, amplitude)| amplitude.map(|it| it * wave)))
    }

    fn sum_of_parts(
        &self,
        point: Point,
        green: &Green,
        of_source: &impl Fn(usize, Point) -> Field<N>,
    ) -> Field<N> {
        match self.halves.is_empty() {
            true => total(self.sources.clone().map(|place| of_source(place, point))),
            false => total(
                self.halves
                    .iter()
                    .map(|half| half.sum(point, green, of_source)),
            ),
        }
    }

    /// An outgoing field is fixed by its values on a circle.
    fn amplitudes(
        &self,
        circle: &Circle,
        green: &Green,
        of_source: &impl Fn(usize, Point) -> Field<N>,
    ) -> Vec<Field<N>> {
        let count = circle.len();
        let (mut amplitudes, weight) = (
            vec![[Complex64::ZERO; N]; count],
            (TAU * circle.radius).sqrt() / count as f64,
        );
        for direction in (0..count).map(|index| Point::cis(TAU * index as f64 / count as f64)) {
            let field =
                self.sum_of_parts(circle.center + direction * circle.radius, green, of_source);
            for (amplitude, harmonic) in amplitudes.iter_mut().zip(Circle::harmonics(direction)) {
                (amplitude.iter_mut().zip(field))
                    .for_each(|(sum, part)| *sum += part * (weight * harmonic));
            }
        }
        amplitudes
    }
}
