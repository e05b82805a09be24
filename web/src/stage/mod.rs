//! The drawing, over its near field.

mod colour;
mod command_form;
mod field;
mod legend;
mod paint;
mod pen;
mod pointer;
mod primitive;
mod print;
mod repaint;
mod svg;
mod toolbar;

use std::sync::Arc;

use kurbo::{Point, Size};
use leptos::html;
use leptos::prelude::*;
use nacre_editor::surroundings::is_blank;
use nacre_editor::transform::suit_unit_to_wavelength;
use nacre_editor::{Document, Editor, Nesting, Target, Tool, Viewport, commands};
use nacre_memo::Memo;
use nacre_scene::results::Diffraction;
use nacre_scene::{Error, Scenario, Unit};

use self::field::{ColourBar, ColourBarMenu, NearField};
use self::paint::Picture;
use self::repaint::Painted;
use self::toolbar::{Toolbar, ZoomButtons};
use crate::browser;
use crate::examples::Showing;
use crate::focus::focus_new_body;
use crate::solving::{Solving, Status, paced, paced_while};
use crate::state::State;
use crate::status::Warnings;
use crate::widgets::{Icon, IconButton};
use nacre_view::FieldMode;

pub use colour::{Palette, material_colour};
pub use command_form::CommandForm;
pub use field::FieldControls;
pub use paint::thumbnail;
pub use pen::Pen;
pub use toolbar::{TOOLS, ZOOM_STEP};

/// What the canvas shares with the controls around it.
#[derive(Clone, Copy)]
pub struct Stage {
    pub editor: RwSignal<Editor>,
    /// The scenario as it is painted. Changes of material alone reach it at a slower pace.
    drawn: Memo<Scenario>,
    pub nesting: Memo<Arc<Nesting>>,
    /// Why the drawing cannot be solved.
    pub problem: Memo<Option<Error>>,
    /// Whether a pointer is down on the canvas.
    pub is_held: Memo<bool>,
    /// Whether the form for a coat is open.
    pub coat_form: RwSignal<bool>,
    /// Acts as if Shift were held, for fingers, which have no Shift key.
    pub selects_several: RwSignal<bool>,
    /// The tool to hold once a scenario has opened.
    first_tool: StoredValue<Tool>,
    view: Memo<Viewport>,
    /// Whether the user has yet to edit anything.
    untouched: Memo<bool>,
    /// Whether the canvas is empty, and whether it was before the last edit.
    emptiness: Memo<(bool, bool)>,
    field: NearField,
    /// A period's orders, while they belong to the drawing or follow its drag.
    diffraction: Memo<Option<Diffraction>>,
    state: State,
}

