//! What a solve found, in the forms that callers ask for.

mod field_solves;

use std::fmt;
use std::sync::{Arc, OnceLock};

use nacre_scene::results::{BoundaryCurrent, FieldValue, FieldValues, Forces, Radiation, Report};
use nacre_scene::{Error, ErrorCode, Warning, WarningCode};
use num_complex::Complex64;

use self::field_solves::{FARTHEST_WAVELENGTHS, FieldSolves, SolveAfresh};
use crate::mesh::Mesher;
use crate::numerics::direction;
use crate::observe::{
    Contour, FAINTEST_RADIATION, FarField, FieldPart, FieldSampler, Hindrance, Observables, Orders,
    PointField, amplitude, boundary_current,
};
use crate::problem::Problem;
use crate::refinement::{
    Verdict, VerifiedField, refine_field_values, refine_forces, refine_near_field,
    round_to_known_digits,
};
use crate::system::Discretisation;

/// Whole degrees.
const DEGREES: usize = 360;
/// A lobe is at least π/(kR) wide, and this many samples across it draw it smoothly.
const SAMPLES_PER_LOBE: f64 = 6.0;

/// The answer to one scenario.
#[derive(Clone)]
pub struct Solution {
    observables: Observables,
    verdict: Verdict,
    /// What made the mesh, if it can be refined further.
    mesher: Option<Mesher>,
    /// The solve on the finer mesh that the near field needs.
    near_field: OnceLock<Observables>,
    field_solves: FieldSolves,
}

impl fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Solution")
            .field(&self.report_at(&[]))
            .finish()
    }
}

impl Solution {
    pub(crate) fn new(
        observables: Observables,
        verdict: Verdict,
        mesher: Option<Mesher>,
        afresh: SolveAfresh,
    ) -> Self {
        Self {
            observables,
            verdict,
            mesher,
            near_field: OnceLock::new(),
            field_solves: FieldSolves::new(afresh),
        }
    }

    pub(crate) fn observables(&self) -> &Observables {
        &self.observables
    }

    pub(crate) fn discretisation(&self) -> &Discretisation {
        &self.observables.discretisation
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.discretisation().problem
    }

    /// The far field at 0°, 1°, … 359°.
    pub fn report(&self) -> Report {
        self.report_at(&(0..DEGREES).map(|angle| angle as f64).collect::<Vec<_>>())
    }

    /// The far field at any angles, counter-clockwise from +x.
    pub fn report_at(&self, angles_deg: &[f64]) -> Report {
        let (observables, problem) = (&self.observables, self.problem());
        let mut report = Report::default();
        report.angles_deg = angles_deg.to_vec();
        report.unknowns = observables.unknowns;
        (report.error_estimate, report.converged) = (self.verdict.estimate, self.verdict.converged);
        report.add_warnings(
            self.verdict
                .warnings
                .iter()
                .cloned()
                .chain(problem.warnings()),
        );
        if let Some(environment) = problem.environment()
            && let Some(wave) = &environment.wave
        {
            let of_layers = |missing: f64| environment.stack.absorbed_fraction(missing);
            let bare = (problem.scenario.ground.is_some() && !wave.is_grazing())
                .then(|| Orders::bare(environment, wave));
            report.bare_ground = bare.map(|it| it.diffraction(wave.way, of_layers));
            let of_all = |missing: f64| problem.absorbed_fraction(missing);
            report.diffraction = observables
                .orders
                .as_ref()
                .map(|it| it.diffraction(wave.way, of_all));
        }
        let (Some(far_field), Some(mean)) = (&observables.far_field, observables.mean_pattern())
        else {
            return report;
        };
        let pattern = |far_field: &FarField, unit: f64| {
            let intensities = far_field.intensities(angles_deg).into_iter();
            intensities
                .map(|value| value * observables.pattern_scale() * unit)
                .collect()
        };
        if problem.incident.direction().is_some() {
            report.rcs_m = Some(pattern(far_field, problem.metres_per_unit));
            report.rcs_cross_m = far_field
                .cross()
                .map(|it| pattern(it, problem.metres_per_unit));
            self.add_widths(&mut report, mean);
            return report;
        }
        let radiation = report.radiation.insert(Radiation::default());
        (radiation.pattern, radiation.radiated_power) = (pattern(far_field, 1.0), mean);
        radiation.total_power = observables.source_power;
        if mean < FAINTEST_RADIATION {
            let message = format!(
                "The source is shielded: less than {FAINTEST_RADIATION:e} of its power escapes, and the shape of \
                 so faint a pattern is not verified."
            );
            report.add_warnings([Warning::new(WarningCode::ShieldedSource, message)]);
        }
        report
    }

