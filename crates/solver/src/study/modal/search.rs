//! Finds the poles of a matrix function near a real range. It solves nothing itself.
//!
//! The range is searched in windows. Each is sampled until its fit predicts new samples, and then
//! near any pole that is not yet known well enough. A window that needs too many is halved.

use nacre_fit::{Dense, Pole, Realisation, Response, Unfolding};
use num_complex::Complex64;

/// A window's first samples, those of each further round, and the number at which it is halved.
const FIRST_SAMPLES: usize = 10;
const ROUND: usize = 3;
const MOST_SAMPLES: usize = 28;
/// Rounds that only sharpen poles, after which their errors are reported as they are.
const SHARPENINGS: usize = 4;
/// A window uses samples up to this share of its width beyond each end.
const OVERLAP: f64 = 0.15;
/// No window is narrower than this share of the range. Only a singularity needs one.
const NARROWEST: f64 = 1e-3;
/// A fit has left nothing out if it predicts new samples to this many times their errors.
const PREDICTED: f64 = 1e3;
/// A pole whose term is nowhere this many times the samples' errors only fits those errors.
const SIGNIFICANT: f64 = 30.0;
/// The share of the tolerance that a pole aims at, since two that merge add their errors.
const AIM: f64 = 0.25;
/// The share of itself to which a pole's imaginary part is wanted.
const WIDTH_PRECISION: f64 = 0.01;
/// It is not wanted to less than this share of the tolerance, nor to less than round-off allows.
const FINEST_SHARE: f64 = 1e-6;
const FINEST: f64 = 1e-13;
/// A pole that misses the tolerance is still a pole if it is known to this share of its width.
const PERSISTENT: f64 = 0.1;
/// The variable is rounded by about this share of itself. A sample so near to a pole that this shows
/// above its own error would be fitted by false poles.
const JITTER: f64 = 4.0 * f64::EPSILON;
/// The poles of two modes with one frequency may seem to be several times their errors apart, since
/// each has the other to agree with. The second factor holds up to a gap at which round-off shows.
const TWIN_ERRORS: [f64; 2] = [4.0, 100.0];
const TWIN_GAP: f64 = 1e-8;
/// Where a gap is cut. Uneven samples cannot all fall on the zeros of one ripple.
const CUT: f64 = 0.47;

/// A real range in which the function is analytic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    /// Where poles are wanted.
    pub range: [f64; 2],
    /// Where it may be sampled, which is a little wider.
    pub reach: [f64; 2],
    pub unfolding: Unfolding,
}

/// Which poles to find, and how well. Errors are absolute.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wishes {
    /// The least and greatest imaginary part.
    pub depths: [f64; 2],
    pub tolerance: f64,
    /// Whether a small imaginary part is wanted relative to itself.
    pub wants_widths: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Found {
    pub place: Complex64,
    pub error: f64,
}

struct Window {
    /// In the unfolded variable, as all nodes are.
    ends: [f64; 2],
    fit: Option<Realisation>,
    is_explained: bool,
    sharpenings: usize,
    found: Vec<Found>,
}

pub(super) struct Search {
    stretch: Stretch,
    wishes: Wishes,
    /// By rising node.
    responses: Vec<Response>,
    /// The last is being searched.
    windows: Vec<Window>,
    /// This round's nodes, and how many of them have been told.
    round: (Vec<f64>, usize),
    found: Vec<Found>,
    /// Poles that do not persist from fit to fit, and the middles of windows that were given up.
    pub doubts: Vec<Complex64>,
}

impl Window {
    fn new(ends: [f64; 2]) -> Self {
        Self {
            ends,
            fit: None,
            is_explained: false,
            sharpenings: 0,
            found: Vec::new(),
        }
    }

    fn widened(&self, share: f64) -> std::ops::RangeInclusive<f64> {
        let [low, high] = self.ends;
        low - share * (high - low)..=high + share * (high - low)
    }
}

/// How far the samples' errors could move a pole, and whether it stands out from them.
pub(super) fn blur(pole: &Pole, responses: &[Response]) -> (f64, bool) {
    let least = |power: i32| {
        let terms =
            (responses.iter()).map(|it| it.error * (pole.place - it.node).norm().powi(power));
        terms.fold(f64::INFINITY, f64::min) / pole.strength
    };
    (least(2), least(1) * SIGNIFICANT < 1.0)
}

/// Sorts poles, and makes one of those that cannot be told apart.
pub(super) fn merged(mut poles: Vec<Found>) -> Vec<Found> {
    poles.sort_by(|a, b| a.error.total_cmp(&b.error));
    let reach = |errors: f64| (TWIN_ERRORS[0] * errors).max(TWIN_GAP.min(TWIN_ERRORS[1] * errors));
    let mut distinct: Vec<Found> = Vec::new();
    for pole in poles {
        let gap = |known: &Found| (known.place - pole.place).norm();
        match (distinct.iter_mut()).find(|known| gap(known) <= reach(known.error + pole.error)) {
            Some(known) => known.error = known.error.max(gap(known)),
            None => distinct.push(pole),
        }
    }
    distinct.sort_by(|a, b| a.place.re.total_cmp(&b.place.re));
    distinct
}

