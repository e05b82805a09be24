//! The bodies, each above its contents.

use leptos::attr::custom::custom_attribute;
use leptos::prelude::*;
use nacre_editor::Nesting;
use nacre_editor::commands::{Listed, display_name, listing, show};
use nacre_editor::number::format_digits;
use nacre_memo::Memo;
use nacre_scene::{Error, LibraryMaterial, Material, Scenario};
use web_sys::MouseEvent;

use crate::focus::focus_soon;
use crate::solving::paced;
use crate::stage::{Stage, material_colour};
use crate::state::State;
use crate::widgets::IconButton;

/// Deeper layers are indented no further, so that their names stay readable.
const DEEPEST_INDENT: usize = 5;
const INDENT_PIXELS: usize = 11;

#[derive(Clone, PartialEq)]
struct Row {
    listed: Listed,
    depth: usize,
    name: String,
    material: String,
    colour: String,
    is_faulty: bool,
}

fn summary(material: &Material, frequency_hz: f64) -> String {
    let (Material::Medium(medium), Some(constants)) = (material, material.at(frequency_hz)) else {
        return "PEC".into();
    };
    if let Some(entry) = medium.library.as_deref().and_then(LibraryMaterial::named) {
        return entry.title.clone();
    }
    let eps = constants.eps;
    match medium.sigma {
        Some(sigma) if eps.im.abs() > 100.0 * eps.re.abs() => {
            format!("σ {}", format_digits(sigma, 3))
        }
        _ if eps.im != 0.0 => format!("ε {}, lossy", format_digits(eps.re, 3)),
        _ => format!("ε {}", format_digits(eps.re, 3)),
    }
}

#[component]
pub fn Layers() -> impl IntoView {
    let (state, stage) = (State::get(), Stage::get());
    let rows = paced(move || {
        let (scenario, problem) = (state.scenario.read(), stage.problem.read());
        let listing = listing(&scenario);
        // Hidden bodies keep their rows, so the tree is that of the drawing with all of them in it.
        let mut whole = Scenario::clone(&scenario);
        let tree = if scenario.hidden.is_empty() {
            stage.nesting.read().tree()
        } else {
            let body = |listed: &Listed| match *listed {
                Listed::Shown(body) => scenario.bodies[body].clone(),
                Listed::Hidden(index) => scenario.hidden[index].body.clone(),
            };
            whole.bodies = listing.iter().map(body).collect();
            Nesting::of(&whole).tree()
        };
        let is_covered = |body| stage.nesting.read().is_covered(body);
        let row = |(place, depth): (usize, usize)| {
            let (listed, material) = (listing[place], &whole.bodies[place].material);
            let faulty = problem.iter().flat_map(Error::bodies);
            Row {
                listed,
                depth,
                name: match listed {
                    Listed::Shown(body) => display_name(&scenario, body),
                    Listed::Hidden(_) => display_name(&whole, place),
                },
                material: match listed {
                    Listed::Shown(body) if is_covered(body) => "covered".into(),
                    _ => summary(material, scenario.frequency()),
                },
                colour: material_colour(material, scenario.frequency(), state.dark.get()),
                is_faulty: faulty.copied().any(|body| Listed::Shown(body) == listed),
            }
        };
        tree.into_iter().map(row).collect::<Vec<_>>()
    });
    let several = stage.selects_several;
    let item = move |index: usize, row: Row| {
        let body = match row.listed {
            Listed::Shown(body) => Some(body),
            Listed::Hidden(_) => None,
        };
        let level = custom_attribute("aria-level", row.depth + 1);
        let choose = move |event: MouseEvent| {
            if several.get_untracked() || event.shift_key() || event.ctrl_key() || event.meta_key()
            {
                body.inspect(|&body| state.document.write().toggle(body));
            } else {
                state.select(Vec::from_iter(body));
            }
        };
        let toggle = move |_| {
            match row.listed {
                Listed::Shown(body) => stage.hide(&[body]),
                Listed::Hidden(hidden) => show(&mut state.document.write(), &[hidden]),
            }
            focus_soon(&[&format!(".layers li:nth-of-type({}) .square", index + 1)]);
        };
        let (icon, verb) = if body.is_some() {
            ("eye", "Hide")
        } else {
            ("eye-shut", "Show")
        };
        let label = format!("{verb} {}", row.name);
        view! {
            <li {level} class:set-aside=body.is_none()>
                <button
                    class="quiet layer"
                    class:faulty=row.is_faulty
                    disabled=body.is_none()
                    style:padding-left=format!("{}px", 8 + INDENT_PIXELS * row.depth.min(DEEPEST_INDENT))
                    aria-pressed=move || body.is_some_and(|body| state.selection.read().contains(&body)).to_string()
                    on:click=choose
                >
                    <span class="swatch" style:background=row.colour />
                    <span class="name">{row.name}</span>
                    <span class="summary">{row.material}</span>
                </button>
                <IconButton icon label on:click=toggle />
            </li>
        }
    };
    // A drag then rebuilds only the row that it changes.
    let count = Memo::new(move |_| rows.read().len());
    let place = move |index: usize| {
        let row = Memo::new(move |_| rows.read().get(index).cloned());
        move || row.get().map(|row| item(index, row))
    };
    view! {
        <div class="heading">
            <h2>"Layers"</h2>
            <button
                class="quiet several"
                hidden=move || { count.get() < 2 }
                aria-pressed=move || several.get().to_string()
                on:click=move |_| several.update(|several| *several = !*several)
            >
                "Select several"
            </button>
        </div>
        <ul class="layers">{move || (0..count.get()).map(place).collect_view()}</ul>
        <p class="note" hidden=move || count.get() != 0>"Nothing is drawn yet."</p>
    }
}
