//! The lists of resonances and of guided modes, from which one is chosen to be drawn.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::modal::{NO_MODES, modes_figure, modes_rows, no_resonances, resonances_rows};
use nacre_scene::study::ModeSettings;
use nacre_scene::{Parameter, Scenario};
use nacre_view::FieldMode;
use nacre_worker::{Mode, ModeList, Reply, Task};

use super::controls::warnings;
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::pane::Pane;
use super::run::{Run, RunState};
use crate::solving::WorkerPool;
use crate::widgets::{Dimension, number};

#[derive(Clone, Copy)]
pub struct ModeSearch {
    pane: Pane,
    run: Run<ModeList>,
}

fn start(run: Run<ModeList>, question: Arc<Scenario>) {
    run.pool
        .run(&question.clone(), Task::Modes, move |reply| match reply {
            Reply::ModesSoFar(list, share) => {
                run.show(&question, list, RunState::Running(Some(share)))
            }
            Reply::Modes(list) => run.show(&question, list, RunState::Done),
            other => run.note(other),
        });
}

/// The headings of a table of such modes, and this one's row.
fn rows(mode: Mode) -> Vec<Vec<String>> {
    match mode {
        Mode::Resonant(it) => resonances_rows(&[it]),
        Mode::Guided(it) => modes_rows(&[it]),
    }
}

fn place(mode: Mode) -> f64 {
    match mode {
        Mode::Resonant(it) => it.frequency_hz,
        Mode::Guided(it) => it.effective_index,
    }
}

impl ModeSearch {
    /// For the resonances that the scenario has settings for.
    pub fn of_resonances(pane: Pane, is_shown: Signal<bool>) -> Self {
        Self::new(pane, is_shown, move |question| {
            question.studies.resonances = pane.state.scenario.read().studies.resonances;
            // Moving to a resonance must not restart the search.
            if let Some(settings) = question.studies.resonances {
                let _ = Parameter::frequency().set(question, settings.to_hz);
            }
        })
    }

    pub fn of_guided_modes(pane: Pane, is_shown: Signal<bool>) -> Self {
        Self::new(pane, is_shown, move |question| {
            question.studies.modes = pane.state.scenario.read().studies.modes;
        })
    }

    fn new(
        pane: Pane,
        is_shown: Signal<bool>,
        prepare: impl Fn(&mut Scenario) + Send + Sync + 'static,
    ) -> Self {
        let question = Signal::derive(move || {
            let mut question = Scenario::clone(&pane.solving.problem());
            prepare(&mut question);
            question
        });
        // Nothing else on the page would say that the field is a mode's.
        Effect::new(move |was_shown: Option<bool>| {
            if was_shown == Some(true) && !is_shown.get() {
                pane.solving.follower.choose(None);
            }
            is_shown.get()
        });
        Self {
            pane,
            run: Run::follow(WorkerPool::single(), is_shown, question, start),
        }
    }

    /// Those of the drawing as it is.
    pub fn modes(self) -> Vec<Mode> {
        let solved = self.run.solved.get().filter(|_| !self.run.is_stale());
        solved.map_or(Vec::new(), |it| it.1.modes())
    }

    /// Draws a mode's field, and tunes the scene to a resonance.
    pub fn choose(self, mode: Mode) {
        let Pane { state, solving, .. } = self.pane;
        if let Mode::Resonant(resonance) = mode {
            state.edit(|scenario| {
                let by_wavelength = scenario.wavelength.is_some();
                if Parameter::frequency()
                    .set(scenario, resonance.frequency_hz)
                    .is_ok()
                    && by_wavelength
                {
                    (scenario.wavelength, scenario.frequency_hz) =
                        (Some(scenario.vacuum_wavelength()), None);
                }
            });
        }
        state.view.write().field_mode.get_or_insert(FieldMode::Wave);
        solving
            .follower
            .choose(Some((mode, untrack(|| solving.problem()))));
    }