    fn add_widths(&self, report: &mut Report, scattering: f64) {
        let problem = self.problem();
        let in_metres = |width: f64| width * problem.metres_per_unit * problem.elevation_cosine();
        let by_body: Vec<f64> = self
            .observables
            .body_absorptions()
            .into_iter()
            .map(in_metres)
            .collect();
        let scattering_m = in_metres(scattering);
        let gross_m = scattering_m + by_body.iter().map(|width| width.abs()).sum::<f64>();
        let absorption_m = by_body.iter().fold(0.0, |sum, width| sum + width);
        let error_m = self.verdict.absorption_error.map(|error| error * gross_m);
        // Dropping digits must not take a converged width outside the tolerance.
        let coarsest_m = match self.verdict.converged {
            true => problem.scenario.solver.tolerance() * gross_m / 10.0,
            false => f64::INFINITY,
        };
        let known = |width: f64| match error_m.filter(|_| self.verdict.is_absorption_doubtful) {
            Some(error_m) => round_to_known_digits(width, error_m.min(coarsest_m)),
            None => width,
        };
        let rounding_m = (known(absorption_m) - absorption_m).abs();
        report.absorption_error_m = error_m
            .map(|error_m| error_m + rounding_m)
            .filter(|it| it.is_finite());
        report.body_absorption_m = Some(by_body.into_iter().map(known).collect());
        report.scattering_width_m = Some(scattering_m);
        report.absorption_width_m = Some(known(absorption_m));
        report.extinction_width_m = Some(scattering_m + known(absorption_m));
    }

    /// The phase of the far field at each angle, taken at the scene's centre. With a period, that of
    /// each reflected and then each transmitted order.
    #[doc(hidden)]
    pub fn far_phases(&self, angles_deg: &[f64]) -> Vec<f64> {
        let wave = self.problem().environment().and_then(|it| it.wave.as_ref());
        if let Some((orders, wave)) = self.observables.orders.as_ref().zip(wave) {
            let toward = |way| orders.departures.iter().filter(move |it| it.way == way);
            let departures = toward(wave.way.opposite()).chain(toward(wave.way));
            return departures.map(|it| it.amplitude.arg()).collect();
        }
        let Some(far_field) = &self.observables.far_field else {
            return Vec::new();
        };
        let phase = |&angle: &f64| far_field.amplitude(direction(angle)).arg();
        angles_deg.iter().map(phase).collect()
    }

    /// The complex amplitude S at each angle. Far from the origin the axial field that the bodies
    /// scatter, or a line source's whole field, is S·H₀⁽²⁾(kρ). The echo width is 4|S|²/k with the
    /// background's k, also in the directions that lead into a ground.
    ///
    /// # Errors
    /// A period, an elevation, or a background that is lossy or negative.
    pub fn amplitudes(&self, angles_deg: &[f64]) -> Result<Vec<Complex64>, Error> {
        let (problem, far_field) = (self.problem(), self.observables.far_field.as_ref());
        if problem.scenario.is_oblique() {
            let message = "The far-field amplitude is given only where `elevation_deg` is 0.";
            return Err(Error::new(message).with_code(ErrorCode::Unsupported));
        }
        let far_field = far_field.filter(|_| problem.background.carries_plain_waves());
        let far_field = far_field.ok_or_else(|| {
            let message = "A scene with a `period`, or a lossy or negative `background`, has no far-field amplitude.";
            Error::new(message).with_code(ErrorCode::NoFarField)
        })?;
        let toward = |&angle: &f64| amplitude(problem, far_field, direction(angle));
        Ok(angles_deg.iter().map(toward).collect())
    }

