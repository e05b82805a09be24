//! Green's identities, which hold for any regular wave before anything is solved.

use nacre_scene::Scenario;
use num_complex::Complex64;
use serde_json::{Value, json};

use super::*;
use crate::basis::dot;
use crate::incident::PlaneWaves;
use crate::mesh::Mesher;
use crate::problem::{Problem, direction};
use crate::testing::{green, medium};

/// The mesh's target. A basis follows a wave to about its square root.
const TARGET: f64 = 1e-14;
const ALLOWED: f64 = 1e-6;

/// The bases of a body and of another inside it.
fn bases(outer: Value, inner: Value) -> [Basis; 2] {
    let bodies = [(outer, 4), (inner, 2)]
        .map(|(shape, eps)| json!({"shape": shape, "material": {"eps": eps}}));
    let scenario = json!({"version": 1, "wavelength": 1, "bodies": bodies});
    let problem = Problem::new(&Scenario::from_json(&scenario.to_string()).unwrap()).unwrap();
    let plan = Mesher::new(&problem)
        .unwrap()
        .start(TARGET, false)
        .unwrap()
        .remove(0);
    [0, 1].map(|body| plan.boundary(body).basis.clone())
}

/// A plane wave and its outward slope, tested on panels.
fn traces(basis: &Basis, green: &Green) -> [Block; 2] {
    let (medium, toward) = (green.medium, direction(25.0));
    let (tester, mut value, mut slope) = (PlaneWaves::new(basis, green), Vec::new(), Vec::new());
    tester.test(&medium, toward, &mut value);
    tester.test_weighted(
        &medium,
        toward,
        |normal| -Complex64::I * medium.k * dot(toward, normal),
        &mut slope,
    );
    [value, slope].map(Block::column)
}

#[test]
fn layers_reproduce_a_regular_wave_on_and_inside_a_boundary() {
    let sector = |radius: f64, sweep: f64| json!({"type": "sector", "radius": radius, "start_deg": 0, "sweep_deg": sweep});
    let ellipse = json!({"type": "ellipse", "radii": [0.5, 0.3]});
    let nested = [
        (
            ellipse.clone(),
            json!({"type": "ellipse", "radii": [0.499, 0.1]}),
        ),
        (
            ellipse,
            json!({"type": "circle", "radius": 0.1, "center": [0.1, 0.05]}),
        ),
        // The child lies on its parent's wall.
        (sector(0.4, 250.0), sector(0.2, 30.0)),
    ];
    for (outer, inner) in nested {
        let [outer, inner] = bases(outer, inner);
        for (eps, loss) in [(1.0, 0.0), (3.0, 1.0), (-2.0, 0.0)] {
            let green = green(medium(eps, loss), 22.0);
            let ([u, q], [inside, _]) = (traces(&outer, &green), traces(&inner, &green));
            let own = own_layers(&outer, &green);
            let reproduced =
                inward_layers(&[&inner], &outer, &green).incident(&green.medium, &u, &q);
            let norm = |block: &Block| block.dense(block.extent().0, 1).norm();
            assert!(
                norm(&(&own.single * &q - &(&own.double * &u))) < ALLOWED * norm(&u),
                "{eps}"
            );
            assert!(
                norm(&(reproduced - &inside)) < ALLOWED * norm(&inside),
                "{eps}"
            );
        }
    }
}
