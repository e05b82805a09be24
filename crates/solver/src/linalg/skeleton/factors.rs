//! The factorisation from the leaves to the root, and the substitutions through it.
//!
//! A group's unknowns x obey D·x + U·y = f, where y is what the rest of the matrix puts on its skeleton's
//! rows. It sends out z = V·x, and so z = V·D⁻¹·f − S·y, with S = V·D⁻¹·U. The z of two groups are the
//! unknowns of their parent.

use nacre_dense::{Lu, Matrix};

use super::group::{Group, leaves};
use super::interpolation::Interpolation;
use super::level::{Skeletons, skeletonise};
use super::{Interactions, stacked, times};
use crate::numerics::parallel;

struct Node {
    /// Of D, unless that is empty.
    factors: Option<Lu>,
    /// V.
    outgoing: Matrix,
    /// D⁻¹·U.
    response: Matrix,
    /// Empty on a leaf.
    family: Family,
}

/// What lands on the skeleton rows of a node's two children.
#[derive(Default)]
struct Family {
    /// On each, from the other's z.
    couplings: Vec<Matrix>,
    /// On both, from the node's own y.
    incoming: Matrix,
}

pub(crate) struct SkeletonFactors {
    /// The rows of the matrix that each leaf has.
    leaves: Vec<Vec<usize>>,
    /// From the leaves up.
    levels: Vec<Vec<Node>>,
}

/// `leftᵀ·right`, for a `right` of few columns.
fn transposed_times(left: &Matrix, right: &Matrix) -> Matrix {
    times(&right.transpose(), left).transpose()
}

fn parted(whole: &Matrix, at: usize) -> [Matrix; 2] {
    [
        whole.rows(0, at).into(),
        whole.rows(at, whole.nrows() - at).into(),
    ]
}

impl Node {
    fn divide(&self, right: Matrix, solve: fn(&Lu, &Matrix) -> Matrix) -> Matrix {
        match &self.factors {
            Some(factors) if !right.is_empty() => solve(factors, &right),
            _ => right,
        }
    }

    /// With the node's S.
    fn new(
        system: Matrix,
        drive: Matrix,
        outgoing: &Interpolation,
        family: Family,
    ) -> (Self, Matrix) {
        let mut node = Self {
            factors: (!system.is_empty()).then(|| Lu::new(system)),
            outgoing: outgoing.weights.clone(),
            response: Matrix::default(),
            family,
        };
        node.response = node.divide(drive, Lu::solve);
        let scattering = times(&node.outgoing, &node.response);
        (node, scattering)
    }

    /// From the S of its two children.
    fn of_children(
        children: &[Matrix],
        couplings: [Matrix; 2],
        [rows, columns]: &[Interpolation; 2],
    ) -> (Self, Matrix) {
        let (first, size) = (
            children[0].nrows(),
            children[0].nrows() + children[1].nrows(),
        );
        let mut system = Matrix::identity(size, size);
        for (child, corner) in [(0, first), (first, 0)].into_iter().enumerate() {
            let part = times(&children[child], &couplings[child]);
            system.view_mut(corner, part.shape()).copy_from(&part);
        }
        let incoming = rows.weights.transpose();
        let shares = parted(&incoming, children[0].ncols());
        let drive = stacked(
            &[0, 1].map(|it| times(&children[it], &shares[it])),
            incoming.ncols(),
        );
        Self::new(
            system,
            drive,
            columns,
            Family {
                couplings: couplings.into(),
                incoming,
            },
        )
    }
}

impl SkeletonFactors {
    /// Interactions below `threshold` are dropped. `watcher` hears how many levels are done, and of how many.
    pub fn new(
        matrix: &impl Interactions,
        threshold: f64,
        watcher: &mut dyn FnMut(usize, usize),
    ) -> Self {
        let mut groups = leaves(matrix);
        let rows_of = |group: &Group| {
            group
                .0
                .iter()
                .flat_map(|it| matrix.indices(it.element))
                .collect()
        };
        let mut factors = Self {
            leaves: groups.iter().map(rows_of).collect(),
            levels: Vec::new(),
        };
        let (mut below, mut scattering) = (None::<Skeletons>, Vec::new());
        let depth = groups.len().ilog2() as usize + 1;
        for level in 0..depth {
            watcher(level, depth);
            let couplings = (below.as_ref()).map(|below| {
                parallel::map(groups.len(), true, |own| {
                    below.blocks([2 * own, 2 * own + 1], matrix)
                })
            });
            let (skeletons, interpolations) = skeletonise(matrix, &groups, below, threshold);
            let nodes = parallel::map(groups.len(), true, |own| {
                match (&couplings, &interpolations[own]) {
                    (Some(couplings), both) => {
                        Node::of_children(&scattering[2 * own..][..2], couplings[own].clone(), both)
                    }
                    (None, [rows, columns]) => Node::new(
                        groups[own].own_block(matrix),
                        rows.weights.transpose(),
                        columns,
                        Family::default(),
                    ),
                }
            });
            let (nodes, sent) = nodes.into_iter().unzip();
            factors.levels.push(nodes);
            (groups, scattering) = (skeletons.merged(), sent);
            below = Some(skeletons);
        }
        factors
    }

