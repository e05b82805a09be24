//! A figure's canvas: painting it, and the pointer and keys on it.

use std::sync::Arc;

use kurbo::{Point, Rect};
use leptos::html;
use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::{Chart, Theme};
use web_sys::{Element, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::{Figure, peaks};
use crate::analysis::doubt::Doubt;
use crate::solving::dimmed;
use crate::stage::ZOOM_STEP;
use crate::{browser, chart_canvas};

/// How many samples an arrow key moves the cursor with Shift.
const LARGE_STEP: isize = 10;
/// How near to a peak a mouse and a finger must be, in pixels. It takes in the peak's marker.
const MOUSE_REACH: f64 = 12.0;
const FINGER_REACH: f64 = 22.0;
/// A drag whose box is smaller than this on both sides is a click.
const LEAST_BOX_PIXELS: f64 = 8.0;
/// Scrolling this many pixels with Ctrl magnifies the plot by a factor of e.
const WHEEL_PIXELS: f64 = 150.0;
/// One notch of a wheel magnifies by at most e to this power.
const MOST_WHEEL_GROWTH: f64 = 0.3;

#[derive(Clone, Copy)]
struct Surface {
    figure: Figure,
    size: RwSignal<[f64; 2]>,
    /// The pixels at which a mouse was pressed and is now.
    drag: RwSignal<Option<[Point; 2]>>,
    is_finger: StoredValue<bool>,
    is_over_control: RwSignal<bool>,
}

fn pixel_of(event: &MouseEvent) -> [f64; 2] {
    let corner = event_target::<Element>(event).get_bounding_client_rect();
    [
        f64::from(event.client_x()) - corner.left(),
        f64::from(event.client_y()) - corner.top(),
    ]
}

impl Surface {
    fn chart(self) -> Option<(Arc<Chart>, [f64; 2])> {
        Some((
            self.figure.chart.get_untracked()?,
            self.size.get_untracked(),
        ))
    }

    /// The box that the mouse is drawing, once it is large enough to mean one.
    fn zoom_box(self) -> Option<Rect> {
        let [from, to] = self.drag.get()?;
        Some(Rect::from_points(from, to)).filter(|area| area.size().max_side() >= LEAST_BOX_PIXELS)
    }

    fn extremum_near(self, pixel: [f64; 2]) -> Option<nacre_plot::Extremum> {
        let (chart, size) = self.chart()?;
        let reach = if self.is_finger.get_value() {
            FINGER_REACH
        } else {
            MOUSE_REACH
        };
        (Chart::clone(&chart).with_markers(chart.extrema())).marker_near(size, pixel, reach)
    }

    fn pin_at(self, pixel: [f64; 2]) -> Option<u32> {
        let (chart, size) = self.chart()?;
        chart.legend_entry_at(size, pixel)?.overlay
    }

    fn press(self, event: &PointerEvent) -> Option<()> {
        self.is_finger.set_value(event.pointer_type() == "touch");
        let ((chart, size), pixel @ [x, y]) = (self.chart()?, pixel_of(event));
        let can_zoom = event.button() == 0
            && !self.is_finger.get_value()
            && chart.locate_nearest(size, pixel).is_some();
        self.drag.set(can_zoom.then_some([Point::new(x, y); 2]));
        event_target::<Element>(event)
            .set_pointer_capture(event.pointer_id())
            .ok()
    }

    fn hover(self, event: &PointerEvent) -> Option<()> {
        let ((chart, size), pixel @ [x, y]) = (self.chart()?, pixel_of(event));
        if let Some([from, _]) = self.drag.get_untracked() {
            self.drag
                .set((event.buttons() != 0).then_some([from, Point::new(x, y)]));
        }
        self.figure.cursor.set(chart.locate(size, pixel));
        self.is_over_control
            .set(self.pin_at(pixel).is_some() || self.extremum_near(pixel).is_some());
        Some(())
    }

    /// A click also ends a drag, since the canvas has captured the pointer.
    fn click(self, event: &MouseEvent) -> Option<()> {
        let ((chart, size), pixel, figure) = (self.chart()?, pixel_of(event), self.figure);
        let area = untrack(|| self.zoom_box());
        self.drag.set(None);
        if let Some(area) = area {
            let corner = |x, y| chart.locate_nearest(size, [x, y]);
            let (from, mut to) = (corner(area.x0, area.y0)?, corner(area.x1, area.y1)?);
            // A flat box zooms only along its length.
            for (axis, length) in [area.width(), area.height()].into_iter().enumerate() {
                if length < LEAST_BOX_PIXELS {
                    to[axis] = from[axis];
                }
            }
            figure.zoom_to(from, to);
        } else if let Some(id) = self.pin_at(pixel) {
            figure
                .spec
                .pins?
                .change(id, |pin| pin.is_hidden = !pin.is_hidden);
        } else {
            let extremum = self.extremum_near(pixel);
            figure.label(&chart, extremum);
            figure
                .cursor
                .set(extremum.map(|found| found.at).or(chart.locate(size, pixel)));
            self.pick();
        }
        Some(())
    }

    /// Moves the scene to the cursor, on a plot that can do that.
    fn pick(self) {
        let figure = self.figure;
        untrack(|| {
            let (at, chart) = (figure.cursor.get()?, figure.chart.get()?);
            let is_extremum = figure.picked(&chart).is_some_and(|found| found.at == at);
            figure.spec.pick.map(|pick| pick.run((at, is_extremum)))
        });
    }

    fn wheel(self, event: &WheelEvent) {
        // A plain wheel scrolls the pane. A trackpad's pinch arrives with Ctrl.
        if let Some((chart, size)) = self
            .chart()
            .filter(|_| event.ctrl_key() || event.meta_key())
        {
            event.prevent_default();
            let growth =
                (-event.delta_y() / WHEEL_PIXELS).clamp(-MOST_WHEEL_GROWTH, MOST_WHEEL_GROWTH);
            self.figure
                .zoom(growth.exp(), chart.locate_nearest(size, pixel_of(event)));
        }
    }

    fn key(self, event: &KeyboardEvent) {
        let figure = self.figure;
        let Some((chart, _)) = self
            .chart()
            .filter(|_| !event.ctrl_key() && !event.meta_key())
        else {
            return;
        };
        let cursor = figure.cursor.get_untracked();
        let length = if event.shift_key() { LARGE_STEP } else { 1 };
        match (&*event.key(), browser::arrow(event)) {
            (_, Some(step)) => {
                let steps = [step.x, step.y].map(|sign| length * sign as isize);
                figure.cursor.set(chart.step_from(cursor, steps));
            }
            ("Enter", _) => self.pick(),
            (key @ ("PageUp" | "PageDown"), _) => figure.step_to_extremum(&chart, key == "PageUp"),
            ("Escape", _) => figure.label(&chart, None),
            (key @ ("+" | "=" | "-"), _) => {
                let on_curve = |at: [f64; 2]| {
                    chart
                        .series()
                        .first()
                        .map_or(Some(at), |series| series.nearest(at[0]))
                };
                figure.zoom(
                    if key == "-" {
                        1.0 / ZOOM_STEP
                    } else {
                        ZOOM_STEP
                    },
                    cursor.and_then(on_curve),
                );
            }
            ("f" | "F", _) => figure.fit(),
            _ => return,
        }
        event.prevent_default();
    }

    fn keep_painted(self, canvas: NodeRef<html::Canvas>) {
        let figure = self.figure;
        // A map is too slow to repaint under the pointer, and has no curves to mark.
        let cursor = Memo::new(move |_| {
            let [x, _] = figure.cursor.get()?;
            Some(figure.chart.get()?.series().first()?.nearest(x)?[0])
        });
        let mut painter = chart_canvas::Painter::new(canvas);
        Effect::new(move |painted: Option<Option<Arc<Chart>>>| {
            let (canvas, chart) = (canvas.get()?, figure.chart.get()?);
            let size = Some(self.size.get()).filter(|[width, height]| width * height > 0.0)?;
            let theme = if figure.state.dark.get() {
                Theme::DARK
            } else {
                Theme::LIGHT
            };
            let mut shown = figure
                .with_callout(Chart::clone(&chart))
                .with_cursor(cursor.get());
            if figure.spec.marks_peaks || cursor.get().is_some() {
                shown = shown.with_markers(chart.extrema());
            }
            let style = (size, window().device_pixel_ratio(), theme);
            painter.as_mut()?.paint(&canvas, &shown, style)?;
            let is_new = !painted
                .flatten()
                .is_some_and(|old| Arc::ptr_eq(&old, &chart));
            if let Some(on_paint) = figure.spec.on_paint.filter(|_| is_new) {
                on_paint();
            }
            Some(chart)
        });
    }
}

impl Figure {
    /// The cursor's values, else the labelled peak, else a hint.
    fn readout(self) -> Option<String> {
        let (chart, cursor) = (self.chart.get()?, self.cursor.get());
        match (self.picked(&chart), cursor) {
            (Some(found), _) if cursor.is_none_or(|at| at == found.at) => {
                Some(peaks::describe(&chart, found))
            }
            (_, Some(at)) => peaks::readout(&chart, at),
            _ => self
                .spec
                .pick
                .map(|_| "Click the plot to move the scene there.".into()),
        }
    }

    /// The chart, with a line for the readout below it.
    pub fn plot(self) -> AnyView {
        let canvas = NodeRef::<html::Canvas>::new();
        let surface = Surface {
            figure: self,
            size: RwSignal::default(),
            drag: RwSignal::default(),
            is_finger: StoredValue::default(),
            is_over_control: RwSignal::default(),
        };
        canvas.on_load(move |canvas| {
            browser::observe_size(&canvas, move |width, height| {
                surface.size.try_set([width, height]);
            });
        });
        surface.keep_painted(canvas);
        let placeholder = move || match self.is_blank.get() {
            true => "Draw something to see its echo.".to_owned(),
            false => self.spec.placeholder.get(),
        };
        let zoom_box = move || {
            let area = surface.zoom_box()?;
            let [left, top, width, height] =
                [area.x0, area.y0, area.width(), area.height()].map(|length| format!("{length}px"));
            Some(
                view! { <div class="zoom-box" style:left=left style:top=top style:width=width style:height=height /> },
            )
        };
        let label = format!(
            "The {} plot. Arrow keys read its values, and Page Down goes to the next peak or null.",
            self.spec.name
        );
        let leave = move |event: PointerEvent| {
            // A finger leaves as it lifts, which is when the readout can be seen.
            if event.pointer_type() != "touch" {
                self.cursor.set(None);
            }
        };
        view! {
            <div class="plot" class:stale=dimmed(self.spec.is_stale) class:empty=move || self.chart.read().is_none()>
                <canvas
                    node_ref=canvas
                    role="img"
                    aria-label=label
                    tabindex="0"
                    class:pointing=surface.is_over_control
                    on:pointerdown=move |event| { surface.press(&event); }
                    on:pointermove=move |event| { surface.hover(&event); }
                    on:pointerleave=leave
                    on:click=move |event| { surface.click(&event); }
                    on:wheel=move |event| surface.wheel(&event)
                    on:keydown=move |event| surface.key(&event)
                    on:blur=move |_| { self.cursor.try_set(None); }
                />
                {zoom_box}
                <p class="note">{placeholder}</p>
                <p class="doubt" class:passing=move || self.doubt.get().is_none_or(Doubt::is_passing)>
                    {move || self.doubt.get().map(Doubt::words)}
                </p>
            </div>
            <output class="plot-readout">{move || self.readout()}</output>
        }
        .into_any()
    }
}
