//! The fixed-mesh methods that the paper compares. They share the default method's integrals and LU.

mod gibc;
mod pmchwt;

use std::sync::Arc;

use nacre_scene::{Error, Method, Scenario};
use num_complex::Complex64;

use crate::basis::{Basis, dot};
use crate::cache::Cache;
use crate::incident::{PlaneWaves, line_amplitude};
use crate::level::Level;
use crate::monitor::Monitor;
use crate::problem::{Excitation, Problem};
use crate::traces::System;
use crate::{limits, mesh, operators};

pub(crate) fn factorise(
    method: Method,
    scenario: &Scenario,
    problem: Arc<Problem>,
    cache: &mut Cache,
    monitor: &mut Monitor,
) -> Result<(Level, Box<dyn System>), Error> {
    // PMCHWT's second current needs slopes, which are built from order 1.
    let plan = mesh::fixed(&problem, scenario, usize::from(method == Method::Pmchwt))?;
    let cost = if method == Method::Pmchwt {
        pmchwt::cost(&plan)
    } else {
        plan.cost(&problem)
    };
    if !cost.is_affordable() {
        return Err(limits::too_many_unknowns(
            &problem,
            cost.unknowns,
            mesh::LONGER_SEGMENTS,
        ));
    }
    let level = Level::new(problem, Arc::new(plan), cache);
    let system: Box<dyn System> = match method {
        Method::Pulse => Box::new(level.recursion(cache, monitor, true)),
        Method::Pmchwt => Box::new(pmchwt::Pmchwt::new(&level, monitor)),
        Method::Gibc => Box::new(gibc::Gibc::new(&level, monitor)?),
        _ => return Err(Error::new("This method is not supported.")),
    };
    Ok((level, system))
}

/// The source's own field in a region and its outward derivative, tested on panels; zeros if the
/// source is elsewhere.
fn tested_source(
    level: &Level,
    excitation: Excitation,
    region: Option<usize>,
    basis: &Basis,
) -> [Vec<Complex64>; 2] {
    let green = level.green(region);
    match excitation {
        Excitation::Plane(direction) if region.is_none() => {
            let (waves, mut tested) = (PlaneWaves::new(basis, green), [Vec::new(), Vec::new()]);
            let slope = |normal| -Complex64::I * green.medium.k * dot(direction, normal);
            waves.test(&green.medium, direction, &mut tested[0]);
            waves.test_weighted(&green.medium, direction, slope, &mut tested[1]);
            tested
        }
        Excitation::Line {
            position,
            region: lit,
        } if lit == region => {
            let amplitude = line_amplitude(&level.problem, &green.medium);
            operators::from_inside(position, basis, green)
                .map(|layer| (layer * amplitude).values(basis.len()))
        }
        _ => [(); 2].map(|()| vec![Complex64::ZERO; basis.len()]),
    }
}
