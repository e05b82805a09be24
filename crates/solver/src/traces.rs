//! The field on every boundary for one source, by running the recursion back inward.

use num_complex::Complex64;

use crate::assembly::{Layer, Recursion, Surroundings};
use crate::basis::{Basis, Point};
use crate::block::Block;
use crate::incident::{PlaneWaves, line_amplitude};
use crate::level::Level;
use crate::operators;
use crate::problem::Excitation;
use crate::recursion::Response;

/// Coefficients on one region's boundary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub u: Vec<Complex64>,
    pub q: Vec<Complex64>,
    /// J and the dampers' currents, where the method has them. Without, u and q radiate.
    pub currents: Option<[Vec<Complex64>; 2]>,
}

impl Trace {
    /// The densities s and d for which −a·S·s + D·d is the region's field outside; d may be empty.
    pub fn radiating(&self) -> (&[Complex64], &[Complex64]) {
        match &self.currents {
            Some([current, _]) => (current, &[]),
            None => (&self.q, &self.u),
        }
    }
}

/// A factorised method, which gives each region's trace for any source.
pub(crate) trait System: Send + Sync {
    fn traces(&self, level: &Level, excitation: Excitation) -> Vec<Trace>;

    /// The size of the final system.
    fn unknowns(&self, level: &Level) -> usize {
        level.plan.unknowns(level.problem.children(None))
    }

    /// The far-field amplitude back toward each direction that a plane wave comes from.
    fn backscatter(&self, level: &Level, aspects: &[Point]) -> Vec<Complex64> {
        let echo = |&aspect: &Point| {
            let traces = self.traces(level, Excitation::Plane(-aspect));
            crate::far_field::Radiators::new(level, &traces, None).amplitudes(aspect)[0]
        };
        aspects.iter().map(echo).collect()
    }
}

/// Plane waves that are solved for at once: enough for fast products, few enough to stay small.
const WAVES_AT_ONCE: usize = 128;

impl System for Recursion {
    fn traces(&self, level: &Level, excitation: Excitation) -> Vec<Trace> {
        let problem = &level.problem;
        let pass = Pass::new(self, level, excitation);
        let mut traces = vec![Trace::default(); problem.regions.len()];
        let incident = match excitation {
            Excitation::Plane(direction) => plane_waves(level, &[direction]),
            Excitation::Line { .. } => Block::zero(),
        };
        pass.share_out(None, &self.outermost, incident, &mut traces);
        for &region in problem.inside_out.iter().rev() {
            if let (Some(contents), Some(medium)) = (
                &self.layer(region).filled.contents,
                problem.medium(Some(region)),
            ) {
                let [u, q] = [&traces[region].u, &traces[region].q]
                    .map(|values| Block::column(values.clone()));
                pass.share_out(
                    Some(region),
                    &contents.response,
                    contents.layers.incident(&medium, &u, &q),
                    &mut traces,
                );
            }
        }
        traces
    }

    /// By reciprocity, the echo is the current tested with the incident wave.
    fn backscatter(&self, level: &Level, aspects: &[Point]) -> Vec<Complex64> {
        let mut echoes = Vec::with_capacity(aspects.len());
        for aspects in aspects.chunks(WAVES_AT_ONCE) {
            let incident = plane_waves(
                level,
                &aspects.iter().map(|aspect| -aspect).collect::<Vec<_>>(),
            );
            let (rows, columns) = incident.extent();
            let currents = self.outermost.currents(&incident);
            let (incident, currents) =
                (incident.dense(rows, columns), currents.dense(rows, columns));
            echoes.extend((0..columns).map(|j| {
                -level.problem.background.a * incident.column(j).dot(&currents.column(j))
            }));
        }
        echoes
    }
}

impl Recursion {
    fn layer(&self, region: usize) -> &Layer {
        self.layers[region]
            .as_ref()
            .expect("every region that takes part has a layer")
    }
}

/// One column for each direction, tested on the outermost boundaries.
fn plane_waves(level: &Level, directions: &[Point]) -> Block {
    let (outermost, green) = (level.problem.children(None), &level.background);
    let testers: Vec<PlaneWaves> = level
        .plan
        .members(outermost)
        .into_iter()
        .map(|basis| PlaneWaves::new(basis, green))
        .collect();
    let mut tested = Vec::new();
    for &direction in directions {
        testers
            .iter()
            .for_each(|tester| tester.test(&green.medium, direction, &mut tested));
    }
    nacre_dense::Matrix::from_vec(level.plan.unknowns(outermost), directions.len(), tested).into()
}

