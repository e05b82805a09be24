//! What the solver returns, as plain data, so that the page and the plots need not link it.

use serde::{Deserialize, Serialize};

use crate::Warning;
pub use crate::searches::{
    BeforeAndAfter, GuidedMode, GuidedModes, MapColumn, ParameterMap, Resonance, Resonances,
};

/// The far field of one solve.
///
/// Echo widths are `None` for a line source and with a period, and every far-field quantity is `None` in a background
/// that is too lossy to have a far field, where a warning says so.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// Observation angles, counter-clockwise from +x.
    pub angles_deg: Vec<f64>,
    /// Echo width at each angle, linear.
    pub rcs_m: Option<Vec<f64>>,
    /// With an elevation, the part of `rcs_m` that is in the other polarisation.
    #[serde(default)]
    pub rcs_cross_m: Option<Vec<f64>>,
    pub scattering_width_m: Option<f64>,
    pub absorption_width_m: Option<f64>,
    pub extinction_width_m: Option<f64>,
    /// The estimated error of the absorption width; `None` if nothing absorbs or nothing verified it.
    #[serde(default)]
    pub absorption_error_m: Option<f64>,
    /// Each body's part of the absorption width, without its contents, in the scenario's order.
    pub body_absorption_m: Option<Vec<f64>>,
    /// For a line source, what it radiates.
    pub radiation: Option<Radiation>,
    /// With a period, where the wave's power goes.
    #[serde(default)]
    pub diffraction: Option<Diffraction>,
    /// With a ground and a plane wave, where the power would go if there were no bodies.
    #[serde(default)]
    pub bare_ground: Option<Diffraction>,
    /// Size of the final system, on the outermost boundaries.
    pub unknowns: usize,
    /// Estimated relative error of the pattern; `None` for a fixed-mesh method.
    pub error_estimate: Option<f64>,
    /// Whether the tolerance was verified. False for previews and for fixed-mesh methods.
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// The fractions of a plane wave's power that are reflected, transmitted and absorbed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diffraction {
    pub reflectance: f64,
    /// What reaches infinity on the far side. It is 0 if the ground is lossy or a conductor.
    pub transmittance: f64,
    /// What the bodies and the ground absorb together.
    pub absorptance: f64,
    /// The waves that leave on the side of the source, by rising order.
    pub reflected: Vec<DiffractionOrder>,
    /// Those that leave on the other side.
    pub transmitted: Vec<DiffractionOrder>,
}

/// One plane wave that leaves a periodic scene.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DiffractionOrder {
    /// Order m has the incident wave's k along x, plus 2πm over the period.
    pub order: i32,
    /// Where it travels, counter-clockwise from +x.
    pub direction_deg: f64,
    /// Its fraction of the incident power.
    pub efficiency: f64,
}

impl Diffraction {
    /// The reflectance or, for `Some`, the efficiency of one reflected order, which is 0 if that
    /// order does not propagate.
    pub fn reflected_in(&self, order: Option<i32>) -> f64 {
        order.map_or(self.reflectance, |it| efficiency(&self.reflected, it))
    }

    /// The same for the transmitted side.
    pub fn transmitted_in(&self, order: Option<i32>) -> f64 {
        order.map_or(self.transmittance, |it| efficiency(&self.transmitted, it))
    }
}

fn efficiency(orders: &[DiffractionOrder], order: i32) -> f64 {
    let found = orders.iter().find(|it| it.order == order);
    found.map_or(0.0, |it| it.efficiency)
}

/// A line source's far field, relative to the same source alone in the background.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Radiation {
    /// Power per angle at each of the report's angles; the bare source gives 1 everywhere.
    pub pattern: Vec<f64>,
    /// Power that reaches the far field.
    pub radiated_power: f64,
    /// Power that the source gives off, radiated or absorbed. `None` inside a lossy medium.
    pub total_power: Option<f64>,
}

/// The field at one point. Complex numbers are `[real, imaginary]`, in the convention e^{jωt}.
///
/// E and H are each relative to the incident wave's own amplitude at the origin. Across the axis
/// they are not a number at a corner where they are infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FieldValue {
    /// E along the axis for TM, and H for TE.
    pub axial: [f64; 2],
    /// The x, y and z components of E.
    pub electric: [[f64; 2]; 3],
    /// The x, y and z components of H.
    pub magnetic: [[f64; 2]; 3],
    /// |E|².
    pub intensity: f64,
    /// The power absorbed in a unit of volume, over the incident intensity.
    #[serde(default)]
    pub absorbed_per_m: f64,
    /// The x, y and z components of the mean Poynting vector, over the incident intensity.
    #[serde(default)]
    pub power_flow: [f64; 3],
    /// The estimated absolute error of `axial`; `None` for a fixed-mesh method.
    pub error_estimate: Option<f64>,
}

/// The field at several points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FieldValues {
    /// In the order of the points.
    pub values: Vec<FieldValue>,
    /// Whether every value was verified to the tolerance's square root of itself.
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    pub warning_details: Vec<Warning>,
}

/// The mean push of the light on one body and its contents, per unit of length along the axis.
///
/// Both parts are divided by the incident wave's pressure n·I/c, so that a black body's force is its width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BodyForce {
    /// Along x, y and z.
    pub force_m: [f64; 3],
    /// Counter-clockwise about `centroid`.
    pub torque_m2: f64,
    /// Of the area within the body's outline, in the scenario's unit.
    pub centroid: [f64; 2],
    /// The estimated error of the force; `None` if nothing verified it.
    pub error_m: Option<f64>,
}

/// The force on each body.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forces {
    /// In the scenario's order. `None`, with a warning, unless one lossless medium lies all round the body.
    pub bodies: Vec<Option<BodyForce>>,
    /// Whether each force was verified to the tolerance's square root of itself.
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    pub warning_details: Vec<Warning>,
}

