//! Paints what surrounds the bodies: the ground, a period's copies, and the orders as rays.

use kurbo::{Affine, BezPath, Line, Point, Rect};
use nacre_editor::number::{Dimension, format_digits, format_quantity};
use nacre_editor::surroundings::{body_bounds, levels};
use nacre_editor::transform::direction;
use nacre_editor::{Handle, Target, Viewport};
use nacre_scene::Scenario;

use super::{OUTLINE_PIXELS, Picture, arrow};
use crate::stage::colour::{Palette, css};
use crate::stage::pen::Pen;

/// More copies than this would be a grey band, and would slow every frame.
const MOST_COPIES: f64 = 120.0;
/// A copy's outline has this share of a body's width.
const GHOST_LINE: f64 = 0.45;
/// The ray of an order that has all the power, as a share of the canvas's shorter side.
const RAY_SHARE: f64 = 0.36;
/// A shorter ray has no room for its head.
const LEAST_ARROW_PIXELS: f64 = 12.0;
/// Fainter orders get no label, since theirs would pile up at the rays' origin.
const LEAST_LABELLED: f64 = 0.1;
/// The rays start this far to one side, or an order that returns to the source would hide its arrow.
const RAY_ASIDE_PIXELS: f64 = 64.0;
const LABEL_GAP_PIXELS: f64 = 16.0;
/// The spacing and the depth of the strokes that mark the half-space, whose tint a field hides.
const HATCH_PIXELS: f64 = 9.0;

/// Each layer of the ground, cut to the canvas.
fn strips(scenario: &Scenario, view: &Viewport) -> Vec<Rect> {
    let row = |y: f64| (view.to_screen(Point::new(0.0, y)).y).clamp(-2.0, view.size.height + 2.0);
    let rows: Vec<f64> = (levels(scenario)
        .into_iter()
        .chain([view.bounds().y0 - view.bounds().height()]))
    .map(row)
    .collect();
    let strip =
        |pair: &[f64]| Rect::new(-2.0, pair[0], view.size.width + 2.0, pair[1].max(pair[0]));
    rows.windows(2).map(strip).collect()
}

/// Paints the layers, less the `holes` that bodies make. `tint` is a dielectric's opacity.
pub fn paint_ground(
    pen: &Pen,
    scenario: &Scenario,
    view: &Viewport,
    palette: &Palette,
    tint: f64,
    holes: &[BezPath],
) {
    let Some(ground) = &scenario.ground else {
        return;
    };
    pen.outside(holes, || {
        let strips = strips(scenario, view);
        for (&strip, (_, material)) in strips.iter().zip(ground.layers()) {
            let (colour, is_metal) = palette.material(material, scenario.frequency());
            pen.fill(&strip, &css(colour, if is_metal { 1.0 } else { tint }));
            pen.stroke(
                &Line::new(strip.origin(), (strip.x1, strip.y0)),
                palette.ink,
                OUTLINE_PIXELS,
            );
        }
        if let Some(&half_space) = strips.last() {
            pen.stroke(
                &hatching(half_space),
                palette.ink,
                GHOST_LINE * OUTLINE_PIXELS,
            );
        }
    });
}

fn hatching(strip: Rect) -> BezPath {
    let mut path = BezPath::new();
    for index in 0..=(strip.width() / HATCH_PIXELS) as u32 + 1 {
        let top = strip.origin() + (f64::from(index) * HATCH_PIXELS, 0.0);
        path.move_to(top);
        path.line_to(top + (-HATCH_PIXELS, HATCH_PIXELS));
    }
    path
}

/// From the bodies to each of their copies that is in view, in pixels.
pub fn copy_shifts(scenario: &Scenario, view: &Viewport) -> Vec<Affine> {
    let Some((period, bodies)) = scenario.period.zip(body_bounds(scenario)) else {
        return Vec::new();
    };
    let first = ((view.bounds().x0 - bodies.x1) / period).ceil();
    let last = ((view.bounds().x1 - bodies.x0) / period).floor();
    if !(0.0..=MOST_COPIES).contains(&(last - first)) {
        return Vec::new();
    }
    let copies = (first as i64..=last as i64).filter(|&copy| copy != 0);
    copies
        .map(|copy| Affine::translate((copy as f64 * period * view.scale, 0.0)))
        .collect()
}

