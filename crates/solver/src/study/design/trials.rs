//! The candidates that a search has tried. Points lie in the unit cube, whose faces are the bounds.

/// Points that differ by less than this count as one candidate. That ends a descent into a null.
pub(super) const GRAIN: f64 = 1e-9;

pub(super) struct Trial {
    pub point: Vec<f64>,
    /// Smooth functions whose greatest is the cost. Empty if the candidate could not be solved.
    pub parts: Vec<f64>,
    /// Lower is better. It is infinite if there are no parts.
    pub cost: f64,
    /// The distance to the nearest better trial.
    pub prominence: f64,
}

/// Gives a point's parts, or `None` if the search must end.
pub(super) type Judge<'a> = &'a mut dyn FnMut(&[f64]) -> Option<Vec<f64>>;

pub(super) struct Trials<'a> {
    pub all: Vec<Trial>,
    judge: Judge<'a>,
}

/// In the greatest coordinate.
pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    let gaps = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    gaps.fold(0.0, f64::max)
}

impl<'a> Trials<'a> {
    pub fn new(judge: Judge<'a>) -> Self {
        Self {
            all: Vec::new(),
            judge,
        }
    }

    /// The index of the trial at a point, which is moved into the cube. `None` if the search must end.
    pub fn at(&mut self, point: &[f64]) -> Option<usize> {
        let point = Vec::from_iter(point.iter().map(|x| x.clamp(0.0, 1.0)));
        if let Some(known) = self
            .all
            .iter()
            .position(|it| distance(&it.point, &point) < GRAIN)
        {
            return Some(known);
        }
        let parts = (self.judge)(&point)?;
        let cost = parts
            .iter()
            .copied()
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY);
        let mut prominence = f64::INFINITY;
        for other in &mut self.all {
            let gap = distance(&other.point, &point);
            let worse = if cost < other.cost {
                &mut other.prominence
            } else {
                &mut prominence
            };
            *worse = worse.min(gap);
        }
        self.all.push(Trial {
            point,
            parts,
            cost,
            prominence,
        });
        Some(self.all.len() - 1)
    }

    pub fn cost(&self, index: usize) -> f64 {
        self.all[index].cost
    }

    /// The trials that were solved, nearest to one first, without that one.
    pub fn around(&self, index: usize) -> Vec<&Trial> {
        let center = &self.all[index].point;
        let solved = self
            .all
            .iter()
            .filter(|it| it.cost.is_finite() && it.point != *center);
        let mut near = Vec::from_iter(solved.map(|it| (distance(&it.point, center), it)));
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near.into_iter().map(|it| it.1).collect()
    }
}
