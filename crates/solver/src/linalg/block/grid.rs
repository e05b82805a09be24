//! A matrix made of blocks, which congruent bodies share.

use std::collections::HashMap;
use std::sync::Arc;

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::Block;

/// A product this small is made again faster than it is looked up.
const SMALL_BYTES: usize = 1 << 12;

/// Square, and with the same sizes down as across.
pub(crate) struct Grid {
    /// Where each row and column of blocks starts, and where the last ends.
    starts: Vec<usize>,
    /// Row by row.
    cells: Vec<Arc<Block>>,
    /// Each cell acts on this many components alike, and is kept for one.
    components: usize,
}

impl Grid {
    /// `pair(i, j)`, for j ≤ i, gives that block and its transpose, for one component. The sizes
    /// count all components.
    pub fn symmetric(
        sizes: &[usize],
        components: usize,
        mut pair: impl FnMut(usize, usize) -> [Arc<Block>; 2],
    ) -> Self {
        let count = sizes.len();
        let unset = Arc::new(Block::zero());
        let (mut starts, mut cells) = (vec![0], vec![unset; count * count]);
        for (i, size) in sizes.iter().enumerate() {
            starts.push(starts[i] + size);
            for j in 0..=i {
                [cells[i * count + j], cells[j * count + i]] = pair(i, j);
            }
        }
        Self {
            starts,
            cells,
            components,
        }
    }

    /// As if nothing were shared.
    pub fn bytes(&self) -> usize {
        let of_cell = |cell: &Arc<Block>| cell.bytes() + size_of::<Block>();
        self.cells.iter().map(of_cell).sum()
    }

    fn indexed(&self) -> impl Iterator<Item = (usize, usize, &Block)> {
        let count = self.starts.len() - 1;
        let cells = self.cells.iter().enumerate();
        cells.map(move |(index, cell)| (index / count, index % count, &**cell))
    }

    /// The product with a block of a few columns.
    pub fn times(&self, right: &Block) -> Block {
        if let [only] = &self.cells[..] {
            return only.each_times(right, self.components);
        }
        let (rows, columns) = (self.starts[self.starts.len() - 1], right.extent().1);
        let parts: Vec<Block> = (self.starts.windows(2))
            .map(|range| right.rows(range[0]..range[1], columns))
            .collect();
        let mut sum = Matrix::zeros(rows, columns);
        for (i, j, cell) in self.indexed() {
            cell.each_times(&parts[j], self.components).add_into(
                &mut sum,
                (self.starts[i], 0),
                1.0,
            );
        }
        sum.into()
    }

    /// The product of square blocks along the diagonal, this matrix and a factor.
    pub fn after_along_diagonal(&self, parts: &[&Block], factor: Complex64) -> Block {
        if let ([part], [only]) = (parts, &self.cells[..]) {
            return part.times_each(only, self.components) * factor;
        }
        let size = self.starts[parts.len()];
        let (mut whole, mut made) = (Matrix::zeros(size, size), HashMap::new());
        for (i, j, cell) in self.indexed() {
            let corner = (self.starts[i], self.starts[j]);
            let first = match cell.tail.is_empty() && cell.bytes() > SMALL_BYTES {
                true => *made
                    .entry((std::ptr::from_ref(parts[i]), Arc::as_ptr(&cell.head)))
                    .or_insert(corner),
                false => corner,
            };
            if first == corner {
                (parts[i].times_each(cell, self.components) * factor)
                    .paste_into(&mut whole, corner);
                continue;
            }
            for column in 0..self.starts[j + 1] - corner.1 {
                let [from, to] = [first, corner].map(|(top, left)| (left + column) * size + top);
                let height = self.starts[i + 1] - corner.0;
                whole.as_mut_slice().copy_within(from..from + height, to);
            }
        }
        whole.into()
    }
}
