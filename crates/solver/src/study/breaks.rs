//! The places along a study at which the response is not analytic, found without solving.

use nacre_scene::{Constitutive, Material, Scenario, Source};

use crate::numerics::direction;

/// A label that changes and changes back within one of so many steps goes unseen.
const STEPS: usize = 128;
/// Halvings of a step, which leave round-off.
const HALVINGS: usize = 46;
/// Of more breaks than this, each matters little, and a fit between each two would cost too much.
const MOST_BREAKS: usize = 100;

/// The rising places at which a label changes. None if there are too many.
pub(super) fn changes<T: PartialEq>(
    [from, to]: [f64; 2],
    label: impl Fn(f64) -> Option<T>,
) -> Vec<f64> {
    let mut places = Vec::new();
    let step = |index: usize| from + (to - from) * index as f64 / STEPS as f64;
    for index in 0..STEPS {
        let (mut low, end) = (step(index), step(index + 1));
        while let Some((first, last)) = label(low).zip(label(end))
            && first != last
        {
            let mut high = end;
            for _ in 0..HALVINGS {
                let middle = low.midpoint(high);
                match label(middle).as_ref() == Some(&first) {
                    true => low = middle,
                    false => high = middle,
                }
            }
            if places.len() == MOST_BREAKS {
                return Vec::new();
            }
            places.push(high);
            low = high;
        }
    }
    places
}

pub(super) fn materials(scenario: &Scenario) -> impl Iterator<Item = &Material> {
    let layers = scenario.ground.iter().flat_map(|ground| ground.layers());
    let bodies = scenario.bodies.iter().map(|body| &body.material);
    (bodies.chain(layers.map(|(_, material)| material))).chain([&scenario.background])
}

/// It changes at each row of a table of optical constants, where the response has a kink.
pub(super) fn table_rows(scenario: &Scenario) -> usize {
    let rows = materials(scenario).map(|it| it.rows_above(scenario.frequency()));
    rows.sum()
}

/// The lowest and highest order that leaves a period upward, and downward. They change at each Wood
/// anomaly, where the response has the branch point of a square root.
pub(super) fn open_orders(scenario: &Scenario) -> Option<[Option<[i64; 2]>; 2]> {
    let (Some(period), Source::PlaneWave { direction_deg }) = (scenario.period, scenario.source)
    else {
        return None;
    };
    let below = scenario.ground.as_ref().map(|ground| &ground.material);
    let sides = [&scenario.background, below.unwrap_or(&scenario.background)];
    let indices = sides.map(|material| {
        let Constitutive { eps, mu } = material.at(scenario.frequency())?;
        let square = eps * mu;
        (square.im == 0.0 && square.re > 0.0).then(|| square.re.sqrt())
    });
    let travel = direction(direction_deg);
    let along = indices[usize::from(travel.im > 0.0)]? * travel.re;
    let orders = period / scenario.vacuum_wavelength();
    let open = |index: f64| [index + along, index - along].map(|gap| (gap * orders) as i64);
    Some(indices.map(|index| index.map(open)))
}
