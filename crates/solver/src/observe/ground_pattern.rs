//! The far field over a ground, by reciprocity: the bodies' fields tested with the ground's own wave
//! from the direction of view.

use std::sync::Arc;

use num_complex::Complex64;

use super::sky;
use crate::numerics::{Point, length, parallel};
use crate::operators::{TestNode, line_amplitude};
use crate::problem::{Environment, IncidentField, Problem, StackWave};
use crate::system::{Discretisation, Exposure, Trace};

/// A sum of more terms than this is worth spreading over threads.
const THREADED_TERMS: usize = 100_000;

/// What a wave's value, its derivative along x, and its q along y at a point are multiplied by.
struct Radiator {
    layer: usize,
    position: Point,
    weights: [Complex64; 3],
}

/// F is scaled in each half-space so that |F|² gives the power as it does in the background.
pub(crate) struct GroundRadiators {
    environment: Arc<Environment>,
    radiators: Vec<Radiator>,
    factor: Complex64,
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
    /// It is relative to the problem's reference amplitude for this incident field.
    pub fn new(
        discretisation: &Discretisation,
        environment: &Arc<Environment>,
        traces: &[Trace],
        incident: IncidentField,
    ) -> Self {
        let (problem, mut radiators) = (&discretisation.problem, Vec::new());
        for exposure in Exposure::all(discretisation) {
            let a = discretisation.green(Some(exposure.domain)).medium.a;
            let mut add = |node: &TestNode, value: Complex64, slope: Complex64| {
                radiators.push(Radiator {
                    layer: exposure.layer,
                    position: node.position,
                    weights: [value, slope * node.normal.re, slope * a * node.normal.im],
                });
            };
            let Trace { u, q, .. } = &traces[exposure.domain];
            for node in &exposure.walls {
                add(node, node.weigh(q)[0], -node.weigh(u)[0] / a);
            }
            for (child, nodes) in &exposure.children {
                for (nodes, current) in nodes.iter().zip(traces[*child].currents.iter().flatten()) {
                    for node in nodes {
                        let [value, slope] = node.weigh(current);
                        add(node, -value, -slope);
                    }
                }
            }
        }
        let lit_layer = incident.origin().and_then(|it| problem.ground_layer(it));
        if let Some((position, layer)) = incident.singular_point().zip(lit_layer) {
            let medium = &discretisation.green(incident.origin()).medium;
            let strength = line_amplitude(problem, medium) / medium.a;
            radiators.push(Radiator {
                layer,
                position,
                weights: [strength, Complex64::ZERO, Complex64::ZERO],
            });
        }
        Self {
            environment: environment.clone(),
            radiators,
            factor: problem.background.a.sqrt() / problem.reference_amplitude(incident),
        }
    }

    /// It is 0 toward a half-space that no wave crosses.
    pub fn amplitude(&self, direction: Point) -> Complex64 {
        let Some(wave) = StackWave::new(&self.environment.stack, -direction) else {
            return Complex64::ZERO;
        };
        let along_x = -Complex64::I * wave.kx;
        let term = |it: &Radiator| {
            let [u, q] = wave.at(it.layer, it.position);
            u * (it.weights[0] + along_x * it.weights[1]) + q * it.weights[2]
        };
        self.radiators.iter().map(term).sum::<Complex64>() * self.factor * wave.medium.a.re.sqrt()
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
        let rule = sky::directions(environment, reach, problem.scenario.solver.tolerance());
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
