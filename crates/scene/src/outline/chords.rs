//! Nearly straight stretches of an outline, in a tree of boxes for fast searches.

use kurbo::{Line, ParamCurveNearest, Point, Rect, Vec2};

use super::Curve;

/// The most that a curve may turn within one chord, in radians. It is then close to a parabola,
/// which the searches rely on.
const MAX_TURN: f64 = 0.2;
/// Stops the halving at a cusp of a spline, where the turn never shrinks.
const MAX_HALVINGS: u32 = 14;
/// A safety factor on a curve's distance from its chord. That distance is sampled at three points,
/// and a cubic can exceed them by a few percent.
const BULGE_MARGIN: f64 = 1.25;

/// A stretch of one edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chord {
    pub edge: usize,
    pub range: [f64; 2],
    pub line: Line,
    /// The curve stays within this distance of the line.
    pub bulge: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Chords {
    pub list: Vec<Chord>,
    /// A complete binary tree rooted at 1, whose second half holds the chords' own boxes.
    boxes: Vec<Option<Rect>>,
}

impl Chord {
    pub fn bounds(&self) -> Rect {
        Rect::from_points(self.line.p0, self.line.p1).inflate(self.bulge, self.bulge)
    }

    /// A lower bound on the distance from a point to the curve.
    pub fn clearance(&self, point: Point) -> f64 {
        self.line.nearest(point, 0.0).distance_sq.sqrt() - self.bulge
    }

    /// Whether one of two stretches lies wholly to one side of the other, by more than a margin.
    pub fn is_clear_of(&self, other: &Self, margin: f64) -> bool {
        let is_beside = |a: &Self, b: &Self| {
            let along = a.line.p1 - a.line.p0;
            let [from, to] = [b.line.p0, b.line.p1].map(|end| along.cross(end - a.line.p0));
            let least = (margin + a.bulge + b.bulge) * along.length();
            from.min(to) > least || from.max(to) < -least
        };
        is_beside(self, other) || is_beside(other, self)
    }
}

impl Chords {
    pub fn of(edges: &[Curve]) -> Self {
        let mut list = Vec::new();
        for (edge, curve) in edges.iter().enumerate() {
            for pair in curve.breaks().windows(2) {
                let jets = [pair[0], pair[0].midpoint(pair[1]), pair[1]].map(|t| curve.jet(t));
                halve(
                    curve,
                    edge,
                    ([pair[0], pair[1]], jets),
                    MAX_HALVINGS,
                    &mut list,
                );
            }
        }
        Self::from_list(list)
    }

    pub fn from_list(list: Vec<Chord>) -> Self {
        let leaves = list.len().next_power_of_two();
        let mut boxes = vec![None; 2 * leaves];
        for (slot, chord) in boxes[leaves..].iter_mut().zip(&list) {
            *slot = Some(chord.bounds());
        }
        for node in (1..leaves).rev() {
            let halves = boxes[2 * node..2 * node + 2].iter().flatten();
            boxes[node] = halves.copied().reduce(|a: Rect, b| a.union(b));
        }
        Self { list, boxes }
    }

    /// Calls `visit` with the index of each chord whose box overlaps a region.
    pub fn overlapping(&self, region: Rect, visit: &mut dyn FnMut(usize)) {
        self.overlapping_below(1, region, visit);
    }

    fn overlapping_below(&self, node: usize, region: Rect, visit: &mut dyn FnMut(usize)) {
        if !self.boxes[node].is_some_and(|bounds| bounds.overlaps(region)) {
            return;
        }
        match node.checked_sub(self.boxes.len() / 2) {
            Some(chord) => visit(chord),
            None => {
                self.overlapping_below(2 * node, region, visit);
                self.overlapping_below(2 * node + 1, region, visit);
            }
        }
    }

    /// Calls `visit` once for each two chords whose boxes are within a margin, the earlier first.
    pub fn overlapping_pairs(&self, margin: f64, visit: &mut dyn FnMut(usize, usize)) {
        for node in 1..self.boxes.len() / 2 {
            self.pairs_below([2 * node, 2 * node + 1], margin, visit);
        }
    }

