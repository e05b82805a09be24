//! From pointer events to edits.

mod targets;

use kurbo::{Point, Rect, Size, Vec2};
use nacre_scene::geometry::figures;
use nacre_scene::{Outline, Scenario, Shape};

use crate::coats::innermost;
use crate::commands::{add_shape, suggested_thickness};
use crate::drag::{Action, Drag};
use crate::points::{insert_point, remove_point};
use crate::snap::Snapper;
use crate::stretch::Cover;
use crate::tool::smooth_stroke;
use crate::transform::pair;
use crate::{Document, Handle, Nesting, Tool, Viewport};

/// How near a handle a mouse and a finger must press.
const MOUSE_REACH_PIXELS: f64 = 9.0;
const FINGER_REACH_PIXELS: f64 = 20.0;
/// A press that travels less than this share of the reach is a click.
const CLICK_SHARE: f64 = 0.35;
/// From the centre, or the first corner, to the far corner of a shape placed by a click.
const CLICKED_SHAPE_PIXELS: Vec2 = Vec2::new(56.0, 36.0);

/// A pointer event on the canvas.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pointer {
    /// In CSS pixels from the canvas's top left corner.
    pub pixel: Point,
    pub is_finger: bool,
    /// Adds to the selection: a click adds one body, and a drag all that its box holds.
    pub shift: bool,
    /// Turns snapping off.
    pub alt: bool,
}

impl Pointer {
    fn reach(self) -> f64 {
        if self.is_finger {
            FINGER_REACH_PIXELS
        } else {
            MOUSE_REACH_PIXELS
        }
    }
}

/// What lies under the pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    #[default]
    Background,
    Body(usize),
    Handle(usize, Handle),
    Source,
    /// Of a beam.
    Focus,
    Waist,
    /// Of the line along which the field is plotted.
    LineEnd(usize),
    /// The ground's surface (0), or the bottom of a film.
    Level(usize),
    Period,
}

#[derive(Clone, Debug)]
struct Press {
    pointer: Pointer,
    last_pixel: Point,
    travelled: bool,
    /// `None` for a press that pans, sketches or draws a marquee.
    drag: Option<Drag>,
}

/// The view, the tool and the gesture in progress.
#[derive(Clone, Debug)]
pub struct Editor {
    pub view: Viewport,
    /// Of the coats that the brush paints. Without one, it takes one that suits the drawing.
    pub brush_thickness: Option<f64>,
    tool: Tool,
    target: Target,
    press: Option<Press>,
    /// The polygon or the freehand stroke so far.
    sketch: Vec<Point>,
    /// Where a polygon's next point would go, or where a gesture has snapped.
    marker: Option<Point>,
}

impl Editor {
    pub fn new(scenario: &Scenario, size: Size) -> Self {
        Self {
            view: Viewport::fitting(scenario, size),
            brush_thickness: None,
            tool: Tool::Select,
            target: Target::Background,
            press: None,
            sketch: Vec::new(),
            marker: None,
        }
    }

    pub fn tool(&self) -> Tool {
        self.tool
    }

    pub fn choose(&mut self, tool: Tool) {
        (self.tool, self.brush_thickness) = (tool, None);
        self.target = Target::Background;
        self.press = None;
        self.sketch.clear();
        self.marker = None;
    }

    /// What the pointer is over, or is dragging.
    pub fn target(&self) -> Target {
        self.target
    }

    pub fn is_pressed(&self) -> bool {
        self.press.is_some()
    }

    pub fn sketch(&self) -> &[Point] {
        &self.sketch
    }

    pub fn marker(&self) -> Option<Point> {
        self.marker
    }

    /// The box, in pixels, that a drag with Shift is drawing around bodies to select.
    pub fn marquee(&self) -> Option<Rect> {
        let press = self.press.as_ref()?;
        let is_marquee = self.tool == Tool::Select && press.pointer.shift && press.drag.is_none();
        (is_marquee && press.travelled)
            .then(|| Rect::from_points(press.pointer.pixel, press.last_pixel))
    }