    /// The progress line, the mode on show, and a row for each mode.
    pub fn list(self) -> AnyView {
        let (run, follower) = (self.run, self.pane.solving.follower);
        let summary = run.derive(|question, list| {
            let ((solves, is_complete, _), count) = (list.verdict(), list.modes().len());
            Some(match (count, &question.studies.resonances) {
                (0, Some(settings)) if is_complete => no_resonances(settings),
                (0, None) if is_complete => NO_MODES.into(),
                _ => format!("{count} found in {solves} solves. Click one to see its field."),
            })
        });
        let shown = Memo::new(move |_| {
            let (wanted, modes) = (place(follower.mode()?), self.modes());
            let miss = |it: &Mode| (place(*it) - wanted).abs();
            modes.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))
        });
        let row = move |mode: Mode| {
            let mut cells = rows(mode).remove(1).into_iter();
            let is_shown = move || shown.get() == Some(mode);
            let on_click = move |_| {
                if untrack(is_shown) {
                    follower.choose(None)
                } else {
                    self.choose(mode)
                }
            };
            view! {
                <tr>
                    <th scope="row">
                        <button class="quiet" aria-pressed=move || is_shown().to_string() disabled=move || run.is_stale() on:click=on_click>
                            {cells.next()}
                        </button>
                    </th>
                    {cells.map(|text| view! { <td>{text}</td> }).collect_view()}
                </tr>
            }
        };
        let table = move || {
            let modes = run.solved.get()?.1.modes();
            let headings = rows(*modes.first()?).remove(0).into_iter();
            Some(view! {
                <table class="figures modes" class:stale=move || run.is_stale()>
                    <thead><tr>{headings.map(|text| view! { <th scope="col">{text}</th> }).collect_view()}</tr></thead>
                    <tbody>{modes.into_iter().map(row).collect_view()}</tbody>
                </table>
            })
        };
        let on_show = move || {
            let rows = rows(follower.mode()?);
            let parts = rows[0]
                .iter()
                .zip(&rows[1])
                .take(2)
                .map(|(name, value)| format!("{name} {value}").replace(' ', "\u{a0}"));
            Some(format!(
                "Drawn, and followed as you edit: {}",
                parts.collect::<Vec<_>>().join(" · ")
            ))
        };
        view! {
            {run.progress(summary)}
            {warnings(run.derive(|_, list| Some(list.verdict().2.to_vec())))}
            <p class="note followed" hidden=move || follower.mode().is_none()>{on_show}</p>
            {table}
        }
        .into_any()
    }

    /// The whole tab, for guided modes.
    pub fn view(self, switches: AnyView) -> AnyView {
        let Self { pane, run } = self;
        let guided = move || match &run.solved.get()?.1 {
            ModeList::Guided(list) => Some(list.clone()),
            ModeList::Resonant(_) => None,
        };
        let pick = move |([rank, _], _): ([f64; 2], bool)| {
            if let Some(&mode) = self.modes().get((rank.round() as usize).saturating_sub(1)) {
                self.choose(mode);
            }
        };
        let figure = Figure::new(FigureSpec {
            name: "modes",
            chart: Signal::derive(move || Some(modes_figure(&guided()?).0)),
            table: Signal::derive(move || {
                guided().map(|it| modes_figure(&it).1).unwrap_or_default()
            }),
            is_stale: Signal::derive(move || run.is_stale()),
            doubt: run.doubt(|_, list| (!list.verdict().1).then_some(Doubt::Incomplete)),
            placeholder: run.placeholder(),
            pick: Some(Callback::new(pick)),
            ..FigureSpec::default()
        });
        let chosen = move || pane.state.scenario.read().studies.modes?.indices;
        let ends = move || {
            chosen()
                .or(guided().map(|it| it.indices))
                .unwrap_or([1.0, 2.0])
        };
        let set = move |indices| {
            let mut settings = ModeSettings::default();
            settings.indices = indices;
            pane.edit_studies(|all| all.modes = Some(settings));
        };
        let field = move |(end, caption): (usize, &'static str)| {
            let change = Callback::new(move |index| {
                let mut ends = untrack(ends);
                ends[end] = index;
                set(Some(ends));
            });
            number(
                caption,
                format!("Index {}", caption.to_lowercase()),
                Dimension::Plain,
                Signal::derive(move || ends()[end]),
                change,
            )
        };
        view! {
            {figure.plot()}
            {switches}
            {figure.compare(().into_any())}
            {self.list()}
            <h2>"Effective indices to search"</h2>
            <div class="settings">{[(0, "From"), (1, "To")].map(field)}</div>
            <div class="buttons">
                <button disabled=move || chosen().is_none() on:click=move |_| set(None)>"Follow the materials"</button>
            </div>
            {figure.data()}
        }
        .into_any()
    }
}
