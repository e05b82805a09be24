//! The memory and arithmetic of one solve, judged before anything large is allocated.

use nacre_scene::{Error, ErrorCode};

use crate::problem::{Problem, RegionId, rounded, wavelengths};

/// The most bytes of matrices. Browsers give WebAssembly 2 to 4 GB in all.
const BYTES: f64 = if cfg!(target_arch = "wasm32") {
    0.9e9
} else {
    3.2e9
};
/// The most real operations of dense algebra: about half a minute's worth.
const OPERATIONS: f64 = if cfg!(target_arch = "wasm32") {
    3e11
} else {
    2e12
};
/// The most panels. Their pairs are all integrated, which takes longer than the algebra.
pub(super) const PANELS: usize = 20_000;

/// A step keeps so many matrices of its boundary's size alive at once, and takes so many products
/// of that size: first for a boundary of panels, then for a circle.
const PANEL_WORK: (f64, f64) = (9.0, 2.7);
const CIRCLE_WORK: (f64, f64) = (5.0, 0.0);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub entries: f64,
    pub multiplications: f64,
    /// The size of the largest dense system.
    pub unknowns: usize,
    /// Whether each function counts twice, once for each component.
    pub is_oblique: bool,
}

impl Cost {
    pub fn new(problem: &Problem) -> Self {
        Self {
            is_oblique: problem.components() > 1,
            ..Self::default()
        }
    }

    /// Adds one step of the recursion, given the dense sizes of a boundary, of its children
    /// together, and of the largest of them.
    pub fn add_step(&mut self, own: usize, children: usize, largest: usize, on_panels: bool) {
        let (matrices, products) = if on_panels { PANEL_WORK } else { CIRCLE_WORK };
        let [own, children, largest] =
            [own, children, largest].map(|it| it << usize::from(self.is_oblique));
        let (n, m, largest) = (own as f64, children as f64, largest as f64);
        self.entries += matrices * n * n + 3.0 * m * m + 3.0 * m * n;
        self.multiplications +=
            products * n.powi(3) + m * m * (m / 3.0 + largest) + 2.0 * m * n * (m + n + largest);
        self.unknowns = self.unknowns.max(own).max(children);
    }

    /// Adds the step that joins the domains, given the functions on each wall.
    pub fn add_network(&mut self, problem: &Problem, on_wall: impl Fn(usize) -> usize) {
        let mut before = 0;
        for group in problem.wall_groups() {
            let size = group
                .iter()
                .map(|&wall| on_wall(wall) * problem.unknown_traces(wall))
                .sum();
            self.add_step(0, size, before, false);
            before = size;
        }
    }

    /// The fraction that this takes of the limit on arithmetic.
    pub fn share_of_operations(&self) -> f64 {
        // A complex multiplication with its addition is 8 operations.
        8.0 * self.multiplications / OPERATIONS
    }

    pub fn is_affordable(&self) -> bool {
        // A complex number has 16 bytes.
        16.0 * self.entries <= BYTES && self.share_of_operations() <= 1.0
    }

    /// The refusal of a scene whose coarsest mesh has this many unknowns. `remedy` ends the message.
    pub fn refusal(problem: &Problem, unknowns: usize, remedy: &str) -> Error {
        let across = |&region: &RegionId| {
            let media = [
                problem.medium(Some(region)),
                Some(problem.surroundings(region)),
            ];
            let k = media
                .iter()
                .flatten()
                .map(|medium| medium.real_wavenumber());
            let bounds = problem.arrangement.faces[region.0].bounds;
            wavelengths(bounds.size().max_side(), k.fold(0.0, f64::max))
        };
        let largest = problem.inside_out.iter().map(across).fold(0.0, f64::max);
        Error::new(format!(
            "The scene needs {} or more unknowns in one step, and its steps together are beyond the limit of \
             {:.1} GB and {OPERATIONS:e} operations. Its largest body is {} wavelengths across. Check the unit, or {remedy}.",
            rounded(unknowns as f64),
            BYTES / 1e9,
            rounded(largest)
        ))
        .with_code(ErrorCode::SizeLimit)
    }
}