    /// Adds the bodies that lie wholly inside a box of pixels to the selection.
    fn select_within(&self, document: &mut Document, marquee: Rect) {
        let area = self.view.transform().inverse().transform_rect_bbox(marquee);
        let mut selection = document.selection().to_vec();
        for (index, figure) in figures(document.scenario()).iter().enumerate() {
            let is_held =
                !figure.outline.edges().is_empty() && area.contains_rect(figure.filled().bounds());
            if is_held && !selection.contains(&index) {
                selection.push(index);
            }
        }
        document.select(selection);
    }

    fn snapper(&self, scenario: &Scenario, moving: &[usize], pointer: Pointer) -> Snapper {
        let mut snap = Snapper::new(scenario, moving, self.view);
        snap.enabled = !pointer.alt;
        snap
    }

    /// Follows a pointer that is not pressed.
    pub fn hover(&mut self, document: &Document, nesting: &Nesting, pointer: Pointer) {
        if self.tool == Tool::Select {
            self.target = self.target_at(document, nesting, pointer);
        } else if matches!(self.tool, Tool::Brush | Tool::SheetBrush) {
            let place = self.view.to_world(pointer.pixel);
            let figures = figures(document.scenario());
            let whole = figures
                .iter()
                .filter(|it| it.is_whole() && !it.outline.edges().is_empty());
            let feet = whole.map(|figure| figure.filled().nearest(place));
            self.marker = feet.min_by(|a, b| a.distance(place).total_cmp(&b.distance(place)));
        } else {
            let snap = self.snapper(document.scenario(), &[], pointer);
            let (place, attracted) = snap.point(self.view.to_world(pointer.pixel));
            self.marker = (attracted || self.tool == Tool::Polygon).then_some(place);
        }
    }

    /// Forgets a pointer that has left the canvas.
    pub fn leave(&mut self) {
        if self.press.is_none() {
            self.target = Target::Background;
            self.marker = None;
        }
    }

    pub fn press(&mut self, document: &mut Document, pointer: Pointer) {
        document.commit();
        let nesting = Nesting::of(document.scenario());
        self.hover(document, &nesting, pointer);
        let start = self.view.to_world(pointer.pixel);
        let mut moving = Vec::new();
        let action = match (self.tool, self.target) {
            (Tool::Select, Target::Background) | (Tool::Polygon, _) => None,
            (Tool::Select, Target::Source) => Some(Action::Source {
                pivot: self.view.center,
            }),
            (Tool::Select, Target::Focus) => Some(Action::Focus),
            (Tool::Select, Target::Waist) => Some(Action::Waist),
            (Tool::Select, Target::LineEnd(end)) => Some(Action::LineEnd(end)),
            (Tool::Line, _) => Some(Action::Line),
            (Tool::Select, Target::Handle(body, Handle::SheetEnd(end))) => {
                Action::drag_end(document.scenario(), Cover::Sheet(body), end)
            }
            (Tool::SheetBrush, _) => {
                let snap = self.snapper(document.scenario(), &[], pointer);
                Action::paint_sheet(document.scenario(), start, &snap)
            }
            (Tool::Select, Target::Level(level)) => Some(Action::Level(level)),
            (Tool::Select, Target::Period) => Some(Action::Period),
            (Tool::Select, Target::Body(grabbed)) => {
                if !pointer.shift && !document.selection().contains(&grabbed) {
                    document.select(vec![grabbed]);
                }
                moving = nesting.with_contents(document.selection());
                let bodies = moving.clone();
                let is_selected = document.selection().contains(&grabbed);
                let core = innermost(document.scenario(), &[grabbed]).first().copied();
                (core.filter(|_| is_selected)).map(|grabbed| Action::Move { grabbed, bodies })
            }
            (Tool::Select, Target::Handle(coat, Handle::Thickness)) => {
                document.select(vec![coat]);
                Some(Action::thicken(document.scenario(), coat))
            }
            (Tool::Select, Target::Handle(coat, Handle::End(end))) => {
                Action::drag_end(document.scenario(), Cover::Coat(coat), end)
            }
            (Tool::Brush, _) => {
                let thickness =
                    (self.brush_thickness).unwrap_or_else(|| suggested_thickness(document));
                let snap = self.snapper(document.scenario(), &[], pointer);
                Action::paint(document.scenario(), start, thickness, &snap)
            }
            (Tool::Select, Target::Handle(body, handle)) => {
                document.select(vec![body]);
                moving = match handle {
                    Handle::Rotation | Handle::Scale => nesting.with_contents(&[body]),
                    _ => vec![body],
                };
                Some(Action::Handle {
                    body,
                    handle,
                    bodies: moving.clone(),
                })
            }
            (Tool::Freehand, _) => {
                self.sketch = vec![start];
                None
            }
            (tool, _) => Some(Action::Draw(tool)),
        };
        let drag = action.map(|action| Drag {
            action,
            original: document.scenario().clone(),
            start,
            snap: self.snapper(document.scenario(), &moving, pointer),
        });
        self.press = Some(Press {
            pointer,
            last_pixel: pointer.pixel,
            travelled: false,
            drag,
        });
    }

