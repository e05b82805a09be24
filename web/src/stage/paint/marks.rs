//! Paints what has no area: sheets, a beam, the plotted line and the lines of power flow.

use kurbo::{BezPath, Line, Point};
use nacre_editor::number::{Dimension, format_quantity};
use nacre_editor::transform::point;
use nacre_editor::{Beam, Handle, Target, Viewport};
use nacre_scene::geometry::{Track, figures};
use nacre_scene::{Scenario, Source};

use super::surroundings::copy_shifts;
use super::{Picture, arrow, copies, polyline, screen_path};
use crate::stage::pen::Pen;

const SHEET_PIXELS: f64 = 4.5;
/// A partial sheet is drawn through this many points and its corners.
const SHEET_POINTS: u32 = 200;
/// The length of the barbs that show which way the power flows.
const BARB_PIXELS: f64 = 4.5;

/// The sheets of all bodies, in pixels.
pub fn sheet_path(scenario: &Scenario, view: &Viewport) -> BezPath {
    let mut path = BezPath::new();
    for (index, body) in scenario.bodies.iter().enumerate() {
        let Some(sheet) = &body.sheet else { continue };
        let figures = figures(scenario);
        let Some([from, to]) = sheet.ends() else {
            path.extend(screen_path(figures[index].filled(), view));
            continue;
        };
        let (track, length) = (
            Track::of(figures[index].filled()),
            (to - from).rem_euclid(1.0),
        );
        let even =
            (0..=SHEET_POINTS).map(|step| length * f64::from(step) / f64::from(SHEET_POINTS));
        let corners = track
            .corners()
            .into_iter()
            .map(|it| (it - from).rem_euclid(1.0));
        let mut ways: Vec<f64> = even.chain(corners.filter(|&way| way < length)).collect();
        ways.sort_by(f64::total_cmp);
        path.extend(polyline(
            ways.iter()
                .map(|way| view.to_screen(track.at(from + way, false).0)),
        ));
    }
    path
}

impl Picture<'_> {
    pub(super) fn paint_sheets(&self, pen: &Pen) {
        let (scenario, view, palette) = (self.scenario, &self.editor.view, self.palette);
        let sheets = sheet_path(scenario, view);
        if !sheets.is_empty() {
            pen.stroke(
                &copies(&sheets, &copy_shifts(scenario, view)),
                palette.sheet,
                SHEET_PIXELS / 2.0,
            );
            pen.stroke(&sheets, palette.sheet, SHEET_PIXELS);
        }
    }

    pub(super) fn paint_marks(&self, pen: &Pen) {
        let (scenario, view, palette) = (self.scenario, &self.editor.view, self.palette);
        let mut flow = BezPath::new();
        for line in self.streamlines {
            let pixels: Vec<Point> = line.iter().map(|&it| view.to_screen(it)).collect();
            if let [tip, next, ..] = pixels[pixels.len() / 2..] {
                let along = BARB_PIXELS * (next - tip).normalize();
                let barb = |side: f64| tip - along + 0.7 * side * along.turn_90();
                flow.extend(polyline([barb(1.0), tip, barb(-1.0)]));
            }
            flow.extend(polyline(pixels));
        }
        if !flow.is_empty() {
            pen.stroke(&flow, palette.ink, 1.0);
        }
        self.paint_sheets(pen);
        for edge in Beam::of(scenario, view).iter().flat_map(Beam::edges) {
            pen.dash(&polyline(edge), palette.ink, 1.0);
        }
        if let Some([start, end]) = scenario.studies.line.filter(|[start, end]| start != end) {
            let line = arrow(Line::new(
                view.to_screen(point(start)),
                view.to_screen(point(end)),
            ));
            pen.stroke(&line, palette.halo, 3.5);
            pen.stroke(&line, palette.ray, 1.5);
        }
    }

    /// Paints the handles of a beam and of the line. Returns the label of the one under the pointer.
    pub(super) fn paint_field_handles(&self, pen: &Pen) -> Option<(String, Point)> {
        let (editor, scenario, mut label) = (self.editor, self.scenario, None);
        let length = |value: f64| format_quantity(value, Dimension::Length, scenario.unit);
        for (target, pixel) in editor.field_handles(scenario) {
            let is_active = editor.target() == target;
            let look = if target == Target::Waist {
                Handle::Scale
            } else {
                Handle::Radius
            };
            self.paint_handle(pen, look, pixel, is_active);
            let text = match (target, &scenario.source, scenario.studies.line) {
                _ if !is_active => continue,
                (Target::LineEnd(end), _, Some(ends)) => ends[end].map(length).join(", "),
                (Target::Waist, Source::GaussianBeam { waist, .. }, _) => {
                    format!("waist {}", length(*waist))
                }
                _ => "focus".to_owned(),
            };
            label = Some((text, pixel));
        }
        label
    }
}
