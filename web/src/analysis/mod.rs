//! The panel of plots and studies.

mod comparison;
mod controls;
mod design;
mod doubt;
mod equivalence;
mod figure;
mod forces;
mod line;
mod map;
mod method;
mod modes;
mod monostatic;
mod pane;
mod parameters;
mod pattern;
mod pins;
mod quantity;
mod run;
mod search;
mod sweep;
mod two_numbers;
mod widths;

use leptos::prelude::*;
use nacre_memo::Memo;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, KeyboardEvent};

use self::design::DesignTab;
use self::line::LineTab;
use self::method::MethodTab;
use self::monostatic::MonostaticTab;
use self::pane::{Pane, TABS, Tab, is_set_up};
use self::pattern::PatternTab;
use self::sweep::SweepTab;
use crate::browser;
use crate::choice::choice;
use crate::solving::Solving;
use crate::state::State;

pub use self::parameters::dimension_of;

/// The tabs. An address with `?sweep`, `?method` and so on opens on that one, unless its
/// link has a view.
#[component]
pub fn Analysis() -> impl IntoView {
    let asked = TABS
        .iter()
        .find(|(_, name)| browser::has_query_flag(&name.to_lowercase()));
    let state = State::get();
    let pane = Pane {
        state,
        solving: Solving::get(),
        tab: choice!(state, tab),
        scale: choice!(state, scale),
        projection: choice!(state, projection),
        is_periodic: Memo::new(move |_| state.scenario.read().period.is_some()),
    };
    if let Some((tab, _)) = asked.filter(|_| *state.view.read_untracked() == Default::default()) {
        pane.tab.set(*tab);
    }
    // These outlive their views, so that work goes on and results are kept across tabs.
    let pattern = PatternTab::new(pane);
    let monostatic = MonostaticTab::new(pane);
    let sweep = SweepTab::new(pane);
    let design = DesignTab::new(pane, pattern.pins);
    let method = MethodTab::new(pane, pattern.pins);
    let line = LineTab::new(pane);

    let tab = Memo::new(move |_| pane.tab.get());
    let content = move |shown| match shown {
        Tab::Pattern => pattern.view(),
        Tab::Monostatic => monostatic.view(),
        Tab::Sweep => sweep.view(),
        Tab::Design => design.view(),
        Tab::Method => method.view(),
        Tab::Line => line.view(),
    };
    let scroller = NodeRef::<leptos::html::Div>::new();
    let shown_tab = move || {
        let shown = tab.get();
        // The tabs share one scrolling element, and each must start at its top.
        scroller
            .get_untracked()
            .inspect(|scroller| scroller.set_scroll_top(0));
        untrack(|| content(shown))
    };
    let panel = view! {
        <div class="tab-panel" role="tabpanel" node_ref=scroller aria-labelledby=move || format!("tab-{:?}", tab.get())>
            {shown_tab}
        </div>
    };
    let is_settled = move || pane.solving.status().is_solved().to_string();
    view! {
        <div class="analysis" data-settled=is_settled>
            {tab_list(pane)}
            {panel}
        </div>
    }
}

fn tab_list(pane: Pane) -> AnyView {
    // The last tab is listed only while there is a line.
    let count = Memo::new(move |_| {
        TABS.len() - usize::from(pane.state.scenario.read().studies.line.is_none())
    });
    let button = move |(tab, name): (Tab, &'static str)| {
        let is_shown = pane.shows(tab);
        view! {
            <button
                role="tab"
                id=format!("tab-{tab:?}")
                class:set-up=move || is_set_up(tab, &pane.state.scenario.read().studies)
                aria-selected=move || is_shown.get().to_string()
                tabindex=move || if is_shown.get() { "0" } else { "-1" }
                on:click=move |_| pane.tab.set(tab)
            >
                {name}
            </button>
        }
    };
    let on_key = move |event: KeyboardEvent| {
        let (now, count) = (pane.tab.get_untracked() as usize, count.get_untracked());
        let next = match event.key().as_str() {
            "ArrowRight" => now + 1,
            "ArrowLeft" => now + count - 1,
            "Home" => 0,
            "End" => count - 1,
            _ => return,
        };
        event.prevent_default();
        let (tab, _) = TABS[next % count];
        pane.tab.set(tab);
        if let Some(button) = document().get_element_by_id(&format!("tab-{tab:?}")) {
            let _ = button.unchecked_into::<HtmlElement>().focus();
        }
    };
    view! {
        <div class="tabs" role="tablist" aria-label="Results" on:keydown=on_key>
            {move || TABS.into_iter().take(count.get()).map(button).collect_view()}
        </div>
    }
    .into_any()
}
