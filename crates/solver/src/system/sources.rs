//! The sources that a factorised recursion is solved for.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::critical::{extrapolate, extrapolated};
use super::discretisation::Discretisation;
use super::factorisation::{Outermost, Recursion};
use super::substitution::Substitution;
use super::trace::{System, Trace};
use crate::features::IS_FULL;
use crate::linalg::Block;
use crate::numerics::Point;
use crate::operators::PlaneWaves;
use crate::problem::{Environment, GroundField, IncidentField, Problem, RegionId};

/// Plane waves that are solved for at once: enough for fast products, few enough to stay small.
const WAVES_AT_ONCE: usize = 128;

impl System for Recursion {
    fn traces(&self, discretisation: &Discretisation, incident: IncidentField) -> Vec<Trace> {
        self.solve_incident(discretisation, incident, false)
    }

    fn unknowns(&self, Discretisation { problem, mesh, .. }: &Discretisation) -> usize {
        (self.network()).map_or_else(
            || problem.components() * mesh.unknowns(problem.children(None)),
            |it| it.size(),
        )
    }

    /// By reciprocity, the echo is the current tested with the incident wave.
    fn echoes(&self, discretisation: &Discretisation, directions: &[Point]) -> Option<Vec<f64>> {
        if let Some(unrolled) = self.unrolled() {
            return Some(unrolled.echoes(discretisation, directions));
        }
        let mut echoes = Vec::with_capacity(directions.len());
        for directions in directions.chunks(WAVES_AT_ONCE) {
            let Outermost::Siblings(outermost) = &self.outermost else {
                echoes.extend(self.ground_echoes(
                    discretisation,
                    discretisation.problem.environment()?,
                    directions,
                ));
                continue;
            };
            let components = discretisation.problem.components();
            let incident = plane_waves(discretisation, directions).for_each_of(components);
            let (rows, columns) = incident.extent();
            let incident = incident.dense(rows, columns);
            let sent = incident
                .columns_with_step(0, directions.len(), components - 1)
                .into_owned();
            let currents = outermost.currents(&sent.into());
            let (currents, a) = (
                currents.dense(rows, directions.len()),
                discretisation.problem.background.a,
            );
            let echo = |j: usize| {
                let parts = (0..components)
                    .map(|c| a * incident.column(components * j + c).dot(&currents.column(j)));
                parts.map(Complex64::norm).fold(0.0, f64::hypot)
            };
            echoes.extend((0..directions.len()).map(echo));
        }
        if let Some((twin, other)) = self.twin.as_deref() {
            let both = echoes.iter_mut().zip(other.echoes(twin, directions)?);
            both.for_each(|(once, twice)| *once = extrapolated(*once, twice).abs());
        }
        Some(echoes)
    }
}

/// The solves that error indicators are made from. Their traces hold the adjoint density too.
impl Recursion {
    pub fn incident_traces(
        &self,
        discretisation: &Discretisation,
        incident: IncidentField,
    ) -> Vec<Trace> {
        self.solve_incident(discretisation, incident, true)
    }

    fn solve_incident(
        &self,
        discretisation: &Discretisation,
        incident: IncidentField,
        with_adjoint: bool,
    ) -> Vec<Trace> {
        if let Some(unrolled) = self.unrolled() {
            return unrolled.traces(discretisation, incident, with_adjoint);
        }
        let mut traces =
            Substitution::of_incident(self, discretisation, incident).run(with_adjoint);
        if let Some((twin, other)) = self.twin.as_deref().filter(|_| IS_FULL) {
            extrapolate(
                &discretisation.problem,
                &mut traces,
                &other.traces(twin, incident),
            );
        }
        traces
    }

    /// For several plane waves, each of unit amplitude at the scene's centre, and once in each component.
    pub fn plane_wave_traces(
        &self,
        discretisation: &Discretisation,
        directions: &[Point],
    ) -> Vec<Trace> {
        let problem = &discretisation.problem;
        if let Some(unrolled) = self.unrolled() {
            return unrolled.plane_wave_traces(discretisation, directions);
        }
        if problem.environment().is_some() {
            let waves: Vec<_> = directions.iter().map(|&it| (it, 1.0)).collect();
            return self.ground_wave_traces(discretisation, &waves);
        }
        let scale = |&direction: &Point| {
            let amplitude = problem.reference_amplitude(IncidentField::PlaneWave(direction));
            Complex64::from(amplitude.recip())
        };
        let scales = Block::diagonal(directions.iter().map(scale).collect());
        let mut substitution = Substitution::new(
            self,
            discretisation,
            problem.components() * directions.len(),
        );
        substitution.direct[Problem::slot(None)] = Some(
            (&plane_waves(discretisation, directions) * &scales).for_each_of(problem.components()),
        );
        substitution.run(true)
    }

    /// For a ground's waves along some directions, each with a factor. They are also scaled as the
    /// far field is. Those that the ground does not let through are left out.
    pub fn ground_wave_traces(
        &self,
        discretisation: &Discretisation,
        waves: &[(Point, f64)],
    ) -> Vec<Trace> {
        let problem = &discretisation.problem;
        let wave = |&(direction, factor): &(Point, f64)| {
            let of_component = move |component| {
                Some(
                    problem
                        .environment()?
                        .testing_wave(direction, component)?
                        .scaled(factor),
                )
            };
            (0..problem.components()).filter_map(of_component)
        };
        let waves: Vec<GroundField> = waves.iter().flat_map(wave).collect();
        Substitution::of_ground_waves(self, discretisation, &waves).run(true)
    }

