//! Error indicators: how much each element adds to the error of one result.
//!
//! In a Galerkin method, the error of a linear result is the product of two errors: that of the
//! solution, and that of an adjoint solution whose source is the result itself. Each is judged from
//! an element's last two coefficients; `docs/method.md` derives this. The margins here were set so
//! that the hunt in `tests/solver/hunt` finds the error below the estimate.

use std::f64::consts::PI;
use std::ops::Range;

use super::amplitudes::{self, Amplitudes, Element, Norms};
use crate::mesh::ElementError;
use crate::observe::tiny_size;
use crate::problem::{Problem, RegionId, WaveMedium};
use crate::system::{Discretisation, Trace, compression_threshold};

/// What lies beyond a panel's tail is taken as this many times the geometric series that continues it.
const PANEL_MARGIN: f64 = 3.0;
/// The same for a circle. Beside a near neighbour, each missing mode also spoils its images.
const CIRCLE_MARGIN: f64 = 10.0;
/// However fast the coefficients fall, a slower series may hide beneath this fraction of the tail.
const HIDDEN_SHARE: f64 = 0.05;
/// The margin on a corner's algebraic series, whose last term a Galerkin solution distorts.
const CORNER_MARGIN: f64 = 1.2;
/// Between two corners the last coefficient can vanish, so this share of the tail stands in for it.
const PAIRED_SHARE: f64 = 0.25;
/// The weight of the product of two touching bodies' currents.
const CURRENT_SHARE: f64 = 0.5;
/// The error that the integrals cause, relative to their accuracy times the whole fields' product.
const INTEGRAL_FACTOR: f64 = 0.03;
/// The same for the threshold below which a large scene's interactions are dropped.
const COMPRESSION_FACTOR: f64 = 0.15;
/// The same for round-off, relative to the spacing of doubles.
const ROUND_OFF_FACTOR: f64 = 2.0;

/// Against the Born limit, a body with corners has up to this many times the round-off of a smooth
/// one that is as slender, and the second number more.
const CORNERED_ROUND_OFF: [f64; 2] = [4.0, 50.0];

/// At a right-angled corner the squares of a current fall as n^(−5/3), and so add up to this many
/// times what the products of u and q would.
const HEAT_MARGIN: f64 = 4.0;

/// On panels the flux has up to this many times the round-off of the far field, as on thin wedges.
const FLUX_MARGIN: f64 = 10.0;
/// The least such factor in a tiny scene, where most of the flux's round-off has been taken out.
const TINY_FLUX_MARGIN: f64 = 3.0;
/// In a tiny scene the flux's round-off grows with the unknowns on a boundary. It equals the far
/// field's at this many, as measured on ellipses and rectangles.
const QUIET_UNKNOWNS: f64 = 8.0;

/// The parts of one result's error.
#[derive(Clone, Debug, Default)]
pub(super) struct Indicators {
    /// One for each of the mesh's elements.
    pub elements: Vec<ElementError>,
    /// From the quadrature.
    pub integrals: f64,
    /// From panels that depart from the true outline.
    pub shapes: f64,
    pub round_off: f64,
}

impl Indicators {
    pub fn of_elements(&self) -> f64 {
        self.elements.iter().map(|element| element.error).sum()
    }

    pub fn total(&self) -> f64 {
        self.of_elements() + self.integrals + self.shapes + self.round_off
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        // An error of exactly zero stays so, even relative to a result of zero.
        let scale = |error: &mut f64| *error = if *error == 0.0 { 0.0 } else { *error * factor };
        let of_elements = self.elements.iter_mut().map(|it| &mut it.error);
        of_elements
            .chain([&mut self.integrals, &mut self.shapes, &mut self.round_off])
            .for_each(scale);
        self
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.elements
            .iter_mut()
            .zip(&other.elements)
            .for_each(|(sum, term)| sum.add(term));
        self.integrals += other.integrals;
        self.shapes += other.shapes;
        self.round_off += other.round_off;
        self
    }
}