impl Stage {
    pub fn provide(state: State, solving: Solving) -> Self {
        let editor = RwSignal::new(Editor::new(&state.scenario.read_untracked(), Size::ZERO));
        let drawn = paced_while(move || state.scenario.get(), differ_only_in_materials);
        let nesting =
            Memo::new_with_compare(move |_| Arc::new(Nesting::of(&drawn.read())), |_, _| true);
        let problem = Memo::new(move |_| {
            (nesting.read().error().cloned()).or_else(|| match solving.status() {
                Status::Failed(error) if !is_blank(&state.scenario.read()) => Some(error),
                _ => None,
            })
        });
        let view = Memo::new(move |_| editor.read().view);
        let untouched = Memo::new(move |was: Option<&bool>| {
            was != Some(&false) && !state.in_gesture.get() && !state.document.read().can_undo()
        });
        let emptiness = Memo::new(move |last: Option<&(bool, bool)>| {
            let was_empty = last.is_some_and(|last| last.0);
            if state.in_gesture.get() {
                (was_empty, false)
            } else {
                (state.scenario.read().bodies.is_empty(), was_empty)
            }
        });
        let stage = Self {
            editor,
            drawn,
            nesting,
            problem,
            is_held: Memo::new(move |_| editor.read().is_pressed()),
            coat_form: RwSignal::new(false),
            selects_several: RwSignal::new(false),
            first_tool: StoredValue::default(),
            view,
            untouched,
            emptiness,
            field: NearField::new(state, solving, view, problem),
            diffraction: Memo::new(move |_| {
                let is_current = !solving.is_stale() || solving.status() == Status::Preview;
                solving
                    .answer()
                    .filter(|_| is_current)?
                    .report
                    .diffraction
                    .clone()
            }),
            state,
        };
        let start_afresh = move |_: &u32, _: Option<&u32>, _: Option<()>| {
            stage.choose(std::mem::take(&mut stage.first_tool.write_value()));
            stage.fit();
        };
        Effect::watch(move || state.opened.get(), start_afresh, false);
        let follow_unit = move |unit: &Unit, last: Option<&Unit>, _: Option<()>| {
            if last.is_some_and(|last| last != unit) {
                stage.fit();
            }
        };
        Effect::watch(move || state.scenario.read().unit, follow_unit, false);
        let overruled =
            Memo::new(move |_| state.document.read().overruled_formula().map(str::to_owned));
        Effect::new(move || {
            if let Some(formula) = overruled.get() {
                state.tell(format!(
                    "A number has replaced the formula “{formula}”. Undo restores it."
                ));
            }
        });
        provide_context(stage);
        stage
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Lets the editor act on the document.
    pub fn act(self, action: impl FnOnce(&mut Editor, &mut Document)) {
        action(&mut self.editor.write(), &mut self.state.document.write());
    }

    /// Runs a command that adds bodies, and focuses them. If it fails, a message says why.
    pub fn make(self, command: impl FnOnce(&mut Document) -> Result<(), String>) {
        let outcome = command(&mut self.state.document.write());
        match outcome {
            Ok(()) => {
                self.keep_in_view();
                focus_new_body();
            }
            Err(reason) => self.state.complain(reason),
        }
    }

    /// Runs a command. If it fails, a message says why.
    pub fn run(self, command: impl FnOnce(&mut Document) -> Result<(), String>) {
        let outcome = command(&mut self.state.document.write());
        outcome.unwrap_or_else(|reason| self.state.complain(reason));
    }

    pub fn delete(self) {
        let count = || self.state.scenario.read_untracked().bodies.len();
        let expected = count() - self.state.selection.read_untracked().len();
        self.state.document.update(commands::delete);
        if count() < expected {
            self.state
                .tell("A coat went with its core. Undo brings both back.");
        }
    }

    pub fn duplicate(self) {
        self.make(|document| {
            commands::duplicate(document);
            Ok(())
        });
    }

    pub fn hide(self, bodies: &[usize]) {
        let varied = move || {
            let studies = &self.state.scenario.read_untracked().studies;
            let designed = studies
                .design
                .as_ref()
                .map_or(0, |design| design.variables.len());
            designed
                + usize::from(studies.sweep.is_some())
                + usize::from(studies.parameter_map.is_some())
        };
        let before = varied();
        commands::hide(&mut self.state.document.write(), bodies);
        if varied() < before {
            self.state
                .tell("A study varied this body, and no longer does. Undo brings both back.");
        }
    }

    /// Hides the selection or, if there is none, shows every hidden body.
    pub fn toggle_hidden(self) {
        let hidden: Vec<_> = (0..self.state.scenario.read_untracked().hidden.len()).collect();
        match &self.state.selection.get_untracked()[..] {
            [] => commands::show(&mut self.state.document.write(), &hidden),
            selection => self.hide(selection),
        }
    }

    /// Chooses the tool to hold for the scenario that has just been opened.
    pub fn start_with(self, tool: Tool) {
        self.first_tool.set_value(tool);
    }

    pub fn choose(self, tool: Tool) {
        self.editor.write().choose(tool);
    }

    pub fn fit(self) {
        let scenario = self.state.scenario.read_untracked();
        let view = &mut self.editor.write().view;
        *view = Viewport::fitting(&scenario, view.size);
    }

    /// Fits the view if part of the selection has left it.
    pub fn keep_in_view(self) {
        let view = self.view.get_untracked();
        let nesting = self.nesting.get_untracked();
        let in_view = |&body: &usize| nesting.bounds(body).is_none_or(|it| view.has_room_for(it));
        if !self.state.selection.get_untracked().iter().all(in_view) {
            self.fit();
        }
    }

    /// Makes a typed change, and fits the view if that has lost the drawing from it.
    pub fn edit_in_view(self, mut changed: Scenario) {
        if changed.bodies.is_empty() {
            suit_unit_to_wavelength(&mut changed);
        }
        let view = self.view.get_untracked();
        let is_lost = view.suits(&self.state.scenario.read_untracked()) && !view.suits(&changed);
        self.state.edit(|scenario| *scenario = changed);
        if is_lost {
            self.fit();
        }
    }

    /// Shows the near field in the way that brings out an example's point.
    pub fn show_field(self, showing: Showing) {
        self.field.show(showing);
    }

    /// Magnifies the view about its middle.
    pub fn zoom(self, factor: f64) {
        let view = &mut self.editor.write().view;
        view.zoom((view.size.to_vec2() / 2.0).to_point(), factor);
    }

    /// Paints the drawing as `editor` views it, over a field that has this colour bar.
    fn paint(
        self,
        pen: &Pen,
        editor: &Editor,
        colour_bar: Option<ColourBar>,
        streamlines: &[Vec<Point>],
        is_on_screen: bool,
    ) {
        let state = self.state;
        // The magnitude's colours are dark in either scheme.
        let is_dark = (is_on_screen && state.dark.get())
            || colour_bar.is_some_and(|bar| bar.mode == FieldMode::Magnitude);
        let picture = Picture {
            scenario: &self.drawn.read(),
            selection: &state.selection.read(),
            editor,
            nesting: &self.nesting.read(),
            problem: self.problem.get(),
            overlay: &state.overlay.read(),
            colour_bar,
            streamlines,
            diffraction: &self.diffraction.read(),
            palette: Palette::of(is_dark),
        };
        picture.paint(pen);
        if is_on_screen {
            picture.paint_highlights(pen);
        }
        picture.paint_legends(pen);
        if is_on_screen {
            picture.paint_controls(pen);
        }
    }

    fn cursor(self) -> &'static str {
        let editor = self.editor.read();
        match (editor.tool(), editor.target(), editor.is_pressed()) {
            (Tool::Select, Target::Body(_), _) => "move",
            (Tool::Select, Target::Level(_), _) => "ns-resize",
            (Tool::Select, Target::Period, _) => "ew-resize",
            (Tool::Select, ..) if editor.marquee().is_some() => "crosshair",
            (Tool::Select, _, true) => "grabbing",
            (Tool::Select, Target::Background, _) => "default",
            (Tool::Select, ..) => "grab",
            _ => "crosshair",
        }
    }

