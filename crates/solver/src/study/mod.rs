//! Studies that solve a scenario many times: sweeps, maps, designs, resonances and guided modes.
//!
//! Each calls a watcher as results arrive. When the watcher returns `ControlFlow::Break`, the
//! study ends and returns what it has. For backscatter against aspect, see [`Solver::monostatic`](crate::Solver::monostatic).
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use nacre_solver::study::{Parameter, SweepSettings, sweep};
//! use nacre_solver::{Scenario, Solver};
//!
//! let rod = Scenario::from_json(
//!     r#"{"wavelength": 1, "bodies": [{"shape": {"type": "circle", "radius": 0.2}, "material": {"eps": 4}}]}"#,
//! )?;
//! let settings = SweepSettings::new(Parameter::frequency(), 1e8, 3e8);
//! let result = sweep(&mut Solver::new(), &rod, &settings, &mut |_, _| ControlFlow::Continue(()))?;
//! assert!(result.resolved);
//! # Ok::<(), nacre_solver::Error>(())
//! ```

mod breaks;
mod design;
mod maps;
mod measure;
mod modal;
mod sample;
mod sweep;

pub use design::design;
pub use maps::{map, map_column, map_row, parameter_map};
pub use measure::sweep_point;
pub use modal::{ModeField, guided_mode, guided_modes, resonances, resonant_mode};
pub use nacre_scene::Parameter;
pub use nacre_scene::study::{
    DesignSettings, Goal, MapSettings, ModeSettings, ParameterMapSettings, Quantity,
    ResonanceSettings, Scan, Span, SweepSettings, Variable,
};
pub use sample::Count;
pub use sweep::{sweep, sweep_in_progress};
