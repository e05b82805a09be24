//! The curves that are kept on one kind of plot, and the solves that bring them back from a link.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::study::Reading;
use nacre_plot::{Dataset, Series, Stroke, Trace, WidthScale, format_quantity};
use nacre_scene::Scenario;
use nacre_view::{Pin, Plot};

use super::doubt::Doubt;
use super::run::{Run, RunState};
use crate::solving::WorkerPool;
use crate::state::State;

/// Data with more points than this are drawn as a line, since dots would hide the live curve.
const MOST_DOTS: usize = 130;
const FREQUENCY_DIGITS: usize = 4;

/// What a pinned scenario gives: one trace, or for a sweep one for each of its readings.
#[derive(Clone, Debug, PartialEq)]
pub struct Curves {
    pub traces: Vec<(Option<Reading>, Trace)>,
    pub doubt: Option<Doubt>,
}

impl Curves {
    pub fn of_one(trace: Trace, doubt: Option<Doubt>) -> Self {
        let traces = vec![(None, trace)];
        Self { traces, doubt }
    }

    /// The trace of one reading, or the only trace.
    pub fn trace(&self, reading: Option<Reading>) -> Option<&Trace> {
        let found = self
            .traces
            .iter()
            .find(|(own, _)| own.is_none() || *own == reading);
        found.map(|(_, trace)| trace)
    }
}

/// The curves, or why there are none.
type Solved = Result<Arc<Curves>, String>;

/// Starts solving a pinned scenario, once its plot is on show.
type Solver = fn(Scenario, Signal<bool>) -> Signal<Solved>;

/// A [`Solver`] that does a study's own work, on one worker.
pub fn solve_pin<T: Send + Sync>(
    question: Scenario,
    is_shown: Signal<bool>,
    start: fn(Run<T>, Arc<Scenario>),
    curves: fn(&Scenario, &T) -> Option<Curves>,
) -> Signal<Solved> {
    let run = Run::follow(WorkerPool::single(), is_shown, question.into(), start);
    Effect::new(move || {
        if run.state.get() == RunState::Done {
            run.pool.restart();
        }
    });
    let solved = Memo::new(move |_| match (run.state.get(), run.solved.get()) {
        (RunState::Done, Some(done)) => {
            (curves(&done.0, &done.1).map(Arc::new)).ok_or_else(|| "it has no far field".into())
        }
        (RunState::Failed(reason), _) => Err(reason),
        _ => Err("it is still being solved".into()),
    });
    solved.into()
}

/// The live curve as a pin keeps it.
pub enum Snapshot {
    /// The scenario gives the same curves when it is solved again.
    Solvable(Scenario, Curves),
    /// The curve would take too long to find again, so its points are kept.
    Recorded(Scenario, Dataset),
}

/// What a plot tells its pins about its live curve.
#[derive(Clone, Copy)]
pub struct Live {
    pub trace: Signal<Option<Trace>>,
    pub scale: Signal<WidthScale>,
    /// On a sweep, the reading that `trace` is and that pins show.
    pub reading: Signal<Option<Reading>>,
    pub has_both_polarizations: Signal<bool>,
    /// Whether the curve is final, and so may be pinned.
    pub is_final: Signal<bool>,
    pub snapshots: Callback<(), Vec<Snapshot>>,
}

struct Entry {
    scenario: Scenario,
    solved: Signal<Solved>,
    /// Owns the solve. Dropping the entry ends it.
    _owner: Owner,
}

/// A pin as it stands beside the live curve.
pub struct Overlay {
    pub pin: Pin,
    /// The name, with whatever sets the pin apart from the live curve.
    pub label: String,
    /// On the live curve's axes, or else the reason why it is not drawn.
    pub trace: Result<Trace, String>,
}

impl Overlay {
    pub fn series(&self, scale: WidthScale) -> Option<Series> {
        let trace = self.trace.as_ref().ok()?;
        let is_dotted =
            trace.is_of_orders() || self.pin.scenario.is_none() && trace.samples.len() <= MOST_DOTS;
        let mut series = trace.series(&self.label, scale).color(self.pin.color);
        (series.overlay, series.is_hidden) = (Some(self.pin.id), self.pin.is_hidden);
        Some(series.stroke(if is_dotted {
            Stroke::Dots
        } else {
            Stroke::Dashed
        }))
    }
}

#[derive(Clone, Copy)]
pub struct Pins {
    state: State,
    pub plot: Plot,
    pub live: Live,
    pub all: Memo<Vec<Pin>>,
    entries: RwSignal<Vec<Entry>>,
    owner: StoredValue<Owner>,
}

