//! Choosing the one number that a design judges by, or that a map shows.

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_scene::Scenario;
use nacre_scene::study::Quantity;

use super::pane::Pane;
use crate::widgets::{Dimension, Select, checkbox, number};

/// A quantity, with the diffraction order or the point that it may need.
#[derive(Clone, Copy, PartialEq)]
pub struct Chosen(pub Quantity, pub Option<i32>, pub Option<[f64; 2]>);

impl Chosen {
    /// The nearest choice that a scenario has, since a study outlasts a period or a source.
    pub fn suiting(self, scenario: &Scenario) -> Self {
        let (Self(quantity, order, point), offered) = (self, Quantity::all_of(scenario));
        let quantity = if offered.contains(&quantity) {
            quantity
        } else {
            offered[0]
        };
        let point = (quantity == Quantity::Intensity).then(|| point.unwrap_or_default());
        Self(quantity, order.filter(|_| quantity.has_orders()), point)
    }
}

/// Fields for the place at which an intensity is taken, while there is one.
pub fn point_fields(point: Signal<Option<[f64; 2]>>, change: Callback<[f64; 2]>) -> AnyView {
    let is_on = Memo::new(move |_| point.get().is_some());
    let field = move |(axis, caption): (usize, &'static str)| {
        let value = Signal::derive(move || point.get().unwrap_or_default()[axis]);
        let change = Callback::new(move |along| {
            let mut point = point.get_untracked().unwrap_or_default();
            point[axis] = along;
            change.run(point);
        });
        number(
            caption,
            format!("Intensity {}", caption.to_lowercase()),
            Dimension::Length,
            value,
            change,
        )
    };
    let fields =
        move || view! { <div class="settings">{[(0, "At x"), (1, "At y")].map(field)}</div> };
    (move || is_on.get().then(fields)).into_any()
}

/// The list of quantities, and the fields that go below it.
pub fn quantity_fields(
    pane: Pane,
    chosen: Signal<Chosen>,
    change: Callback<Chosen>,
) -> [AnyView; 2] {
    let scenario = pane.state.scenario;
    let edit = move |edit: &dyn Fn(&mut Chosen)| {
        let mut chosen = chosen.get_untracked();
        edit(&mut chosen);
        let chosen = chosen.suiting(&scenario.read_untracked());
        change.run(chosen);
    };
    let offered = Memo::new(move |_| Quantity::all_of(&scenario.read()));
    let quantity = Memo::new(move |_| chosen.get().0);
    let list = move || {
        let name = |it: Quantity| {
            if it == Quantity::Scattering {
                "total scattering"
            } else {
                it.name()
            }
        };
        let options = offered.get().iter().map(|&it| (it, name(it))).collect();
        view! { <Select label="Quantity" options value=quantity on_change=move |new| edit(&|it| it.0 = new) /> }
    };
    let has_order = Memo::new(move |_| chosen.get().1.is_some());
    let order = move || {
        let turn = Callback::new(move |on: bool| edit(&|it| it.1 = on.then_some(0)));
        let field = move || {
            let value = Signal::derive(move || chosen.get().1.unwrap_or(0).into());
            let change =
                Callback::new(move |order: f64| edit(&|it| it.1 = Some(order.round() as i32)));
            view! { <div class="settings">{number("Order", "Order".into(), Dimension::Plain, value, change)}</div> }
        };
        (
            checkbox("In one order".into(), has_order.into(), turn),
            move || has_order.get().then(field),
        )
    };
    let point = point_fields(
        Signal::derive(move || chosen.get().2),
        Callback::new(move |point| edit(&|it| it.2 = Some(point))),
    );
    [
        list.into_any(),
        (move || quantity.get().has_orders().then(order), point).into_any(),
    ]
}