    /// For some results of a periodic scene, which are given by their weights on u and on q of some
    /// domains. Their adjoints have the opposite Bloch phase, and so solve the transposed network.
    pub fn adjoint_traces(
        &self,
        discretisation: &Discretisation,
        weights: &[(RegionId, [Matrix; 2])],
        columns: usize,
    ) -> Vec<Trace> {
        let mut traces = vec![Trace::default(); discretisation.problem.regions.len()];
        if let Some(network) = self.network() {
            network.solve_adjoint(&self.layers, discretisation, weights, &mut traces);
        }
        Substitution::new(self, discretisation, columns).run_inward(traces, true)
    }

    /// For a sheet of current just inside the boundary of each of some regions. A sheet
    /// is given as the amount by which it makes q jump. On a conductor it is the value that u or q
    /// has in place of 0. The traces serve only as the adjoint of an error indicator.
    pub fn sheet_traces(
        &self,
        discretisation: &Discretisation,
        sheets: Vec<(RegionId, Block)>,
    ) -> Vec<Trace> {
        if let Some(unrolled) = self.unrolled() {
            return unrolled.sheet_adjoint(discretisation, &sheets);
        }
        let mut substitution = Substitution::new(self, discretisation, 1);
        for (region, sheet) in sheets {
            if discretisation.problem.regions[region].is_conductor() {
                substitution.drives[region] = Some(sheet);
                continue;
            }
            let p = &self.layer(region).interior.relation.left;
            substitution.drives[region] = Some(p * &sheet * -Complex64::ONE);
            substitution.sheets[region] = Some(sheet);
        }
        substitution.run(true)
    }
}

impl Recursion {
    /// Like [`System::echoes`], each is the amplitude times the reference amplitude's square.
    fn ground_echoes(
        &self,
        discretisation: &Discretisation,
        environment: &Environment,
        directions: &[Point],
    ) -> Vec<f64> {
        let (Discretisation { problem, mesh, .. }, components) =
            (discretisation, discretisation.problem.components());
        let of_direction = |&direction: &Point| {
            (0..components)
                .map(|c| environment.testing_wave(direction, c))
                .collect()
        };
        let all: Vec<Option<Vec<GroundField>>> = directions.iter().map(of_direction).collect();
        let waves: Vec<GroundField> = all.iter().flatten().flatten().cloned().collect();
        let mut substitution = Substitution::of_ground_waves(self, discretisation, &waves);
        let (traces, mut reactions) = (substitution.run(false), vec![Complex64::ZERO; waves.len()]);
        // Each wave is tested with the answer to the first of its direction.
        let mut add =
            |values: &[Complex64], tested: &Block, first: usize, weights: [Complex64; 2]| {
                let rows = values.len() / waves.len().max(1);
                let tested =
                    tested.rows(components * first..components * first + rows, waves.len());
                for (index, tested) in tested
                    .by_component(rows / components, waves.len(), components)
                    .into_iter()
                    .enumerate()
                {
                    let (wave, row) = (index / rows, index % rows);
                    reactions[wave] += values[(wave - wave % components) * rows + row]
                        * tested
                        * weights[row * components / rows];
                }
            };
        for (domain, _) in problem.ground_domains() {
            let direct = &substitution.direct[Problem::slot(Some(domain))];
            let Some(([u, q], direct)) = substitution.loads[domain]
                .bare
                .as_ref()
                .zip(direct.as_ref())
            else {
                continue;
            };
            add(&traces[domain].q, u, 0, [Complex64::ONE; 2]);
            add(&traces[domain].u, q, 0, [-Complex64::ONE; 2]);
            let (mut first, medium) = (0, discretisation.green(Some(domain)).medium);
            for &child in problem.children(Some(domain)) {
                let starts = [first, first + mesh.boundaries[child].basis.len()];
                for (current, start) in traces[child].currents.iter().flatten().zip(starts) {
                    add(
                        current,
                        direct,
                        start,
                        [-Complex64::ONE, -medium.cross_weight()],
                    );
                }
                first += mesh.boundaries[child].unknowns();
            }
        }
        let mut reactions = reactions.chunks_exact(components);
        let echo = |(waves, &direction): (&Option<Vec<GroundField>>, &Point)| {
            let (size, incident) = (
                waves.as_ref().and_then(|_| reactions.next())?,
                IncidentField::PlaneWave(direction),
            );
            let scale = (problem.background.a.powi(3) / problem.lit_medium(incident).a)
                .norm()
                .sqrt();
            Some(
                size.iter().map(|it| it.norm()).fold(0.0, f64::hypot)
                    * scale
                    * problem.reference_amplitude(incident),
            )
        };
        all.iter()
            .zip(directions)
            .map(echo)
            .map(Option::unwrap_or_default)
            .collect()
    }
}

/// One column for each direction, tested on the outermost boundaries.
fn plane_waves(discretisation: &Discretisation, directions: &[Point]) -> Block {
    let (outermost, green) = (
        discretisation.problem.children(None),
        &discretisation.background,
    );
    let members = discretisation.mesh.members(outermost).into_iter();
    let testers: Vec<PlaneWaves> = members.map(|basis| PlaneWaves::new(basis, green)).collect();
    let mut tested = Vec::new();
    for &direction in directions {
        for tester in &testers {
            tester.test(&green.medium, direction, &mut tested);
        }
    }
    Matrix::from_vec(
        discretisation.mesh.unknowns(outermost),
        directions.len(),
        tested,
    )
    .into()
}