impl Pins {
    /// `solver` is `None` for a plot whose pins are all recorded.
    pub fn new(plot: Plot, live: Live, is_shown: Signal<bool>, solver: Option<Solver>) -> Self {
        let state = State::get();
        let pins = Self {
            state,
            plot,
            live,
            all: Memo::new(move |_| {
                (state.view.read().pins.iter())
                    .filter(|pin| pin.plot == plot)
                    .cloned()
                    .collect()
            }),
            entries: RwSignal::default(),
            owner: StoredValue::new(Owner::new()),
        };
        Effect::new(move || {
            let all = pins.all.get();
            let wanted: Vec<_> = (all.into_iter().filter(|pin| pin.data.is_none()))
                .filter_map(|pin| pin.scenario)
                .collect();
            pins.entries
                .write()
                .retain(|entry| wanted.contains(&entry.scenario));
            for (scenario, solver) in wanted.into_iter().zip(solver.into_iter().cycle()) {
                pins.add_entry(scenario.clone(), &|| solver(scenario.clone(), is_shown));
            }
        });
        pins
    }

    fn add_entry(self, scenario: Scenario, solve: &dyn Fn() -> Signal<Solved>) {
        if self
            .entries
            .read_untracked()
            .iter()
            .all(|entry| entry.scenario != scenario)
        {
            let _owner = self.owner.read_value().child();
            let solved = _owner.with(|| untrack(solve));
            self.entries.write().push(Entry {
                scenario,
                solved,
                _owner,
            });
        }
    }

    /// Pins the live curve, or both of them, and returns the last new pin's id.
    pub fn pin(self) -> Result<Option<u32>, String> {
        let mut last = None;
        for snapshot in untrack(|| self.live.snapshots.run(())) {
            let (scenario, data) = match snapshot {
                Snapshot::Recorded(scenario, data) => (scenario, Some(data)),
                Snapshot::Solvable(scenario, curves) => {
                    self.add_entry(scenario.clone(), &|| {
                        Signal::stored(Ok(Arc::new(curves.clone())))
                    });
                    (scenario, None)
                }
            };
            last = Some(
                self.state
                    .view
                    .write()
                    .add_pin(self.plot, None, Some(scenario), data)?,
            );
        }
        Ok(last)
    }

    pub fn change(self, id: u32, change: impl FnOnce(&mut Pin)) {
        if let Some(pin) = self
            .state
            .view
            .write()
            .pins
            .iter_mut()
            .find(|pin| pin.id == id)
        {
            change(pin);
        }
    }

    fn solved(self, pin: &Pin) -> Solved {
        if let Some(data) = &pin.data {
            return Ok(Arc::new(Curves::of_one(data.trace(), None)));
        }
        let entries = self.entries.read();
        let entry = entries
            .iter()
            .find(|entry| Some(&entry.scenario) == pin.scenario.as_ref());
        entry.map_or_else(
            || Err("it has not been solved".into()),
            |entry| entry.solved.get(),
        )
    }

    /// How a pinned scenario's wave differs from the live one's.
    fn differences(self, pinned: &Scenario, live_trace: &Trace) -> Vec<String> {
        let live = self.state.scenario.read();
        let frequency =
            |scenario: &Scenario| format_quantity(scenario.frequency(), "Hz", FREQUENCY_DIGITS);
        let names_polarization =
            pinned.polarization != live.polarization || self.live.has_both_polarizations.get();
        let names_frequency =
            !live_trace.variable.is_spectral() && frequency(pinned) != frequency(&live);
        let polarization = names_polarization.then(|| format!("{:?}", pinned.polarization));
        let width =
            (self.live.reading.get()).filter(|_| self.state.view.read().sweep_width.is_none());
        let width = width.map(|width| width.name().to_lowercase());
        [
            width,
            polarization,
            names_frequency.then(|| frequency(pinned)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    pub fn overlays(self) -> Vec<Overlay> {
        let all = self.all.get();
        let live = (!all.is_empty()).then(|| self.live.trace.get()).flatten();
        let overlay = |pin: Pin| {
            let solved = self.solved(&pin);
            let mut label = pin.name.clone();
            if let Some((pinned, live)) = pin.scenario.as_ref().zip(live.as_ref()) {
                let differences = self.differences(pinned, live);
                if !differences.is_empty() {
                    label += &format!(" ({})", differences.join(", "));
                }
            }
            if let Some(doubt) = solved.as_ref().ok().and_then(|curves| curves.doubt) {
                label += &format!(" [{}]", doubt.words());
            }
            let trace = solved.and_then(|curves| {
                let trace = curves
                    .trace(self.live.reading.get())
                    .ok_or("it has no such curve")?;
                trace.on_axes_of(live.as_ref().ok_or("there is no live curve")?)
            });
            Overlay { pin, label, trace }
        };
        all.into_iter().map(overlay).collect()
    }
}
