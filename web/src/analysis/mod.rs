//! The panel of plots and studies.

mod canvas;
mod comparison;
mod controls;
mod design;
mod doubt;
mod equivalence;
mod figure;
mod map;
mod method;
mod monostatic;
mod pattern;
mod run;
mod search;
mod sweep;
mod widths;

pub use figure::{Format, export};
use leptos::prelude::*;
use nacre_plot::{Level, View};
use nacre_scene::study::Studies;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, KeyboardEvent};

use self::design::DesignTab;
use self::method::MethodTab;
use self::monostatic::MonostaticTab;
use self::pattern::PatternTab;
use self::sweep::SweepTab;
use crate::browser;
use crate::solving::Solving;
use crate::state::State;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tab {
    Pattern,
    Monostatic,
    Sweep,
    Design,
    Method,
}

const TABS: [(Tab, &str); 5] = [
    (Tab::Pattern, "Pattern"),
    (Tab::Monostatic, "Monostatic"),
    (Tab::Sweep, "Sweep"),
    (Tab::Design, "Design"),
    (Tab::Method, "Method"),
];

impl Tab {
    fn is_set_up(self, studies: &Studies) -> bool {
        match self {
            Self::Monostatic => studies.monostatic.is_some(),
            Self::Sweep => studies.sweep.is_some() || studies.map.is_some(),
            Self::Design => studies.design.is_some(),
            Self::Pattern | Self::Method => false,
        }
    }
}

/// What the tabs share.
#[derive(Clone, Copy)]
struct Panel {
    state: State,
    solving: Solving,
    tab: RwSignal<Tab>,
    level: RwSignal<Level>,
    view: RwSignal<View>,
}

impl Panel {
    fn shows(self, tab: Tab) -> Signal<bool> {
        Signal::derive(move || self.tab.get() == tab)
    }

    /// Changes a study's settings as one undo step. They travel in the link.
    fn edit_studies(self, change: impl FnOnce(&mut Studies)) {
        self.state.edit(|scenario| change(&mut scenario.studies));
    }
}

/// The tabs. An address with `?sweep`, `?method` and so on opens on that one.
#[component]
pub fn Analysis() -> impl IntoView {
    let asked = TABS
        .iter()
        .find(|(_, name)| browser::has_query_flag(&name.to_lowercase()));
    let panel = Panel {
        state: State::get(),
        solving: Solving::get(),
        tab: RwSignal::new(asked.map_or(Tab::Pattern, |(tab, _)| *tab)),
        level: RwSignal::default(),
        view: RwSignal::default(),
    };
    // These outlive their views, so that work goes on and results are kept across tabs.
    let pattern = PatternTab::new(panel);
    let monostatic = MonostaticTab::new(panel);
    let sweep = SweepTab::new(panel);
    let design = DesignTab::new(panel);
    let method = MethodTab::new(panel);

    let tab = Memo::new(move |_| panel.tab.get());
    let content = move |shown| match shown {
        Tab::Pattern => pattern.view(),
        Tab::Monostatic => monostatic.view(),
        Tab::Sweep => sweep.view(),
        Tab::Design => design.view(),
        Tab::Method => method.view(),
    };
    let is_settled = move || panel.solving.status().is_solved().to_string();
    view! {
        <div class="analysis" data-settled=is_settled>
            {tab_list(panel)}
            <div class="tab-panel" role="tabpanel" aria-labelledby=move || format!("tab-{:?}", tab.get())>
                {move || {
                    let shown = tab.get();
                    untrack(|| content(shown))
                }}
            </div>
        </div>
    }
}

fn tab_list(panel: Panel) -> AnyView {
    let button = move |(tab, name): (Tab, &'static str)| {
        let is_shown = panel.shows(tab);
        view! {
            <button
                role="tab"
                id=format!("tab-{tab:?}")
                class:set-up=move || tab.is_set_up(&panel.state.scenario.read().studies)
                aria-selected=move || is_shown.get().to_string()
                tabindex=move || if is_shown.get() { "0" } else { "-1" }
                on:click=move |_| panel.tab.set(tab)
            >
                {name}
            </button>
        }
    };
    let on_key = move |event: KeyboardEvent| {
        let now = panel.tab.get_untracked() as usize;
        let next = match event.key().as_str() {
            "ArrowRight" => now + 1,
            "ArrowLeft" => now + TABS.len() - 1,
            "Home" => 0,
            "End" => TABS.len() - 1,
            _ => return,
        };
        event.prevent_default();
        let (tab, _) = TABS[next % TABS.len()];
        panel.tab.set(tab);
        if let Some(button) = document().get_element_by_id(&format!("tab-{tab:?}")) {
            let _ = button.unchecked_into::<HtmlElement>().focus();
        }
    };
    view! {
        <div class="tabs" role="tablist" aria-label="Results" on:keydown=on_key>
            {TABS.map(button)}
        </div>
    }
    .into_any()
}
