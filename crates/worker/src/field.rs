//! Where the near field is wanted, and its values in transit.

use kurbo::Rect;
use nacre_scene::FieldQuantity;
use serde::{Deserialize, Serialize};

/// A grid of cells over part of the plane. Row 0 is at the top, where y is greatest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldView {
    /// In the scenario's unit.
    pub bounds: Rect,
    pub columns: usize,
    pub rows: usize,
    /// Whether to leave out the incident wave.
    pub scattered: bool,
    pub quantity: FieldQuantity,
}

impl FieldView {
    /// The centres of the cells from row `first` up to row `end`, row by row.
    pub fn centers(&self, [first, end]: [usize; 2]) -> Vec<[f64; 2]> {
        let center = |row: usize, column: usize| {
            let across = (column as f64 + 0.5) / self.columns as f64;
            let down = (row as f64 + 0.5) / self.rows as f64;
            [
                self.bounds.x0 + across * self.bounds.width(),
                self.bounds.y1 - down * self.bounds.height(),
            ]
        };
        (first..end)
            .flat_map(|row| (0..self.columns).map(move |column| center(row, column)))
            .collect()
    }
}

/// Complex values packed as bytes, which cross between threads in one copy.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FieldValues(#[serde(with = "serde_bytes")] Vec<u8>);

impl FieldValues {
    /// Packs real and imaginary parts.
    pub fn pack(values: impl Iterator<Item = [f32; 2]>) -> Self {
        Self(values.flatten().flat_map(f32::to_ne_bytes).collect())
    }

    pub fn unpack(&self) -> impl Iterator<Item = [f32; 2]> {
        let (numbers, _) = self.0.as_chunks();
        let (pairs, _) = numbers.as_chunks();
        pairs.iter().map(|pair| pair.map(f32::from_ne_bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_run_from_the_top() {
        let view = FieldView {
            bounds: Rect::new(0.0, 0.0, 4.0, 6.0),
            columns: 2,
            rows: 3,
            scattered: false,
            quantity: nacre_scene::FieldQuantity::Axial,
        };
        assert_eq!(view.centers([0, 1]), [[1.0, 5.0], [3.0, 5.0]]);
        assert_eq!(view.centers([2, 3]), [[1.0, 1.0], [3.0, 1.0]]);
    }

    #[test]
    fn values_survive_packing() {
        let values = [[1.5, -2.0], [1e-20, 3.0]];
        assert!(FieldValues::pack(values.into_iter()).unpack().eq(values));
    }
}
