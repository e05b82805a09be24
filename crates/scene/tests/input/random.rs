//! Seeded property tests: nothing panics, and what is accepted survives being saved and shared.

use nacre_scene::import::Content;
use nacre_scene::{Body, Material, Scenario, Shape};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::drawings::{BULGED, dxf, svg};
use crate::{WIRE, read, tables, wire};

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn valid_files() -> Vec<String> {
    vec![
        WIRE.into(),
        include_str!("frozen/v1-every-field.json").into(),
        tables::CSV.into(),
        tables::YAML.into(),
        tables::selig(0.12, 8),
        dxf("", BULGED),
        dxf(
            "0 BLOCK 2 A 0 ARC 40 2 50 0 51 180 0 LINE 10 -2 11 2",
            "0 INSERT 2 A 41 2 50 30 70 2 44 9",
        ),
        svg(
            r#"<g transform="rotate(5)"><rect width="9" height="4" rx="1"/><path d="M1 1q1 2 2 0a1 2 3 0 0 -2 0z"/></g>"#,
        ),
    ]
}

/// A valid file in which a few numbers or stretches are replaced by awkward ones.
fn damaged_file() -> impl Strategy<Value = Vec<u8>> {
    let awkward = vec![
        "",
        "0",
        "-1",
        "1e308",
        "-1e308",
        "1e-320",
        "1e29",
        "NaN",
        "null",
        "99999999999",
        "\n",
        "\"",
        ",",
        "[",
        "é",
        "<",
        "2",
    ];
    let edits = prop::collection::vec(
        (any::<Index>(), 0..4_usize, select(awkward), any::<bool>()),
        1..4,
    );
    (select(valid_files()), edits).prop_map(|(file, edits)| {
        let mut bytes = file.into_bytes();
        for (place, length, text, on_number) in edits {
            let mut start = place.index(bytes.len());
            let mut end = bytes.len().min(start + length);
            if on_number {
                start += bytes[start..]
                    .iter()
                    .position(u8::is_ascii_digit)
                    .unwrap_or(0);
                end = start
                    + bytes[start..]
                        .iter()
                        .take_while(|c| b"0123456789.".contains(c))
                        .count();
            }
            bytes.splice(start..end, text.bytes());
        }
        bytes
    })
}

fn assert_kept(scenario: &Scenario) {
    // Debug output tells −0 from 0, which equality does not.
    let exact = format!("{scenario:?}");
    assert_eq!(
        format!("{:?}", Scenario::from_json(&scenario.to_json()).unwrap()),
        exact
    );
    assert_eq!(
        format!("{:?}", Scenario::from_link(&scenario.to_link()).unwrap()),
        exact
    );
}

/// Whatever is accepted can be put in a scenario, saved and shared.
pub fn assert_usable_or_refused(bytes: &[u8]) {
    let mut scenario = wire();
    match read(bytes).map(|import| import.content) {
        Ok(Content::Scenario(read)) => scenario = *read,
        Ok(Content::Outlines(outlines)) => {
            scenario.bodies = outlines
                .shapes
                .into_iter()
                .map(|shape| Body::new(shape, Material::Pec))
                .collect();
        }
        Ok(Content::Material(material)) => {
            scenario.bodies[0].material = material;
            // A formula may overflow at this frequency, and only that may be wrong with it.
            if let Err(error) = scenario.validate() {
                return assert!(error.to_string().contains("the permittivity"), "{error}");
            }
        }
        Ok(other) => panic!("{other:?}"),
        Err(error) => return assert!(!error.to_string().is_empty()),
    }
    assert_kept(&scenario);
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn damaged_files_are_refused_or_usable(bytes in damaged_file()) {
        assert_usable_or_refused(&bytes);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn random_bytes_are_no_scenario(bytes in any::<Vec<u8>>(), text in any::<String>()) {
        assert_usable_or_refused(&bytes);
        prop_assert!(Scenario::from_bytes(&bytes).is_err());
        prop_assert!(Scenario::from_link(&["#v1.", &text].concat()).is_err());
    }

    #[test]
    fn files_and_links_are_exact_to_the_last_bit(name in any::<String>(), numbers in any::<[f64; 4]>()) {
        let [x, y, radius, eps] = numbers.map(|number| number % 1e30);
        let mut scenario = wire();
        scenario.name = Some(name);
        let shape = Shape::Circle { center: [x, y], radius: radius.abs().max(1e-30) };
        scenario.bodies[0] = Body::new(shape, Material::dielectric(eps, 1.0));
        assert_kept(&scenario);
    }
}
