//! The last step with a ground or a period: the domains' relations, joined along their walls.
//!
//! Each domain gives P·q = R·u + g. The unknowns are u and q on the walls, which neighbours share.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::discretisation::Discretisation;
use super::layer::Layer;
use super::links::{Link, Links};
use super::recursion::BoundaryRelation;
use super::trace::Trace;
use crate::linalg::{Block, Chain, ChainFactors};
use crate::operators::Opening;
use crate::problem::{RegionId, WallKind};

pub(super) struct Network {
    links: Links,
    /// For each penetrable domain, [`relation_within`] it.
    relations: Vec<Option<BoundaryRelation>>,
    factors: ChainFactors,
}

/// What some sources put on one domain.
#[derive(Clone, Default)]
pub(super) struct Load {
    /// The ground's own u and Q on the walls that the domain shares with bodies. The unknowns there
    /// are the whole field, and the domain's traces lack this part.
    pub bare: Option<[Block; 2]>,
    /// The outward q of the field that the sources within it make when its boundary is silent. The
    /// u of that field is −g.
    pub flux: Option<Block>,
}

/// Everything that drives the network.
pub(super) struct Excitation<'a> {
    pub columns: usize,
    /// Each has an entry for every region.
    pub drives: &'a [Option<Block>],
    pub sheets: &'a [Option<Block>],
    pub loads: &'a [Load],
    /// Whether the scenario's wave comes in through a period's openings.
    pub is_fed: bool,
}

/// The links that run along an opening.
fn along<'a>(links: &'a [Link], opening: &Opening) -> impl Iterator<Item = &'a Link> + Clone {
    let kind = WallKind::Opening(opening.way);
    links.iter().filter(move |link| link.kind == kind)
}

/// Adds some of a link's rows of a matrix, times a factor, to rows of another.
fn add_rows(
    to: &mut Matrix,
    at: usize,
    from: &Matrix,
    link: &Link,
    factor: impl Fn(usize) -> Complex64,
) {
    for column in 0..to.ncols() {
        for row in 0..link.len {
            to[(at + row, column)] += from[(link.offset + row, column)] * factor(row);
        }
    }
}

/// A domain's relation between u and Q just inside its surfaces.
pub(super) fn relation_within(layer: &Layer) -> BoundaryRelation {
    let own = layer.interior.relation.clone();
    match layer.passage() {
        Some(passage) => passage.arrival.relation(own),
        None => own,
    }
}

/// The functions times the components on a domain's boundary.
fn rows_of(Discretisation { problem, mesh, .. }: &Discretisation, domain: RegionId) -> usize {
    problem.components() * mesh.boundaries[domain].basis.len()
}

impl Network {
    pub fn new(discretisation: &Discretisation, layers: &[Option<Layer>]) -> Self {
        let Discretisation { problem, mesh, .. } = discretisation;
        let links = Links::new(problem, mesh);
        let (mut chain, mut relations) = (Chain::zeros(&links.sizes), vec![None; layers.len()]);
        for domain in problem.penetrable_domains() {
            let (own, size) = (&links.of_region[domain], rows_of(discretisation, domain));
            let Some(layer) = &layers[domain] else {
                continue;
            };
            let mut relation = relations[domain].insert(relation_within(layer)).clone();
            if let Some(passage) = layer.passage() {
                relation = passage.entry.relation(relation);
            }
            let parts = [(&relation.right, -1.0), (&relation.left, 1.0)];
            for (part, (matrix, sign)) in parts.into_iter().enumerate() {
                let matrix = matrix.dense(size, size);
                for source in own {
                    let (first, factor) = source.unknowns[part];
                    for function in source.free_runs(part).flatten() {
                        let column = &matrix.as_slice()[(source.offset + function) * size..];
                        for observer in own {
                            let terms = &column[observer.offset..][..observer.len];
                            chain.add((observer.row, first + function), terms, factor * sign);
                        }
                    }
                }
            }
        }
        for (domain, opening) in discretisation.openings() {
            close(&mut chain, &links.of_region[*domain], opening);
        }
        Self {
            links,
            relations,
            factors: chain.factorise(),
        }
    }

