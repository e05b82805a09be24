//! Where a frequency lies in a material's tables.

use super::{Material, Medium};
use crate::Dispersion;
use crate::dispersion::reciprocal_um;

impl Material {
    /// How many rows of its tables lie above a frequency. ε has a kink wherever this changes.
    #[doc(hidden)]
    pub fn rows_above(&self, frequency_hz: f64) -> usize {
        let Self::Medium(medium) = self else {
            return 0;
        };
        let Medium { dispersion, .. } = medium.built_in().unwrap_or(medium);
        let um = reciprocal_um(frequency_hz);
        let tables = dispersion.iter().flat_map(Dispersion::tables);
        (tables.map(|rows| rows.partition_point(|row| row[0] < um))).sum()
    }
}
