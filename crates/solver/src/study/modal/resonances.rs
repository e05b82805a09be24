//! The search for complex frequencies. Its variable is x = ln f, whose errors are relative ones in f.

use std::f64::consts::LN_2;
use std::ops::ControlFlow;

use nacre_fit::Unfolding;
use nacre_scene::results::{Resonance, Resonances};
use nacre_scene::study::ResonanceSettings;
use nacre_scene::{Error, ErrorCode, Parameter, Polarization, Scenario, Warning, WarningCode};
use num_complex::Complex64;

use super::findings::{Findings, MOST_MODES};
use super::samples::{Family, PICTURE_TOLERANCE, modes_below, sample_tolerance, unlit};
use super::search::{Found, Search, Stretch, Wishes, merged};
use super::shape::{ModeField, mode_near};
use super::tables::SmoothTables;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::study::breaks::{changes, materials, open_orders, table_rows};
use crate::study::sample::{Count, note, with};
use crate::system::Probes;

/// Samples reach this many half-widths of the broadest wanted resonance beyond the band…
const MARGIN_IN_WIDTHS: f64 = 1.5;
/// …but between these shares of the frequency.
const MARGINS: [f64; 2] = [0.01, 0.4];
/// With a table it is at most this, since a smooth curve follows a longer one less well.
const TABLE_MARGIN: f64 = 0.08;
/// A band of one octave is a little wider in x, and is still one stretch.
const OCTAVE_SLACK: f64 = 0.2;
/// A mode is followed from solves within at least this share of its frequency.
const FOLLOWED: f64 = 0.02;

/// A scenario over one stretch of frequencies.
struct Spectrum<'a> {
    scenario: &'a Scenario,
    tables: SmoothTables,
    probes: Probes,
    /// The range of x in which a ground's fields are wanted.
    view: Option<[f64; 2]>,
    /// The x at which its stretch begins.
    start: f64,
}

fn tuned(scenario: &Scenario, x: f64) -> Result<Scenario, Error> {
    with(scenario, &Parameter::frequency(), x.exp())
}

impl<'a> Spectrum<'a> {
    fn new(scenario: &'a Scenario, stretch: &Stretch) -> Result<Self, Error> {
        let problem = |x| Problem::probed(&tuned(scenario, x)?, None);
        Ok(Self {
            scenario,
            tables: SmoothTables::of(scenario, stretch.reach),
            probes: Probes::suiting(&[problem(stretch.range[0])?, problem(stretch.range[1])?]),
            view: None,
            start: stretch.range[0],
        })
    }

    fn resonance(&self, pole: &Found) -> Resonance {
        let mut resonance = Resonance::default();
        resonance.frequency_hz = pole.place.exp().re;
        resonance.q_is_bound = pole.place.im.abs() < pole.error;
        let width = pole.place.im.abs() + pole.error * f64::from(resonance.q_is_bound);
        resonance.q = 0.5 / width.tan();
        resonance.error_estimate = self.with_table_error(*pole).error;
        resonance
    }

    fn with_table_error(&self, mut pole: Found) -> Found {
        pole.error += self.tables.error(pole.place);
        pole
    }
}

impl Family for Spectrum<'_> {
    fn problem(&self, x: f64) -> Result<Problem, Error> {
        let mut scenario = tuned(self.scenario, x)?;
        self.tables.apply(&mut scenario);
        Problem::probed(&scenario, self.view)
    }

    fn probes(&self) -> &Probes {
        &self.probes
    }
}

/// A range cut at some rising branch points, with a margin for samples where none is in the way.
fn between_branches([from, to]: [f64; 2], margin: f64, branches: &[f64]) -> Vec<Stretch> {
    let stops = || branches.iter().copied().map(Some);
    let pairs = ([None].into_iter().chain(stops())).zip(stops().chain([None]));
    let stretch = |(below, above): (Option<f64>, Option<f64>)| {
        let [low, high] = [below.unwrap_or(f64::MIN), above.unwrap_or(f64::MAX)];
        let range = [from.max(low), to.min(high)];
        let reach = [(from - margin).max(low), (to + margin).min(high)];
        (range[0] < range[1]).then(|| Stretch {
            range,
            reach,
            unfolding: Unfolding::new(reach, [below, above]),
        })
    };
    pairs.filter_map(stretch).collect()
}

fn anomalies(scenario: &Scenario, [from, to]: [f64; 2], margin: f64) -> Vec<f64> {
    let orders = |x| open_orders(&tuned(scenario, x).ok()?);
    (scenario.period).map_or(Vec::new(), |_| {
        changes([from - margin, to + margin], orders)
    })
}

/// No stretch is wider than an octave, so that one set of probes suits all of it.
fn stretches(scenario: &Scenario, [from, to]: [f64; 2], margin: f64) -> Vec<Stretch> {
    let count = ((to - from) / LN_2 - OCTAVE_SLACK).ceil().max(1.0);
    let end = |index: usize| from + (to - from) * index as f64 / count;
    let octaves = (0..count as usize).map(|index| [end(index), end(index + 1)]);
    let cut = |range| between_branches(range, margin, &anomalies(scenario, range, margin));
    octaves.flat_map(cut).collect()
}

