//! A running design, which edits the drawing as it improves and ends as one undo step.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_scene::Scenario;
use nacre_scene::results::Design;
use nacre_scene::study::DesignSettings;
use nacre_worker::{Reply, Task};

use super::run::Phase;
use crate::solving::Crew;
use crate::state::State;

/// The best design so far, and what was asked for.
pub struct Best {
    pub settings: DesignSettings,
    pub design: Design,
    /// The drawing with the design's values.
    pub scenario: Scenario,
}

#[derive(Clone, Copy)]
pub struct Search {
    state: State,
    crew: Crew,
    pub phase: RwSignal<Phase>,
    pub best: RwSignal<Option<Arc<Best>>>,
    /// The drawing as the search last left it.
    drawn: StoredValue<Option<Scenario>>,
}

impl Search {
    pub fn new(state: State) -> Self {
        let search = Self {
            state,
            crew: Crew::single(),
            phase: RwSignal::new(Phase::Idle),
            best: RwSignal::new(None),
            drawn: StoredValue::new(None),
        };
        // The user's own edit, or an undo, takes the drawing back from the search.
        Effect::new(move || {
            if search.phase.read().is_running() && search.was_overtaken() {
                search.crew.cancel();
                search.phase.set(Phase::Cancelled);
            }
        });
        Effect::new(move || {
            state.opened.track();
            search.crew.cancel();
            search.best.set(None);
            search.phase.set(Phase::Idle);
        });
        search
    }

    fn was_overtaken(self) -> bool {
        self.drawn.read_value().as_ref() != Some(&self.state.scenario.read())
    }

    pub fn start(self, settings: DesignSettings) {
        self.state.commit();
        let scenario = self.state.scenario.get_untracked();
        self.best.set(None);
        if let Err(error) = settings.validate(&scenario) {
            return self.phase.set(Phase::Failed(error.to_string()));
        }
        self.drawn.set_value(Some(scenario.clone()));
        self.phase.set(Phase::Running(Some(0.0)));
        let mut question = scenario.clone();
        question.studies.design = Some(settings.clone());
        self.crew
            .run(&question, Task::Design, move |reply| match reply {
                Reply::Candidate(design) => {
                    let share = design.evaluations as f64 / settings.max_evaluations as f64;
                    self.phase.set(Phase::Running(Some(share.min(1.0))));
                    self.adopt(&scenario, &settings, design);
                }
                Reply::Design(design) => {
                    self.adopt(&scenario, &settings, design);
                    self.end(Phase::Done);
                }
                other => {
                    if let Some(phase @ Phase::Failed(_)) = Phase::after(other) {
                        self.end(phase);
                    }
                }
            });
    }

    /// Keeps the best design so far.
    pub fn end(self, phase: Phase) {
        self.crew.cancel();
        self.state.commit();
        self.phase.set(phase);
    }

    fn adopt(self, start: &Scenario, settings: &DesignSettings, design: Design) {
        // Until a candidate has been solved there is nothing to show.
        if design.values.is_empty() {
            return;
        }
        let Ok(scenario) = settings.apply(start, &design.values) else {
            return;
        };
        if self.drawn.read_value().as_ref() != Some(&scenario) {
            self.drawn.set_value(Some(scenario.clone()));
            self.state.edit_live(|drawn| *drawn = scenario.clone());
        }
        self.best.set(Some(Arc::new(Best {
            settings: settings.clone(),
            design,
            scenario,
        })));
    }
}
