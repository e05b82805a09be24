//! Controls that every panel uses.

mod dialog;
mod icon;
mod menu;
mod number_field;
mod segmented;
mod setting;
mod slider;
mod table;

pub use dialog::Dialog;
pub use icon::{Icon, IconButton};
pub use menu::Menu;
pub use nacre_editor::number::Dimension;
pub use number_field::{Notations, NumberField, TextField, checked_number_field};
pub use segmented::{Segmented, Select};
pub use setting::{checkbox, choice_list, number};
pub use slider::{Slider, SliderScale};
pub use table::table;