    fn pairs_below(&self, [a, b]: [usize; 2], margin: f64, visit: &mut dyn FnMut(usize, usize)) {
        let boxes = self.boxes[a].zip(self.boxes[b]);
        if !boxes.is_some_and(|(a, b)| a.inflate(margin, margin).overlaps(b)) {
            return;
        }
        let leaves = self.boxes.len() / 2;
        if a >= leaves {
            return visit(a - leaves, b - leaves);
        }
        for [i, j] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            self.pairs_below([2 * a + i, 2 * b + j], margin, visit);
        }
    }

    /// Offers `measure` each chord that could be the nearest. It returns the least distance so far.
    pub fn search(&self, point: Point, measure: &mut dyn FnMut(&Chord) -> f64) {
        self.search_below(1, point, f64::INFINITY, measure);
    }

    /// The same among one edge's chords.
    pub fn search_edge(&self, edge: usize, point: Point, measure: &mut dyn FnMut(&Chord) -> f64) {
        let leaf = |edge| self.boxes.len() / 2 + self.list.partition_point(|it| it.edge < edge);
        // The nodes that together hold just the leaves from `low` up to `high`.
        let (mut low, mut high, mut best) = (leaf(edge), leaf(edge + 1), f64::INFINITY);
        while low < high {
            if low % 2 == 1 {
                best = self.search_below(low, point, best, measure);
            }
            if high % 2 == 1 {
                best = self.search_below(high - 1, point, best, measure);
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
    }

    fn search_below(
        &self,
        node: usize,
        point: Point,
        mut best: f64,
        measure: &mut dyn FnMut(&Chord) -> f64,
    ) -> f64 {
        if let Some(index) = node.checked_sub(self.boxes.len() / 2) {
            let chord = self.list.get(index);
            return chord
                .filter(|chord| chord.clearance(point) < best)
                .map_or(best, measure);
        }
        let mut halves = [2 * node, 2 * node + 1].map(|half| {
            let distance = |bounds: Rect| {
                let x = (bounds.x0 - point.x).max(point.x - bounds.x1).max(0.0);
                let y = (bounds.y0 - point.y).max(point.y - bounds.y1).max(0.0);
                (x * x + y * y).sqrt()
            };
            (self.boxes[half].map_or(f64::INFINITY, distance), half)
        });
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (distance, half) in halves {
            if distance < best {
                best = self.search_below(half, point, best, measure);
            }
        }
        best
    }
}

/// A range of parameters, and the curve's jets at its start, middle and end.
type Stretch = ([f64; 2], [(Point, Vec2, Vec2); 3]);

fn halve(
    curve: &Curve,
    edge: usize,
    (range, known): Stretch,
    halvings: u32,
    list: &mut Vec<Chord>,
) {
    let [low, high] = range;
    let [early, late] = [0.25, 0.75].map(|part| curve.jet(low + (high - low) * part));
    let jets = [known[0], early, known[1], late, known[2]];
    let line = Line::new(jets[0].0, jets[4].0);
    let along = line.p1 - line.p0;
    let turns =
        |velocity: Vec2| velocity.cross(along).abs() > velocity.dot(along) * (MAX_TURN / 2.0);
    if halvings > 0 && jets.iter().any(|jet| turns(jet.1)) {
        let middle = (low + high) / 2.0;
        halve(
            curve,
            edge,
            ([low, middle], [known[0], early, known[1]]),
            halvings - 1,
            list,
        );
        halve(
            curve,
            edge,
            ([middle, high], [known[1], late, known[2]]),
            halvings - 1,
            list,
        );
        return;
    }
    let offsets = jets.iter().map(|jet| (jet.0 - line.p0).cross(along).abs());
    let mut bulge = BULGE_MARGIN * offsets.fold(0.0, f64::max) / along.length();
    // Near a fold, a moved curve runs so unevenly that the samples can miss its bulge. It stays
    // within the triangle of its steepest tangents.
    if curve.carrier().1 != 0.0 {
        let rises = jets.iter().map(|jet| jet.1.normalize().cross(along).abs());
        bulge = bulge.max(rises.fold(0.0, f64::max) / 2.0);
    }
    list.push(Chord {
        edge,
        range,
        line,
        bulge: bulge.max(0.0),
    });
}
