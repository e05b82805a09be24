//! The near field as an image, with one pixel for each sample.

use kurbo::{Point, Rect};
use nacre_editor::{Viewport, streamlines};
use nacre_scene::FieldQuantity;

use crate::solving::FieldGrid;

/// The phase at which the wave is strongest overall. At another, a standing wave may not show.
pub fn brightest_phase(grid: &FieldGrid) -> f32 {
    let finite = grid.values.iter().filter(|value| value[0].is_finite());
    let [re, im] = finite.fold([0.0; 2], |sum: [f32; 2], [re, im]| {
        [sum[0] + re * re - im * im, sum[1] + 2.0 * re * im]
    });
    -im.atan2(re) / 2.0
}

/// The pixels of a view that the grid covers.
pub fn on_screen(grid: &FieldGrid, view: &Viewport) -> Rect {
    view.transform().transform_rect_bbox(grid.view.bounds)
}

/// The lines along which the power flows, in the scenario's unit. Only a sharp grid of it has any.
pub fn flow_lines(grid: &FieldGrid) -> Vec<Vec<Point>> {
    let view = grid.view;
    if view.quantity != FieldQuantity::PowerFlow || !grid.sharp {
        return Vec::new();
    }
    let place = |cell: Point| {
        Point::new(
            view.bounds.x0 + (cell.x + 0.5) / view.columns as f64 * view.bounds.width(),
            view.bounds.y1 - (cell.y + 0.5) / view.rows as f64 * view.bounds.height(),
        )
    };
    let lines = streamlines(&grid.values, view.columns).into_iter();
    lines
        .map(|line| line.into_iter().map(place).collect())
        .collect()
}
