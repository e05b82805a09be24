//! Lays a user's own curve over a plot, once they have confirmed its columns and units.

use leptos::html;
use leptos::prelude::*;
use nacre_plot::{Dataset, Trace, ValueUnit, Variable, format_number};
use nacre_scene::SPEED_OF_LIGHT;
use nacre_scene::import::Sheet;
use web_sys::{Event, HtmlInputElement};

use crate::analysis::pins::Pins;
use crate::browser::sentence;
use crate::focus::focus_soon;
use crate::state::State;
use crate::upload;
use crate::widgets::{Dialog, choice_list};

const RANGE_DIGITS: usize = 5;
/// The first entry of a list of units. It stays chosen unless the file's heading states the unit.
const UNCHOSEN: &str = "Choose…";

/// The user's choices. The indices of the units count from 1, after [`UNCHOSEN`].
#[derive(Clone, Copy)]
struct Reading {
    sheet: StoredValue<Sheet>,
    variables: StoredValue<Vec<Variable>>,
    units: StoredValue<Vec<ValueUnit>>,
    x_column: RwSignal<usize>,
    value_column: RwSignal<usize>,
    variable: RwSignal<usize>,
    unit: RwSignal<usize>,
}

fn list_index<T: PartialEq>(list: &[T], chosen: Option<T>) -> usize {
    let place = list.iter().position(|entry| Some(entry) == chosen.as_ref());
    place.map_or(0, |place| place + 1)
}

impl Reading {
    fn of(sheet: Sheet, live: Trace) -> Self {
        let Trace {
            variable, measure, ..
        } = live;
        // A column whose heading states a fitting unit is likelier to be the right one.
        let states_x = |heading: &String| variable.of_heading(heading).is_some();
        let x_column = sheet.headings.iter().position(states_x).unwrap_or(0);
        let others = || (0..sheet.headings.len()).filter(|&column| column != x_column);
        let states_value =
            |&column: &usize| ValueUnit::of_heading(&sheet.headings[column], measure).is_some();
        let value_column = others().find(states_value).or(others().next()).unwrap_or(0);
        let reading = Self {
            sheet: StoredValue::new(sheet),
            variables: StoredValue::new(variable.alternatives()),
            units: StoredValue::new(ValueUnit::all(measure)),
            x_column: RwSignal::new(x_column),
            value_column: RwSignal::new(value_column),
            variable: RwSignal::new(0),
            unit: RwSignal::new(0),
        };
        let heading = move |column: RwSignal<usize>| {
            reading.sheet.read_value().headings[column.get()].clone()
        };
        Effect::new(move || {
            let stated = variable.of_heading(&heading(reading.x_column));
            reading
                .variable
                .set(list_index(&reading.variables.read_value(), stated));
        });
        Effect::new(move || {
            let stated = ValueUnit::of_heading(&heading(reading.value_column), measure);
            reading
                .unit
                .set(list_index(&reading.units.read_value(), stated));
        });
        reading
    }

    fn dataset(self, wavelength_m: f64) -> Result<Dataset, String> {
        let (x, value) = (self.x_column.get(), self.value_column.get());
        let (variable, unit) = (
            self.variable.get().checked_sub(1),
            self.unit.get().checked_sub(1),
        );
        let (Some(variable), Some(unit)) = (variable, unit) else {
            return Err("The file does not state every unit. Choose them above.".into());
        };
        let (sheet, unit) = (self.sheet.read_value(), self.units.read_value()[unit]);
        let mut points = Vec::new();
        for (line, cells) in &sheet.rows {
            if cells[value].is_some_and(|value| value < 0.0) && !unit.is_in_decibels() {
                return Err(format!(
                    "Line {line} has a negative value, which only decibels can be. Check the unit."
                ));
            }
            points.extend(cells[x].zip(cells[value]).map(<[f64; 2]>::from));
        }
        if x == value || points.is_empty() {
            return Err("Choose two different columns that have numbers side by side.".into());
        }
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let variable = self.variables.read_value()[variable].clone();
        Ok(Dataset {
            variable,
            unit,
            wavelength_m,
            points,
        })
    }