/// One source's way through the recursion.
struct Pass<'a> {
    recursion: &'a Recursion,
    level: &'a Level,
    excitation: Excitation,
    /// For each region around a line source, g in A·J = B·u + g.
    drives: Vec<Option<Block>>,
}

impl<'a> Pass<'a> {
    /// Carries a line source outward: each boundary around it gains a term in its relation.
    fn new(recursion: &'a Recursion, level: &'a Level, excitation: Excitation) -> Self {
        let problem = &level.problem;
        let mut pass = Self {
            recursion,
            level,
            excitation,
            drives: vec![None; problem.regions.len()],
        };
        let Excitation::Line {
            position,
            region: lit,
        } = excitation
        else {
            return pass;
        };
        for region in std::iter::successors(lit, |&region| problem.regions[region].parent) {
            let (layer, green) = (recursion.layer(region), level.green(Some(region)));
            let mut drive = Block::zero();
            if Some(region) == lit {
                let [single, _] =
                    operators::from_inside(position, &level.plan.boundary(region).basis, green);
                drive = single * -line_amplitude(problem, &green.medium);
            }
            if let Some(contents) = &layer.filled.contents {
                let currents =
                    pass.currents(Some(region), &contents.response, &pass.direct(Some(region)));
                drive =
                    drive + &(&contents.layers.single.transposed() * &currents * green.medium.a);
            }
            pass.drives[region] = Some(
                layer
                    .replacement
                    .divisor
                    .as_ref()
                    .map_or(drive.clone(), |p| p.solve(&drive)),
            );
        }
        pass
    }

    /// A line source's own field on the children of a region, if it lies in that region.
    fn direct(&self, parent: Option<usize>) -> Block {
        let Excitation::Line { position, region } = self.excitation else {
            return Block::zero();
        };
        if region != parent {
            return Block::zero();
        }
        let (level, green) = (self.level, self.level.green(parent));
        let members = level.plan.members(level.problem.children(parent));
        let tested = members.into_iter().flat_map(|basis| {
            operators::from_outside(&[position], basis, green)
                .as_slice()
                .to_vec()
        });
        Block::column(tested.collect()) * line_amplitude(&level.problem, &green.medium)
    }

    fn currents(&self, parent: Option<usize>, response: &Response, incident: &Block) -> Block {
        let siblings = self.level.problem.children(parent);
        let currents = response.currents(incident);
        if siblings.iter().all(|&region| self.drives[region].is_none()) {
            return currents;
        }
        let drive = |&region: &usize| {
            let size = self.level.plan.boundary(region).unknowns();
            self.drives[region]
                .as_ref()
                .unwrap_or(&Block::zero())
                .values(size)
        };
        currents
            + &response
                .system
                .solve(&Block::column(siblings.iter().flat_map(drive).collect()))
    }

    /// Finds the traces of a region's children from the field that its boundary sends them.
    fn share_out(
        &self,
        parent: Option<usize>,
        response: &Response,
        incident: Block,
        traces: &mut [Trace],
    ) {
        let (siblings, a) = (
            self.level.problem.children(parent),
            self.level.green(parent).medium.a,
        );
        let incident = incident + &self.direct(parent);
        let currents = self.currents(parent, response, &incident);
        let size = self.level.plan.unknowns(siblings);
        let (fields, currents) = (
            (incident - &(response.coupling.times(&currents) * a)).values(size),
            currents.values(size),
        );
        let mut first = 0;
        for &region in siblings {
            let boundary = self.level.plan.boundary(region);
            let (size, end) = (Basis::len(&boundary.basis), first + boundary.unknowns());
            let [field, current] = [&fields, &currents]
                .map(|values| Block::column(values[first..first + size].to_vec()));
            let (u, q) = match &self.recursion.layer(region).replacement.surroundings {
                Surroundings::Admittance(admittance) => {
                    (field.clone(), current.clone() + &(&**admittance * &field))
                }
                Surroundings::Circle { outside, slope } => (
                    &outside.single * &field - &(current.clone() * a),
                    &outside.double * &field * a.inv() - &(slope * &current),
                ),
            };
            traces[region] = Trace {
                u: u.values(size),
                q: q.values(size),
                currents: Some([current.values(size), currents[first + size..end].to_vec()]),
            };
            first = end;
        }
    }
}
