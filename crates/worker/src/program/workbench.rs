//! Doing one job with the solver.

use std::ops::ControlFlow;

use nacre_scene::results::{GuidedModes, Report, Resonances};
use nacre_scene::{Error, FieldQuantity, Scenario};
use nacre_solver::{FieldPart, Progress, Solution, Solver, study};
use nacre_worker::{FieldValues, Job, ModeList, Reply, Task, amplitudes};

use super::following::Followed;
use super::{now, post};

/// Interim replies come no more often than this, and a job quicker than this sends none.
const INTERIM_MS: f64 = 60.0;
/// A monostatic curve is first shown at about so many aspects, if it has several times more.
const COARSE_ASPECTS: usize = 45;

/// What a worker keeps between jobs.
#[derive(Default)]
pub struct Workbench {
    solver: Solver,
    /// The scenario, whether it was solved in full, and its solution, for the field's next strip.
    field_source: Option<(Scenario, bool, Solution)>,
    /// The mode on show, for its next picture.
    followed: Option<Followed>,
}

/// Posts a reply now and then.
fn interim() -> impl FnMut(&dyn Fn() -> Reply) {
    let mut last = now();
    move |reply| {
        if now() - last > INTERIM_MS {
            post(reply());
            last = now();
        }
    }
}

fn progress_poster() -> impl FnMut(Progress) {
    let mut interim = interim();
    move |progress| {
        interim(&|| Reply::Progress(progress.steps_done as f64 / progress.steps.max(1) as f64));
    }
}

fn lobe_angles(solution: &Solution) -> Vec<f64> {
    let count = solution.lobe_resolving_count();
    let angle = |index| 360.0 * index as f64 / count as f64;
    (0..count).map(angle).collect()
}

/// The pattern, and the echo widths against and along a plane wave, which may lie between samples.
fn pattern(scenario: &Scenario, solution: &Solution) -> (Report, Option<[f64; 2]>) {
    let mut angles = lobe_angles(solution);
    let count = angles.len();
    if let Some(direction_deg) = scenario.source.direction_deg() {
        angles.extend([direction_deg + 180.0, direction_deg]);
    }
    let mut report = solution.report_at(&angles);
    report.angles_deg.truncate(count);
    report
        .rcs_cross_m
        .iter_mut()
        .for_each(|it| it.truncate(count));
    let ends = report.rcs_m.as_mut().map(|widths| widths.split_off(count));
    (report, ends.and_then(|ends| ends.try_into().ok()))
}

fn part(is_scattered: bool) -> FieldPart {
    match is_scattered {
        true => FieldPart::Scattered,
        false => FieldPart::Total,
    }
}

fn drawn_values(
    solution: &Solution,
    points: &[[f64; 2]],
    part: FieldPart,
    quantity: FieldQuantity,
) -> Vec<[f64; 2]> {
    if cfg!(feature = "full") && quantity != FieldQuantity::Axial {
        let values = solution.values_for_drawing(points, part);
        return values.iter().map(|it| quantity.of(it)).collect();
    }
    let values = solution.field_for_drawing(points, part);
    values.iter().map(|it| [it.re, it.im]).collect()
}

fn share(count: study::Count) -> f64 {
    count.done as f64 / count.planned.max(1) as f64
}

fn modes(solver: &mut Solver, scenario: &Scenario) -> Result<ModeList, Error> {
    let mut interim = interim();
    let mut report = |list: ModeList, count| {
        interim(&|| Reply::ModesSoFar(list.clone(), share(count)));
        ControlFlow::Continue(())
    };
    if let Some(settings) = &scenario.studies.resonances {
        let watcher =
            &mut |list: &Resonances, count| report(ModeList::Resonant(list.clone()), count);
        return study::resonances(solver, scenario, settings, watcher).map(ModeList::Resonant);
    }
    let (settings, watcher) = (
        scenario.studies.modes.unwrap_or_default(),
        &mut |list: &GuidedModes, count| report(ModeList::Guided(list.clone()), count),
    );
    study::guided_modes(solver, scenario, &settings, watcher).map(ModeList::Guided)
}

