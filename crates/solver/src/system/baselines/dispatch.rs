//! Meshes a problem with chords, and factorises it by the method that was asked for.

use std::sync::Arc;

use nacre_scene::{Error, ErrorCode, Method};

use super::{gibc, pmchwt};
use crate::mesh::{LONGER_SEGMENTS, chord_mesh};
use crate::problem::Problem;
use crate::system::assembler::{self, Formulation};
use crate::system::cache::Cache;
use crate::system::discretisation::Discretisation;
use crate::system::monitor::Monitor;
use crate::system::trace::System;

pub(crate) fn factorise(
    method: Method,
    problem: Arc<Problem>,
    cache: &mut Cache,
    monitor: &mut Monitor,
) -> Result<(Discretisation, Box<dyn System>), Error> {
    // PMCHWT's second current is piecewise linear, so its chords need order 1.
    let mesh = chord_mesh(&problem, usize::from(method == Method::Pmchwt))?;
    let cost = match method {
        Method::Pmchwt => pmchwt::cost(&mesh),
        _ => mesh.cost(&problem),
    };
    if !cost.is_affordable() {
        return Err(cost.refusal(&problem, LONGER_SEGMENTS));
    }
    let discretisation = Discretisation::new(problem, Arc::new(mesh), cache);
    let system: Box<dyn System> = match method {
        Method::Pulse => Box::new(assembler::factorise(
            &discretisation,
            Formulation::Published,
            cache,
            monitor,
        )),
        Method::Pmchwt => Box::new(pmchwt::Pmchwt::new(&discretisation, monitor)),
        Method::Gibc => Box::new(gibc::Gibc::new(&discretisation, monitor)?),
        _ => {
            return Err(
                Error::new("This method is not supported.").with_code(ErrorCode::Unsupported)
            );
        }
    };
    Ok((discretisation, system))
}