    fn hint(self) -> Option<&'static str> {
        let tool = self.editor.read().tool();
        let (_, was_empty) = self.emptiness.get();
        let scenario = self.state.scenario.read();
        match TOOLS.iter().find(|entry| entry.tool == tool) {
            Some(entry) if tool != Tool::Select => Some(entry.hint),
            _ if tool == Tool::Brush => Some("Drag along an outline to coat that part"),
            _ if tool == Tool::SheetBrush => {
                Some("Drag along an outline to put the sheet on that part")
            }
            _ if tool == Tool::Line => Some("Drag from the start of the line to its end"),
            _ if scenario.bodies.is_empty() => {
                Some("Choose a shape above, then drag here to draw it")
            }
            _ if was_empty && scenario.bodies.len() == 1 && scenario.name.is_none() => {
                Some("Choose its material, split it or add a coat")
            }
            _ if self.untouched.get() => Some("Drag a handle, a body or the arrow"),
            _ => None,
        }
    }
}

/// A material shows only as a tint, which need not follow every move.
fn differ_only_in_materials(shown: &Scenario, latest: &Scenario) -> bool {
    let mut recoloured = shown.clone();
    for (body, other) in recoloured.bodies.iter_mut().zip(&latest.bodies) {
        body.material.clone_from(&other.material);
    }
    recoloured == *latest
}