impl Workbench {
    /// Posts the interim replies, and returns the final one.
    pub fn run(&mut self, Job { scenario, task, .. }: Job) -> Result<Reply, Error> {
        let started = now();
        let scenario = Scenario::from_json(&scenario)?;
        let (solver, studies) = (&mut self.solver, &scenario.studies);
        let unset = || Error::new("the study has no settings");
        let answer = |solution: Solution| {
            let (report, back_and_forward_m) = pattern(&scenario, &solution);
            Reply::Pattern {
                amplitudes: amplitudes(&report, &solution.far_phases(&report.angles_deg)),
                report,
                back_and_forward_m,
                milliseconds: now() - started,
            }
        };
        Ok(match task {
            Task::Preview => answer(solver.preview(&scenario)?),
            Task::CheckedPreview => answer(solver.checked_preview(&scenario)?),
            Task::Solve => answer(solver.solve_watched(&scenario, &mut progress_poster())?),
            Task::Field { view, rows, sharp } => {
                let centers = view.centers(rows);
                let unresolved = view.unresolved_at(&scenario, &centers);
                let solution = self.field_source(scenario, sharp)?;
                let values = drawn_values(solution, &centers, part(view.scattered), view.quantity);
                let shown = (values.into_iter().zip(unresolved)).map(|(value, is_unresolved)| {
                    match is_unresolved {
                        true => [f32::NAN; 2],
                        false => value.map(|it| it as f32),
                    }
                });
                Reply::Field(FieldValues::pack(shown))
            }
            // The compiler then leaves the studies out of the first worker.
            _ if !cfg!(feature = "full") => {
                return Err(Error::new("the job needs the full worker"));
            }
            Task::Monostatic { aspects_deg } => {
                let stride = aspects_deg.len() / COARSE_ASPECTS;
                if stride > 2 {
                    let coarse: Vec<_> = aspects_deg.iter().copied().step_by(stride).collect();
                    post(Reply::CoarseMonostatic(
                        solver.monostatic(&scenario, &coarse)?,
                    ));
                }
                Reply::Monostatic(solver.monostatic_watched(
                    &scenario,
                    &aspects_deg,
                    &mut progress_poster(),
                )?)
            }
            Task::Sweep => {
                let (settings, mut interim) =
                    (studies.sweep.as_ref().ok_or_else(unset)?, interim());
                Reply::Sweep(study::sweep_in_progress(
                    solver,
                    &scenario,
                    settings,
                    &mut |so_far, _, count| {
                        interim(&|| Reply::SweepSoFar(so_far().unwrap_or_default(), share(count)));
                        ControlFlow::Continue(())
                    },
                )?)
            }
            Task::MapColumn { x } => {
                let settings = studies.parameter_map.as_ref().ok_or_else(unset)?;
                Reply::MapColumn(study::map_column(solver, &scenario, settings, x)?)
            }
            Task::Modes => Reply::Modes(modes(solver, &scenario)?),
            Task::ModeField {
                mode,
                earlier,
                view,
            } => {
                let is_same =
                    |it: &Followed| it.scenario == scenario && it.mode == mode && it.covers(&view);
                if !self.followed.as_ref().is_some_and(is_same) {
                    self.followed = Followed::from(
                        solver,
                        Scenario::from_json(&earlier)?,
                        mode,
                        scenario,
                        &view,
                    )?;
                }
                Reply::ModeField(
                    self.followed
                        .as_ref()
                        .map(|it| (it.mode, it.picture(&view))),
                )
            }
            Task::MapRow { frequency_hz } => {
                let settings = studies.map.as_ref().ok_or_else(unset)?;
                Reply::MapRow(study::map_row(solver, &scenario, settings, frequency_hz)?)
            }
            Task::Design => {
                let settings = studies.design.as_ref().ok_or_else(unset)?;
                let mut interim = interim();
                let design = study::design(solver, &scenario, settings, &mut |so_far| {
                    interim(&|| Reply::Candidate(so_far.clone()));
                    ControlFlow::Continue(())
                });
                Reply::Design(design?)
            }
            Task::Diagnose => {
                // A new solver, because a shared cache would make the second method look faster.
                let (solution, steps) =
                    Solver::new().diagnose(&scenario, &mut progress_poster())?;
                let report = solution.report_at(&lobe_angles(&solution));
                Reply::Diagnosis { report, steps }
            }
            Task::Points { points } => Reply::Points(
                self.field_source(scenario, true)?
                    .field_values(&points, FieldPart::Total),
            ),
            Task::Forces => Reply::Forces(self.field_source(scenario, true)?.forces()),
            Task::Currents => {
                let solution = solver.solve_watched(&scenario, &mut progress_poster())?;
                Reply::Currents(solution.currents())
            }
        })
    }

    fn field_source(&mut self, scenario: Scenario, sharp: bool) -> Result<&Solution, Error> {
        let kept = self.field_source.take();
        let source = match kept.filter(|kept| kept.0 == scenario && kept.1 == sharp) {
            Some(kept) => kept,
            None => {
                let solve = if sharp {
                    Solver::solve
                } else {
                    Solver::preview
                };
                let solution = solve(&mut self.solver, &scenario)?;
                (scenario, sharp, solution)
            }
        };
        Ok(&self.field_source.insert(source).2)
    }
}