    pub fn size(&self) -> usize {
        self.factors.size()
    }

    /// Fills in the traces of the domains.
    pub fn solve(
        &self,
        layers: &[Option<Layer>],
        discretisation: &Discretisation,
        excitation: &Excitation,
        traces: &mut [Trace],
    ) {
        let (Discretisation { problem, .. }, columns) = (discretisation, excitation.columns);
        let mut right = Matrix::zeros(self.size(), columns);
        for domain in problem.penetrable_domains() {
            let mut known = excitation.drives[domain]
                .clone()
                .unwrap_or_else(Block::zero);
            if let (Some([u, q]), Some(relation)) =
                (&excitation.loads[domain].bare, &self.relations[domain])
            {
                known = known + &(&relation.left * q) - &(&relation.right * u);
            }
            let known = known.dense(rows_of(discretisation, domain), columns);
            for link in &self.links.of_region[domain] {
                add_rows(&mut right, link.row, &known, link, |_| Complex64::ONE);
            }
        }
        for (domain, opening) in discretisation
            .openings()
            .iter()
            .filter(|_| excitation.is_fed)
        {
            let mut feed = opening.feed().into_iter();
            for link in along(&self.links.of_region[*domain], opening) {
                for (row, value) in (link.row + link.len..).zip(feed.by_ref().take(link.len)) {
                    right[(row, 0)] = value / opening.admittance;
                }
            }
        }
        let solution = self.factors.solve(right);
        for &domain in problem.children(None) {
            let (rows, components) = (rows_of(discretisation, domain), problem.components());
            let mut both = [0, 1].map(|part| {
                let mut values = Matrix::zeros(rows, columns);
                for link in &self.links.of_region[domain] {
                    let (first, factor) = link.unknowns[part];
                    for run in link.free_runs(part) {
                        let own = solution.rows(first + run.start, run.len()) * factor;
                        values
                            .rows_mut(link.offset + run.start, run.len())
                            .copy_from(&own);
                    }
                }
                values
            });
            let passage = Layer::of(layers, domain).passage();
            let heat = passage.map(|it| it.entry.inward(&mut both, components));
            for (values, bare) in both
                .iter_mut()
                .zip(excitation.loads[domain].bare.iter().flatten())
            {
                *values -= &*bare.dense(rows, columns);
            }
            let [u, q] = both
                .clone()
                .map(|it| Block::from(it).by_component(rows / components, columns, components));
            traces[domain] = Trace {
                u,
                q,
                ..Trace::default()
            };
            if let Some((passage, heat)) = passage.zip(heat) {
                traces[domain].arrive(&passage.arrival, both, heat, components);
            }
        }
    }

    /// Adds λ to the traces that [`Self::solve`] found. It has Pᵀ·λ = u and Rᵀ·λ = q, for the part of
    /// the field that the domain's boundary makes. P or R may be singular, but the network is not.
    pub fn add_densities(
        &self,
        layers: &[Option<Layer>],
        discretisation: &Discretisation,
        excitation: &Excitation,
        traces: &mut [Trace],
    ) {
        let (Discretisation { problem, .. }, columns) = (discretisation, excitation.columns);
        let mut right = Matrix::zeros(self.size(), columns);
        for domain in problem.penetrable_domains() {
            let (rows, components) = (rows_of(discretisation, domain), problem.components());
            let matrix = |values| {
                Block::from_components(values, rows / components, columns, components)
                    .dense(rows, columns)
                    .into_owned()
            };
            let [mut u, mut q] = traces[domain].inner().map(matrix);
            if let Some(drive) = &excitation.drives[domain] {
                u += &*drive.dense(rows, columns);
            }
            if let Some(flux) = &excitation.loads[domain].flux {
                q -= &*flux.dense(rows, columns);
            }
            // A sheet's g is no field: it only stands for the jump in q.
            if let Some(sheet) = &excitation.sheets[domain] {
                q += &*sheet.dense(rows, columns);
                u = matrix(traces[domain].inner()[0]);
            }
            let mut both = [u, q];
            if let Some(passage) = Layer::of(layers, domain).passage() {
                passage.arrival.outward(&mut both);
                passage.entry.outward(&mut both);
            }
            let [u, q] = both;
            self.gather(domain, [&-q, &u], &mut right);
        }
        let densities = self.densities(discretisation, right);
        for (domain, density) in densities {
            let functions = density.nrows() / problem.components();
            traces[domain].adjoint_density =
                Block::from(density).by_component(functions, columns, problem.components());
        }
    }