impl Search {
    pub fn new(stretch: Stretch, wishes: Wishes) -> Self {
        Self {
            stretch,
            wishes,
            responses: Vec::new(),
            windows: vec![Window::new(
                stretch.reach.map(|end| stretch.unfolding.angle(end)),
            )],
            round: Default::default(),
            found: Vec::new(),
            doubts: Vec::new(),
        }
    }

    /// Where to solve next, until the search is done.
    pub fn ask(&mut self) -> Option<f64> {
        while self.round.1 == self.round.0.len() {
            let window = self.windows.pop()?;
            self.round = (self.plan(window), 0);
        }
        Some(self.stretch.unfolding.place(self.round.0[self.round.1]))
    }

    /// Records the matrix at the place that was asked for, and a bound on its error.
    pub fn tell(&mut self, matrix: Dense, error: f64) {
        let node = self.round.0[self.round.1];
        self.round.1 += 1;
        let index = self.responses.partition_point(|it| it.node < node);
        let response = Response {
            node,
            matrix,
            error,
        };
        self.responses.insert(index, response);
    }

    /// Those found so far. A pole near the end of a window may be listed twice.
    pub fn found(&self) -> impl Iterator<Item = Found> {
        let unfinished = self.windows.iter().flat_map(|window| &window.found);
        self.found.iter().chain(unfinished).copied()
    }

    /// About how many more solves it will take.
    pub fn remaining(&self) -> usize {
        let rounds = |window: &Window| if window.is_explained { 0 } else { 2 * ROUND };
        self.round.0.len() - self.round.1 + self.windows.iter().map(rounds).sum::<usize>()
    }

    /// The nodes of a window's next round. The window goes back unless it is finished.
    fn plan(&mut self, mut window: Window) -> Vec<f64> {
        let is_used = |it: &&Response| window.widened(OVERLAP).contains(&it.node);
        let responses: Vec<Response> = self.responses.iter().filter(is_used).cloned().collect();
        let fill = |count: usize| spread(&responses, window.ends, count);
        if responses.len() < FIRST_SAMPLES {
            let nodes = fill(FIRST_SAMPLES - responses.len());
            self.windows.push(window);
            return nodes;
        }
        let mut nodes = fill(ROUND);
        let newest = || (responses.iter()).filter(|it| self.round.0.contains(&it.node));
        window.is_explained |= window.fit.as_ref().is_some_and(|fit| {
            newest().all(|it| (fit.at(it.node) - &it.matrix).norm() <= PREDICTED * it.error)
        });
        if !window.is_explained && responses.len() >= MOST_SAMPLES {
            self.halve(window.ends);
            return Vec::new();
        }
        window.fit = Realisation::of(&responses, |index| index % 2 == 0);
        if window.is_explained {
            let poles = self.poles(&window, &responses);
            let is_rough = |it: &&(Complex64, Found)| it.1.error > self.aim(&it.1);
            let rough: Vec<_> = poles.iter().filter(is_rough).collect();
            let (found, doubts): (Vec<Found>, Vec<Found>) = (poles.iter().map(|it| it.1))
                .partition(|it| {
                    it.error <= (self.wishes.tolerance).max(PERSISTENT * it.place.im.abs())
                });
            if rough.is_empty() || window.sharpenings == SHARPENINGS {
                self.found.extend(found);
                self.doubts.extend(doubts.iter().map(|it| it.place));
                return Vec::new();
            }
            (window.found, window.sharpenings) = (found, window.sharpenings + 1);
            nodes = self.sharpening(&rough, &responses, nodes);
        }
        self.windows.push(window);
        nodes
    }

    fn halve(&mut self, [low, high]: [f64; 2]) {
        let Stretch {
            reach, unfolding, ..
        } = self.stretch;
        let middle = low.midpoint(high);
        if high - low < NARROWEST * (unfolding.angle(reach[1]) - unfolding.angle(reach[0])) {
            return self.doubts.push(unfolding.place(middle).into());
        }
        let [from, to] = self.stretch.range.map(|end| unfolding.angle(end));
        let halves = [[middle, high], [low, middle]].into_iter();
        let wanted = halves.filter(|[low, high]| *low <= to && from <= *high);
        self.windows.extend(wanted.map(Window::new));
    }

