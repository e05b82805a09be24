//! Charts and CSV tables of Nacre's results, the same in the page and on the command line.
//!
//! A [`Chart`] is plain data. It draws itself on any plotters back end, and needs no system fonts.
//!
//! ```
//! use nacre_plot::{Axis, Chart, Series};
//!
//! let errors = vec![[0.1, 1e-2], [0.05, 3e-3], [0.025, 8e-4]];
//! let svg = Chart::lines(Axis::log("Segment length (m)"), Axis::log("Error"))
//!     .with(Series::new("Pulse", errors))
//!     .to_svg();
//! assert!(svg.contains("Segment length (m)"));
//! ```

mod axis;
mod cartesian;
mod chart;
mod clip;
mod curves;
mod dataset;
mod design;
mod extremum;
pub mod field;
mod grid;
mod heading;
mod limits;
mod map;
pub mod material;
pub mod modal;
mod naming;
mod number;
mod pattern;
mod pen;
mod polar;
mod reading;
mod render;
mod scale;
mod series;
pub mod study;
mod table;
mod theme;
mod trace;

pub use axis::Axis;
pub use chart::{Chart, Mark};
pub use dataset::{Dataset, ValueUnit};
pub use limits::{AxisRange, AxisRole};
pub use number::{format_number, format_quantity};
pub use pattern::{Curve, Pattern, Projection};
pub use scale::WidthScale;
// The names that these two had in the first release.
#[doc(hidden)]
pub use self::{Projection as View, WidthScale as Level};
pub use pen::SUBPIXELS;
pub use render::{Backdrop, EXPORT_SIZE, Layer};
pub use series::{Extremum, Series, Stroke};
pub use table::{Column, Table};
pub use theme::Theme;
pub use trace::{Difference, Measure, Sample, Trace, Variable};
