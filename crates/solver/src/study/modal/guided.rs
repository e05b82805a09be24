//! The search for effective indices n. Its variable is x = ln |n² − n₀²|, where n₀ is the background's
//! index. The field has a logarithmic branch point at n₀, and is analytic in x.

use std::f64::consts::{LN_10, TAU};
use std::ops::ControlFlow;

use nacre_fit::Unfolding;
use nacre_scene::results::{GuidedMode, GuidedModes};
use nacre_scene::study::ModeSettings;
use nacre_scene::{
    Body, Error, ErrorCode, Layout, Material, Polarization, Scenario, Shape, Warning, WarningCode,
};
use num_complex::Complex64;

use super::findings::{Findings, MOST_MODES};
use super::samples::{Family, PICTURE_TOLERANCE, modes_below, sample_tolerance, unlit};
use super::search::{Found, Search, Stretch, Wishes, merged};
use super::shape::{ModeField, mode_near};
use crate::problem::Problem;
use crate::solver::Solver;
use crate::study::breaks::materials;
use crate::study::sample::{Count, note};
use crate::system::Probes;

/// Any elevation gives a problem its two components.
const SOME_ELEVATION_DEG: f64 = 45.0;
/// The greatest |Im x|. It admits a loss of up to a fifth of the distance from n₀.
const DEPTH: f64 = 0.2;
/// Samples reach this far in x beyond a stretch, and no stretch is longer than the second.
const MARGIN: f64 = 0.15;
const LONGEST: f64 = 3.5;
/// The search comes to within this share of its widest n² − n₀² of the cut-off, where the
/// equations divide by that difference.
const CUT_OFF: f64 = 1e-3;
/// Unless it is told otherwise, a search begins at this share of the highest index in a shield…
const LEAST_SHARE: f64 = 0.05;
/// …and ends this far above that index, since a TEM mode lies exactly on it.
const BEYOND_CORE: f64 = 1.02;
/// A metal's plasmons are sought up to this many times the highest index.
const BEYOND_WITH_METAL: f64 = 4.0;
/// Leaky modes are sought until their wave turns by this many radians across the bodies.
const LEAKY_RADIANS: f64 = 12.0;
/// A mode is followed from solves within this distance in x.
const FOLLOWED: f64 = 0.05;

/// A cross-section, ready to be solved at any effective index.
struct Guide {
    scenario: Scenario,
    /// n₀.
    outer: f64,
    range: [f64; 2],
    /// Whether any material or surface may absorb, or has gain.
    is_lossy: bool,
    has_gain: bool,
}

/// A guide on one side of n₀.
struct Branch<'a> {
    guide: &'a Guide,
    /// 1 above n₀, and −1 below it, where modes leak.
    side: f64,
    stretch: Stretch,
    probes: Probes,
}

impl Guide {
    fn new(scenario: &Scenario, indices: Option<[f64; 2]>, tolerance: f64) -> Result<Self, Error> {
        let mut scenario = unlit(scenario, tolerance)?;
        (scenario.elevation_deg, scenario.polarization) =
            (Some(SOME_ELEVATION_DEG), Polarization::TM);
        let (layout, frequency) = (Layout::of(&scenario)?, scenario.frequency());
        let square = |material: &Material| material.at(frequency).map(|it| it.eps * it.mu);
        let mut outer = square(&scenario.background).map_or(1.0, |it| it.re.sqrt());
        let squares = Vec::from_iter(scenario.bodies.iter().filter_map(|it| square(&it.material)));
        let core = (squares.iter().map(|it| it.re)).fold(0.0, f64::max).sqrt();
        let faces = &layout.arrangement().faces;
        let bounds = faces.iter().map(|it| it.bounds).reduce(|a, b| a.union(b));
        let bounds = bounds.unwrap_or_default();
        let outermost = || {
            let outermost = faces.iter().filter(|face| face.parent.is_none());
            outermost.map(|face| &scenario.bodies[face.owner])
        };
        let is_shielded = core > 0.0 && outermost().all(|it| it.material == Material::Pec);
        let is_round = outermost().all(|it| matches!(it.shape, Shape::Circle { .. }));
        let default = if is_shielded {
            [LEAST_SHARE * core, BEYOND_CORE * core]
        } else if squares.iter().any(|it| it.re < 0.0) {
            [outer, BEYOND_WITH_METAL * core.max(outer)]
        } else if core > outer {
            [outer, core + (BEYOND_CORE - 1.0) * (core - outer)]
        } else {
            let radians = bounds.size().max_side() * TAU / scenario.vacuum_wavelength();
            let least = outer * outer - (LEAKY_RADIANS / radians).powi(2);
            [least.max(0.0).sqrt().max(LEAST_SHARE * outer), outer]
        };
        let range = indices.map_or(default, |[a, b]| [a.min(b), a.max(b)]);
        if is_shielded {
            // What lies outside changes no mode, and this puts its branch point out of the way.
            outer = range[0] / 2.0;
            scenario.background = Material::dielectric(outer * outer, 0.0);
            scenario
                .formulas
                .retain(|field, _| !field.to_string().starts_with("background"));
        }
        if is_shielded && !is_round {
            // Nor does the shield's outer face, whose corners would take most of the unknowns.
            let center = [bounds.center().x, bounds.center().y];
            let radius = bounds.size().max_side();
            let mut pipe = Body::new(Shape::Circle { center, radius }, Material::Pec);
            pipe.priority = scenario
                .bodies
                .iter()
                .fold(0, |least, it| it.priority.min(least));
            scenario.bodies.push(pipe);
        }
        let constants = || materials(&scenario).filter_map(|it| it.at(frequency));
        let losses = Vec::from_iter(constants().flat_map(|it| [-it.eps.im, -it.mu.im]));
        Ok(Self {
            is_lossy: losses.iter().any(|&it| it != 0.0)
                || scenario.bodies.iter().any(|it| it.has_surface()),
            has_gain: losses.iter().any(|&it| it < 0.0),
            scenario,
            outer,
            range,
        })
    }

