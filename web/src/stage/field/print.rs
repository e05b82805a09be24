//! The near field for a file.

use std::cell::Cell;

use futures_channel::oneshot;
use kurbo::Point;
use leptos::prelude::*;
use nacre_editor::Viewport;
use nacre_scene::Error;
use nacre_worker::{Job, Reply};
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

use super::colour_bar::ColourBar;
use super::image::{brightest_phase, flow_lines};
use super::painter::{NOT_PAINTED, Painter, Picture};
use super::{MOST_CELLS, NearField, cells_of};
use crate::solving::{FieldGrid, WorkerPool};
use crate::stage::colour::Palette;
use crate::stage::pen::Pen;

impl NearField {
    /// Computes and paints the field in a view, and gives its colour bar and its streamlines. Paints
    /// nothing if the page shows no field, or if the view is too wide for the wave.
    pub async fn print(
        self,
        pen: &Pen,
        view: &Viewport,
    ) -> Result<(Option<ColourBar>, Vec<Vec<Point>>), Error> {
        let scenario = untrack(|| self.solving.problem());
        let cell_pixels = (view.size.area() / MOST_CELLS).sqrt();
        let cells =
            untrack(|| cells_of(view, cell_pixels, self.scattered.get(), self.quantity.get()));
        let has_field = self.state.overlay.read_untracked().is_none() && cells.resolves(&scenario);
        let Some(mode) = self.mode.get_untracked().filter(|_| has_field) else {
            return Ok(Default::default());
        };
        let of_mode = self.solving.follower.job(&scenario, cells);
        let is_of_mode = of_mode.is_some();
        let (job, cells) =
            of_mode.unwrap_or_else(|| (Job::sharp_field(&scenario, cells, [0, cells.rows]), cells));
        let (Reply::Field(values) | Reply::ModeField(Some((_, values)))) =
            WorkerPool::run_once(job).await?
        else {
            return Err(Error::new("the solver gave no field"));
        };
        let grid = FieldGrid {
            scenario,
            view: cells,
            values: values.unpack().collect(),
            sharp: true,
        };
        let bar = ColourBar {
            is_of_mode,
            ..ColourBar::of(&grid, mode, self.top.get_untracked())
        };
        let mut picture = Picture::still(&grid, &bar, Palette::of(false));
        picture.phase = Some(brightest_phase(&grid));
        let image = painted(&picture).await.ok_or(Error::new(NOT_PAINTED))?;
        pen.image(&image, view.size.to_rect());
        Ok((Some(bar), flow_lines(&grid)))
    }
}

async fn painted(picture: &Picture) -> Option<HtmlCanvasElement> {
    let (sender, frame) = oneshot::channel();
    let sender = Cell::new(Some(sender));
    let painter = Painter::start(move |frame| {
        if let Some(sender) = sender.take() {
            let _ = sender.send(frame);
        }
    })?;
    painter.paint(picture);
    let canvas = document().create_element("canvas").ok()?.unchecked_into();
    frame.await.ok()??.show_on(&canvas)?;
    Some(canvas)
}
