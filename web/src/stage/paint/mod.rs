//! Paints the bodies, the source and the handles.

mod marks;
mod surroundings;

use kurbo::{Affine, BezPath, Circle, Line, Point, Rect, Size, Vec2};
use nacre_editor::number::{Dimension, format_digits, format_quantity};
use nacre_editor::transform::direction;
use nacre_editor::{Beam, Editor, Handle, Nesting, Target, Viewport, coat_ends};
use nacre_scene::results::Diffraction;
use nacre_scene::{Error, Outline, Scenario, Shape, Sheet, Source};
use web_sys::HtmlCanvasElement;

use self::marks::sheet_path;
use self::surroundings::{copy_shifts, ghost_width, paint_ground};
use super::colour::{Palette, css};
use super::field::ColourBar;
use super::legend::{self, CURRENT_PIXELS};
use super::pen::{ACCURACY, Pen};
use crate::state::{CurrentTrace, Overlay};
use nacre_view::FieldMode;

/// Light enough that the colour bar still holds inside a dielectric.
const TINT_OVER_WAVE: f64 = 0.18;
/// A period's copies are fainter than the bodies, which alone can be dragged.
const GHOST_OPACITY: f64 = 0.65;
/// Beyond this many outlines, thinner lines keep the layers visible.
const MANY_OUTLINES: usize = 8;
/// Without a GPU, any wider line takes several times as long to draw.
pub(super) const OUTLINE_PIXELS: f64 = 1.0;

/// Everything that one frame shows.
pub struct Picture<'a> {
    pub scenario: &'a Scenario,
    pub selection: &'a [usize],
    pub editor: &'a Editor,
    pub nesting: &'a Nesting,
    pub problem: Option<Error>,
    pub overlay: &'a Option<Overlay>,
    /// Present while a field lies under the drawing.
    pub colour_bar: Option<ColourBar>,
    pub diffraction: &'a Option<Diffraction>,
    /// Of the power flow, in the scenario's unit.
    pub streamlines: &'a [Vec<Point>],
    pub palette: &'static Palette,
}

pub(super) fn screen_path(outline: &Outline, view: &Viewport) -> BezPath {
    // Bounded, so that a deep zoom does not ask for millions of pieces.
    let finest = 1e-7 * outline.bounds().size().max_side();
    view.transform() * outline.to_path((ACCURACY / view.scale).max(finest))
}

/// One for each face.
fn screen_paths(nesting: &Nesting, view: &Viewport) -> Vec<BezPath> {
    let faces = nesting.faces().iter();
    faces.map(|face| screen_path(&face.outline, view)).collect()
}

/// Each face without those nested in it, but for the ones that `is_open` accepts.
fn regions(nesting: &Nesting, paths: &[BezPath], is_open: impl Fn(usize) -> bool) -> Vec<BezPath> {
    let mut regions = paths.to_vec();
    for (face, path) in nesting.faces().iter().zip(paths) {
        if let Some(parent) = face.parent.filter(|_| !is_open(face.owner)) {
            regions[parent].extend(path);
        }
    }
    regions
}

pub(super) fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let mut path = BezPath::new();
    for point in points {
        if path.elements().is_empty() {
            path.move_to(point);
        } else {
            path.line_to(point);
        }
    }
    path
}

pub(super) fn arrow(Line { p0: tail, p1: tip }: Line) -> BezPath {
    let along = (tip - tail).normalize();
    let barb = |side: f64| tip - 9.0 * along + side * 6.0 * along.turn_90();
    let mut arrow = polyline([tail, tip]);
    arrow.extend(polyline([barb(1.0), tip, barb(-1.0)]));
    arrow
}

/// A path at each of some shifts, as one path.
pub(super) fn copies(path: &BezPath, shifts: &[Affine]) -> BezPath {
    shifts
        .iter()
        .flat_map(|&shift| path.iter().map(move |part| shift * part))
        .collect()
}