    /// `A⁻¹·right`.
    pub fn solve(&self, right: &Matrix) -> Matrix {
        let columns = right.ncols();
        let (mut drives, mut alone) = (self.by_leaf(right), Vec::new());
        for nodes in &self.levels {
            let own = parallel::map(nodes.len(), true, |it| {
                nodes[it].divide(drives[it].clone(), Lu::solve)
            });
            let sent = parallel::map(nodes.len(), true, |it| times(&nodes[it].outgoing, &own[it]));
            drives = sent.chunks(2).map(|pair| stacked(pair, columns)).collect();
            alone.push(own);
        }
        let (mut arriving, mut unknowns) = (vec![Matrix::zeros(0, columns)], Vec::new());
        for (nodes, alone) in self.levels.iter().zip(alone).rev() {
            unknowns = parallel::map(nodes.len(), true, |it| {
                &alone[it] - times(&nodes[it].response, &arriving[it])
            });
            let onward = parallel::map(nodes.len(), true, |it| {
                let Family {
                    couplings,
                    incoming,
                } = &nodes[it].family;
                let [on_first, on_second] = &couplings[..] else {
                    return Vec::new();
                };
                let [first, second] = parted(&unknowns[it], on_second.ncols());
                let [upper, lower] = parted(&times(incoming, &arriving[it]), on_first.nrows());
                vec![
                    upper + times(on_first, &second),
                    lower + times(on_second, &first),
                ]
            });
            arriving = onward.into_iter().flatten().collect();
        }
        self.joined(&unknowns, right.shape())
    }

    /// `A⁻ᵀ·right`. Each step is the transpose of one of [`Self::solve`], in the opposite order.
    pub fn solve_transposed(&self, right: &Matrix) -> Matrix {
        let columns = right.ncols();
        let (mut weights, mut arriving) = (Vec::new(), Vec::<Matrix>::new());
        for (level, nodes) in self.levels.iter().enumerate() {
            let of_children = |it: usize| {
                let couplings = &nodes[it].family.couplings;
                stacked(
                    &[1, 0].map(|child| {
                        transposed_times(&couplings[child], &arriving[2 * it + child])
                    }),
                    columns,
                )
            };
            let own = match level {
                0 => self.by_leaf(right),
                _ => parallel::map(nodes.len(), true, of_children),
            };
            arriving = parallel::map(nodes.len(), true, |it| {
                let direct = -transposed_times(&nodes[it].response, &own[it]);
                match level {
                    0 => direct,
                    _ => {
                        direct
                            + transposed_times(
                                &nodes[it].family.incoming,
                                &stacked(&arriving[2 * it..][..2], columns),
                            )
                    }
                }
            });
            weights.push(own);
        }
        let (mut sent, mut drives) = (vec![Matrix::zeros(0, columns)], Vec::new());
        for (nodes, own) in self.levels.iter().zip(weights).rev() {
            drives = parallel::map(nodes.len(), true, |it| {
                nodes[it].divide(
                    &own[it] + transposed_times(&nodes[it].outgoing, &sent[it]),
                    Lu::solve_transposed,
                )
            });
            let halves = |(node, drive): (&Node, &Matrix)| {
                Some(parted(drive, node.family.couplings.get(1)?.ncols()))
            };
            sent = nodes
                .iter()
                .zip(&drives)
                .filter_map(halves)
                .flatten()
                .collect();
        }
        self.joined(&drives, right.shape())
    }

    fn by_leaf(&self, whole: &Matrix) -> Vec<Matrix> {
        self.leaves
            .iter()
            .map(|rows| whole.select_rows(rows))
            .collect()
    }

    fn joined(&self, parts: &[Matrix], (rows, columns): (usize, usize)) -> Matrix {
        let mut whole = Matrix::zeros(rows, columns);
        for (indices, part) in self.leaves.iter().zip(parts) {
            for (mut to, from) in whole.column_iter_mut().zip(part.column_iter()) {
                (indices.iter().zip(from.as_slice())).for_each(|(&row, value)| to[row] = *value);
            }
        }
        whole
    }
}
