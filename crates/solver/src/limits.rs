//! The most that the solver takes on, checked before anything large is allocated.

use std::f64::consts::TAU;

use nacre_scene::{Body, Error, Scenario, Shape};

use crate::conductors::depth;
use crate::medium::Medium;
use crate::problem::{Problem, Region};

/// Across the whole scene, in wavelengths of the background: three times a circle of ka = 2,000.
const SCENE_WAVELENGTHS: f64 = 2_000.0;
/// Across one body, in wavelengths of its own material. Bessel recurrences take this many steps.
const BODY_WAVELENGTHS: f64 = 20_000.0;
/// Bodies inside one another: five times a finely graded lens.
const NESTING: usize = 1_000;
/// Of one polygon. Each side has an unknown at least, and this many fit in no method's memory.
const CORNERS: usize = 8_000;
/// Bytes of matrices at one level. Browsers give WebAssembly 2 to 4 GB in all.
const BYTES: f64 = if cfg!(target_arch = "wasm32") {
    0.9e9
} else {
    3.2e9
};
/// Real operations of dense algebra at one level: about half a minute.
const OPERATIONS: f64 = if cfg!(target_arch = "wasm32") {
    3e11
} else {
    2e12
};
/// Panels in one mesh. Their pairs are all integrated, which takes longer than the algebra.
pub(crate) const PANELS: usize = 20_000;

/// Matrices of a boundary's size that are alive at once, and products of that size, for a body on
/// panels and for a circle.
const PANEL_WORK: (f64, f64) = (9.0, 2.7);
const CIRCLE_WORK: (f64, f64) = (5.0, 0.0);

/// The work of one level.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub entries: f64,
    pub multiplications: f64,
    /// The largest dense system.
    pub unknowns: usize,
}

impl Cost {
    /// One step of the recursion, given the dense sizes of a boundary, of its children together,
    /// and of the largest of them.
    pub fn add_step(&mut self, own: usize, children: usize, largest: usize, on_panels: bool) {
        let (matrices, products) = if on_panels { PANEL_WORK } else { CIRCLE_WORK };
        let (n, m, largest) = (own as f64, children as f64, largest as f64);
        self.entries += matrices * n * n + 3.0 * m * m + 3.0 * m * n;
        self.multiplications +=
            products * n.powi(3) + m * m * (m / 3.0 + largest) + 2.0 * m * n * (m + n + largest);
        self.unknowns = self.unknowns.max(own).max(children);
    }

    pub fn is_affordable(&self) -> bool {
        // A complex number has 16 bytes, and a multiplication with its addition is 8 operations.
        16.0 * self.entries <= BYTES && 8.0 * self.multiplications <= OPERATIONS
    }
}

fn wavelengths(size: f64, k: f64) -> f64 {
    size * k / TAU
}

fn rounded(count: f64) -> String {
    match count {
        ..10.0 => format!("{count:.2}"),
        ..1e7 => format!("{count:.0}"),
        _ => format!("{count:.1e}"),
    }
}

/// Comes before the outlines are nested, which takes seconds for the most points that a file may hold.
pub(crate) fn check_corners(scenario: &Scenario) -> Result<(), Error> {
    for (body, Body { shape, .. }) in scenario.bodies.iter().enumerate() {
        if let Shape::Polygon { points } = shape
            && points.len() > CORNERS
        {
            return Err(Error::about(
                &[body],
                format!(
                    "The outline of {} has {} corners, and needs more unknowns than the limit allows. \
                 Use fewer points, or make it a smooth outline.",
                    scenario.body_label(body),
                    points.len()
                ),
            ));
        }
    }
    Ok(())
}

pub(crate) fn check_scene(
    scenario: &Scenario,
    regions: &[Region],
    sizes: &[f64],
    extent: f64,
    background: &Medium,
) -> Result<(), Error> {
    let across = wavelengths(extent, background.k.norm());
    if across > SCENE_WAVELENGTHS || across.is_nan() {
        return Err(Error::new(format!(
            "The scene is {} wavelengths across, and the limit is {SCENE_WAVELENGTHS}. \
             Check the unit ({}), or reduce the size or the frequency.",
            rounded(across),
            scenario.unit.symbol()
        )));
    }
    for (body, region) in regions.iter().enumerate() {
        let across = wavelengths(
            sizes[body],
            region.medium.map_or(0.0, |medium| medium.travelling()),
        );
        let problem = if across > BODY_WAVELENGTHS || across.is_nan() {
            format!(
                "is {} wavelengths across in its own material, and the limit is {BODY_WAVELENGTHS}. \
                 Check the unit, or reduce its size or permittivity.",
                rounded(across)
            )
        } else if regions.len() > NESTING && depth(regions, body) > NESTING {
            format!("is nested more than {NESTING} deep, which is the limit. Use fewer layers.")
        } else {
            continue;
        };
        return Err(Error::about(
            &[body],
            format!("The region of {} {problem}", scenario.body_label(body)),
        ));
    }
    Ok(())
}

/// The refusal of a scene whose coarsest mesh is beyond the budget. `remedy` ends the message.
pub(crate) fn too_many_unknowns(problem: &Problem, unknowns: usize, remedy: &str) -> Error {
    let across = |&region: &usize| {
        let inner = problem
            .medium(Some(region))
            .map_or(0.0, |medium| medium.travelling());
        wavelengths(
            problem.sizes[region],
            inner.max(problem.surroundings(region).travelling()),
        )
    };
    let largest = problem.inside_out.iter().map(across).fold(0.0, f64::max);
    Error::new(format!(
        "The scene needs {} or more unknowns in one step, and its steps together are beyond the limit of \
         {:.1} GB and {OPERATIONS:e} operations. Its largest body is {} wavelengths across. Check the unit, or {remedy}.",
        rounded(unknowns as f64),
        BYTES / 1e9,
        rounded(largest)
    ))
}
