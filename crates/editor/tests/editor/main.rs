//! The editor, driven as the page drives it.

mod arranging;
mod coats;
mod commands;
mod formulas;
mod gestures;
mod numbers;
mod random;
mod surroundings;

use kurbo::{Point, Size};
use nacre_editor::{Document, Editor, Handle, Nesting, Pointer, Tool, Viewport};
use nacre_scene::{Body, Material, Scenario, Shape};

/// A document on a canvas with 100 pixels to the unit and the origin in the middle.
struct Desk {
    document: Document,
    editor: Editor,
}

fn circle(x: f64, y: f64, radius: f64) -> Shape {
    Shape::Circle {
        center: [x, y],
        radius,
    }
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Shape {
    Shape::Rectangle {
        center: [x, y],
        width,
        height,
        rotation_deg: 0.0,
    }
}

fn sector(radius: f64, start_deg: f64, sweep_deg: f64) -> Shape {
    Shape::Sector {
        center: [0.0; 2],
        radius,
        inner_radius: 0.0,
        start_deg,
        sweep_deg,
    }
}

impl Desk {
    fn with(shapes: impl IntoIterator<Item = Shape>) -> Self {
        let mut scenario = Scenario::default();
        let body = |shape| Body::new(shape, Material::dielectric(2.0, 0.0));
        scenario.bodies = shapes.into_iter().map(body).collect();
        let size = Size::new(800.0, 800.0);
        let mut editor = Editor::new(&scenario, size);
        editor.view = Viewport {
            center: Point::ZERO,
            scale: 100.0,
            size,
        };
        Self {
            document: Document::new(scenario),
            editor,
        }
    }

    fn shape(&self, body: usize) -> &Shape {
        &self.document.scenario().bodies[body].shape
    }

    fn nesting(&self) -> Nesting {
        let nesting = Nesting::of(self.document.scenario());
        assert_eq!(nesting.error(), None);
        nesting
    }

    fn pointer(&self, place: impl Into<Point>) -> Pointer {
        Pointer {
            pixel: self.editor.view.to_screen(place.into()),
            ..Pointer::default()
        }
    }

    /// Presses at the first point, and lets go at the last.
    fn stroke(&mut self, points: &[(f64, f64)]) {
        let first = self.pointer(points[0]);
        self.editor.press(&mut self.document, first);
        for &point in &points[1..] {
            let pointer = self.pointer(point);
            self.editor.drag(&mut self.document, pointer);
        }
        self.editor.release(&mut self.document);
    }

    fn draw(&mut self, tool: Tool, points: &[(f64, f64)]) {
        self.editor.choose(tool);
        self.stroke(points);
    }

    fn drag_handle(&mut self, body: usize, handle: Handle, to: (f64, f64)) {
        self.document.select(vec![body]);
        let mut handles = self
            .editor
            .handles(self.document.scenario(), self.document.selection())
            .into_iter();
        let (.., pixel) = handles
            .find(|found| (found.0, found.1) == (body, handle))
            .expect("the handle is on show");
        self.stroke(&[self.editor.view.to_world(pixel).into(), to]);
    }
}