/// Paints a small picture of a scenario's bodies.
pub fn thumbnail(canvas: HtmlCanvasElement, size: Size, scenario: &Scenario, dark: bool) {
    let Some(pen) = Pen::on(canvas, size, leptos::prelude::window().device_pixel_ratio()) else {
        return;
    };
    let palette = Palette::of(dark);
    let nesting = Nesting::of(scenario);
    let mut view = Viewport::fitting(scenario, size);
    view.scale *= 1.06;
    let paths = screen_paths(&nesting, &view);
    let width = if paths.len() > MANY_OUTLINES {
        0.4
    } else {
        OUTLINE_PIXELS
    };
    paint_ground(&pen, scenario, &view, palette, 1.0, &[]);
    let shifts = [copy_shifts(scenario, &view), vec![Affine::IDENTITY]].concat();
    for (face, region) in nesting
        .faces()
        .iter()
        .zip(regions(&nesting, &paths, |_| false))
    {
        let (colour, _) =
            palette.material(&scenario.bodies[face.owner].material, scenario.frequency());
        pen.fill(&copies(&region, &shifts), &css(colour, 1.0));
    }
    for path in &paths {
        pen.stroke(&copies(path, &shifts), palette.ink, width);
    }
    pen.stroke(
        &copies(&sheet_path(scenario, &view), &shifts),
        palette.sheet,
        2.0,
    );
    if let Source::Line { position: [x, y] } = scenario.source {
        pen.fill(
            &Circle::new(view.to_screen(Point::new(x, y)), 3.0),
            palette.ink,
        );
    }
}