/// The width of the outline of a copy. A metal's is whole, to cover the field's ragged edge.
pub fn ghost_width(width: f64, is_metal: bool) -> f64 {
    if is_metal { width } else { GHOST_LINE * width }
}

impl Picture<'_> {
    pub(super) fn paint_orders(&self, pen: &Pen) {
        let (view, palette) = (&self.editor.view, self.palette);
        let Some(result) = self.diffraction else {
            return;
        };
        let surface = levels(self.scenario).first().copied().unwrap_or(0.0);
        let bodies = body_bounds(self.scenario).unwrap_or(Rect::new(0.0, surface, 0.0, surface));
        let comes_from_left =
            self.editor.source_pixel(self.scenario).x < view.size.width / 2.0 - 1.0;
        let aside = (
            RAY_ASIDE_PIXELS * if comes_from_left { 1.0 } else { -1.0 },
            0.0,
        );
        for order in result.reflected.iter().chain(&result.transmitted) {
            let along = direction(-order.direction_deg);
            let y = if along.y < 0.0 { bodies.y1 } else { bodies.y0 };
            let tail = view.to_screen(Point::new(bodies.center().x, y)) + aside;
            let length = order.efficiency * RAY_SHARE * view.size.min_side();
            let ray = Line::new(tail, tail + length * along);
            let path = match length < LEAST_ARROW_PIXELS {
                true => kurbo::Shape::to_path(&ray, 1.0),
                false => arrow(ray),
            };
            pen.stroke(&path, palette.halo, 4.5);
            pen.stroke(&path, palette.ray, 2.0);
            if order.efficiency >= LEAST_LABELLED {
                let text = format!(
                    "{}: {}%",
                    order.order,
                    format_digits(100.0 * order.efficiency, 2)
                )
                .replace('-', "−");
                let mut middle = ray.p1 + LABEL_GAP_PIXELS * along;
                // The period's line would strike it through.
                if let Some(span) = self.editor.period_span(self.scenario)
                    && (middle.y - span.p0.y).abs() < LABEL_GAP_PIXELS
                {
                    middle.y = span.p0.y - LABEL_GAP_PIXELS;
                }
                let plate = Rect::from_center_size(middle, (pen.text_width(&text) + 8.0, 17.0));
                pen.fill(&plate.to_rounded_rect(4.0), palette.halo);
                pen.text(&text, middle, "center", palette.ray);
            }
        }
    }

    /// Paints the handles of the levels and the period. Returns the label of the one under the pointer.
    pub(super) fn paint_surrounding_handles(&self, pen: &Pen) -> Option<(String, Point)> {
        let (editor, scenario, mut label) = (self.editor, self.scenario, None);
        let length = |value: f64| format_quantity(value, Dimension::Length, scenario.unit);
        if let Some(span) = editor.period_span(scenario) {
            pen.stroke(&span, self.palette.halo, 3.5);
            pen.stroke(&span, self.palette.accent, 1.5);
            pen.stroke(
                &Line::new(span.p0 - (0.0, 5.0), span.p0 + (0.0, 5.0)),
                self.palette.accent,
                1.5,
            );
        }
        for (target, pixel) in editor.surrounding_handles(scenario) {
            let is_active = editor.target() == target;
            self.paint_handle(pen, Handle::Radius, pixel, is_active);
            let text = match (target, &scenario.ground) {
                _ if !is_active => continue,
                (Target::Level(0), Some(ground)) => format!("surface at {}", length(ground.y)),
                (Target::Level(level), Some(ground)) => format!(
                    "film {level}: {}",
                    length(ground.films[level - 1].thickness)
                ),
                _ => format!("period {}", length(scenario.period.unwrap_or_default())),
            };
            label = Some((text, pixel));
        }
        label
    }
}
