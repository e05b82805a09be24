//! The near field as an image, with one pixel for each sample.

use kurbo::Rect;
use nacre_editor::Viewport;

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
