//! Overlays, axis limits, and peaks and nulls.

use nacre_plot::{
    Axis, AxisRole, Chart, Dataset, EXPORT_SIZE, Series, Trace, ValueUnit, Variable, WidthScale,
};
use nacre_scene::Unit;

fn trace(variable: Variable, unit: ValueUnit, points: &[[f64; 2]]) -> Trace {
    let (wavelength_m, points) = (0.1, points.to_vec());
    Dataset {
        variable,
        unit,
        wavelength_m,
        points,
    }
    .trace()
}

fn level(decibels: f64) -> Series {
    Series::new(format!("{decibels} dB"), [[0.0, decibels], [1.0, decibels]])
}

fn chart_of(series: Series, [low, high]: [f64; 2]) -> Chart {
    Chart::lines(Axis::linear("x"), Axis::linear("y").range(low, high)).with(series)
}

#[test]
fn an_overlay_never_pushes_the_live_curve_off_the_scale() {
    for (pinned, range, is_off) in [
        (-65.0, [-90.0, -60.0], false),
        (-15.0, [-90.0, -10.0], false),
        (-115.0, [-130.0, -60.0], false),
        (25.0, [-90.0, 30.0], false),
        (200.0, [-90.0, -60.0], true),
    ] {
        let chart = chart_of(level(-70.0), [-90.0, -60.0]);
        let chart = chart.overlaid(vec![level(pinned)], WidthScale::DbMetre);
        assert_eq!(chart.axes()[1].range, range);
        assert_eq!(
            chart.off_scale(),
            Vec::from_iter(is_off.then(|| &chart.series()[1]))
        );
    }
    let linear = chart_of(level(1e-7), [0.0, 1e-7]).overlaid(vec![level(20.0)], WidthScale::Linear);
    assert_eq!(linear.axes()[1].range, [0.0, 1e-7]);
}

#[test]
fn a_hidden_overlay_stays_in_the_legend_but_not_in_files() {
    let mut pin = level(50.0);
    pin.is_hidden = true;
    let chart = chart_of(level(0.0), [-10.0, 10.0]).marked_as_now(0.5, "now");
    let chart = chart.overlaid(vec![pin], WidthScale::DbMetre);
    assert_eq!(chart.axes()[1].range, [-10.0, 10.0]);
    let entry = chart.legend_entry_at(EXPORT_SIZE, [100.0, 13.0]);
    assert_eq!(entry.map(|series| &*series.name), Some("50 dB"));
    for text in ["50 dB", "now"] {
        assert!(
            chart.to_svg().contains(text) && !chart.clone().for_print().to_svg().contains(text)
        );
    }
}

#[test]
fn zooming_keeps_its_fixed_point_on_linear_and_log_axes() {
    let chart = Chart::lines(
        Axis::log("x").range(1.0, 1e4),
        Axis::linear("y").range(0.0, 8.0),
    );
    let [low, high] = chart.axes()[0].zoomed(2.0, None);
    assert!((low - 10.0).abs() < 1e-9 && (high - 1e3).abs() < 1e-9);
    let range = chart.axes()[1].zoomed(2.0, Some(8.0));
    assert_eq!(
        chart.limited(AxisRole::Y, range).axes()[1].range,
        [4.0, 8.0]
    );
}

#[test]
fn a_peak_is_found_between_samples_and_ripples_are_not() {
    let lorentzian = |x: f64| 1.0 / (1.0 + ((x - 523.4) / 30.0).powi(2));
    let points = (0..80).map(|i| 400.0 + 5.0 * f64::from(i));
    let points = points.map(|x| {
        [
            x,
            lorentzian(x) + if x > 700.0 { 0.005 * x.sin() } else { 0.0 },
        ]
    });
    let [peak] = chart_of(Series::new("", points), [0.0, 1.2]).extrema()[..] else {
        panic!("there is one peak");
    };
    assert!(peak.is_peak && (peak.at[0] - 523.4).abs() <= 0.5 && (peak.at[1] - 1.0).abs() < 1e-3);
}