impl Picture<'_> {
    /// The bodies and the source.
    pub fn paint(&self, pen: &Pen) {
        if self.colour_bar.is_none() {
            self.paint_grid(pen);
        }
        self.paint_bodies(pen);
        for trace in self.overlay.iter().flat_map(|overlay| &overlay.currents) {
            self.paint_current(pen, trace);
        }
        self.paint_marks(pen);
        self.paint_orders(pen);
        self.paint_source(pen);
    }

    pub fn paint_legends(&self, pen: &Pen) {
        let view = &self.editor.view;
        legend::paint_scale_bar(pen, view, self.scenario, self.palette);
        if let Some(colour_bar) = &self.colour_bar {
            legend::paint_colour_bar(pen, view, colour_bar, self.palette);
        }
        if let Some(overlay) = self
            .overlay
            .as_ref()
            .filter(|overlay| !overlay.currents.is_empty())
        {
            legend::paint_current_bar(pen, view, overlay, self.palette);
        }
    }

    fn paint_grid(&self, pen: &Pen) {
        let view = &self.editor.view;
        let spacing = view.grid_step() * view.scale;
        let origin = view.to_screen(Point::ZERO);
        let Size { width, height } = view.size;
        let lines = |xs: &[f64], ys: &[f64]| {
            let mut path = BezPath::new();
            for x in xs.iter().map(|x| x.floor() + 0.5) {
                path.move_to((x, 0.0));
                path.line_to((x, height));
            }
            for y in ys.iter().map(|y| y.floor() + 0.5) {
                path.move_to((0.0, y));
                path.line_to((width, y));
            }
            path
        };
        let places = |origin: f64, length: f64| -> Vec<f64> {
            let place = |line| origin.rem_euclid(spacing) + spacing * f64::from(line);
            (0..=(length / spacing) as u32).map(place).collect()
        };
        let grid = lines(&places(origin.x, width), &places(origin.y, height));
        pen.stroke(&grid, self.palette.grid, 1.0);
        pen.stroke(&lines(&[origin.x], &[origin.y]), self.palette.axis, 1.0);
    }

    fn paint_bodies(&self, pen: &Pen) {
        let (scenario, palette) = (self.scenario, self.palette);
        let paths = screen_paths(self.nesting, &self.editor.view);
        let replaced = self
            .overlay
            .as_ref()
            .map_or(&[][..], |overlay| &overlay.replaced);
        let mode = self.colour_bar.as_ref().map(|colour_bar| colour_bar.mode);
        let tint = match mode {
            None => 0.9,
            Some(FieldMode::Wave) => TINT_OVER_WAVE,
            Some(_) => 0.0,
        };
        let shifts = copy_shifts(scenario, &self.editor.view);
        let lowest = scenario
            .ground
            .as_ref()
            .map_or(f64::NEG_INFINITY, |it| it.y);
        let sunken = (self.nesting.faces().iter().zip(&paths))
            .filter(|(face, _)| face.parent.is_none() && face.bounds.y0 < lowest);
        let holes = sunken.flat_map(|(_, path)| [path.clone(), copies(path, &shifts)]);
        paint_ground(
            pen,
            scenario,
            &self.editor.view,
            palette,
            tint,
            &Vec::from_iter(holes),
        );
        let owners = self.nesting.faces().iter().map(|face| face.owner);
        let regions = regions(self.nesting, &paths, |body| replaced.contains(&body));
        for (body, region) in owners.clone().zip(regions) {
            if replaced.contains(&body) {
                continue;
            }
            let (colour, is_metal) =
                palette.material(&scenario.bodies[body].material, scenario.frequency());
            // A metal has no field inside, and the field's ragged edge would show through its copies.
            let (opacity, ghost_opacity) = match is_metal {
                true => (1.0, 1.0),
                false => (tint, GHOST_OPACITY * tint),
            };
            for &shift in &shifts {
                pen.fill(&(shift * &region), &css(colour, ghost_opacity));
            }
            pen.fill(&region, &css(colour, opacity));
        }
        let width = if paths.len() > MANY_OUTLINES {
            0.6
        } else {
            OUTLINE_PIXELS
        };
        let ink = palette.ink;
        for (body, path) in owners.zip(&paths) {
            if mode == Some(FieldMode::Phase) && paths.len() <= MANY_OUTLINES {
                pen.stroke(path, palette.halo, 2.5 * width);
            }
            if !shifts.is_empty() {
                let (_, is_metal) =
                    palette.material(&scenario.bodies[body].material, scenario.frequency());
                pen.stroke(&copies(path, &shifts), ink, ghost_width(width, is_metal));
            }
            if replaced.contains(&body) {
                pen.dash(path, ink, width);
            } else {
                pen.stroke(path, ink, width);
            }
        }
    }

    fn paint_current(&self, pen: &Pen, trace: &CurrentTrace) {
        let view = &self.editor.view;
        let points: Vec<_> = (trace.points.iter())
            .map(|&[x, y]| view.to_screen(Point::new(x, y)))
            .collect();
        let count = points.len();
        let crest = trace.strengths.iter().zip(0..count).map(|(strength, i)| {
            let along = points[(i + 1) % count] - points[(i + count - 1) % count];
            points[i]
                + CURRENT_PIXELS * strength * along.turn_90()
                    / along.length().max(f64::MIN_POSITIVE)
        });
        let mut band = polyline(crest);
        band.extend(polyline(points.iter().copied()));
        pen.fill(&band, self.palette.current);
    }

    fn paint_source(&self, pen: &Pen) {
        let (scenario, palette) = (self.scenario, self.palette);
        let tail = self.editor.source_pixel(scenario);
        let is_active = self.editor.target() == Target::Source;
        let colour = if is_active {
            palette.accent
        } else {
            palette.ink
        };
        let line = match scenario.source {
            Source::PlaneWave { direction_deg } => Some(self.editor.arrow(scenario, direction_deg)),
            _ => Beam::of(scenario, &self.editor.view).map(|beam| beam.arrow()),
        };
        if let Some(arrow) = line.map(arrow) {
            pen.stroke(&arrow, palette.halo, 5.0);
            pen.stroke(&arrow, colour, 2.0);
        }
        pen.fill(&Circle::new(tail, 8.0), palette.paper);
        pen.stroke(&Circle::new(tail, 8.0), colour, 2.0);
        pen.fill(&Circle::new(tail, 2.5), colour);
    }

    /// What only the person editing needs: the selection and the faults.
    pub fn paint_highlights(&self, pen: &Pen) {
        let (editor, palette) = (self.editor, self.palette);
        let view = &editor.view;
        let outlines = self.nesting.outlines();
        let highlight = |body: usize, colour: &str, width: f64| {
            if let Some(path) = outlines.get(body).map(|it| screen_path(it, view)) {
                pen.stroke(&path, palette.halo, width + 2.0);
                pen.stroke(&path, colour, width);
            }
        };
        for covered in (0..outlines.len()).filter(|&body| self.nesting.is_covered(body)) {
            let path = screen_path(&outlines[covered], view);
            pen.stroke(&path, palette.halo, 3.5);
            pen.dash(&path, palette.danger, 1.5);
        }
        if let Target::Body(body) | Target::Handle(body, _) = editor.target()
            && !self.selection.contains(&body)
        {
            highlight(body, palette.accent, 1.5);
        }
        for &body in self.selection {
            highlight(body, palette.accent, 2.25);
        }
        // A highlight would hide the sheet on its outline.
        self.paint_sheets(pen);
        for &body in self.problem.iter().flat_map(Error::bodies) {
            highlight(body, palette.danger, 2.5);
        }
    }

    /// The sketch or the marquee in progress, and the handles.
    pub fn paint_controls(&self, pen: &Pen) {
        let (editor, palette) = (self.editor, self.palette);
        let view = &editor.view;
        let sketch = editor.sketch().iter().copied().chain(editor.marker());
        pen.stroke(
            &polyline(sketch.map(|point| view.to_screen(point))),
            palette.accent,
            2.0,
        );
        if let Some(&first) = editor.sketch().first() {
            self.paint_handle(pen, Handle::Point(0), view.to_screen(first), true);
        }
        if let Some(marker) = editor.marker().map(|marker| view.to_screen(marker)) {
            for arm in [Vec2::new(6.0, 6.0), Vec2::new(6.0, -6.0)] {
                pen.stroke(&Line::new(marker - arm, marker + arm), palette.accent, 1.5);
            }
        }
        if let Some(marquee) = editor.marquee() {
            pen.stroke(&marquee, palette.halo, 3.0);
            pen.dash(&marquee, palette.accent, 1.5);
        }
        let mut label = self.paint_surrounding_handles(pen);
        label = self.paint_field_handles(pen).or(label);
        for (body, handle, pixel) in editor.handles(self.scenario, self.selection) {
            let is_active = editor.target() == Target::Handle(body, handle);
            self.paint_handle(pen, handle, pixel, is_active);
            if is_active {
                label = self.handle_label(body, handle).map(|text| (text, pixel));
            }
        }
        let scenario = self.scenario;
        if editor.target() == Target::Source {
            let elevation = scenario.elevation_deg.filter(|_| scenario.is_oblique());
            let text = match (scenario.source.direction_deg(), elevation) {
                (Some(toward), None) => format!("toward {}°", format_digits(toward, 4)),
                (Some(toward), Some(up)) => format!(
                    "toward {}°, elevation {}°",
                    format_digits(toward, 4),
                    format_digits(up, 4)
                ),
                _ => "line source".into(),
            };
            label = Some((text, editor.source_pixel(scenario)));
        }
        if let Some((text, pixel)) = label {
            let half = pen.text_width(&text) / 2.0 + 8.0;
            let x = pixel.x.min(view.size.width - half - 4.0).max(half + 4.0);
            let middle = Point::new(x, (pixel.y - 28.0).max(14.0));
            let plate = Rect::from_center_size(middle, (2.0 * half, 22.0));
            pen.fill(&plate.to_rounded_rect(6.0), palette.ink);
            pen.text(&text, middle, "center", palette.paper);
        }
    }

    pub(super) fn paint_handle(&self, pen: &Pen, handle: Handle, pixel: Point, is_active: bool) {
        let palette = self.palette;
        let radius = match handle {
            _ if is_active => 7.0,
            Handle::Point(_) => 3.5,
            _ => 5.5,
        };
        let fill = if is_active {
            palette.accent
        } else {
            palette.paper
        };
        let rounding = match handle {
            Handle::Corner(_)
            | Handle::Point(_)
            | Handle::Scale
            | Handle::End(_)
            | Handle::SheetEnd(_) => 2.0,
            _ => radius,
        };
        if handle == Handle::Rotation {
            pen.fill(&Circle::new(pixel, 10.0), fill);
            let ink = if is_active {
                palette.paper
            } else {
                palette.accent
            };
            let mut arrow =
                polyline((0..=10).map(|i| pixel + 5.0 * direction(30.0 + 29.0 * f64::from(i))));
            arrow.extend(polyline(
                [(4.5, -6.0), (4.5, -2.5), (1.0, -2.5)].map(|to| pixel + to),
            ));
            pen.stroke(&arrow, ink, 1.5);
        } else {
            let knob = Rect::from_center_size(pixel, (2.0 * radius, 2.0 * radius))
                .to_rounded_rect(rounding);
            pen.fill(&knob, fill);
            pen.stroke(&knob, palette.accent, (0.4 * radius).min(2.0));
        }
    }

    fn handle_label(&self, body: usize, handle: Handle) -> Option<String> {
        let scenario = self.scenario;
        let shape = &scenario.bodies.get(body)?.shape;
        if let Some(length) = handle.length(shape) {
            let wavelengths = format_digits(length / scenario.vacuum_wavelength(), 3);
            let length = format_quantity(length, Dimension::Length, scenario.unit);
            return Some(format!("{length} · {wavelengths} λ"));
        }
        let of_sheet = scenario.bodies[body].sheet.as_ref().and_then(Sheet::ends);
        if let (Handle::End(end), Some(ends), _) | (Handle::SheetEnd(end), _, Some(ends)) =
            (handle, coat_ends(shape), of_sheet)
        {
            return Some(format!("{} of the way round", format_digits(ends[end], 3)));
        }
        let degrees = match (handle, shape) {
            (
                Handle::Rotation,
                Shape::Ellipse { rotation_deg, .. } | Shape::Rectangle { rotation_deg, .. },
            ) => rotation_deg,
            (Handle::Rotation, Shape::Sector { start_deg, .. }) => start_deg,
            (_, Shape::Sector { sweep_deg, .. }) => sweep_deg,
            _ => return None,
        };
        Some(format_quantity(*degrees, Dimension::Angle, scenario.unit))
    }
}