/// |Im x| at a Q.
fn half_width(q: f64) -> f64 {
    (0.5 / q).atan()
}

fn check_count(scenario: &Scenario, band: [f64; 2]) -> Result<(), Error> {
    let below = |x: f64| Problem::probed(&tuned(scenario, x)?, None).map(|it| modes_below(&it));
    match below(band[1])? - below(band[0])? {
        count if count > MOST_MODES => Err(Error::new(format!(
            "The bodies have about {count:.0} modes in this band, and at most {MOST_MODES} can be \
             listed. Narrow the band."
        ))
        .with_code(ErrorCode::SizeLimit)),
        _ => Ok(()),
    }
}

/// Whether a material's ε, or its μ for TM, is minus another's somewhere in the band.
fn has_surface_modes(scenario: &Scenario, band: [f64; 2]) -> bool {
    let constants = |x: f64| {
        let all = materials(scenario).filter_map(|it| it.at(x.exp()));
        Vec::from_iter(all.map(|it| match scenario.polarization {
            Polarization::TM => it.mu,
            Polarization::TE => it.eps,
        }))
    };
    let [first, last] = band.map(constants);
    let crosses = |i: usize, j: usize| {
        let [before, after] = [&first, &last].map(|it| (it[i] + it[j]).re);
        i != j && before * after < 0.0
    };
    (0..first.len()).any(|i| (0..i).any(|j| crosses(i, j)))
}

fn are_supported(findings: &Findings, spectra: &[Spectrum]) -> bool {
    let mut each = findings.poles.iter().zip(spectra);
    each.all(|(poles, spectrum)| poles.iter().all(|it| spectrum.tables.supports(it.place)))
}

fn list(findings: &Findings, spectra: &[Spectrum], settings: &ResonanceSettings) -> Resonances {
    let [from, to] = settings.band_hz();
    let (mut list, mut before) = (Resonances::default(), Vec::new());
    for (poles, spectrum) in findings.poles.iter().zip(spectra) {
        // A pole at the end of a stretch is found in the next one too.
        let is_repeated = |pole: Found| {
            let is_at_start = (pole.place.re - spectrum.start).abs() <= pole.error;
            is_at_start
                && before
                    .iter()
                    .any(|&known| merged(vec![known, pole]).len() == 1)
        };
        let new = poles
            .iter()
            .filter(|&&it| !is_repeated(spectrum.with_table_error(it)));
        list.resonances.extend(
            new.filter(|it| spectrum.tables.supports(it.place))
                .map(|pole| spectrum.resonance(pole)),
        );
        before = poles
            .iter()
            .map(|&it| spectrum.with_table_error(it))
            .collect();
    }
    list.resonances.retain(|it| {
        (from..=to).contains(&it.frequency_hz) && (it.q >= settings.min_q || it.q_is_bound)
    });
    (list.resonances).sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
    (list.solves, list.complete) = (
        findings.solves,
        findings.is_complete() && are_supported(findings, spectra),
    );
    list
}

/// Every resonance in a band whose Q is at least the least one, dark modes and those of sealed
/// cavities too. The source is not used, except that a period keeps its wave's direction. An
/// elevation is kept too.
///
/// `watcher` sees the list so far after every solve.
///
/// # Errors
/// Invalid settings, a band with too many modes, or a scenario that cannot be solved in it.
pub fn resonances(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &ResonanceSettings,
    watcher: &mut dyn FnMut(&Resonances, Count) -> ControlFlow<()>,
) -> Result<Resonances, Error> {
    settings.validate(scenario)?;
    let tolerance = scenario.solver.tolerance();
    let (unlit, [from, to]) = (
        unlit(scenario, sample_tolerance(scenario))?,
        settings.band_hz(),
    );
    let depth = half_width(settings.min_q);
    // The real part of f is less than its size.
    let band = [from.ln(), (to / depth.cos()).ln()];
    check_count(&unlit, band)?;
    let has_gain = |x: f64| {
        let mut constants = materials(scenario).filter_map(|it| it.at(x.exp()));
        constants.any(|it| it.eps.im > 0.0 || it.mu.im > 0.0)
    };
    let wishes = Wishes {
        depths: [-depth * f64::from(band.into_iter().any(has_gain)), depth],
        tolerance,
        wants_widths: true,
    };
    let rows = band.map(|x| tuned(&unlit, x).map(|it| table_rows(&it)).ok());
    let widest = if rows[0] == rows[1] {
        MARGINS[1]
    } else {
        TABLE_MARGIN
    };
    let margin = (MARGIN_IN_WIDTHS * depth).clamp(MARGINS[0], widest);
    let stretches = stretches(&unlit, band, margin);
    let spectra = stretches.iter().map(|it| Spectrum::new(&unlit, it));
    let spectra: Vec<Spectrum> = spectra.collect::<Result<_, _>>()?;
    let searches = (spectra.iter().zip(stretches))
        .map(|(spectrum, stretch)| (spectrum as &dyn Family, Search::new(stretch, wishes)));
    let findings = Findings::gather(solver, searches.collect(), &mut |so_far, count| {
        watcher(&list(so_far, &spectra, settings), count)
    })?;
    let misfits = (findings.poles.iter().zip(&spectra))
        .flat_map(|(poles, spectrum)| poles.iter().map(|it| spectrum.tables.error(it.place)));
    let mut list = list(&findings, &spectra, settings);
    if !are_supported(&findings, &spectra) {
        let message = "A table of optical constants says too little about the broadest resonances, which are \
                       left out. Raise the least Q, or describe the material by a model.";
        list.add_warnings([Warning::new(WarningCode::ModesInDoubt, message)]);
    }
    let table_error = misfits.fold(0.0, f64::max);
    list.add_warnings(warnings(scenario, band, &list, &findings, table_error));
    Ok(list)
}