#[test]
fn a_closed_pattern_has_its_lobe_at_the_seam() {
    let dipole = |degrees: i32| {
        [
            degrees.into(),
            f64::from(degrees % 360).to_radians().cos().powi(2),
        ]
    };
    let chart = Chart::polar(Axis::linear("")).with(Series::new("", (0..=360).map(dipole)));
    let found: Vec<_> = chart
        .extrema()
        .iter()
        .map(|e| (e.at[0], e.is_peak))
        .collect();
    assert_eq!(
        found,
        [(0.0, true), (90.0, false), (180.0, true), (270.0, false)]
    );
}

#[test]
fn data_in_other_units_and_another_turn_are_compared_rightly() {
    let metres = ValueUnit::Length(Unit::M);
    let live = trace(
        Variable::angle(),
        metres,
        &[[0.0, 1.0], [180.0, 3.0], [360.0, 1.0]],
    );
    // At −90° the live curve is 2 m, which is 20 λ. The data are 3 dB above it there.
    let points = [
        [-0.5 * std::f64::consts::PI, 10.0 * 40f64.log10()],
        [0.0, 10.0],
    ];
    let data = trace(
        Variable::new("angle", "rad"),
        ValueUnit::DbWavelength,
        &points,
    );
    let difference = data
        .on_axes_of(&live)
        .unwrap()
        .difference_from(&live)
        .unwrap();
    let doubling = 10.0 * 2f64.log10();
    assert_eq!(difference.count, 2);
    for (value, expected) in [
        (difference.largest_db[0], 270.0),
        (difference.largest_db[1], doubling),
        (difference.rms_db, doubling / 2f64.sqrt()),
        (difference.relative, 2.0 / 5f64.sqrt()),
    ] {
        assert!((value - expected).abs() < 1e-9, "{value} is not {expected}");
    }
}

#[test]
fn a_spectrum_against_frequency_lies_over_one_against_wavelength() {
    let metres = ValueUnit::Length(Unit::M);
    let live = trace(
        Variable::new("wavelength", "nm"),
        metres,
        &[[400.0, 1.0], [600.0, 1.0]],
    );
    let points = [[599.584_916, 2.0], [100.0, 2.0]];
    let data = trace(
        Variable::new("frequency", "THz"),
        ValueUnit::Wavelengths,
        &points,
    );
    let moved = data.on_axes_of(&live).unwrap();
    assert!((moved.samples[0].x - 500.0).abs() < 1e-9);
    assert!((moved.samples[0].value - 1e-6).abs() < 1e-18);
    assert_eq!(moved.difference_from(&live).unwrap().count, 1);
    let other = trace(Variable::new("coat radius", "nm"), metres, &points);
    assert!(other.on_axes_of(&live).unwrap_err().contains("coat radius"));
}

#[test]
fn headings_state_units_or_leave_them_open() {
    for (heading, unit) in [
        ("RCS (dBm)", Some("dB(m)")),
        (
            "TM (E along the axis): echo width (dB re 1 m)",
            Some("dB(m)"),
        ),
        ("sigma/lambda [dB]", Some("dB(λ)")),
        ("σ/λ", Some("λ")),
        ("C_ext (um)", Some("µm")),
        ("RCS (dB)", None),
        ("RCS (dBsm)", None),
        ("width", None),
    ] {
        assert_eq!(
            ValueUnit::of_heading(heading, nacre_plot::Measure::Width).map(ValueUnit::symbol),
            unit,
            "{heading}"
        );
    }
    let frequency = Variable::new("frequency", "Hz");
    assert_eq!(
        frequency.of_heading("f_GHz"),
        Some(Variable::new("frequency", "GHz"))
    );
    assert_eq!(
        frequency.of_heading("λ (nm)"),
        Some(Variable::new("wavelength", "nm"))
    );
    assert_eq!(frequency.of_heading("f"), None);
}
