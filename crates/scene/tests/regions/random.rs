//! Seeded shapes on a coarse grid, so that exact tangencies and shared edges are common. Some are
//! then nudged to make slivers.

use nacre_scene::Shape;
use serde_json::json;

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    pub fn unit(&mut self) -> f64 {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005)).wrapping_add(1);
        ((self.0 ^ (self.0 >> 29)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> f64 {
        (self.unit() * count as f64).floor()
    }

    /// Zero, or a length from far below the touching distance to far above it.
    pub fn nudge(&mut self, chance: f64) -> f64 {
        let size = 10f64.powf(-12.0 + 10.0 * self.unit()) * (2.0 * self.below(2) - 1.0);
        if self.unit() < chance { size } else { 0.0 }
    }

    pub fn shape(&mut self, chance: f64) -> Shape {
        let [x, y] = [(); 2].map(|()| 0.3 * self.below(4) + self.nudge(chance));
        let [a, b] = [(); 2].map(|()| 0.3 * (1.0 + self.below(3)) + self.nudge(chance));
        let turn = [0.0, 0.0, 45.0, 90.0][self.below(4) as usize] + self.nudge(chance);
        let dart = [[x, y], [x + a, y - b], [x, y + b], [x - a, y - b]];
        let kite = [[x + a, y], [x, y + b], [x - a, y], [x, y - b]];
        let value = match self.below(8) as usize {
            0 | 1 => json!({"type": "circle", "center": [x, y], "radius": a}),
            2 => {
                json!({"type": "ellipse", "center": [x, y], "radii": [a, b], "rotation_deg": turn})
            }
            3 | 4 => {
                json!({"type": "rectangle", "center": [x, y], "width": 2.0 * a, "height": 2.0 * b,
                "rotation_deg": turn})
            }
            5 => json!({"type": "sector", "center": [x, y], "radius": a + 0.3, "start_deg": turn,
                "inner_radius": a * self.below(2), "sweep_deg": 90.0 * (1.0 + self.below(4))}),
            6 => json!({"type": "polygon", "points": dart}),
            _ => {
                json!({"type": "smooth", "points": kite, "corners": vec![0; self.below(2) as usize]})
            }
        };
        serde_json::from_value(value).unwrap()
    }
}