/// The media through which an element's errors are seen.
#[derive(Clone, Copy)]
struct View {
    /// The medium whose impedance relates u to q.
    medium: WaveMedium,
    /// Whether J counts, as it does from outside.
    has_current: bool,
    /// Whether the element's body touches a sibling. Each then sees the other's J, which is singular
    /// where they part even if u and q are not.
    is_at_junction: bool,
    /// The medium of λ, if that counts.
    interior: Option<WaveMedium>,
}

/// Makes indicators for the solutions on one mesh.
pub(super) struct Estimator<'a> {
    discretisation: &'a Discretisation,
    pub elements: Vec<Element>,
    /// Restoring the flux of a tiny scene reduces the errors of its constant field by this factor.
    flux_gain: f64,
    is_concentric: bool,
    /// For each region, how much its shape magnifies the round-off of its current.
    magnifications: Vec<f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(discretisation: &'a Discretisation) -> Self {
        let Discretisation { problem, mesh, .. } = discretisation;
        let elements = amplitudes::elements(discretisation);
        Self {
            discretisation,
            magnifications: magnifications(problem, &elements),
            elements,
            flux_gain: tiny_size(problem).unwrap_or(1.0),
            is_concentric: mesh.is_concentric(problem),
        }
    }

    /// The error of ∮ s·u, where s is the source of the adjoint solution.
    pub fn reaction(&self, primal: &Amplitudes, adjoint: &Amplitudes) -> Indicators {
        self.weighted_reaction(primal, adjoint, |_| 1.0)
    }

    /// The same with a weight on each element.
    pub fn weighted_reaction(
        &self,
        primal: &Amplitudes,
        adjoint: &Amplitudes,
        weight: impl Fn(&Element) -> f64,
    ) -> Indicators {
        let (problem, mut indicators) = (&self.discretisation.problem, self.none());
        for element in &self.elements {
            let view = View {
                medium: problem.surroundings(element.region),
                has_current: !problem.is_domain(element.region),
                is_at_junction: element.touches_sibling,
                interior: problem.medium(Some(element.region)),
            };
            let share = element.corner.map_or(1.0, |corner| corner.energy_share);
            let weights = [share * weight(element), self.magnifications[element.region]];
            self.add(&mut indicators, element, view, [primal, adjoint], weights);
        }
        indicators
    }

    /// The error of the net flux into some lossy regions, which arises on their own walls. The
    /// solution is given on both sides of each boundary.
    pub fn flux(
        &self,
        [inside, outside]: [&Amplitudes; 2],
        is_counted: impl Fn(RegionId) -> bool,
    ) -> Indicators {
        let (problem, mut indicators) = (&self.discretisation.problem, self.none());
        for element in &self.elements {
            let sides = [Some(element.region), problem.regions[element.region].parent];
            for (region, is_outside) in sides.into_iter().zip([false, true]) {
                let Some(medium) = region
                    .filter(|&it| is_counted(it))
                    .and_then(|it| problem.medium(Some(it)))
                else {
                    continue;
                };
                let view = View {
                    medium,
                    has_current: is_outside,
                    is_at_junction: is_outside && element.touches_sibling,
                    interior: (!is_outside).then_some(medium),
                };
                let solution = if is_outside { outside } else { inside };
                self.add(&mut indicators, element, view, [solution; 2], [1.0; 2]);
            }
        }
        // A wall that is slightly out of place changes the field, but loses no power.
        indicators.shapes = 0.0;
        let on_panels = self
            .discretisation
            .mesh
            .boundaries
            .iter()
            .filter(|it| it.is_on_panels());
        let unknowns = on_panels
            .map(|boundary| boundary.basis.len())
            .max()
            .unwrap_or(0);
        indicators.round_off *= match unknowns {
            0 => 1.0,
            _ if self.flux_gain < 1.0 => (unknowns as f64 / QUIET_UNKNOWNS)
                .min(self.flux_gain.recip())
                .max(TINY_FLUX_MARGIN),
            _ => FLUX_MARGIN,
        };
        indicators
    }

    /// The error of what the surfaces absorb. It is a sum of squares, and lacks those of the functions
    /// that the basis lacks.
    pub fn heat(&self, traces: &[Trace]) -> Indicators {
        let mut indicators = self.none();
        for element in &self.elements {
            let Some(heat) = traces[element.region]
                .inside()
                .map(|it| &it.heat.of_function)
            else {
                continue;
            };
            let sum = |range: &Range<usize>| {
                heat.get(range.clone())
                    .map_or(0.0, |it| it.iter().map(|it| it.abs()).sum())
            };
            let [tail, earlier, last] = [&element.tail, &element.earlier, &element.last].map(sum);
            let (error, decay) = beyond_tail(element, tail, last, decay(element, tail, earlier));
            // A good conductor's current is singular at a corner, and its square converges slowly.
            let error = if element.corner.is_some_and(|it| it.fall == 1.0) {
                HEAT_MARGIN * error
            } else {
                error
            };
            indicators.elements[element.index].add(&ElementError { error, decay });
        }
        indicators
    }

    fn none(&self) -> Indicators {
        Indicators {
            elements: vec![ElementError::default(); self.discretisation.mesh.element_count()],
            ..Indicators::default()
        }
    }

    /// Adds one element's errors.
    fn add(
        &self,
        sum: &mut Indicators,
        element: &Element,
        view: View,
        solutions: [&Amplitudes; 2],
        [weight, magnification]: [f64; 2],
    ) {
        let Discretisation { problem, mesh, .. } = self.discretisation;
        let norms =
            |range: &Range<usize>| solutions.map(|solution| solution.norms(element.region, range));
        let [tail, earlier] = [&element.tail, &element.earlier]
            .map(|range| self.product(view, element.wavenumber, norms(range)));
        let decay = decay(element, tail, earlier);
        let last = element.corner.map_or(0.0, |_| {
            self.product(view, element.wavenumber, norms(&element.last))
        });
        let (error, decay) = beyond_tail(element, tail, last, decay);
        let error = weight * error;
        sum.elements[element.index].add(&ElementError { error, decay });

        let (region, whole) = (&problem.regions[element.region], norms(&element.whole));
        let plain_view = View {
            is_at_junction: false,
            ..view
        };
        let of_whole = self.flux_gain * self.product(plain_view, 2.0 / region.diameter, whole);
        let sensitivity = match element.defect {
            Some(_) => of_whole,
            // A circle's operators are exact mode by mode, however small the mode.
            None => solutions[0].mode_by_mode(solutions[1], element.region),
        };
        if !self.is_concentric {
            sum.integrals += weight * INTEGRAL_FACTOR * (-mesh.log_accuracy).exp() * sensitivity;
        }
        if mesh.is_unrolled {
            // On a conducting circle u or q vanishes, and with it the product of each mode.
            let sensitivity = if region.is_conductor() {
                of_whole
            } else {
                sensitivity
            };
            sum.integrals +=
                weight * COMPRESSION_FACTOR * compression_threshold(mesh) * sensitivity;
        }
        // A phase is known to round-off times its size, and so is the frequency of a resonance.
        let densest = view
            .interior
            .map_or(0.0, |it| it.real_wavenumber())
            .max(view.medium.real_wavenumber());
        let of_phases = sensitivity * (1.0 + densest * region.diameter / 2.0);
        let admittance = (2.0 / region.diameter).hypot(view.medium.k.norm()) / view.medium.a.norm();
        let of_shape = (magnification - 1.0) * admittance * whole[0].u * whole[1].u;
        sum.round_off +=
            weight * ROUND_OFF_FACTOR * f64::EPSILON * (of_phases + self.flux_gain * of_shape);
        if let Some(medium) = view.interior.filter(|it| it.shift != 0.0) {
            // This is first-order perturbation theory, with the field inside as large as on the boundary.
            // Extrapolation leaves only the second order.
            let left = match problem.is_shifted(element.region) {
                true => (medium.shift.abs() * region.area).min(1.0),
                false => 1.0,
            };
            let depth = left * region.area / region.diameter;
            sum.round_off +=
                weight * medium.shift.abs() * depth * whole[0].inner_u * whole[1].inner_u
                    / problem.background.a.norm();
        }
        // Moving a wall fills a thin layer with the other medium, which changes a result by the
        // layer's thickness times the product of the two gradients.
        let a = view.medium.a.norm();
        let gradient = |norms: Norms| {
            (densest * norms.u).hypot(
                a * norms
                    .q
                    .hypot(if view.has_current { norms.current } else { 0.0 }),
            )
        };
        sum.shapes +=
            weight * element.defect.unwrap_or(0.0) * gradient(whole[0]) * gradient(whole[1]) / a;
    }

    /// The product ∮u·q of two fields that vary along the boundary with some wavenumber. Either of
    /// u and q may vanish by a boundary condition, so each stands in for the other too.
    fn product(&self, view: View, wavenumber: f64, [primal, adjoint]: [Norms; 2]) -> f64 {
        let impedance = |medium: WaveMedium| medium.a.norm() / wavenumber.hypot(medium.k.norm());
        let z = impedance(view.medium);
        let potential = |it: Norms| it.u.hypot(z * it.q);
        let flux =
            |it: Norms| (potential(it) / z).hypot(if view.has_current { it.current } else { 0.0 });
        let outside = (potential(primal) * flux(adjoint)).max(potential(adjoint) * flux(primal));
        // λ weighs the errors of Green's formula inside, for the true body and for its equivalent model.
        // It is singular at a corner even where u and q are not.
        let of_model = if view.has_current {
            z * primal.model_flux
        } else {
            0.0
        };
        let inside = |medium| {
            adjoint.density
                * (primal.u.max(primal.inner_u))
                    .hypot((impedance(medium) * primal.inner_q).hypot(of_model) / 2.0)
        };
        let between = CURRENT_SHARE * z * primal.current * adjoint.current;
        outside
            + if view.is_at_junction { between } else { 0.0 }
            + self.flux_gain * view.interior.map_or(0.0, inside)
    }
}

