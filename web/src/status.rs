//! The status line, and passing messages.

use std::time::Duration;

use leptos::prelude::*;
use nacre_editor::number::format_digits;
use nacre_editor::surroundings::is_blank;
use nacre_memo::Memo;
use nacre_scene::WarningCode;

use crate::browser::{self, sentence};
use crate::solving::{Solving, Status, paced};
use crate::state::{Notice, State};
use crate::widgets::{Icon, IconButton};

/// Long enough to read a sentence.
const NOTICE_TIME: Duration = Duration::from_secs(4);

/// The words for the state of the answer, and the class that colours its dot.
fn verdict(status: &Status) -> (String, &'static str) {
    let (words, class) = match status {
        Status::Solving {
            progress: Some(share),
        } => return (format!("solving {:.0}%", 100.0 * share), "busy"),
        Status::Solving { progress: None } => ("solving", "busy"),
        Status::Preview => ("preview", "busy"),
        Status::Converged => ("converged", "good"),
        Status::NotConverged => ("not converged", "doubtful"),
        Status::FixedMesh => ("fixed mesh, error unknown", "doubtful"),
        Status::Failed(_) => ("not solved", "bad"),
        Status::Crashed(_) => ("the solver stopped", "bad"),
    };
    (words.into(), class)
}

#[component]
pub fn StatusLine() -> impl IntoView {
    let state = State::get();
    let solving = Solving::get();
    let is_empty = Memo::new(move |_| is_blank(&state.scenario.read()));
    let verdict = Memo::new(move |_| {
        if is_empty.get() {
            ("nothing to solve".into(), "")
        } else {
            verdict(&solving.status())
        }
    });
    let answer = paced(move || {
        // In a gesture every answer is soon stale, and hiding each would flicker.
        let is_shown = !solving.is_stale() || solving.status() == Status::Preview;
        solving.answer().filter(|_| is_shown && !is_empty.get())
    });
    let figures = move || {
        let answer = answer.get()?;
        let error = answer
            .report
            .error_estimate
            .map_or_else(String::new, |error| {
                format!(" · error ≈ {error:.0e}").replace('-', "−")
            });
        let time = match answer.milliseconds {
            time if time < 1000.0 => format!("{:.0} ms", time.max(1.0)),
            time => format!("{} s", format_digits(time / 1000.0, 2)),
        };
        Some(format!(
            "{error} · {} unknowns · {time}",
            answer.report.unknowns
        ))
    };
    let crashed = move || matches!(solving.status(), Status::Crashed(_));
    // Only a long solve tells of its progress.
    let is_long = move || matches!(solving.status(), Status::Solving { progress: Some(_) });
    view! {
        <footer class="status">
            <p data-status=move || verdict.get().0>
                <span class=move || format!("dot {}", verdict.get().1) />
                <strong>{move || verdict.get().0}</strong>
                <span class="cost">{figures}</span>
                <button hidden=move || !is_long() on:click=move |_| solving.stop()>"Stop solving"</button>
                <button hidden=move || !crashed() on:click=move |_| solving.retry()>"Try again"</button>
                <span class="unsaved" hidden=move || !state.unsaved.get()>"not autosaved"</span>
            </p>
        </footer>
    }
}

/// Offers the way out of a background that is too lossy to have a far field.
#[component]
fn DropLoss() -> impl IntoView {
    let (state, solving) = (State::get(), Solving::get());
    let lossless = Memo::new(move |_| {
        let report = &solving.answer()?.report;
        let scenario = state.scenario.read();
        (report
            .warning_details
            .iter()
            .any(|warning| warning.code == WarningCode::NoFarField))
        .then(|| scenario.background.without_loss(scenario.frequency()))?
    });
    let drop_loss = move |_| {
        if let Some(background) = lossless.get_untracked() {
            state.edit(|scenario| scenario.background = background);
            state.tell(
                "The background keeps its ε′ at this frequency, without loss. Undo restores it.",
            );
        }
    };
    view! {
        <li class="offer" hidden=move || lossless.read().is_none()>
            <button on:click=drop_loss>"Drop the background's loss"</button>
        </li>
    }
}

#[component]
pub fn Warnings() -> impl IntoView {
    let solving = Solving::get();
    // The last answer's warnings stay during a drag, so that they do not flicker.
    let warnings = Memo::new(move |_| match (solving.status(), solving.answer()) {
        (Status::Failed(_), _) | (_, None) => Vec::new(),
        (_, Some(answer)) => answer.report.warnings.clone(),
    });
    let warning = |text: &String| view! { <li><Icon name="warning" />{sentence(text)}</li> };
    view! {
        <ul class="warnings" tabindex="0" aria-label="Warnings" aria-live="polite" hidden=move || warnings.read().is_empty()>
            {move || warnings.read().iter().map(warning).collect_view()}
            <DropLoss />
        </ul>
    }
}

#[component]
pub fn Notices() -> impl IntoView {
    let State {
        notice, scenario, ..
    } = State::get();
    Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
        if let Some(Some(timer)) = timer {
            timer.clear();
        }
        notice.read().as_ref().filter(|notice| !notice.is_problem)?;
        set_timeout_with_handle(move || notice.set(None), NOTICE_TIME).ok()
    });
    // The next edit dismisses a problem, once there has been time to read it.
    let move_on = move |(): &(), _: Option<&()>, _: Option<()>| {
        let is_old =
            |notice: &Notice| browser::now() - notice.raised_ms > 1e3 * NOTICE_TIME.as_secs_f64();
        if notice.read_untracked().as_ref().is_some_and(is_old) {
            notice.set(None);
        }
    };
    Effect::watch(move || scenario.track(), move_on, false);
    let shown = move || {
        let current = notice.get()?;
        Some(view! {
            <div class="notice" class:problem=current.is_problem role=current.is_problem.then_some("alert")>
                <span>{current.text}</span>
                <IconButton icon="close" label="Dismiss" on:click=move |_| notice.set(None) />
            </div>
        })
    };
    view! { <div class="notices" role="status">{shown}</div> }
}
