//! The far field over a ground, by reciprocity: the bodies' fields tested with the ground's own wave
//! from the direction of view.

use std::sync::Arc;

use num_complex::Complex64;

use crate::numerics::{Point, length, parallel};
use crate::operators::line_amplitude;
use crate::problem::{Environment, IncidentField, Jet, Problem};
use crate::system::{Discretisation, Exposure, Trace};

/// A sum of more terms than this is worth spreading over threads.
const THREADED_TERMS: usize = 100_000;

/// What each component of a wave, and its derivatives along x and y, are multiplied by at a point.
struct Radiator {
    layer: usize,
    position: Point,
    weights: [Jet; 2],
}

/// F is scaled in each half-space so that |F|² gives the power as it does in the background.
pub(crate) struct GroundRadiators {
    environment: Arc<Environment>,
    radiators: Vec<Radiator>,
    factor: Complex64,
    /// The one that is looked at.
    component: usize,
}

/// The same, with F in the directions that its mean is taken over.
pub(crate) struct GroundPattern {
    pub radiators: GroundRadiators,
    /// Each direction, its weight and F there.
    pub samples: Vec<(Point, f64, Complex64)>,
    /// k times the radius of the scene.
    pub size: f64,
}

impl GroundRadiators {
    /// `traces` has those of each component. F is relative to the problem's reference amplitude for this incident field.
    pub fn new(
        discretisation: &Discretisation,
        environment: &Arc<Environment>,
        traces: &[&[Trace]],
        incident: IncidentField,
        component: usize,
    ) -> Self {
        let (problem, mut radiators) = (&discretisation.problem, Vec::new());
        for exposure in Exposure::all(discretisation) {
            let medium = discretisation.green(Some(exposure.domain)).medium;
            for node in &exposure.walls {
                let mut weights = [Jet::default(); 2];
                for (own, traces) in traces.iter().enumerate() {
                    let [u, q] = [&traces[exposure.domain].u, &traces[exposure.domain].q]
                        .map(|it| node.weigh(it)[0]);
                    weights[own][0] = q;
                    for (other, axis) in
                        (0..problem.components()).flat_map(|other| [(other, 0), (other, 1)])
                    {
                        let mut gradients = [[Complex64::ZERO; 2]; 2];
                        gradients[other][axis] = u;
                        weights[other][1 + axis] -= medium.fluxes(gradients, node.normal)[own];
                    }
                }
                radiators.push(Radiator {
                    layer: exposure.layer,
                    position: node.position,
                    weights,
                });
            }
            for (child, members) in &exposure.children {
                for (member, node) in [0, 1]
                    .into_iter()
                    .flat_map(|it| members[it].iter().map(move |node| (it, node)))
                {
                    let mut weights = [Jet::default(); 2];
                    for (own, traces) in traces.iter().enumerate() {
                        let [value, slope] = (traces[*child].currents.as_ref())
                            .map_or_else(Default::default, |it| node.weigh(&it[member]));
                        weights[own] = [value, slope * node.normal.re, slope * node.normal.im]
                            .map(|it| -it * medium.a / medium.a_of(own));
                    }
                    radiators.push(Radiator {
                        layer: exposure.layer,
                        position: node.position,
                        weights,
                    });
                }
            }
        }
        let lit_layer = incident.origin().and_then(|it| problem.ground_layer(it));
        if let Some((position, layer)) = incident.singular_point().zip(lit_layer) {
            let (medium, mut weights) = (
                &discretisation.green(incident.origin()).medium,
                [Jet::default(); 2],
            );
            weights[0][0] = line_amplitude(problem, medium) / medium.a;
            radiators.push(Radiator {
                layer,
                position,
                weights,
            });
        }
        Self {
            environment: environment.clone(),
            radiators,
            factor: problem.background.a / problem.reference_amplitude(incident),
            component,
        }
    }

    /// It is 0 toward a half-space that no wave crosses.
    pub fn amplitude(&self, direction: Point) -> Complex64 {
        let Some(wave) = self.environment.testing_wave(-direction, self.component) else {
            return Complex64::ZERO;
        };
        let term = |it: &Radiator| {
            let jets = wave.jets(it.layer, it.position);
            jets.as_flattened()
                .iter()
                .zip(it.weights.as_flattened())
                .map(|(part, weight)| part * weight)
                .sum::<Complex64>()
        };
        self.radiators.iter().map(term).sum::<Complex64>() * self.factor
    }

    pub fn terms(&self) -> usize {
        self.radiators.len()
    }
}

impl GroundPattern {
    pub fn new(problem: &Problem, radiators: GroundRadiators) -> Self {
        let environment = &radiators.environment;
        // A body's image lies as far behind the deepest interface as the body lies before it.
        let reach = length(Point::new(
            problem.extent / 2.0,
            environment.frame.height() - 2.0 * environment.margin,
        ));
        let rule = environment.views(reach, problem.scenario.solver.tolerance());
        let sample = |index: usize| {
            (
                rule[index].0,
                rule[index].1,
                radiators.amplitude(rule[index].0),
            )
        };
        Self {
            samples: parallel::map(
                rule.len(),
                rule.len() * radiators.terms() > THREADED_TERMS,
                sample,
            ),
            size: environment.greatest_kx() * reach,
            radiators,
        }
    }

    pub fn mean_intensity(&self) -> f64 {
        let terms = self.samples.iter();
        terms.fold(0.0, |sum, (_, weight, amplitude)| {
            sum + weight * amplitude.norm_sqr()
        })
    }

    /// The root mean square of the difference from the same problem's pattern on another mesh.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = self.samples.iter().zip(&other.samples);
        pairs
            .map(|(a, b)| a.1 * (a.2 - b.2).norm_sqr())
            .sum::<f64>()
            .sqrt()
    }

    /// Directions of view that stand for all, each with the factor on its wave that keeps the mean
    /// square right. Half of them go where the power is, which may be into a narrow peak.
    pub fn representatives(&self, count: usize) -> Vec<(Point, f64)> {
        let mean = self.mean_intensity().max(f64::MIN_POSITIVE);
        let density = |amplitude: Complex64| 1.0 + amplitude.norm_sqr() / mean;
        let total: f64 = self.samples.iter().map(|it| it.1 * density(it.2)).sum();
        let (mut chosen, mut passed) = (Vec::with_capacity(count), 0.0);
        for &(direction, weight, amplitude) in &self.samples {
            passed += weight * density(amplitude) / total;
            while (chosen.len() as f64 + OFF_CENTRE) < passed * count as f64 {
                chosen.push((direction, (total / density(amplitude)).sqrt()));
            }
        }
        chosen
    }
}

/// Where in its share of the directions each representative lies. Halfway, mirror images of each
/// other would be chosen, which tell no more than one does.
const OFF_CENTRE: f64 = 0.3;
