//! The sources that a factorised recursion is solved for.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::discretisation::Discretisation;
use super::factorisation::{Outermost, Recursion};
use super::substitution::Substitution;
use super::trace::{System, Trace};
use crate::linalg::Block;
use crate::numerics::Point;
use crate::operators::PlaneWaves;
use crate::problem::{Environment, IncidentField, Problem, RegionId, StackWave};

/// Plane waves that are solved for at once: enough for fast products, few enough to stay small.
const WAVES_AT_ONCE: usize = 128;

impl System for Recursion {
    fn traces(&self, discretisation: &Discretisation, incident: IncidentField) -> Vec<Trace> {
        Substitution::of_incident(self, discretisation, incident).run(false)
    }

    fn unknowns(&self, Discretisation { problem, mesh, .. }: &Discretisation) -> usize {
        (self.network()).map_or_else(|| mesh.unknowns(problem.children(None)), |it| it.size())
    }

    /// By reciprocity, the echo is the current tested with the incident wave.
    fn echoes(
        &self,
        discretisation: &Discretisation,
        directions: &[Point],
    ) -> Option<Vec<Complex64>> {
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
            let incident = plane_waves(discretisation, directions);
            let (rows, columns) = incident.extent();
            let currents = outermost.currents(&incident);
            let (incident, currents) =
                (incident.dense(rows, columns), currents.dense(rows, columns));
            let a = discretisation.problem.background.a;
            echoes.extend((0..columns).map(|j| -a * incident.column(j).dot(&currents.column(j))));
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
        Substitution::of_incident(self, discretisation, incident).run(true)
    }

    /// For several plane waves, each of unit amplitude at the scene's centre.
    pub fn plane_wave_traces(
        &self,
        discretisation: &Discretisation,
        directions: &[Point],
    ) -> Vec<Trace> {
        let problem = &discretisation.problem;
        if problem.environment().is_some() {
            let waves: Vec<_> = directions.iter().map(|&it| (it, 1.0)).collect();
            return self.ground_wave_traces(discretisation, &waves);
        }
        let scale = |&direction: &Point| {
            let amplitude = problem.reference_amplitude(IncidentField::PlaneWave(direction));
            Complex64::from(amplitude.recip())
        };
        let scales = Block::diagonal(directions.iter().map(scale).collect());
        let mut substitution = Substitution::new(self, discretisation, directions.len());
        substitution.direct[Problem::slot(None)] =
            Some(&plane_waves(discretisation, directions) * &scales);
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
            let mut wave = StackWave::new(&problem.environment()?.stack, direction)?;
            wave.scale(factor * (wave.medium.a / problem.background.a).re.sqrt());
            Some(wave)
        };
        let waves: Vec<StackWave> = waves.iter().filter_map(wave).collect();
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
            network.solve_adjoint(self, discretisation, weights, &mut traces);
        }
        Substitution::new(self, discretisation, columns).run_inward(traces, true)
    }

    /// For a sheet of current just inside the boundary of each of some penetrable regions. A sheet
    /// is given as the amount by which it makes q jump.
    pub fn sheet_traces(
        &self,
        discretisation: &Discretisation,
        sheets: Vec<(RegionId, Block)>,
    ) -> Vec<Trace> {
        let mut substitution = Substitution::new(self, discretisation, 1);
        for (region, sheet) in sheets {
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
    ) -> Vec<Complex64> {
        let Discretisation { problem, mesh, .. } = discretisation;
        let all: Vec<_> = directions
            .iter()
            .map(|&it| StackWave::new(&environment.stack, it))
            .collect();
        let waves: Vec<StackWave> = all.iter().flatten().cloned().collect();
        let mut substitution = Substitution::of_ground_waves(self, discretisation, &waves);
        let (traces, mut reactions) = (substitution.run(false), vec![Complex64::ZERO; waves.len()]);
        let mut add = |values: &[Complex64], tested: &Block, first: usize, sign: f64| {
            let rows = values.len() / waves.len().max(1);
            let tested = tested
                .rows(first..first + rows, waves.len())
                .values(rows, waves.len());
            for (index, (value, tested)) in values.iter().zip(tested).enumerate() {
                reactions[index / rows] += value * tested * sign;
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
            add(&traces[domain].q, u, 0, 1.0);
            add(&traces[domain].u, q, 0, -1.0);
            let mut first = 0;
            for &child in problem.children(Some(domain)) {
                let starts = [first, first + mesh.boundaries[child].basis.len()];
                for (current, start) in traces[child].currents.iter().flatten().zip(starts) {
                    add(current, direct, start, -1.0);
                }
                first += mesh.boundaries[child].unknowns();
            }
        }
        let mut reactions = reactions.into_iter();
        let echo = |(wave, &direction): (&Option<StackWave>, &Point)| {
            let a = wave.as_ref()?.medium.a * problem.background.a;
            Some(
                reactions.next()?
                    * a.sqrt()
                    * problem.reference_amplitude(IncidentField::PlaneWave(direction)),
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
