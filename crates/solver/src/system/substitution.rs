//! Solves the factorised recursion for given sources.
//!
//! A source inside a region is first carried outward: each boundary around it gains a term g in its
//! relation A·J = B·u + g. The recursion is then run back inward, which gives every trace.

use num_complex::Complex64;

use super::crossing::cross_scaling;
use super::discretisation::Discretisation;
use super::factorisation::{Outermost, Recursion};
use super::ground_waves::Exposure;
use super::layer::Exterior;
use super::network::{Excitation, Load};
use super::recursion::{Contents, Response};
use super::trace::Trace;
use crate::linalg::Block;
use crate::operators::DoubleLayer;
use crate::problem::{GroundField, IncidentField, Problem, RegionId};

pub(super) struct Substitution<'a> {
    recursion: &'a Recursion,
    discretisation: &'a Discretisation,
    /// How many sources are solved for at once.
    columns: usize,
    /// For the background and each region, the field that starts in it, tested on its children.
    pub direct: Vec<Option<Block>>,
    /// For each region around a source, g.
    pub drives: Vec<Option<Block>>,
    pub sheets: Vec<Option<Block>>,
    /// The same for jumps in u.
    pub field_sheets: Vec<Option<Block>>,
    pub loads: Vec<Load>,
    /// Whether a period's own wave comes in.
    is_fed: bool,
}

impl<'a> Substitution<'a> {
    pub fn new(
        recursion: &'a Recursion,
        discretisation: &'a Discretisation,
        columns: usize,
    ) -> Self {
        let none = vec![None; discretisation.problem.regions.len()];
        Self {
            recursion,
            discretisation,
            columns,
            direct: vec![None; none.len() + 1],
            loads: vec![Load::default(); none.len()],
            is_fed: false,
            drives: none.clone(),
            field_sheets: none.clone(),
            sheets: none,
        }
    }

    pub fn of_ground_waves(
        recursion: &'a Recursion,
        discretisation: &'a Discretisation,
        waves: &[GroundField],
    ) -> Self {
        let mut substitution = Self::new(recursion, discretisation, waves.len());
        for exposure in Exposure::all(discretisation) {
            let (bare, direct) = exposure.test(discretisation, waves);
            substitution.loads[exposure.domain].bare = Some(bare);
            substitution.direct[Problem::slot(Some(exposure.domain))] = Some(direct);
        }
        substitution
    }

    /// With a ground or a period, a plane wave must be the problem's own. It is in the first component.
    pub fn of_incident(
        recursion: &'a Recursion,
        discretisation: &'a Discretisation,
        incident: IncidentField,
    ) -> Self {
        let Discretisation { problem, mesh, .. } = discretisation;
        if let Some(wave) = problem.bare_field(None) {
            let mut substitution =
                Self::of_ground_waves(recursion, discretisation, std::slice::from_ref(wave));
            substitution.is_fed = true;
            return substitution;
        }
        let (origin, green) = (incident.origin(), discretisation.green(incident.origin()));
        let members = mesh.contents(problem, origin).into_iter();
        let tested = members.flat_map(|basis| incident.tested_outside(problem, green, basis));
        let mut substitution = Self::new(recursion, discretisation, 1);
        let tested = Block::column(tested.collect()).for_each_of(problem.components());
        substitution.direct[Problem::slot(origin)] = Some(tested.rows(0..tested.extent().0, 1));
        if let Some(region) = origin {
            let [field, slope] =
                incident.tested_with_slope(problem, green, &mesh.boundaries[region].basis);
            substitution.loads[region].flux = Some(slope * green.medium.a.inv());
            substitution.drives[region] = Some(field * -Complex64::ONE);
        }
        substitution
    }

    pub fn run(&mut self, with_adjoint: bool) -> Vec<Trace> {
        self.carry_outward();
        let mut traces = vec![Trace::default(); self.drives.len()];
        if let Outermost::Siblings(outermost) = &self.recursion.outermost {
            self.solve_children(None, outermost, Block::zero(), with_adjoint, &mut traces);
        } else if let Some(network) = self.recursion.network() {
            let excitation = Excitation {
                columns: self.columns,
                drives: &self.drives,
                sheets: &self.sheets,
                loads: &self.loads,
                is_fed: self.is_fed,
            };
            network.solve(
                &self.recursion.layers,
                self.discretisation,
                &excitation,
                &mut traces,
            );
            if with_adjoint {
                network.add_densities(
                    &self.recursion.layers,
                    self.discretisation,
                    &excitation,
                    &mut traces,
                );
            }
        }
        self.run_inward(traces, with_adjoint)
    }

    /// Finds every other trace from those of the outermost regions.
    pub fn run_inward(&self, mut traces: Vec<Trace>, with_adjoint: bool) -> Vec<Trace> {
        let Discretisation { problem, mesh, .. } = self.discretisation;
        for &region in problem.inside_out.iter().rev() {
            let Some(contents) = &self.recursion.layer(region).interior.contents else {
                continue;
            };
            let rows = mesh.boundaries[region].basis.len();
            let [mut u, mut q] = traces[region]
                .inner()
                .map(|it| Block::from_components(it, rows, self.columns, problem.components()));
            if let Some(sheet) = &self.sheets[region] {
                q = q + sheet;
            }
            if let Some(sheet) = &self.field_sheets[region] {
                u = u + sheet;
            }
            let medium = &self.discretisation.green(Some(region)).medium;
            let incident = contents.operators.incident(medium, &u, &q);
            self.solve_children(
                Some(region),
                &contents.response,
                incident,
                with_adjoint,
                &mut traces,
            );
        }
        traces
    }

