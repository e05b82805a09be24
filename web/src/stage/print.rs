//! The drawing as a picture of any size, for a file.

use kurbo::Size;
use leptos::prelude::*;
use nacre_editor::{Tool, Viewport};
use nacre_scene::Error;

use super::Stage;
use super::colour::Palette;
use super::pen::Pen;

impl Stage {
    /// The view on screen, moved to a canvas of another size. It keeps its centre, and its zoom
    /// relative to a fit.
    fn view_at(self, size: Size) -> Viewport {
        let (shown, scenario) = (self.view.get_untracked(), self.drawn.read_untracked());
        let zoom = shown.scale / Viewport::fitting(&scenario, shown.size).scale;
        let mut view = Viewport::fitting(&scenario, size);
        (view.center, view.scale) = (shown.center, zoom * view.scale);
        view
    }

    /// Paints the drawing in light colours and without handles. Its field is computed afresh, so
    /// that the picture does not depend on the screen.
    pub async fn print(self, pen: &Pen) -> Result<(), Error> {
        let scenario = self.state.scenario.get_untracked();
        let mut editor = self.editor.get_untracked();
        editor.choose(Tool::Select);
        editor.view = self.view_at(pen.size());
        pen.fill_all(Palette::of(false).paper);
        let (colour_bar, streamlines) = self.field.print(pen, &editor.view).await?;
        if *self.state.scenario.read_untracked() != scenario {
            return Err(Error::new(
                "the drawing changed while its field was computed",
            ));
        }
        untrack(|| self.paint(pen, &editor, colour_bar, &streamlines, false));
        Ok(())
    }
}
