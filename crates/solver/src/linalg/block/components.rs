//! Blocks for a field of two components, whose coefficients alternate: row 2i + c is function i of
//! component c. With one component, every method here is the plain one.

use std::sync::Arc;

use nacre_dense::{Matrix, product};
use num_complex::Complex64;

use super::Block;

impl Block {
    /// The block that does to each component what this one does to a single one.
    pub fn for_each_of(&self, components: usize) -> Self {
        if components == 1 {
            return self.clone();
        }
        let mut head = Matrix::zeros(
            components * self.head.nrows(),
            components * self.head.ncols(),
        );
        for (j, column) in self.head.column_iter().enumerate() {
            for component in 0..components {
                let mut target = head.column_mut(components * j + component);
                let targets = target.iter_mut().skip(component).step_by(components);
                targets
                    .zip(column.iter())
                    .for_each(|(to, from)| *to = *from);
            }
        }
        let tail = self
            .tail
            .iter()
            .flat_map(|&value| std::iter::repeat_n(value, components));
        Self {
            head: Arc::new(head),
            tail: tail.collect(),
        }
    }

    /// The product with `plain.for_each_of(components)`, for half of its arithmetic.
    pub fn times_each(&self, plain: &Self, components: usize) -> Self {
        let ((rows, _), (inner, columns)) = (self.extent(), plain.extent());
        if components == 1
            || self.head.is_empty()
            || plain.head.is_empty()
            || !plain.tail.is_empty()
        {
            return self * &plain.for_each_of(components);
        }
        // The columns of one function follow each other in memory, and so pass for one long column.
        let tall = Matrix::from_column_slice(
            components * rows,
            inner,
            self.dense(rows, components * inner).as_slice(),
        );
        Matrix::from_column_slice(
            rows,
            components * columns,
            product(&tall, &plain.head).as_slice(),
        )
        .into()
    }

    /// The product of `self.for_each_of(components)` and a few columns, without forming the first.
    pub fn each_times(&self, right: &Self, components: usize) -> Self {
        if components == 1 || self.head.is_empty() || !self.tail.is_empty() {
            return &self.for_each_of(components) * right;
        }
        let ((rows, inner), columns) = (self.extent(), right.extent().1);
        let parted = right.by_component(inner, columns, components);
        let parted = Matrix::from_vec(inner, components * columns, parted);
        Self::from_components(
            product(&self.head, &parted).as_slice(),
            rows,
            columns,
            components,
        )
    }

    /// The top left corner, column by column, and within a column one component after the other.
    pub fn by_component(
        &self,
        functions: usize,
        columns: usize,
        components: usize,
    ) -> Vec<Complex64> {
        let values = self.values(functions * components, columns);
        if components == 1 {
            return values;
        }
        let parts = values.chunks_exact((functions * components).max(1));
        let parted = parts.flat_map(|column| {
            (0..components).flat_map(move |c| column.iter().skip(c).step_by(components))
        });
        parted.copied().collect()
    }

    /// The inverse of [`Self::by_component`].
    pub fn from_components(
        values: &[Complex64],
        functions: usize,
        columns: usize,
        components: usize,
    ) -> Self {
        let value = |row: usize, column: usize| {
            values[(column * components + row % components) * functions + row / components]
        };
        match components {
            1 => Matrix::from_column_slice(functions, columns, values).into(),
            _ => Matrix::from_fn(functions * components, columns, value).into(),
        }
    }
}