    /// Follows a pressed pointer.
    pub fn drag(&mut self, document: &mut Document, pointer: Pointer) {
        let Some(press) = &mut self.press else {
            return;
        };
        let distance = pointer.pixel.distance(press.pointer.pixel);
        if !press.travelled && distance < CLICK_SHARE * pointer.reach() {
            return;
        }
        // Something else, such as undo, has ended the gesture.
        if press.travelled && press.drag.is_some() && !document.in_gesture() {
            self.press = None;
            return;
        }
        press.travelled = true;
        let place = self.view.to_world(pointer.pixel);
        match &mut press.drag {
            Some(drag) => {
                drag.snap.enabled = !pointer.alt;
                let Some((scenario, snapped)) = drag.result(place) else {
                    return document.edit_live(|_| ());
                };
                self.marker = snapped;
                document.edit_live(|current| *current = scenario);
                match drag.action {
                    Action::Stretch { cover, .. } => document.select(vec![cover.body()]),
                    Action::Draw(_) => document.select(vec![drag.original.bodies.len()]),
                    _ => {}
                }
            }
            None if self.tool == Tool::Freehand => self.sketch.push(place),
            None if self.tool == Tool::Polygon || press.pointer.shift => {}
            None => self.view.pan(pointer.pixel - press.last_pixel),
        }
        press.last_pixel = pointer.pixel;
    }

    pub fn release(&mut self, document: &mut Document) {
        if let Some(marquee) = self.marquee() {
            self.select_within(document, marquee);
        }
        let Some(Press {
            pointer,
            last_pixel,
            travelled,
            ..
        }) = self.press.take()
        else {
            return;
        };
        document.commit();
        self.marker = None;
        match (self.tool, self.target) {
            (Tool::Polygon, _) => self.add_vertex(
                document,
                Pointer {
                    pixel: last_pixel,
                    ..pointer
                },
            ),
            (Tool::Select, Target::Body(body)) if pointer.shift && !travelled => {
                document.toggle(body)
            }
            (Tool::Select, _) if travelled || pointer.shift => {}
            (Tool::Select, Target::Background) => document.select(Vec::new()),
            (Tool::Select, Target::Body(body)) => document.select(vec![body]),
            (Tool::Select, _) => {}
            (Tool::Freehand, _) => {
                let stroke = std::mem::take(&mut self.sketch);
                if let Some(shape) = smooth_stroke(&stroke, 1.0 / self.view.scale) {
                    add_shape(document, shape);
                    self.choose(Tool::Select);
                }
            }
            _ if travelled => self.choose(Tool::Select),
            (tool, _) if !tool.draws_a_shape() => {}
            _ => self.place(document, pointer),
        }
        if pointer.is_finger {
            self.leave();
        }
    }

