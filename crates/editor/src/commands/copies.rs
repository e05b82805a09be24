//! Duplicating, copying and pasting bodies.

use kurbo::{Point, Rect};
use nacre_scene::{Parameter, Scenario, Shape};

use super::{adopt, delete, unused_name};
use crate::coats::retarget;
use crate::number::nice_step;
use crate::stretch::move_shapes;
use crate::surroundings::body_bounds;
use crate::transform::{carry, convert_unit};
use crate::{Document, Nesting};

/// The gap beside a copy, relative to its size.
const GAP_SHARE: f64 = 0.1;

/// The selected bodies with their contents, and which of those are selected themselves.
pub(super) struct Group {
    /// Only its bodies count.
    pub part: Scenario,
    selected: Vec<usize>,
}

/// A round distance by which to move something of this length so that it clears itself.
pub(super) fn clearance(length: f64, bounds: Rect) -> f64 {
    let gap = nice_step(GAP_SHARE * bounds.size().max_side());
    (length / gap + 1.0).ceil() * gap
}

impl Group {
    pub fn selected_in(document: &Document) -> Self {
        let (scenario, selection) = (document.scenario(), document.selection());
        let members = Nesting::of(scenario).with_contents(selection);
        let mut part = Scenario::default();
        part.bodies = members
            .iter()
            .map(|&body| scenario.bodies[body].clone())
            .collect();
        Self {
            part,
            selected: (0..members.len())
                .filter(|&i| selection.contains(&members[i]))
                .collect(),
        }
    }

    /// Appends a changed copy under new names, and returns the bodies of it to select.
    pub fn add_to(&self, scenario: &mut Scenario, change: impl Fn(&mut Shape)) -> Vec<usize> {
        let first = scenario.bodies.len();
        let (mut part, originals) = (self.part.clone(), &self.part.bodies);
        move_shapes(&mut part, &Vec::from_iter(0..originals.len()), &change);
        for mut body in part.bodies {
            body.name = body.name.map(|name| unused_name(scenario, &name));
            scenario.bodies.push(body);
        }
        let copies = &mut scenario.bodies[first..];
        let names: Vec<_> = copies.iter().map(|body| body.name.clone()).collect();
        for body in copies {
            retarget(&mut body.shape, |core| {
                let place = originals
                    .iter()
                    .position(|it| it.name.as_ref() == Some(core));
                Vec::from_iter(place.and_then(|place| names[place].clone()))
            });
        }
        self.selected.iter().map(|place| first + place).collect()
    }

    /// The scenario with a copy at the first free place, and the bodies to select. The places are
    /// its own if `may_stay`, then the four beside it, and last to the right of everything.
    fn placed(&self, scenario: &Scenario, may_stay: bool) -> Option<(Scenario, Vec<usize>)> {
        let own = body_bounds(&self.part)?;
        let all = body_bounds(scenario).unwrap_or(own);
        let (across, up) = (clearance(own.width(), own), clearance(own.height(), own));
        let copy_at = |(x, y): (f64, f64)| {
            let mut trial = scenario.clone();
            let selection = self.add_to(&mut trial, |shape| {
                carry(shape, Point::ZERO, Point::new(x, y))
            });
            (trial, selection)
        };
        let places = [
            (0.0, 0.0),
            (across, 0.0),
            (-across, 0.0),
            (0.0, -up),
            (0.0, up),
        ];
        let mut trials = places.into_iter().skip(usize::from(!may_stay)).map(copy_at);
        let free = trials.find(|(trial, selection)| {
            let nesting = Nesting::of(trial);
            let is_old = |other: usize| other < scenario.bodies.len();
            let is_clear = |&body: &usize| !nesting.crossed_by(body).is_some_and(is_old);
            nesting.error().is_none() && selection.iter().all(is_clear)
        });
        Some(free.unwrap_or_else(|| copy_at((clearance(all.x1 - own.x0, own), 0.0))))
    }
}

/// Copies the selection and its contents to the first free place beside it.
pub fn duplicate(document: &mut Document) {
    if let Some((scenario, selection)) =
        Group::selected_in(document).placed(document.scenario(), false)
    {
        adopt(document, scenario, selection);
    }
}

/// The selection and its contents as a scenario of their own, unless nothing is selected.
pub fn copy(document: &Document) -> Option<Scenario> {
    let (whole, mut part) = (document.scenario(), Scenario::default());
    (part.unit, part.frequency_hz, part.wavelength) =
        (whole.unit, whole.frequency_hz, whole.wavelength);
    part.bodies = Group::selected_in(document).part.bodies;
    if !part.all_formulas().is_empty() {
        part.numbers.clone_from(&whole.numbers);
        part.formulas.clone_from(&whole.formulas);
        part.formulas.retain(|field, _| field.name().is_some());
    }
    (!part.bodies.is_empty()).then_some(part)
}

/// Like [`copy`], and removes what it gives.
pub fn cut(document: &mut Document) -> Option<Scenario> {
    let part = copy(document)?;
    document.select(Nesting::of(document.scenario()).with_contents(document.selection()));
    delete(document);
    Some(part)
}

/// Adds another scenario's bodies at their true size: where they were, or else beside that.
pub fn paste(document: &mut Document, mut part: Scenario) -> Result<(), String> {
    convert_unit(&mut part, document.scenario().unit);
    let mut host = document.scenario().clone();
    for (name, &value) in &part.numbers {
        let field = Parameter::named(name);
        if !host.numbers.contains_key(name) {
            host.numbers.insert(name.clone(), value);
            host.formulas.extend(part.formulas.remove_entry(&field));
        }
    }
    let selected = Nesting::of(&part).children(None);
    let (scenario, selection) =
        (Group { part, selected }.placed(&host, true)).ok_or("There are no bodies to paste.")?;
    scenario
        .validate()
        .map_err(|error| format!("These bodies cannot be pasted: {error}."))?;
    adopt(document, scenario, selection);
    Ok(())
}