/// The canvas with its tools.
#[component]
pub fn Drawing() -> impl IntoView {
    let stage = Stage::get();
    let state = stage.state;
    let canvas = NodeRef::<html::Canvas>::new();
    let pointers = pointer::Pointers::new(stage);
    let ratio = RwSignal::new(window().device_pixel_ratio());
    browser::listen(&window(), "resize", move |_: web_sys::Event| {
        ratio.set(window().device_pixel_ratio());
    });
    canvas.on_load(move |canvas| {
        pointers.attach(&canvas);
        browser::observe_size(&canvas, move |width, height| {
            let scenario = state.scenario.read_untracked();
            let view = &mut stage.editor.write().view;
            let size = Size::new(width, height);
            if *view == Viewport::fitting(&scenario, view.size) {
                *view = Viewport::fitting(&scenario, size);
            } else {
                view.resize(size);
            }
        });
    });
    let restorations = browser::restorations(canvas);
    Effect::new(move |before: Option<Option<(Painted, u32)>>| {
        let (size, restored) = (stage.view.get().size, restorations.get());
        let kept = before.flatten().filter(|(_, then)| *then == restored);
        let painted = kept.map(|(painted, _)| painted).unwrap_or_default();
        let painted = painted.repaint(canvas.get()?, size, ratio.get(), |pen| {
            let (colour_bar, streamlines) = (stage.field.colour_bar, stage.field.streamlines);
            stage.paint(
                pen,
                &stage.editor.read(),
                colour_bar.get(),
                &streamlines.read(),
                true,
            );
        });
        Some((painted?, restored))
    });
    let hint = Memo::new(move |_| stage.hint());
    let advice = move || {
        let (opened, text) = state.advice.get()?;
        (opened == state.opened.get()).then_some(text)
    };
    // The caption has a row of its own, because over a small canvas it would cover the bodies.
    let caption = move || {
        Some(view! {
            <p class="advice">
                <span tabindex="0">{advice()?}</span>
                <IconButton icon="close" label="Hide this advice" on:click=move |_| state.advice.set(None) />
            </p>
        })
    };
    let message = move || match (stage.problem.get(), hint.get()) {
        (Some(problem), _) => {
            let text = browser::sentence(&problem.to_string());
            view! { <p class="banner" role="alert"><Icon name="warning" />{text}</p> }.into_any()
        }
        (None, hint) => (hint.map(|hint| view! { <p class="hint">{hint}</p> })).into_any(),
    };
    let readout = paced(move || stage.field.readout(pointers.hovered.get()?));
    let view_numbers = move || {
        let Viewport { center, scale, .. } = stage.view.get();
        format!("{} {} {scale}", center.x, center.y)
    };
    view! {
        <section class="stage" aria-label="Drawing">
            {(!state.embedded).then(|| view! { <Toolbar /> })}
            {caption}
            <div class="canvases">
                {stage.field.canvas(stage.is_held)}
                <canvas
                    class="drawing"
                    node_ref=canvas
                    tabindex="0"
                    role="application"
                    aria-label="Cross-section. Choose a tool by its letter and press Enter to place a shape. Arrow keys move the selection, or else the view."
                    data-view=view_numbers
                    style:cursor=move || stage.cursor()
                />
                <div class="messages">{message}<Warnings /></div>
                <ZoomButtons />
                <ColourBarMenu />
                <p class="readout">{move || readout.get()}</p>
            </div>
        </section>
    }
}
