//! The field in one region, from the traces on its boundary and the currents of its children.

use num_complex::Complex64;

use super::clusters::Clusters;
use super::field_source::{CircleTerm, Source, Sum};
use super::panel_layers::PanelLayers;
use super::tail_layers::TailLayers;
use crate::basis::{Basis, Circle, Facet, Projection};
use crate::features::IS_FULL;
use crate::linalg::skeleton::Disc;
use crate::numerics::{Point, length};
use crate::operators::Green;
use crate::problem::RegionId;
use crate::system::{Discretisation, Trace};

/// Fewer sources than this are summed one by one.
const CLUSTERED_SOURCES: usize = 48;

/// A panel that borders the region.
struct PanelTerm<'a> {
    layers: PanelLayers<'a>,
    facet: &'a Facet,
    trace: &'a Trace,
    /// A point nearer than this counts as on the panel, since its side is not known.
    thickness: f64,
}

/// Everything that radiates into one region.
pub(super) struct RegionField<'a> {
    discretisation: &'a Discretisation,
    region: Option<RegionId>,
    own: Option<&'a Trace>,
    component: usize,
    green: &'a Green,
    panels: Vec<PanelTerm<'a>>,
    tails: Vec<TailLayers<'a>>,
    circles: Vec<CircleTerm>,
    /// Each damper's position and strength.
    dampers: Vec<(Point, Complex64)>,
    /// For the value and for the gradient, if there are many sources and many points.
    clusters: Option<(Clusters<1>, Clusters<2>)>,
}

impl<'a> RegionField<'a> {
    /// For a penetrable region that takes part, or the background. `traces` are those of one component.
    pub fn new(
        discretisation: &'a Discretisation,
        traces: &'a [Trace],
        region: Option<RegionId>,
        component: usize,
    ) -> Self {
        let green = discretisation.field_green(region);
        let mut field = Self {
            discretisation,
            region,
            own: region.map(|region| &traces[region]),
            component,
            green,
            panels: Vec::new(),
            tails: Vec::new(),
            circles: Vec::new(),
            dampers: Vec::new(),
            clusters: None,
        };
        if let Some(own) = region {
            let [u, q] = traces[own].inner();
            field.add_boundary(own, &traces[own], (q, u), 1.0);
        }
        for &child in discretisation.problem.children(region) {
            let trace = &traces[child];
            field.add_boundary(child, trace, trace.radiating(), -1.0);
            let currents = trace.damper_currents(&discretisation.mesh.boundaries[child]);
            (field.dampers)
                .extend(currents.map(|(point, current)| (point, -green.medium.a * current)));
        }
        field
    }

    /// The same field, made quick to sum at many points.
    pub fn clustered(mut self) -> Self {
        let of_panel = |term: &PanelTerm| {
            (
                term.facet.panel.shape.at(0.0),
                term.facet.panel.shape.radius,
            )
        };
        let of_circle = |term: &CircleTerm| (term.waves.circle.center, term.waves.circle.radius);
        let holes = self.circles[self.rims()..].iter().map(of_circle);
        let all = (self.panels.iter().map(of_panel).chain(holes))
            .chain(self.dampers.iter().map(|it| (it.0, 0.0)));
        let discs: Vec<Disc> = all
            .map(|(center, radius)| Disc { center, radius })
            .collect();
        if IS_FULL && discs.len() >= CLUSTERED_SOURCES {
            self.clusters = Some((
                Clusters::new(&discs, self.green),
                Clusters::new(&discs, self.green),
            ));
        }
        self
    }

    /// 1 if the first circle is the region's own, which radiates inward.
    fn rims(&self) -> usize {
        self.circles.first().is_some_and(|it| it.is_inside).into()
    }

    /// The panels come first, then the circles of children, and then the dampers.
    fn source(&self, index: usize) -> Source<'_, 'a> {
        let holes = &self.circles[self.rims()..];
        match index.checked_sub(self.panels.len()) {
            None => Source::Panel(&self.panels[index].layers),
            Some(index) if index < holes.len() => Source::Circle(&holes[index]),
            Some(index) => Source::Damper(self.dampers[index - holes.len()]),
        }
    }

    /// Those that no cluster holds.
    fn lone_sources(&self) -> impl Iterator<Item = Source<'_, 'a>> {
        let count = self.panels.len() + self.circles.len() - self.rims() + self.dampers.len();
        let others =
            (0..if self.clusters.is_some() { 0 } else { count }).map(|index| self.source(index));
        self.circles[..self.rims()]
            .iter()
            .map(Source::Circle)
            .chain(others)
    }

    /// Adds `sign·(a·S·single − D·double)` on a region's boundary.
    fn add_boundary(
        &mut self,
        region: RegionId,
        trace: &'a Trace,
        densities: (&[Complex64], &[Complex64]),
        sign: f64,
    ) {
        let Discretisation { problem, mesh, .. } = self.discretisation;
        let facets = match &mesh.boundaries[region].basis {
            Basis::Panels(facets) => facets,
            Basis::Circle(circle) => return self.add_circle(circle, densities, sign),
            Basis::Dampers(_) => return,
        };
        for facet in facets {
            let own = |values: &[Complex64], factor: Complex64| -> Vec<Complex64> {
                let own = values.iter().skip(facet.offset).take(facet.panel.len());
                own.map(|value| value * factor).collect()
            };
            let single = own(densities.0, self.green.medium.a * sign);
            let double = own(densities.1, (-sign * facet.outward).into());
            let gap = problem.environment().map_or(0.0, |it| it.margin / 2.0);
            if let Some(tail) = TailLayers::new(&facet.panel, self.green, [&single, &double], gap) {
                self.tails.push(tail);
                continue;
            }
            self.panels.push(PanelTerm {
                layers: PanelLayers::new(&facet.panel, self.green, single, double),
                facet,
                trace,
                thickness: 2.0 * facet.panel.shape.misfit
                    + problem.regions[region].contact_distance(),
            });
        }
    }