/// A penetrable body's current is the difference of two admittances, whose entries grow as one over
/// its thickness, and as one over the panels at its corners.
fn magnifications(problem: &Problem, elements: &[Element]) -> Vec<f64> {
    let mut outlines = vec![(0.0, false); problem.regions.len()];
    for element in elements.iter().filter(|it| it.defect.is_some()) {
        let (perimeter, has_corner) = &mut outlines[element.region];
        *perimeter += element.length;
        *has_corner |= element.corner.is_some();
    }
    let of_region = |region: RegionId| {
        let (perimeter, has_corner) = outlines[region];
        let slenderness = perimeter * perimeter / (4.0 * PI * problem.regions[region].area);
        match problem.is_domain(region) || problem.regions[region].is_conductor() {
            true => 1.0,
            false if has_corner => CORNERED_ROUND_OFF[0] * slenderness + CORNERED_ROUND_OFF[1],
            false => slenderness.max(1.0),
        }
    };
    problem.region_ids().map(of_region).collect()
}

/// The factor by which a product of coefficients falls over two orders or modes.
fn decay(element: &Element, tail: f64, earlier: f64) -> f64 {
    match tail < earlier {
        true => (tail / earlier).powf(2.0 / element.baseline as f64),
        false => 1.0,
    }
}