/// `table_error` is the greatest error that a table adds.
fn warnings(
    scenario: &Scenario,
    band: [f64; 2],
    list: &Resonances,
    findings: &Findings,
    table_error: f64,
) -> Vec<Warning> {
    let (tolerance, mut warnings) = (scenario.solver.tolerance(), Vec::new());
    let mut warn = |code, message: String| warnings.push(Warning::new(code, message));
    let worst = (list.resonances.iter().map(|it| it.error_estimate)).fold(0.0, f64::max);
    let sharpest =
        (findings.doubts.iter().map(|it| it.1)).min_by(|a, b| a.im.abs().total_cmp(&b.im.abs()));
    if let Some(pole) = sharpest {
        let (place, q) = (
            format!("{:.4e} Hz", pole.exp().re),
            0.5 / pole.im.abs().tan(),
        );
        let message = match q.is_finite() {
            true => format!(
                "Some resonances could not be confirmed, and are left out. The sharpest would be \
                 near {place}, with a Q of about {q:.0}. Raise the least Q, or tighten the tolerance."
            ),
            false => format!(
                "The response is not smooth near {place}, so resonances there may be missing."
            ),
        };
        warn(WarningCode::ModesInDoubt, message);
    }
    if has_surface_modes(scenario, band) {
        let message = "One material's ε or μ passes minus another's in this band. Surface modes of \
                       ever higher order gather there, and only the lower orders are listed.";
        warn(WarningCode::ModesInDoubt, message.into());
    }
    let is_table_limited = table_error > tolerance / 2.0 && worst > tolerance;
    if is_table_limited {
        let message = format!(
            "A table of optical constants has no values at complex frequencies, so a smooth curve \
             stands in for it. That limits the accuracy to about {worst:.0e}."
        );
        warn(WarningCode::TableLimitsAccuracy, message);
    } else if worst > tolerance {
        let cause = match anomalies(scenario, band, 0.0).is_empty() {
            true => "Broad resonances are known least well",
            false => {
                "Broad resonances, and those beside a Wood anomaly's branch point, are known least well"
            }
        };
        let message = format!(
            "The tolerance of {tolerance:e} was not reached, and the worst error is about {worst:.0e}. {cause}."
        );
        warn(WarningCode::NotConverged, message);
    }
    warnings.extend(findings.warnings(worst > tolerance && !is_table_limited));
    for end in band.into_iter().filter_map(|x| tuned(scenario, x).ok()) {
        note(&mut warnings, end.warning_details());
    }
    warnings
}

/// The resonance that is most like `near`, with its field, from a few rough solves. It follows a
/// resonance through small changes of the scenario. `None` if there is none within a few percent.
///
/// Over a ground, the field is given within `view`, a range of x, or else only near the bodies.
///
/// # Errors
/// A scenario that cannot be solved around that frequency.
pub fn resonant_mode(
    solver: &mut Solver,
    scenario: &Scenario,
    near: &Resonance,
    view: Option<[f64; 2]>,
) -> Result<Option<(Resonance, ModeField)>, Error> {
    if !(near.frequency_hz > 0.0 && near.frequency_hz.is_finite() && near.q > 0.0) {
        return Err(Error::new("A resonance needs a positive frequency and Q."));
    }
    let (unlit, depth) = (unlit(scenario, PICTURE_TOLERANCE)?, half_width(near.q));
    let pole = Complex64::new((near.frequency_hz / depth.cos()).ln(), depth);
    let reach = (MARGIN_IN_WIDTHS * depth).clamp(FOLLOWED, MARGINS[1]);
    let mut around = stretches(&unlit, [pole.re - reach, pole.re + reach], 0.0).into_iter();
    let Some(stretch) = around.find(|it| pole.re <= it.range[1]) else {
        return Ok(None);
    };
    let spectrum = Spectrum {
        view,
        ..Spectrum::new(&unlit, &stretch)?
    };
    let mode = mode_near(solver, &spectrum, stretch, pole)?;
    Ok(mode.map(|(pole, field)| (spectrum.resonance(&pole), field)))
}
