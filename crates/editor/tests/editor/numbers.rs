use nacre_editor::number::Dimension::{Angle, Conductivity, Frequency, Length, Plain};
use nacre_editor::number::{format_quantity, parse, parse_complex};
use nacre_scene::{Scenario, Unit};

fn in_centimetres() -> Scenario {
    let mut scenario = Scenario::default();
    (scenario.unit, scenario.frequency_hz, scenario.wavelength) = (Unit::Cm, None, Some(3.0));
    scenario
}

#[test]
fn numbers_are_read_as_people_type_them() {
    for (text, dimension, value) in [
        ("2,3", Plain, 2.3),
        (" −8.52 ", Plain, -8.52),
        ("5.6E7", Conductivity, 5.6e7),
        ("1 000", Plain, 1000.0),
        ("14mm", Length, 1.4),
        ("2 µm", Length, 2e-4),
        ("1in", Length, 2.54),
        ("0.5λ", Length, 1.5),
        ("30 GHz", Frequency, 3e10),
        ("2,45ghz", Frequency, 2.45e9),
        ("450", Frequency, 450e6),
        ("1e9", Frequency, 1e9),
        ("1 m", Frequency, 299_792_458.0),
        ("45°", Angle, 45.0),
        ("2*0.4", Length, 0.8),
        ("(3 + 4,5) mm", Length, 0.75),
        ("λ/4", Length, 0.75),
        ("λ/(4*sqrt(4))", Length, 0.375),
        ("2*1.5 GHz", Frequency, 3e9),
        ("900/2", Frequency, 450e6),
        ("2*pi rad", Angle, 360.0),
        ("2^3 S/m", Conductivity, 8.0),
        ("max(1, 2)", Plain, 2.0),
    ] {
        assert_eq!(
            parse(text, dimension, 300e6, &in_centimetres()),
            Ok(value),
            "{text}"
        );
    }
}

#[test]
fn what_is_not_a_number_is_refused() {
    for text in [
        "",
        "NaN",
        "inf",
        "1e999",
        "3 GHz",
        "1.2.3",
        "1/0",
        "2*3 4",
        "λ + 1",
        "2 parsecs",
    ] {
        assert!(
            parse(text, Length, 1.0, &in_centimetres()).is_err(),
            "{text}"
        );
    }
}

#[test]
fn either_sign_of_the_imaginary_part_is_loss() {
    for text in ["4-0.1j", "4+0.1i", "4 − j0,1", "(4-1e-1j)"] {
        assert_eq!(parse_complex(text), Some((4.0, 0.1)), "{text}");
    }
    assert_eq!(parse_complex("4e-1"), None);
}

#[test]
fn what_a_field_shows_reads_back() {
    for dimension in [Plain, Length, Angle, Frequency, Conductivity] {
        for value in [0.0, -2.5, 1.25e-7, 999.0, 3e8, 5.6e14] {
            let text = format_quantity(value, dimension, Unit::Cm);
            assert_eq!(
                parse(&text, dimension, 1.0, &in_centimetres()),
                Ok(value),
                "{text}"
            );
        }
    }
}

#[test]
fn a_comma_that_could_mark_thousands_is_refused() {
    let read = |text, dimension| parse(text, dimension, 300e6, &in_centimetres());
    for (text, dimension) in [("1,550 nm", Length), ("2,450 MHz", Frequency)] {
        assert!(read(text, dimension).unwrap_err().contains("two ways"));
    }
    assert_eq!(read("0,125", Length), Ok(0.125));
    assert_eq!(read("1,5500", Length), Ok(1.55));
    assert_eq!(read("1,458", Plain), Ok(1.458));
}