/// The sum of the products of all the coefficients that an element lacks, judged from the product of
/// its last two, that of its very last, and their decay. Also the decay that this sum will have.
fn beyond_tail(element: &Element, tail: f64, last: f64, decay: f64) -> (f64, f64) {
    let count = element.count as f64;
    let margin = if element.defect.is_some() {
        PANEL_MARGIN
    } else {
        CIRCLE_MARGIN
    };
    let (series, hidden) = (
        tail * (decay / (1.0 - decay)).min(count),
        HIDDEN_SHARE * tail,
    );
    let Some(corner) = element.corner else {
        return (margin * series + hidden, decay);
    };
    // A corner's part falls at its own rate, whatever the first few coefficients seem to do.
    let singular = if corner.is_paired {
        last.max(PAIRED_SHARE * tail)
    } else {
        last
    };
    // On a panel that ends in the corner, the products fall as n^(−4ν − 1).
    let algebraic = count / (4.0 * corner.exponent);
    if corner.fall == 1.0 {
        return (
            series + (CORNER_MARGIN * singular + hidden) * algebraic,
            decay,
        );
    }
    let of_corner = singular * (PANEL_MARGIN * corner.fall / (1.0 - corner.fall)).min(algebraic);
    match of_corner > margin * series {
        true => (of_corner + hidden, decay.max(corner.fall * corner.fall)),
        false => (margin * series + hidden, decay),
    }
}
