//! Charts and tables of studies.

use nacre_plot::WidthScale;
use nacre_plot::study::{map_chart, map_table, sweep_chart, sweep_table};
use nacre_scene::results::{
    Diffraction, DiffractionOrder, FrequencyMap, MapRow, Sweep, SweepPoint,
};
use nacre_scene::study::{MapSettings, Span, SweepSettings};
use nacre_scene::{Parameter, SPEED_OF_LIGHT, Scenario};

#[test]
fn a_frequency_sweep_refers_each_point_to_its_own_wavelength() {
    let scenario = Scenario::from_json(r#"{"version": 1, "wavelength": 1, "bodies": []}"#).unwrap();
    let settings = SweepSettings::new(Parameter::frequency(), 1e8, 4e9);
    let mut sweep = Sweep::default();
    sweep.gaps.push(1e9);
    for wavelength_m in [1.0, 0.1] {
        let mut point = SweepPoint::default();
        point.value = SPEED_OF_LIGHT / wavelength_m;
        (point.backscatter_m, point.extinction_width_m) = (1.0, 1.0);
        sweep.points.push(point);
    }
    let chart = sweep_chart(&scenario, &settings, &sweep, WidthScale::DbWavelength);
    let [first, gap, last] = chart.series()[0].points[..] else {
        panic!("two samples and a gap");
    };
    assert!(first[1].abs() < 1e-9 && gap[1].is_nan() && (last[1] - 10.0).abs() < 1e-9);
    let svg = chart.to_svg();
    assert!(svg.contains("Frequency (GHz)") && !svg.contains("Absorption"));
    assert!(!svg.contains("Not converged"));
    sweep.points[1].error_estimate = Some(0.5);
    let chart = sweep_chart(&scenario, &settings, &sweep, WidthScale::DbWavelength);
    let dots = chart.series().last().unwrap();
    assert_eq!((&*dots.name, &*dots.points), ("Not converged", &[last][..]));
    let csv = sweep_table(&scenario, &settings, &sweep).to_csv();
    assert!(csv.starts_with("Frequency (Hz),Backscatter width (m),"));
}

#[test]
fn a_map_keeps_each_value_at_its_frequency_and_angle() {
    let (from, to, count) = (1e9, 2e9, 2);
    let settings = MapSettings::new(Span { from, to, count });
    let mut map = FrequencyMap::new(vec![90.0, 0.0]);
    for (frequency_hz, widths) in [(2e9, [3.0, 4.0]), (1e9, [1.0, 2.0])] {
        let mut row = MapRow::default();
        (row.frequency_hz, row.rcs_m) = (frequency_hz, widths.to_vec());
        map.insert(row);
    }
    let chart = map_chart(&settings, &map, WidthScale::Linear);
    assert_eq!(chart.cell_near([1.9e9, 80.0]), Some([2e9, 90.0, 3.0]));
    let csv = map_table(&settings, &map).to_csv();
    assert_eq!(csv.lines().nth(2), Some("1000000000,0,2"));
}

#[test]
fn a_gratings_sweep_draws_the_orders_that_share_a_side_unless_there_are_many() {
    let scenario = Scenario::from_json(r#"{"wavelength": 1, "period": 2, "source": {"type": "plane_wave", "direction_deg": 270}, "bodies": []}"#).unwrap();
    let settings = SweepSettings::new(Parameter::frequency(), 1e8, 4e9);
    let names = |reflected: i32| {
        let order = |number| {
            let mut order = DiffractionOrder::default();
            order.order = number;
            order
        };
        let (mut sweep, mut point) = (Sweep::default(), SweepPoint::default());
        let result = point.diffraction.insert(Diffraction::default());
        (result.reflected, result.transmitted) =
            ((0..reflected).map(order).collect(), vec![order(0)]);
        sweep.points.push(point);
        let chart = sweep_chart(&scenario, &settings, &sweep, WidthScale::Linear);
        Vec::from_iter(chart.series().iter().map(|it| it.name.clone()))
    };
    assert_eq!(
        names(2),
        ["Reflectance", "Reflected order 0", "Reflected order +1"]
    );
    assert!(names(1) == ["Reflectance"] && names(5) == ["Reflectance"]);
}
