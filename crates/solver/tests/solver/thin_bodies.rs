//! Bodies that are long enough to be searched for dampers, but far too thin to hold any.

use nacre_solver::{Scenario, solve};
use serde_json::json;

/// The extinction widths, TM and TE, are from `tests/oracles/solve.py FILE 8 9`.
#[test]
fn thin_bodies_match_finite_elements() {
    let cases = [
        (
            json!({"type": "rectangle", "width": 1, "height": 0.002, "rotation_deg": 0}),
            json!({"eps": 50, "eps_loss": 20}),
            [0.36789196, 0.26691694],
        ),
        (
            json!({"type": "polygon", "points": [[0, 0], [1, -0.03], [1, 0.03]]}),
            json!({"eps": 12, "eps_loss": 0}),
            [0.80894018, 0.67084433],
        ),
        (
            json!({"type": "polygon", "points": [[-0.5, 0], [0.5, -0.01], [0.5, 0.01]]}),
            json!("pec"),
            [1.9056827, 2.047776],
        ),
        (
            json!({"type": "ellipse", "radii": [0.6, 0.02], "rotation_deg": 15}),
            json!({"eps": 6, "eps_loss": 0}),
            [0.45202379, 0.41894023],
        ),
    ];
    for (shape, material, widths) in cases {
        for (polarization, exact) in ["TM", "TE"].into_iter().zip(widths) {
            let scene = json!({
                "wavelength": 1,
                "polarization": polarization,
                "source": {"type": "plane_wave", "direction_deg": -70},
                "bodies": [{"shape": shape, "material": material}],
            });
            let scenario = Scenario::from_json(&scene.to_string()).unwrap();
            let found = solve(&scenario).unwrap().report().extinction_width_m;
            let error = (found.unwrap() / exact - 1.0).abs();
            assert!(error < scenario.solver.tolerance(), "{scene}: {error}");
        }
    }
}