    /// Adds to each region's g the field that its children radiate when its own boundary is silent.
    fn carry_outward(&mut self) {
        let problem = &self.discretisation.problem;
        for &region in &problem.inside_out {
            let layer = self.recursion.layer(region);
            let is_lit =
                self.direct_on(Some(region)).is_some() || self.has_driven_child(Some(region));
            if let Some(contents) = layer.interior.contents.as_ref().filter(|_| is_lit) {
                let incident = self
                    .direct_on(Some(region))
                    .cloned()
                    .unwrap_or_else(Block::zero);
                let currents = self.currents(Some(region), &contents.response, &incident);
                let field = (&currents.transposed() * &contents.operators.single).transposed();
                let a = self.discretisation.green(Some(region)).medium.a;
                let own = self.drives[region].take().unwrap_or_else(Block::zero);
                self.drives[region] = Some(own + &(field * a));
                if problem.is_domain(region) {
                    self.add_flux(region, contents, &currents);
                }
            }
            if let (Some(divisor), Some(drive)) = (
                layer.equivalent.as_ref().and_then(|it| it.divisor.as_ref()),
                &mut self.drives[region],
            ) {
                *drive = divisor.solve(drive);
            }
        }
    }

    /// Adds to a domain's load the outward q of some currents of its children.
    fn add_flux(&mut self, domain: RegionId, contents: &Contents, currents: &Block) {
        if let DoubleLayer::Matrix(double) = &contents.operators.double {
            let own = self.loads[domain].flux.take().unwrap_or_else(Block::zero);
            self.loads[domain].flux = Some(own - &(&currents.transposed() * double).transposed());
        }
    }

    fn direct_on(&self, parent: Option<RegionId>) -> Option<&Block> {
        self.direct[Problem::slot(parent)].as_ref()
    }

    fn has_driven_child(&self, parent: Option<RegionId>) -> bool {
        let children = self.discretisation.problem.children(parent);
        children.iter().any(|&child| self.drives[child].is_some())
    }

    /// The currents of a region's children, for a field that is tested on them.
    fn currents(&self, parent: Option<RegionId>, response: &Response, incident: &Block) -> Block {
        let Discretisation { problem, mesh, .. } = self.discretisation;
        let rows = response.members.iter().map(|(_, size)| size).sum();
        let incident = incident.rows(0..rows, self.columns);
        let currents = response.currents(&incident);
        if !self.has_driven_child(parent) {
            return currents;
        }
        let drive = |&child: &RegionId| {
            let drive = self.drives[child].clone().unwrap_or_else(Block::zero);
            (
                drive,
                problem.components() * mesh.boundaries[child].unknowns(),
            )
        };
        let drives = Block::stack(problem.children(parent).iter().map(drive).collect());
        currents + &response.system.solve(&drives)
    }

    /// Finds the traces of a region's children, given the field that its boundary sends them.
    fn solve_children(
        &self,
        parent: Option<RegionId>,
        response: &Response,
        mut incident: Block,
        with_adjoint: bool,
        traces: &mut [Trace],
    ) {
        let Discretisation { problem, mesh, .. } = self.discretisation;
        let (a, columns) = (self.discretisation.green(parent).medium.a, self.columns);
        if let Some(direct) = self.direct_on(parent) {
            incident = incident + direct;
        }
        let currents = self.currents(parent, response, &incident);
        let is_on_panels = |&child: &RegionId| mesh.boundaries[child].is_on_panels();
        // Only at a corner is λ less smooth than the traces are.
        let (components, medium) = (
            problem.components(),
            &self.discretisation.green(parent).medium,
        );
        let adjoint =
            (with_adjoint && problem.children(parent).iter().any(is_on_panels)).then(|| {
                match components {
                    1 => response.system.solve_transposed(&incident),
                    _ => response.system.solve_transposed(
                        &(&cross_scaling(medium, incident.extent().0) * &incident),
                    ),
                }
            });
        let fields = incident - &(response.coupling.times(&currents) * a);
        let mut first = 0;
        for &region in problem.children(parent) {
            let boundary = &mesh.boundaries[region];
            let (size, end) = (
                components * boundary.basis.len(),
                first + components * boundary.unknowns(),
            );
            let own_rows = |block: &Block| block.rows(first..first + size, columns);
            let (field, current) = (own_rows(&fields), own_rows(&currents));
            let (u, q) = match &self.recursion.layer(region).equivalent().exterior {
                Exterior::Admittance(admittance) => (
                    field.clone(),
                    current.clone() + &(&admittance.for_each_of(components) * &field),
                ),
                Exterior::Circle { outside, slope } => (
                    &outside.single * &field - &(current.clone() * a),
                    &outside.double * &field * a.inv() - &(slope * &current),
                ),
            };
            let dampers = currents.rows(first + size..end, columns);
            let dampers = dampers.by_component(boundary.dampers.len(), columns, components);
            let adjoint = adjoint.as_ref().filter(|_| boundary.is_on_panels());
            let values =
                |block: &Block| block.by_component(boundary.basis.len(), columns, components);
            traces[region] = Trace {
                u: values(&u),
                q: values(&q),
                currents: Some([values(&current), dampers]),
                adjoint_density: adjoint.map_or(Vec::new(), |it| values(&own_rows(it))),
                ..Trace::default()
            };
            if let Some(passage) = self.recursion.layer(region).passage() {
                let mut both = [u, q].map(|it| it.dense(size, columns).into_owned());
                let heat = passage.entry.inward(&mut both, components);
                traces[region].arrive(&passage.arrival, both, heat, components);
            }
            first = end;
        }
    }
}