    /// Fills in the adjoint traces of some results, which are given by their weights on u and on q
    /// of some domains, with a column for each result.
    pub fn solve_adjoint(
        &self,
        layers: &[Option<Layer>],
        discretisation: &Discretisation,
        weights: &[(RegionId, [Matrix; 2])],
        traces: &mut [Trace],
    ) {
        let columns = weights.first().map_or(0, |(_, [u, _])| u.ncols());
        let mut right = Matrix::zeros(self.size(), columns);
        for (domain, [u, q]) in weights {
            self.gather(*domain, [u, q], &mut right);
        }
        for (domain, density) in self.densities(discretisation, right) {
            let (relation, rows) = (
                &Layer::of(layers, domain).interior.relation,
                density.nrows(),
            );
            let row = Block::from(density.transpose());
            let [u, q] = [&relation.left, &relation.right]
                .map(|matrix| (&row * matrix).transposed().values(rows, columns));
            traces[domain] = Trace {
                u,
                q,
                adjoint_density: density.as_slice().to_vec(),
                ..Trace::default()
            };
        }
    }

    /// Turns weights on a domain's u and q into weights on the unknowns.
    fn gather(&self, domain: RegionId, weights: [&Matrix; 2], right: &mut Matrix) {
        for link in &self.links.of_region[domain] {
            for (part, ((first, factor), weights)) in
                link.unknowns.into_iter().zip(weights).enumerate()
            {
                add_rows(right, first, weights, link, |row| {
                    factor * f64::from(link.is_free(part, row))
                });
            }
        }
    }

    /// The weight of each domain's equations in some results.
    fn densities(&self, discretisation: &Discretisation, right: Matrix) -> Vec<(RegionId, Matrix)> {
        let (Discretisation { problem, .. }, all) =
            (discretisation, self.factors.solve_transposed(right));
        let of_domain = |domain: RegionId| {
            let mut density = Matrix::zeros(rows_of(discretisation, domain), all.ncols());
            for link in &self.links.of_region[domain] {
                density
                    .rows_mut(link.offset, link.len)
                    .copy_from(&all.rows(link.row, link.len));
            }
            (domain, density)
        };
        problem.penetrable_domains().map(of_domain).collect()
    }
}

/// Adds an opening's equations: q + jκu is the reflection of q − jκu. Dividing them by jκ makes
/// them about as large as the others.
fn close(chain: &mut Chain, links: &[Link], opening: &Opening) {
    let (reflector, first) = (opening.reflector(), opening.functions.start);
    let identity = Matrix::identity(reflector.nrows(), reflector.ncols());
    let parts = [
        &identity + &reflector,
        (&identity - &reflector) / opening.admittance,
    ];
    for observer in along(links, opening) {
        for source in along(links, opening) {
            for ((column, factor), matrix) in source.unknowns.into_iter().zip(&parts) {
                for function in 0..source.len {
                    let terms = matrix.column(source.offset - first + function);
                    let terms = &terms.as_slice()[observer.offset - first..][..observer.len];
                    chain.add(
                        (observer.row + observer.len, column + function),
                        terms,
                        factor,
                    );
                }
            }
        }
    }
}