    fn gap(&self, index: f64) -> f64 {
        (index - self.outer) * (index + self.outer)
    }

    fn branch(&self, side: f64, range: [f64; 2], margin: f64) -> Result<Branch<'_>, Error> {
        // Below n₀, the index is 0 at x = ln n₀², and has a square root's branch point there.
        let zero = (side < 0.0).then(|| 2.0 * self.outer.ln());
        let reach = [
            range[0] - margin,
            (range[1] + margin).min(zero.unwrap_or(f64::MAX)),
        ];
        let problem = |x: f64| Problem::guided(&self.scenario, self.index(side, x.into()).re);
        Ok(Branch {
            guide: self,
            side,
            stretch: Stretch {
                range,
                reach,
                unfolding: Unfolding::new(reach, [None, zero]),
            },
            probes: Probes::suiting(&[problem(range[0])?, problem(range[1])?]),
        })
    }

    /// From the highest indices down.
    fn branches(&self) -> Result<Vec<Branch<'_>>, Error> {
        let mut branches = Vec::new();
        for side in [1.0, -1.0] {
            let [a, b] = self.range.map(|index| side * self.gap(index));
            if a.max(b) <= 0.0 {
                continue;
            }
            let [from, to] = [a.min(b).max(CUT_OFF * a.max(b)), a.max(b)].map(f64::ln);
            let count = ((to - from) / LONGEST).ceil().max(1.0);
            let end = |index: usize| from + (to - from) * index as f64 / count;
            let mut ranges = Vec::from_iter((0..count as usize).map(|it| [end(it), end(it + 1)]));
            if side > 0.0 {
                ranges.reverse();
            }
            for range in ranges {
                branches.push(self.branch(side, range, MARGIN)?);
            }
        }
        Ok(branches)
    }

    fn index(&self, side: f64, x: Complex64) -> Complex64 {
        (self.outer * self.outer + side * x.exp()).sqrt()
    }

    /// By Weyl's law, an area holds κ²/4π modes of each of two polarisations.
    fn check_count(&self) -> Result<(), Error> {
        let [most, least] = self.range.map(|index| {
            let index = if index == self.outer {
                index * (1.0 + CUT_OFF)
            } else {
                index
            };
            Problem::guided(&self.scenario, index).map(|it| 2.0 * modes_below(&it))
        });
        match most? - least? {
            count if count > MOST_MODES => Err(Error::new(format!(
                "The bodies guide about {count:.0} modes in this range of indices, and at most \
                 {MOST_MODES} can be listed. Narrow the range."
            ))
            .with_code(ErrorCode::SizeLimit)),
            _ => Ok(()),
        }
    }

    /// `pole` is in n.
    fn mode(&self, pole: &Found) -> GuidedMode {
        let mut mode = GuidedMode::default();
        mode.effective_index = pole.place.re;
        let can_decay = self.is_lossy || pole.place.re < self.outer;
        if can_decay && pole.place.im.abs() > pole.error {
            mode.loss = -pole.place.im;
        }
        let wavelength_m = self.scenario.vacuum_wavelength() * self.scenario.unit.metres();
        mode.loss_db_per_m = 20.0 / LN_10 * TAU / wavelength_m * mode.loss;
        mode.error_estimate = pole.error.max((pole.place.im + mode.loss).abs()) / pole.place.norm();
        mode
    }
}

impl Branch<'_> {
    /// A pole in x as a pole in n.
    fn in_index(&self, pole: &Found) -> Found {
        let place = self.guide.index(self.side, pole.place);
        let error = pole.error * (pole.place.exp() / (2.0 * place)).norm();
        Found {
            place,
            error: error.max(f64::EPSILON * place.norm()),
        }
    }

    fn search(&self, tolerance: f64) -> Search {
        let is_bound = self.side > 0.0 && !self.guide.is_lossy;
        let [lossy, gaining] = [
            -self.side * DEPTH,
            self.side * DEPTH * f64::from(self.guide.has_gain),
        ];
        // Far below n₀, an error in x is a greater one in n.
        let top = self.stretch.range[1];
        let ratio = 2.0 * self.guide.index(self.side, top.into()).norm_sqr() / top.exp();
        let wishes = Wishes {
            depths: if is_bound {
                [0.0; 2]
            } else {
                [lossy.min(gaining), lossy.max(gaining)]
            },
            tolerance: tolerance * ratio.min(1.0),
            wants_widths: !is_bound,
        };
        Search::new(self.stretch, wishes)
    }
}

