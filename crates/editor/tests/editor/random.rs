//! Random sessions never panic, never make a malformed scenario, and can be undone.

use kurbo::Point;
use nacre_editor::number::{Dimension, parse, parse_complex};
use nacre_editor::transform::Mirror;
use nacre_editor::{Nesting, Pointer, Tool, commands};
use nacre_scene::Scenario;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Desk, circle, rectangle};

const TOOLS: [Tool; 8] = [
    Tool::Select,
    Tool::Circle,
    Tool::Sector,
    Tool::Rectangle,
    Tool::Ellipse,
    Tool::Polygon,
    Tool::Freehand,
    Tool::Brush,
];

type Step = (u8, usize, Vec<(f64, f64)>, [bool; 3]);

fn step() -> impl Strategy<Value = Step> {
    // Round pixels land on centres and edges, where degenerate shapes come from.
    let coordinate = || prop_oneof![-100.0..900.0, (0..17).prop_map(|i| 50.0 * f64::from(i))];
    let pixels = prop::collection::vec((coordinate(), coordinate()), 1..5);
    (0u8..26, 0usize..64, pixels, any::<[bool; 3]>())
}

fn take(desk: &mut Desk, (kind, choice, pixels, [is_finger, shift, alt]): Step) {
    let Desk { document, editor } = desk;
    let pointer = |pixel: Point| Pointer {
        pixel,
        is_finger,
        shift,
        alt,
    };
    let mut first = pointer(pixels[0].into());
    match kind {
        0..=8 => {
            let handles = editor.handles(document.scenario(), document.selection());
            match kind {
                0..=2 => editor.choose(TOOLS[choice % TOOLS.len()]),
                3..=6 if !handles.is_empty() => first.pixel = handles[choice % handles.len()].2,
                _ => {}
            }
            editor.press(document, first);
            for &pixel in &pixels[1..] {
                editor.drag(document, pointer(pixel.into()));
            }
            // Now and then the next step comes with the pointer still down.
            if choice > 8 {
                editor.release(document);
            }
        }
        9 => editor.double_click(document, first),
        10 => editor.confirm(document),
        11 => editor.escape(document),
        12 => editor
            .view
            .zoom(first.pixel, 1.1f64.powi(choice as i32 - 32)),
        13 => drop(commands::add_coat(document, 0.02 * choice as f64)),
        14 => drop(commands::add_core(document)),
        15 => drop(commands::split(document, choice % 6, 0.01 * choice as f64)),
        16 => commands::duplicate(document),
        17 => commands::delete(document),
        19 => drop(commands::bring_forward(document)),
        20 => drop(commands::send_back(document)),
        21 => drop(commands::cut_out(document)),
        22 if shift => commands::show(
            document,
            &Vec::from_iter(0..document.scenario().hidden.len().min(1)),
        ),
        22 => commands::hide(document, &Vec::from(document.selection())),
        23 => drop(commands::mirror(document, Mirror::Vertical(0.5), shift)),
        24 => document.select(vec![choice % 6]),
        18 if shift => document.redo(),
        18 => document.undo(),
        _ => {
            editor.drag(document, first);
            editor.hover(document, &Nesting::of(document.scenario()), first);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_session_stays_well_formed_and_undoes(steps in prop::collection::vec(step(), 1..30)) {
        let mut desk = Desk::with([circle(0.0, 0.0, 1.0), circle(0.0, 0.0, 1.5), rectangle(2.5, 2.0, 1.0, 1.0)]);
        let start = desk.document.scenario().clone();
        for step in steps {
            take(&mut desk, step);
            prop_assert_eq!(desk.document.scenario().validate(), Ok(()));
        }
        desk.document.commit();
        while desk.document.can_undo() {
            desk.document.undo();
        }
        prop_assert_eq!(desk.document.scenario(), &start);
    }

    #[test]
    fn any_text_gives_a_finite_number_or_a_message(text in "[-−+0-9.,eEijλµ°mGHz* ()]{0,12}|.{0,8}") {
        for dimension in [Dimension::Plain, Dimension::Length, Dimension::Angle, Dimension::Frequency] {
            prop_assert!(parse(&text, dimension, 1e9, &Scenario::default()).map_or(true, f64::is_finite));
        }
        prop_assert!(parse_complex(&text).is_none_or(|(real, loss)| real.is_finite() && loss >= 0.0));
    }
}
