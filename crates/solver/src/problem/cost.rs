//! The memory and arithmetic of one solve, judged before anything large is allocated.

use nacre_scene::{Error, ErrorCode};

use super::limits::{rounded, wavelengths};
use super::region::RegionId;
use super::scene::Problem;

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
pub(crate) const PANELS: usize = 20_000;

/// A step keeps so many matrices of its boundary's size alive at once, and takes so many products
/// of that size: first for a boundary of panels, then for a circle.
const PANEL_WORK: (f64, f64) = (9.0, 2.7);
const CIRCLE_WORK: (f64, f64) = (5.0, 0.0);

/// The unrolled solver may work this many times as long, since nothing else could solve its scenes.
const UNROLLED_PATIENCE: f64 = 5.0;
/// Its entries and its multiplications: for each unknown, and for the square and the cube of the
/// largest skeleton. They are fitted to the benchmark's large scenes.
const PER_UNKNOWN: (f64, f64) = (700.0, 4e5);
const PER_SKELETON: (f64, f64) = (12.0, 20.0);
/// A medium that is cut in half adds this much to that skeleton, and this much for each radian of its width.
const SKELETON_OF_MEDIUM: (f64, f64) = (30.0, 0.5);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub entries: f64,
    pub multiplications: f64,
    /// The size of the largest dense system.
    pub unknowns: usize,
    /// Whether each function counts twice, once for each component.
    pub is_oblique: bool,
    pub is_unrolled: bool,
}

impl Cost {
    pub fn new(problem: &Problem) -> Self {
        Self {
            is_oblique: problem.components() > 1,
            ..Self::default()
        }
    }

    /// The least that any solver would need, given the fewest functions on each wall.
    pub fn at_least(problem: &Problem, on_wall: &[f64]) -> Self {
        let on_region = |&region: &RegionId| -> f64 {
            let sides = problem.regions[region].sides.iter();
            sides.map(|side| on_wall[side.wall]).sum()
        };
        let mut cost = Self::new(problem);
        for parent in problem.inside_out.iter().copied().map(Some).chain([None]) {
            if parent.is_none() && problem.environment().is_some() {
                cost.add_network(problem, |wall| on_wall[wall] as usize);
                break;
            }
            let own: f64 = parent.iter().map(on_region).sum();
            let group: f64 = problem.children(parent).iter().map(on_region).sum();
            cost.add_step(own as usize, group as usize, 0, true);
        }
        match problem.can_unroll() && !cost.is_affordable() {
            true => Self::unrolled(problem, |region| on_region(&region)),
            false => cost,
        }
    }

    /// Of the unrolled solver, given the functions on each region's boundary.
    pub fn unrolled(problem: &Problem, functions: impl Fn(RegionId) -> f64) -> Self {
        let (mut unknowns, mut skeleton) = (0.0, 0.0);
        for region in problem.inside_out.iter().copied().map(Some).chain([None]) {
            let Some(medium) = problem.medium(region) else {
                continue;
            };
            let rows: f64 = problem
                .children(region)
                .iter()
                .copied()
                .chain(region)
                .map(&functions)
                .sum();
            let width = region.map_or(problem.extent, |it| problem.regions[it].diameter);
            let own =
                SKELETON_OF_MEDIUM.0 + SKELETON_OF_MEDIUM.1 * medium.real_wavenumber() * width;
            unknowns += rows;
            // A cut through the scene meets a narrow region only by chance.
            skeleton += own.min(rows / 2.0) * (width / problem.extent).min(1.0);
        }
        Self {
            entries: PER_UNKNOWN.0 * unknowns + PER_SKELETON.0 * skeleton.powi(2),
            multiplications: PER_UNKNOWN.1 * unknowns + PER_SKELETON.1 * skeleton.powi(3),
            unknowns: unknowns as usize,
            is_oblique: false,
            is_unrolled: true,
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
        8.0 * self.multiplications / self.operations()
    }

    fn operations(&self) -> f64 {
        OPERATIONS
            * if self.is_unrolled {
                UNROLLED_PATIENCE
            } else {
                1.0
            }
    }

    pub fn is_affordable(&self) -> bool {
        // A complex number has 16 bytes.
        16.0 * self.entries <= BYTES && self.share_of_operations() <= 1.0
    }

    /// Of a mesh that has too many panels to be weighed.
    pub fn of_too_many(unknowns: usize) -> Self {
        Self {
            unknowns,
            ..Self::default()
        }
    }

    /// The refusal of a scene whose coarsest mesh costs this much. `remedy` ends the message.
    pub fn refusal(&self, problem: &Problem, remedy: &str) -> Error {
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
        // Memory grows as the square of the size, and arithmetic as its cube.
        let excess = (16.0 * self.entries / BYTES)
            .sqrt()
            .max(self.share_of_operations().cbrt());
        let limit = match excess > 1.0 {
            true => format!(
                "{:.1} GB and {:e} operations, in which about {}% of its size, or of its sides or bodies, would fit",
                BYTES / 1e9,
                self.operations(),
                rounded(100.0 / excess)
            ),
            false => format!("{PANELS} panels"),
        };
        let features = match problem.scenario.solver.method.is_some() || problem.can_unroll() {
            true => "",
            false => {
                " Far larger scenes can be solved without a ground, a period and an elevation."
            }
        };
        Error::new(format!(
            "The scene needs {} or more unknowns, and is beyond the limit of {limit}. Its largest body is {} \
             wavelengths across.{features} Check the unit, or {remedy}.",
            rounded(self.unknowns as f64),
            rounded(largest)
        ))
        .with_code(ErrorCode::SizeLimit)
    }
}