impl Family for Branch<'_> {
    fn problem(&self, x: f64) -> Result<Problem, Error> {
        Problem::guided(
            &self.guide.scenario,
            self.guide.index(self.side, x.into()).re,
        )
    }

    fn probes(&self) -> &Probes {
        &self.probes
    }
}

fn list(findings: &Findings, guide: &Guide, branches: &[Branch]) -> GuidedModes {
    let poles = (findings.poles.iter().zip(branches))
        .flat_map(|(poles, branch)| poles.iter().map(|pole| branch.in_index(pole)));
    let mut list = GuidedModes::default();
    list.modes = merged(poles.collect())
        .iter()
        .rev()
        .map(|it| guide.mode(it))
        .collect();
    let ends = branches
        .iter()
        .flat_map(|it| it.stretch.range.map(|x| guide.index(it.side, x.into()).re));
    list.indices = [
        ends.clone().fold(f64::MAX, f64::min),
        ends.fold(0.0, f64::max),
    ];
    (list.solves, list.complete) = (findings.solves, findings.is_complete());
    list
}

/// The waves that travel along the axis at the scenario's frequency, bound or leaky. The source, the
/// elevation and the polarisation are not used.
///
/// A mode is left out if its loss is above a fifth of its index's distance from the background's,
/// or if it lies within a thousandth of the range of that index.
///
/// `watcher` sees the list so far after every solve.
///
/// # Errors
/// Invalid settings, a range with too many modes, or a scenario that cannot be solved in it.
pub fn guided_modes(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &ModeSettings,
    watcher: &mut dyn FnMut(&GuidedModes, Count) -> ControlFlow<()>,
) -> Result<GuidedModes, Error> {
    settings.validate(scenario)?;
    let guide = Guide::new(scenario, settings.indices, sample_tolerance(scenario))?;
    guide.check_count()?;
    let (branches, tolerance) = (guide.branches()?, scenario.solver.tolerance());
    let searches = branches
        .iter()
        .map(|it| (it as &dyn Family, it.search(tolerance)));
    let findings = Findings::gather(solver, searches.collect(), &mut |so_far, count| {
        watcher(&list(so_far, &guide, &branches), count)
    })?;
    let (mut list, mut warnings) = (list(&findings, &guide, &branches), Vec::new());
    if let Some(&(branch, x)) = findings.doubts.first() {
        let message = format!(
            "Some modes could not be confirmed, and are left out. One would be near an index of {:.5}. \
             Narrow the range, or tighten the tolerance.",
            guide.index(branches[branch].side, x).re
        );
        warnings.push(Warning::new(WarningCode::ModesInDoubt, message));
    }
    let worst = (list.modes.iter().map(|it| it.error_estimate)).fold(0.0, f64::max);
    if worst > tolerance {
        let message = format!(
            "The tolerance of {tolerance:e} was not reached, and the worst error is about {worst:.0e}. \
             Modes with much loss are known least well."
        );
        warnings.push(Warning::new(WarningCode::NotConverged, message));
    }
    warnings.extend(findings.warnings(worst > tolerance));
    note(&mut warnings, scenario.warning_details());
    list.add_warnings(warnings);
    Ok(list)
}

/// The guided mode that is most like `near`, with its field, from a few rough solves. It follows a
/// mode through small changes of the scenario. `None` if there is none nearby.
///
/// # Errors
/// A scenario that cannot be solved around that index.
pub fn guided_mode(
    solver: &mut Solver,
    scenario: &Scenario,
    near: &GuidedMode,
) -> Result<Option<(GuidedMode, ModeField)>, Error> {
    let mut settings = ModeSettings::default();
    settings.indices = Some([near.effective_index, 2.0 * near.effective_index]);
    settings.validate(scenario)?;
    let guide = Guide::new(scenario, settings.indices, PICTURE_TOLERANCE)?;
    let side = guide.gap(near.effective_index).signum();
    let index = Complex64::new(near.effective_index, -near.loss);
    let x = (side * (index - guide.outer) * (index + guide.outer)).ln();
    if !x.is_finite() {
        return Ok(None);
    }
    let reach = FOLLOWED.max(x.im.abs());
    let top = if side < 0.0 {
        x.re.midpoint(2.0 * guide.outer.ln())
    } else {
        f64::MAX
    };
    let branch = guide.branch(side, [x.re - reach, top.min(x.re + reach)], 0.0)?;
    let mode = mode_near(solver, &branch, branch.stretch, x)?;
    Ok(mode.map(|(pole, field)| (guide.mode(&branch.in_index(&pole)), field)))
}
