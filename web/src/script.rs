//! `window.nacre`, for scripts and embedding.

use std::sync::Arc;

use js_sys::{Float64Array, JSON, Object, Promise, Reflect, Symbol};
use leptos::prelude::*;
use nacre_scene::{Layout, Scenario};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::future_to_promise;

use crate::browser::sentence;
use crate::chart_canvas::CURVE_MARK;
use crate::solving::Solving;
use crate::state::State;

pub fn install(state: State, solving: Solving) {
    let load = Closure::<dyn Fn(JsValue) -> Promise>::new(move |scenario: JsValue| {
        future_to_promise(async move {
            match load(state, solving, &scenario).await {
                Ok(json) => JSON::parse(&json),
                Err(message) => {
                    state.complain(sentence(&message));
                    Err(js_sys::Error::new(&message).into())
                }
            }
        })
    });
    let scenario = Closure::<dyn Fn() -> JsValue>::new(move || {
        // Scripts find each material in its place, also where a file would share its table.
        let json = serde_json::to_string(&*state.scenario.read_untracked());
        JSON::parse(&json.unwrap_or_default()).unwrap_or_default()
    });
    let curve = Closure::<dyn Fn() -> JsValue>::new(move || curve(solving).unwrap_or_default());
    let _ = Reflect::set(&window(), &Symbol::for_(CURVE_MARK), &curve.into_js_value());
    let api = Object::new();
    let _ = Reflect::set(&api, &"load".into(), &load.into_js_value());
    let _ = Reflect::set(&api, &"scenario".into(), &scenario.into_js_value());
    let _ = Reflect::set(&window(), &"nacre".into(), &api);
}

/// The pattern or the efficiencies on the plot, and their scenario, for the tests and the benchmark to check.
fn curve(solving: Solving) -> Option<JsValue> {
    let curve = untrack(|| solving.curve())?;
    let scenario = serde_json::to_string(&*curve.scenario).ok()?;
    let sides = (curve.report.diffraction.iter()).flat_map(|it| [&it.reflected, &it.transmitted]);
    let efficiencies: Vec<f64> = sides.flatten().map(|order| order.efficiency).collect();
    let pattern = Float64Array::from(curve.report.rcs_m.as_deref().unwrap_or(&efficiencies));
    let is_fit = untrack(|| solving.answer()).is_none_or(|answer| !Arc::ptr_eq(&answer, &curve));
    let record = Object::new();
    Reflect::set(&record, &"scenario".into(), &scenario.into()).ok()?;
    Reflect::set(&record, &"values".into(), &pattern).ok()?;
    Reflect::set(&record, &"is_fit".into(), &is_fit.into()).ok()?;
    Some(record.into())
}

/// Opens an object, JSON text or a link, and gives the converged result as JSON.
async fn load(state: State, solving: Solving, input: &JsValue) -> Result<String, String> {
    let text = (input.as_string())
        .or_else(|| JSON::stringify(input).ok()?.as_string())
        .ok_or("load() needs a scenario: an object, JSON text or a link")?;
    let read = if Scenario::is_link(&text) {
        Scenario::from_link
    } else {
        Scenario::from_json
    };
    let scenario = read(&text).map_err(|error| error.to_string())?;
    Layout::of(&scenario).map_err(|error| error.to_string())?;
    let previous = state.scenario.get_untracked();
    state.open(scenario.clone());
    if Scenario::is_link(&text) {
        state.open_view(&text);
    }
    match solving.converged().await {
        Ok(report) => serde_json::to_string(&report).map_err(|error| error.to_string()),
        Err(error) => {
            if state
                .scenario
                .with_untracked(|current| *current == scenario)
            {
                state.open(previous);
            }
            Err(error.to_string())
        }
    }
}
