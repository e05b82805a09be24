//! A whole scattering problem.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::study::Studies;
use crate::{Ground, Material, Parameter, SPEED_OF_LIGHT, Shape, Sheet, Unit};

/// The newest version of scenario files and links.
pub const FORMAT_VERSION: u32 = 1;

/// Finer than any plot can show, and still fast enough to follow a drag.
const DEFAULT_TOLERANCE: f64 = 1e-4;

/// Bodies, the wave that lights them, and how well to solve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    #[serde(default = "first_version")]
    pub version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default)]
    pub unit: Unit,
    /// Exactly one of this and `wavelength` is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_hz: Option<f64>,
    /// In vacuum, in `unit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wavelength: Option<f64>,
    #[serde(default)]
    pub polarization: Polarization,
    #[serde(default)]
    pub source: Source,
    /// The angle between a plane wave and the xy-plane, between −90 and 90.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub elevation_deg: Option<f64>,
    #[serde(default)]
    pub background: Material,
    /// Numbers that formulas can use, and that studies can vary.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub numbers: BTreeMap<String, f64>,
    /// Formulas for numbers outside the bodies, by their paths, such as `numbers.outer` or
    /// `wavelength`. Each field holds its formula's value, and the solver reads only that.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(feature = "schema", schemars(with = "BTreeMap<String, String>"))]
    pub formulas: BTreeMap<Parameter, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ground: Option<Ground>,
    /// The distance along x at which the bodies repeat.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<f64>,
    /// In any order: nesting follows from the geometry.
    pub bodies: Vec<Body>,
    /// Bodies that are set aside. They are no part of the problem.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hidden: Vec<HiddenBody>,
    #[serde(default)]
    pub solver: SolverSettings,
    #[serde(default, skip_serializing_if = "Studies::is_empty")]
    pub studies: Studies,
}

/// An outline, filled with a material except where a smaller body, or one of higher priority, lies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Body {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub shape: Shape,
    pub material: Material,
    /// A film of no thickness on the outline.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<Sheet>,
    /// Where bodies overlap, the higher priority fills the overlap, and then the smaller area.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub priority: i32,
    /// For fixed-mesh methods, this outline's number of segments, instead of `segment_length`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segments: Option<usize>,
    /// Formulas for this body's numbers, by their paths in it, such as `shape.radius`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(feature = "schema", schemars(with = "BTreeMap<String, String>"))]
    pub formulas: BTreeMap<Parameter, String>,
}

/// A body that is kept with a scenario, but not solved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct HiddenBody {
    /// Its index in the list of all bodies, hidden or not.
    pub place: usize,
    pub body: Body,
}

impl HiddenBody {
    pub fn new(place: usize, body: Body) -> Self {
        Self { place, body }
    }
}

/// Which field lies along the axis of the cylinder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub enum Polarization {
    /// E along the axis.
    #[default]
    TM,
    /// H along the axis.
    TE,
}

/// What lights the bodies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Source {
    /// Travels toward `direction_deg`.
    PlaneWave {
        #[serde(default)]
        direction_deg: f64,
    },
    /// A line current along the axis: electric for TM, magnetic for TE.
    Line { position: [f64; 2] },
    /// A beam of amplitude 1 at `focus`, where it falls to 1/e at a distance `waist` from its axis.
    GaussianBeam {
        #[serde(default)]
        direction_deg: f64,
        waist: f64,
        #[serde(default)]
        focus: [f64; 2],
    },
}

impl Source {
    /// Where a plane wave or a beam travels. A line source has no direction, and so no echo width.
    pub fn direction_deg(&self) -> Option<f64> {
        self.clone().direction_deg_mut().copied()
    }

    /// The same, to change it.
    pub fn direction_deg_mut(&mut self) -> Option<&mut f64> {
        match self {
            Self::PlaneWave { direction_deg } | Self::GaussianBeam { direction_deg, .. } => {
                Some(direction_deg)
            }
            Self::Line { .. } => None,
        }
    }
}

/// A tolerance for the default method, or a fixed-mesh method and its segment length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SolverSettings {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segment_length: Option<f64>,
}

/// The fixed-mesh methods that the paper compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The single-source recursion as published: pulses on straight chords, no dampers.
    Pulse,
    /// Electric and magnetic currents on every interface, in one system.
    Pmchwt,
    /// The generalised impedance boundary condition, for a single body.
    Gibc,
}

fn is_zero(priority: &i32) -> bool {
    *priority == 0
}

fn first_version() -> u32 {
    1
}

/// Empty space, lit at a wavelength of one metre.
impl Default for Scenario {
    fn default() -> Self {
        Self {
            version: FORMAT_VERSION,
            name: None,
            unit: Unit::default(),
            frequency_hz: None,
            wavelength: Some(1.0),
            polarization: Polarization::default(),
            source: Source::default(),
            elevation_deg: None,
            background: Material::default(),
            numbers: BTreeMap::new(),
            formulas: BTreeMap::new(),
            ground: None,
            period: None,
            bodies: Vec::new(),
            hidden: Vec::new(),
            solver: SolverSettings::default(),
            studies: Studies::default(),
        }
    }
}

impl Default for Source {
    fn default() -> Self {
        Self::PlaneWave { direction_deg: 0.0 }
    }
}

impl SolverSettings {
    /// The tolerance that was asked for, or the default.
    pub fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(DEFAULT_TOLERANCE)
    }
}

impl Body {
    /// An unnamed body.
    pub fn new(shape: Shape, material: Material) -> Self {
        Self {
            name: None,
            shape,
            material,
            sheet: None,
            priority: 0,
            segments: None,
            formulas: BTreeMap::new(),
        }
    }

    /// Whether it has a sheet or a surface impedance.
    pub fn has_surface(&self) -> bool {
        self.sheet.is_some() || self.material.impedance_ohm().is_some()
    }
}

impl Scenario {
    /// Whether the wave has an elevation, and so both polarisations in what it scatters.
    pub fn is_oblique(&self) -> bool {
        self.elevation_deg.is_some_and(|angle| angle != 0.0)
    }

    /// The frequency in hertz, however it was given; NaN if it was not.
    pub fn frequency(&self) -> f64 {
        let from_wavelength = |length: f64| SPEED_OF_LIGHT / (length * self.unit.metres());
        self.frequency_hz
            .or(self.wavelength.map(from_wavelength))
            .unwrap_or(f64::NAN)
    }

    /// The wavelength in vacuum, in `unit`, however it was given.
    pub fn vacuum_wavelength(&self) -> f64 {
        self.wavelength
            .unwrap_or_else(|| SPEED_OF_LIGHT / self.frequency() / self.unit.metres())
    }

    /// How messages refer to a body: by its name, or by its place in the list counted from 1.
    pub fn body_label(&self, index: usize) -> String {
        let body = self.bodies.get(index);
        body_label(index, body.and_then(|body| body.name.as_deref()))
    }
}

pub(crate) fn body_label(index: usize, name: Option<&str>) -> String {
    match name {
        Some(name) => format!("body {} {name:?}", index + 1),
        None => format!("body {}", index + 1),
    }
}