    fn summary(self, data: &Dataset) -> String {
        let [first, last] =
            [0, data.points.len() - 1].map(|end| format_number(data.points[end][0], RANGE_DIGITS));
        let (count, Variable { name, unit }) = (data.points.len(), &data.variable);
        let blank = match self.sheet.read_value().rows.len() - count {
            0 => String::new(),
            rows => format!(" Rows that lack a number in these columns are left out: {rows}."),
        };
        format!("{count} points, with {name} from {first} to {last} {unit}")
            .trim_end()
            .to_owned()
            + "."
            + &blank
    }
}

fn form(pins: Pins, name: String, reading: Reading, close: Callback<()>) -> AnyView {
    let state = State::get();
    let dataset = move || reading.dataset(SPEED_OF_LIGHT / state.scenario.read().frequency());
    let refusal = RwSignal::new(None);
    let add = move |_| {
        let add = |data| {
            state
                .view
                .write()
                .add_pin(pins.plot, Some(name.clone()), None, Some(data))
        };
        match untrack(dataset).and_then(add) {
            Ok(id) => {
                close.run(());
                focus_soon(&[&format!("[data-pin='{id}'] input")]);
            }
            Err(reason) => refusal.set(Some(reason)),
        }
    };
    let sheet = reading.sheet.read_value();
    let column = |(index, heading): (usize, &String)| format!("{}. {heading}", index + 1);
    let columns: Vec<_> = sheet.headings.iter().enumerate().map(column).collect();
    let unchosen = || std::iter::once(UNCHOSEN.to_owned());
    let variable = |Variable { name, unit }| {
        if unit.is_empty() {
            name
        } else {
            format!("{name}, {unit}")
        }
    };
    let variables = unchosen()
        .chain(reading.variables.get_value().into_iter().map(variable))
        .collect();
    let units = unchosen()
        .chain(
            reading
                .units
                .get_value()
                .into_iter()
                .map(|unit| unit.symbol().into()),
        )
        .collect();
    let warnings = sheet
        .warnings
        .iter()
        .map(|text| view! { <p class="note caution">{sentence(text)}</p> })
        .collect_view();
    let summary = move || dataset().map_or_else(|reason| reason, |data| reading.summary(&data));
    view! {
        <div class="settings">
            {choice_list("Column of x", columns.clone(), reading.x_column)}
            {choice_list("Unit of x", variables, reading.variable)}
        </div>
        <div class="settings">
            {choice_list("Column of values", columns, reading.value_column)}
            {choice_list("Unit of values", units, reading.unit)}
        </div>
        <p class="note" role="status" class:caution=move || dataset().is_err()>{summary}</p>
        {warnings}
        <p class="note problem" role="alert">{refusal}</p>
        <div class="buttons">
            <button class="primary" disabled=move || dataset().is_err() on:click=add>"Lay over the plot"</button>
        </div>
    }
    .into_any()
}

/// A button that asks for a file, with the dialog that follows.
pub fn data_button(pins: Pins) -> AnyView {
    let state = State::get();
    let input = NodeRef::<html::Input>::new();
    let opened = RwSignal::new(None::<(String, Sheet)>);
    let chosen = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else {
            return;
        };
        // Otherwise choosing the same file again would not count as a change.
        input.set_value("");
        leptos::task::spawn_local(async move {
            match upload::read_sheet(&file).await {
                Ok(sheet) => drop(opened.try_set(Some((file.name(), sheet)))),
                Err(error) => state.complain(format!("{} cannot be read: {error}.", file.name())),
            }
        });
    };
    let on_close = Callback::new(move |()| opened.set(None));
    let dialog = move || {
        let ((file_name, sheet), live) = (opened.get()?, pins.live.trace.get_untracked()?);
        let name = file_name
            .rsplit_once('.')
            .map_or(&*file_name, |(stem, _)| stem)
            .to_owned();
        let body = untrack(|| form(pins, name, Reading::of(sheet, live), on_close));
        Some(
            view! { <Dialog title="Lay data over the plot" class="small form" on_close>{body}</Dialog> },
        )
    };
    view! {
        <button disabled=move || pins.live.trace.read().is_none() on:click=move |_| input.get_untracked().map_or((), |input| input.click())>
            "Add data from a CSV file…"
        </button>
        <input type="file" hidden node_ref=input on:change=chosen />
        {dialog}
    }
    .into_any()
}