    /// How many even angles show every lobe of the pattern: a multiple of 360.
    pub fn lobe_resolving_count(&self) -> usize {
        let size = self
            .observables
            .far_field
            .as_ref()
            .map_or(0.0, |field| field.size);
        ((2.0 * size * SAMPLES_PER_LOBE) as usize)
            .max(1)
            .next_multiple_of(DEGREES)
    }

    /// The axial field, E for TM and H for TE, at points in the scenario's unit.
    ///
    /// The time convention is e^{jωt}. A plane wave is 1 at the origin, and a line source alone in
    /// the background is H₀⁽²⁾(kρ). On and very near outlines, away from corners, expect an error of
    /// a hundredth of the tolerance's square root; concentric circles keep the tolerance everywhere.
    /// That needs a finer mesh than the pattern does, so the first call may solve again. For values
    /// that are each verified, use [`Self::field_values`].
    ///
    /// Over a ground, a point more than 40 wavelengths to the side of the bodies gets NaN.
    pub fn field(&self, points: &[[f64; 2]], part: FieldPart) -> Vec<Complex64> {
        let wider = self.wider(points);
        let solution = wider.as_deref().unwrap_or(self);
        let bare = solution.bare(part).map(Self::near_field);
        FieldSampler::new(solution.near_field(), part, bare).axial_fields(points)
    }

    /// Like [`Self::field`], but on the pattern's own mesh, which is enough for a picture.
    #[doc(hidden)]
    pub fn field_for_drawing(&self, points: &[[f64; 2]], part: FieldPart) -> Vec<Complex64> {
        let wider = self.wider(points);
        let solution = wider.as_deref().unwrap_or(self);
        let bare = solution.bare(part).map(|it| &it.observables);
        FieldSampler::new(&solution.observables, part, bare).axial_fields(points)
    }

    /// Like [`Self::field_values`], but on the pattern's own mesh and unverified.
    #[doc(hidden)]
    pub fn values_for_drawing(&self, points: &[[f64; 2]], part: FieldPart) -> Vec<FieldValue> {
        let wider = self.wider(points);
        let solution = wider.as_deref().unwrap_or(self);
        let bare = solution.bare(part).map(|it| &it.observables);
        let fields = FieldSampler::new(&solution.observables, part, bare).whole_fields(points);
        fields.iter().map(|it| it.value(self.problem())).collect()
    }

    /// The force and the torque on each body with all that lies inside it.
    ///
    /// They are Maxwell's stress, summed along a path between the body and its neighbours. The mesh is
    /// refined until each is right to the tolerance's square root of itself, or of a thousandth of
    /// the greatest if that is more.
    pub fn forces(&self) -> Forces {
        let (problem, mut result) = (self.problem(), Forces::default());
        let (mut contours, mut has_contour) = (Vec::new(), Vec::new());
        for body in 0..problem.scenario.bodies.len() {
            let contour = Contour::around(problem, body);
            has_contour.push(contour.is_ok());
            let cause = match contour.map(|it| contours.push(it)) {
                Ok(()) => continue,
                Err(Hindrance::Touches) => {
                    "it touches or is cut by something else; leave a gap, or put a body of the surrounding material round the group"
                }
                Err(Hindrance::Loss) => {
                    "it lies in a lossy or opaque material, which takes a share of the force"
                }
                Err(Hindrance::Narrow) => {
                    "no path round it was found that keeps clear of its neighbours; widen the gaps"
                }
            };
            let message = format!(
                "No force is given for {}: {cause}.",
                problem.scenario.body_label(body)
            );
            result.add_warnings([Warning::new(WarningCode::NoForce, message).about([body])]);
        }
        let (forces, verdict) = refine_forces(&self.observables, self.mesher.as_ref(), &contours);
        let mut forces = forces.into_iter();
        result.bodies = has_contour
            .into_iter()
            .map(|it| it.then(|| forces.next()).flatten())
            .collect();
        result.converged = verdict.converged;
        result.add_warnings(verdict.warnings);
        result
    }

    fn near_field(&self) -> &Observables {
        let refined =
            |mesher| (self.near_field).get_or_init(|| refine_near_field(&self.observables, mesher));
        self.mesher.as_ref().map_or(&self.observables, refined)
    }

