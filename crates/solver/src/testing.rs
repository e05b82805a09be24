//! Small things that unit tests share.

use nacre_scene::{Constitutive, Scenario};
use num_complex::Complex64;

use crate::cache::Cache;
use crate::medium::Medium;
use crate::special::Green;

/// For TM, at a wavelength of 1.
pub fn medium(eps: f64, loss: f64) -> Medium {
    let scenario = Scenario::from_json(r#"{"version": 1, "wavelength": 1, "bodies": []}"#).unwrap();
    Medium::new(
        Constitutive {
            eps: Complex64::new(eps, -loss),
            mu: Complex64::ONE,
        },
        &scenario,
    )
}

pub fn green(medium: Medium, nepers: f64) -> Green {
    Cache::default().green(medium, nepers)
}