    /// The window's wanted poles, each also in the unfolded variable.
    fn poles(&self, window: &Window, responses: &[Response]) -> Vec<(Complex64, Found)> {
        // Its samples are fewer and paired otherwise, so its false poles are others.
        let mut fewer = responses.to_vec();
        fewer.remove(widest_spaced(responses));
        let rival = Realisation::of(&fewer, |index| index.div_ceil(2) % 2 == 1);
        let judge = |pole: &Pole| {
            let (blur, is_significant) = blur(pole, responses);
            let others = rival.iter().flat_map(|rival| &rival.poles);
            let gaps = others.map(|other| (other.place - pole.place).norm());
            let error = blur + gaps.fold(f64::INFINITY, f64::min);
            let [place, slope] = self.stretch.unfolding.continued(pole.place);
            let mut found = Found {
                place,
                error: (error * (slope.norm() + error)).max(f64::EPSILON * place.norm()),
            };
            // Whichever side of a limit a pole truly lies on, it must be known well enough to tell.
            let slack = found.error.min(self.wishes.tolerance);
            let is_within = |[low, high]: [f64; 2], it| low - slack <= it && it <= high + slack;
            let [least, most] = self.wishes.depths;
            let beyond = (place.im - place.im.clamp(least, most)).abs();
            let is_on_sheet = (0.0..=std::f64::consts::FRAC_PI_2).contains(&pole.place.re);
            let is_wanted = window.widened(OVERLAP / 10.0).contains(&pole.place.re)
                && is_within(self.stretch.range, place.re)
                && beyond <= self.wishes.tolerance;
            // No true pole lies on the side of gain, so one that seems to is wrong by that much.
            if self.wishes.depths.contains(&0.0) && place.im.abs() <= beyond {
                found.error = found.error.max(2.0 * beyond);
            }
            (is_significant && is_on_sheet && is_wanted).then_some((pole.place, found))
        };
        let poles = window.fit.iter().flat_map(|fit| &fit.poles);
        poles.filter_map(judge).collect()
    }

    fn aim(&self, pole: &Found) -> f64 {
        let Wishes {
            tolerance,
            wants_widths,
            ..
        } = self.wishes;
        let finest = (FINEST_SHARE * tolerance).max(FINEST);
        let of_width = (WIDTH_PRECISION * pole.place.im.abs()).max(finest);
        (AIM * tolerance).min(if wants_widths { of_width } else { tolerance })
    }

    /// A node nearer to each pole that can have one. The others get the `even` nodes.
    fn sharpening(
        &self,
        rough: &[&(Complex64, Found)],
        responses: &[Response],
        even: Vec<f64>,
    ) -> Vec<f64> {
        let (mut nodes, mut needs_even) = (Vec::new(), false);
        let [low, high] = (self.stretch.reach).map(|end| self.stretch.unfolding.angle(end));
        let precision =
            (responses.iter().map(|it| it.error / it.matrix.norm())).fold(1.0, f64::min);
        for (angle, pole) in rough {
            let gap = |node: f64| (angle - node).norm();
            let nearest = (responses.iter().map(|it| gap(it.node))).fold(f64::INFINITY, f64::min);
            // A sample's error moves a pole in proportion to the distance between them.
            let wanted = nearest * self.aim(pole) / pole.error / 4.0;
            let slope = self.stretch.unfolding.continued(*angle)[1].norm();
            let jitter = JITTER * (1.0 + pole.place.norm()) / slope;
            let distance = wanted.max(angle.im.abs()).max(jitter / precision);
            let node = angle.re + distance.copysign(low.midpoint(high) - angle.re);
            if 4.0 * distance > nearest {
                needs_even = true;
            } else if nodes.iter().all(|&other| gap(other) > 2.0 * gap(node)) {
                nodes.push(node);
            }
        }
        nodes.extend(even.into_iter().filter(|_| needs_even));
        nodes
    }
}

/// The index of the sample whose nearest neighbour is farthest, which serves no pole in particular.
fn widest_spaced(responses: &[Response]) -> usize {
    let room =
        |three: &[Response]| (three[1].node - three[0].node).min(three[2].node - three[1].node);
    let rooms = responses.windows(3).map(room).enumerate();
    rooms
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |it| it.0 + 1)
}

/// New nodes in the widest gaps. They keep off the ends, where there may be a branch point.
fn spread(responses: &[Response], [low, high]: [f64; 2], count: usize) -> Vec<f64> {
    let inside = responses.iter().map(|it| it.node);
    let mut stops: Vec<f64> = inside.filter(|&node| low < node && node < high).collect();
    let add = |_| {
        let (first, last) = (stops.first().copied(), stops.last().copied());
        // A fit is least sure beyond its last samples, so a gap at an end counts several times.
        let at_ends = [(low, first.unwrap_or(high)), (high, last.unwrap_or(low))]
            .map(|(end, inner)| (4.0 * (inner - end).abs(), end + (inner - end) / 8.0));
        let between = (stops.windows(2)).map(|it| (it[1] - it[0], it[0] + CUT * (it[1] - it[0])));
        let widest = between.chain(at_ends).max_by(|a, b| a.0.total_cmp(&b.0));
        let node = widest.map_or(low, |gap| gap.1);
        stops.insert(stops.partition_point(|&stop| stop < node), node);
        node
    };
    (0..count).map(add).collect()
}