    fn add_circle(
        &mut self,
        circle: &Circle,
        (single, double): (&[Complex64], &[Complex64]),
        sign: f64,
    ) {
        let (waves, a) = (circle.waves(&self.green.medium), self.green.medium.a * sign);
        let mut amplitudes: Vec<Complex64> = single.iter().map(|value| a * value).collect();
        for ((amplitude, u), slope) in amplitudes
            .iter_mut()
            .zip(double)
            .zip(waves.outgoing_slope())
        {
            *amplitude -= slope * u;
        }
        self.circles.push(CircleTerm {
            waves,
            amplitudes,
            is_inside: sign > 0.0,
        });
    }

    /// Whether a trace is that of the region's own boundary, and not a child's.
    fn is_own(&self, trace: &Trace) -> bool {
        self.own.is_some_and(|own| std::ptr::eq(own, trace))
    }

    fn has_source(&self) -> bool {
        let problem = &self.discretisation.problem;
        self.component == 0 && !problem.is_probed && problem.incident.origin() == self.region
    }

    /// The ground's own wave and its derivatives along x and y, where the traces lack it.
    fn bare(&self, point: Point) -> [Complex64; 3] {
        let problem = &self.discretisation.problem;
        let layer = self.region.and_then(|region| problem.ground_layer(region));
        let jet = |layer: usize| {
            Some(problem.bare_field(Some(point))?.jets(layer, point)[self.component])
        };
        layer.and_then(jet).unwrap_or_default()
    }

    /// u and q on a boundary, as this region has them.
    fn side(&self, trace: &'a Trace) -> [&'a [Complex64]; 2] {
        match self.is_own(trace) {
            true => trace.inner(),
            false => [&trace.u, &trace.q],
        }
    }

    /// The panel that a point lies on. The field there is the panel's own trace.
    fn contact(&self, point: Point) -> Option<(&PanelTerm<'a>, Projection)> {
        let contacts = (self.panels.iter())
            .filter_map(|term| Some((term, term.layers.contact(point, term.thickness)?)));
        contacts.min_by(|a, b| a.1.offset.norm_sqr().total_cmp(&b.1.offset.norm_sqr()))
    }

    pub fn total(&self, point: Point) -> Sum {
        let (problem, mut sum) = (&self.discretisation.problem, Sum::default());
        if let Some((PanelTerm { facet, trace, .. }, projection)) = self.contact(point) {
            sum.add(
                facet
                    .panel
                    .evaluate(&self.side(trace)[0][facet.offset..], projection.s),
            );
            if self.is_own(trace) {
                sum.add(self.bare(point)[0]);
            }
            return sum;
        }
        sum = self.sum_of_layers(point);
        sum.add(self.bare(point)[0]);
        if self.has_source() {
            sum.add(problem.incident.value(problem, self.green, point));
        }
        sum
    }

    /// The field without that of the source, at a point that is clear of the boundaries.
    pub fn radiated(&self, point: Point) -> Complex64 {
        self.sum_of_layers(point).value
    }

    fn sum_of_layers(&self, point: Point) -> Sum {
        let mut sum = Sum::default();
        (self.lone_sources()).for_each(|source| source.add_value(point, self.green, &mut sum));
        if let Some((clusters, _)) = self.clusters.as_ref().filter(|_| IS_FULL) {
            let of_source = |index: usize, point: Point| {
                let mut sum = Sum::default();
                self.source(index).add_value(point, self.green, &mut sum);
                [sum.value]
            };
            sum.add(clusters.sum(point, self.green, &of_source)[0]);
        }
        self.tails
            .iter()
            .for_each(|tail| sum.add(tail.value(point)));
        sum
    }

    /// The derivatives of the total field along x and y.
    pub fn gradient(&self, point: Point) -> [Complex64; 2] {
        if let Some((PanelTerm { facet, trace, .. }, Projection { s, velocity, .. })) =
            self.contact(point)
        {
            let tangent = velocity / length(velocity);
            let normal = -Point::I * tangent * facet.outward;
            let along = facet
                .panel
                .evaluate_slope(&self.side(trace)[0][facet.offset..], s);
            let across = self.green.medium.a
                * facet
                    .panel
                    .evaluate(&self.side(trace)[1][facet.offset..], s);
            let bare = if self.is_own(trace) {
                self.bare(point)
            } else {
                Default::default()
            };
            return [
                along * tangent.re + across * normal.re + bare[1],
                along * tangent.im + across * normal.im + bare[2],
            ];
        }
        let (problem, mut sum) = (&self.discretisation.problem, [Complex64::ZERO; 2]);
        let mut add = |[x, y]: [Complex64; 2]| sum = [sum[0] + x, sum[1] + y];
        if self.has_source() {
            add(problem.incident.gradient(problem, self.green, point));
        }
        (self.lone_sources()).for_each(|source| add(source.gradient(point, self.green)));
        if let Some((_, clusters)) = self.clusters.as_ref().filter(|_| IS_FULL) {
            add(clusters.sum(point, self.green, &|index, point| {
                self.source(index).gradient(point, self.green)
            }));
        }
        self.tails.iter().for_each(|tail| add(tail.gradient(point)));
        let [_, along_x, along_y] = self.bare(point);
        add([along_x, along_y]);
        sum
    }
}
