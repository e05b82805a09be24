//! The field that a panel on a tail sends into the window.

use num_complex::Complex64;

use crate::basis::Panel;
use crate::numerics::Point;
use crate::operators::{Green, Place, TailPanel};

/// A quadrature node: the single density, the double one and that one's slope along the panel, each times
/// the weight.
type Node = (Place, [Complex64; 3]);

/// As [`PanelLayers`](super::panel_layers::PanelLayers), for points well inside the window.
pub(super) struct TailLayers<'a> {
    tail: TailPanel<'a>,
    k_squared: Complex64,
    nodes: Vec<Node>,
}

impl<'a> TailLayers<'a> {
    /// `None` if the panel is not on a tail. No point may be nearer to the window's edge than `gap`.
    pub fn new(
        panel: &'a Panel,
        green: &Green,
        [single, double]: [&[Complex64]; 2],
        gap: f64,
    ) -> Option<Self> {
        let tail = TailPanel::new(panel, green)?;
        let node = |(s, weight): (f64, f64)| {
            let [single, double, slope] = [
                panel.evaluate(single, s) * tail.root_stretch,
                panel.evaluate(double, s) * tail.root_stretch * tail.normal,
                panel.evaluate_slope(double, s) / tail.root_stretch,
            ];
            (
                tail.at(s),
                [single, double, slope].map(|it| it * weight * panel.shape.fastest),
            )
        };
        Some(Self {
            k_squared: green.medium.k * green.medium.k,
            nodes: tail.distant_rule(gap).into_iter().map(node).collect(),
            tail,
        })
    }

    pub fn value(&self, point: Point) -> Complex64 {
        let term = |(place, [single, double, _]): &Node| {
            let (value, slope) = self.tail.kernel(place.x - point.re, place.y - point.im);
            value * single + slope * double * (place.y - point.im)
        };
        self.nodes.iter().map(term).sum()
    }

    /// The double layer's part is integrated by parts, as on the other panels.
    pub fn gradient(&self, point: Point) -> [Complex64; 2] {
        let mut sum = [Complex64::ZERO; 2];
        for (place, [single, double, along]) in &self.nodes {
            let (dx, dy) = (point.re - place.x, point.im - place.y);
            let (value, slope) = self.tail.kernel(dx, dy);
            sum[0] += slope * (single * dx + along * dy);
            sum[1] += slope * (single * dy - along * dx) + self.k_squared * value * double;
        }
        sum
    }
}