    fn wider(&self, points: &[[f64; 2]]) -> Option<Arc<Self>> {
        (self.field_solves).wider(self.problem(), points, self.mesher.is_none())
    }

    fn bare(&self, part: FieldPart) -> Option<&Self> {
        let make = || (self.field_solves).bare(self.problem(), self.mesher.is_none());
        (part == FieldPart::Scattered).then(make).flatten()
    }

    /// E, H and the intensity at points in the scenario's unit.
    ///
    /// The mesh is refined until each value is right to the tolerance's square root of itself, or of
    /// a thousandth of the incident field there if that is more. Where that fails, a warning says
    /// why and only the known digits are given. A preview or a fixed-mesh method verifies nothing.
    pub fn field_values(&self, points: &[[f64; 2]], part: FieldPart) -> FieldValues {
        let wider = self.wider(points);
        let solution = wider.as_deref().unwrap_or(self);
        let mut result = solution.values_in_window(points, part);
        let is_outside = |[x, _]: &&[f64; 2]| {
            x.is_finite() && (solution.problem().environment()).is_some_and(|it| !it.covers(*x))
        };
        if let Some([x, y]) = points.iter().find(is_outside) {
            let message = format!(
                "The field is not given at ({x}, {y}), which is too far along the ground. The limit is \
                 {FARTHEST_WAVELENGTHS} wavelengths from the bodies, or less if the layers need many unknowns."
            );
            result.converged = false;
            result.add_warnings([Warning::new(WarningCode::SizeLimit, message)]);
        }
        result
    }

    fn values_in_window(&self, points: &[[f64; 2]], part: FieldPart) -> FieldValues {
        let (problem, mut result) = (self.problem(), FieldValues::default());
        let bare = self.bare(part).map(Self::near_field);
        let Some(mesher) = &self.mesher else {
            let fields = FieldSampler::new(&self.observables, part, bare).whole_fields(points);
            result.values = fields.iter().map(|field| field.value(problem)).collect();
            return result;
        };
        let (fields, verdict) = refine_field_values(&self.observables, mesher, points, part, bare);
        result.values = fields
            .iter()
            .map(|field| verified_value(field, problem))
            .collect();
        result.converged = verdict.converged;
        result.add_warnings(verdict.warnings);
        if let Some(index) = fields.iter().position(|field| field.is_singular) {
            let [x, y] = points[index];
            let message = format!(
                "The field across the axis is infinite at the corner ({x}, {y}), and is not given there. \
                 Ask for a point beside the corner, or round it."
            );
            result.add_warnings([Warning::new(WarningCode::InfiniteField, message)]);
        }
        result
    }

    /// The field and the true and equivalent currents on each boundary, from the innermost outward.
    ///
    /// Conductors that touch count as one, under the first of them. In TE, where lossy metals touch,
    /// the best conductor among them has the outline of them all. PMCHWT and GIBC have no single
    /// equivalent current, and leave it empty.
    pub fn currents(&self) -> Vec<BoundaryCurrent> {
        let regions = self.problem().inside_out.iter();
        regions
            .filter(|&&region| self.problem().regions[region].body().is_some())
            .map(|&region| boundary_current(&self.observables, region))
            .collect()
    }
}

/// Drops the digits that are not known, where a value is less accurate than was promised.
fn verified_value(verified: &VerifiedField, problem: &Problem) -> FieldValue {
    let mut field = verified.field;
    for (part, vector) in field.vectors.iter_mut().enumerate() {
        let is_infinite = verified.is_singular && part + problem.components() > 1;
        if !verified.is_accurate[part] {
            let known = |it: f64| round_to_known_digits(it, verified.errors[part]);
            *vector = vector.map(|value| Complex64::new(known(value.re), known(value.im)));
        }
        if is_infinite {
            vector[..2].fill(Complex64::new(f64::NAN, f64::NAN));
        }
    }
    let (mut value, electric) = (field.value(problem), PointField::electric_index(problem));
    if !verified.is_accurate[electric] {
        value.intensity = round_to_known_digits(
            value.intensity,
            2.0 * value.intensity.sqrt() * verified.errors[electric],
        );
    }
    value.error_estimate = Some(verified.errors[0]).filter(|error| error.is_finite());
    value
}