    fn add_vertex(&mut self, document: &mut Document, pointer: Pointer) {
        let is_under =
            |place: &Point| self.view.to_screen(*place).distance(pointer.pixel) < pointer.reach();
        if self.sketch.first().is_some_and(is_under) || self.sketch.last().is_some_and(is_under) {
            self.close_polygon(document);
        } else {
            let snap = self.snapper(document.scenario(), &[], pointer);
            self.sketch
                .push(snap.point(self.view.to_world(pointer.pixel)).0);
        }
    }

    fn close_polygon(&mut self, document: &mut Document) {
        if self.sketch.len() >= 3 {
            let points = self.sketch.iter().copied().map(pair).collect();
            add_shape(document, Shape::Polygon { points });
            self.choose(Tool::Select);
        }
    }

    /// Adds the tool's shape at a handy size.
    fn place(&mut self, document: &mut Document, pointer: Pointer) {
        let snap = self.snapper(document.scenario(), &[], pointer);
        let middle = snap.point(self.view.to_world(pointer.pixel)).0;
        let reach = CLICKED_SHAPE_PIXELS / self.view.scale;
        let (start, end) = match self.tool {
            Tool::Rectangle => {
                let corner = snap.point(middle - reach).0;
                (corner, middle + (middle - corner))
            }
            _ => (middle, middle + reach),
        };
        add_shape(document, self.tool.shape(start, end, &snap));
        self.choose(Tool::Select);
    }

    /// Enter: closes the polygon, or places the tool's shape in the middle of the view.
    pub fn confirm(&mut self, document: &mut Document) {
        if !self.tool.draws_a_shape() || self.press.is_some() {
            return;
        }
        if self.sketch.is_empty() {
            let pixel = (self.view.size.to_vec2() / 2.0).to_point();
            self.place(
                document,
                Pointer {
                    pixel,
                    ..Pointer::default()
                },
            );
        } else {
            self.close_polygon(document);
        }
    }

    /// Takes back a polygon's last point, and says whether there was one.
    pub fn retract_vertex(&mut self) -> bool {
        self.tool == Tool::Polygon && self.sketch.pop().is_some()
    }

    /// Abandons the press, as when a second finger starts a pinch.
    pub fn abandon(&mut self, document: &mut Document) {
        if self.press.take().is_some() {
            document.cancel();
            self.marker = None;
            if self.tool == Tool::Freehand {
                self.sketch.clear();
            }
        }
    }

    /// Escape: abandons the press, or else the tool, or else the selection.
    pub fn escape(&mut self, document: &mut Document) {
        if self.press.is_some() {
            self.abandon(document);
        } else if self.tool == Tool::Select {
            document.select(Vec::new());
        } else {
            self.choose(Tool::Select);
        }
    }

    /// Removes the selected outline's point under the pointer, or adds one on its edge.
    pub fn double_click(&mut self, document: &mut Document, pointer: Pointer) {
        let nesting = Nesting::of(document.scenario());
        let place = self.view.to_world(pointer.pixel);
        if let Target::Handle(body, Handle::Point(index)) =
            self.target_at(document, &nesting, pointer)
        {
            document.edit(|scenario| remove_point(&mut scenario.bodies[body].shape, index));
            return;
        }
        let is_under = |outline: &Outline| {
            outline.nearest(place).distance(place) * self.view.scale < pointer.reach()
        };
        let mut bodies = document.scenario().bodies.iter().zip(nesting.outlines());
        let is_own = |shape: &Shape| !matches!(shape, Shape::Coat { .. });
        if let Some(body) =
            bodies.position(|(body, outline)| is_own(&body.shape) && is_under(outline))
        {
            document.edit(|scenario| insert_point(&mut scenario.bodies[body].shape, place));
            document.select(vec![body]);
        }
    }
}