/// Backscatter against aspect angle.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Monostatic {
    /// Where the radar stands: the wave travels toward this angle plus 180°.
    pub aspects_deg: Vec<f64>,
    pub rcs_m: Vec<f64>,
    pub error_estimate: Option<f64>,
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// How the bodies turn regular cylindrical waves about the origin into outgoing ones, for e^{jωt}.
///
/// The axial field Σ aₙ·Jₙ(kρ)·e^{jnφ} is scattered into Σ bₘ·Hₘ⁽²⁾(kρ)·e^{jmφ}, with b = T·a.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TMatrix {
    /// Rising. They label both the rows and the columns.
    pub orders: Vec<i32>,
    /// The rows of T, with each entry as `[real, imaginary]`.
    pub matrix: Vec<Vec<[f64; 2]>>,
    /// Relative, in the Frobenius norm.
    pub error_estimate: Option<f64>,
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    pub warning_details: Vec<Warning>,
}

/// Fields and currents along one body's outline, counter-clockwise.
///
/// Complex numbers are `[real, imaginary]`. Currents are scaled by the impedance of vacuum so
/// that they have the unit of the incident field, whose amplitude is 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BoundaryCurrent {
    /// Index into the scenario's bodies.
    pub body: usize,
    pub points: Vec<[f64; 2]>,
    /// The axial field: E for TM, H for TE.
    pub field: Vec<[f64; 2]>,
    /// The tangential field across the axis: n × H for TM, E × n for TE.
    pub true_current: Vec<[f64; 2]>,
    /// The single current that stands for the body and its contents in the medium around it.
    pub equivalent_current: Vec<[f64; 2]>,
}

/// The cost of one step of the recursion. Steps are listed from the innermost outward.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The body that this step replaces, or `None` for the final system.
    pub body: Option<usize>,
    pub unknowns: usize,
    pub matrices: Vec<InvertedMatrix>,
    pub fill_seconds: f64,
    pub solve_seconds: f64,
}

/// A matrix that a step factorises.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InvertedMatrix {
    pub role: MatrixRole,
    pub size: usize,
    /// In the 2-norm.
    pub condition: f64,
}

/// Which of the paper's matrices a factorisation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MatrixRole {
    /// The paper's V, which couples the currents of a body's children.
    Children,
    /// P, or P + F·P around children: the body as it is.
    Interior,
    /// P̂: the body filled with its surroundings.
    Equivalent,
    /// The system on the outermost boundaries, or PMCHWT's only one.
    Final,
}

/// One point of a sweep. The widths are 0 with a period and for a line source, which have the other
/// fields instead.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepPoint {
    /// Of the swept number.
    pub value: f64,
    pub backscatter_m: f64,
    pub scattering_width_m: f64,
    pub absorption_width_m: f64,
    pub extinction_width_m: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diffraction: Option<Diffraction>,
    /// For a line source, as in [`Radiation`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radiated_power: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub total_power: Option<f64>,
    /// |E|² at the study's point, as in [`FieldValue`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub intensity: Option<f64>,
    /// Whether it comes from the fit to the solves, and is not one of them.
    #[serde(default)]
    pub fitted: bool,
    pub error_estimate: Option<f64>,
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// A sweep, whole or as far as it has come.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sweep {
    /// By rising value: the solves, and enough points of their fit to be joined by straight lines.
    pub points: Vec<SweepPoint>,
    /// Those that failed count too.
    #[serde(default)]
    pub solves: usize,
    /// Rising values that could not be solved. A curve should break at them.
    pub gaps: Vec<f64>,
    /// Whether sampling ended because the curves need no more points.
    pub resolved: bool,
    /// One warning of each kind, with the values at which it arose.
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// One frequency of a map.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MapRow {
    pub frequency_hz: f64,
    /// Echo width at each of the map's angles.
    pub rcs_m: Vec<f64>,
    pub error_estimate: Option<f64>,
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// Echo width against frequency and angle, whole or as far as it has come.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrequencyMap {
    pub angles_deg: Vec<f64>,
    /// By rising frequency.
    pub rows: Vec<MapRow>,
    /// One warning of each kind, with the frequencies at which it arose.
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// The best design so far, or the confirmed optimum.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Design {
    /// Of the variables, in their order; `DesignSettings::apply` makes the scenario.
    pub values: Vec<f64>,
    /// The quantity at `values`: in metres if it is a width, and otherwise a ratio.
    pub objective_m: f64,
    /// The quantity before the design, if that scenario could be solved.
    pub initial_m: Option<f64>,
    /// Candidates tried so far.
    pub evaluations: usize,
    /// Each improvement: the number of candidates tried by then, and the quantity.
    pub history: Vec<(usize, f64)>,
    /// Curves of the quantity, once the search has ended by itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub before_and_after: Option<BeforeAndAfter>,
    /// Whether `objective_m` was solved again and met the scenario's full tolerance.
    pub confirmed: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// Gives results a method that keeps their two lists of warnings in step.
macro_rules! impl_add_warnings {
    ($($result:ty),*) => {$(
        impl $result {
            /// Appends to both `warnings` and `warning_details`.
            #[doc(hidden)]
            pub fn add_warnings(&mut self, warnings: impl IntoIterator<Item = Warning>) {
                for warning in warnings {
                    self.warnings.push(warning.message.clone());
                    self.warning_details.push(warning);
                }
            }
        }
    )*};
}

impl_add_warnings!(
    Report,
    FieldValues,
    Forces,
    Monostatic,
    SweepPoint,
    TMatrix,
    Sweep,
    MapRow,
    FrequencyMap,
    MapColumn,
    ParameterMap,
    Resonances,
    GuidedModes,
    Design
);
