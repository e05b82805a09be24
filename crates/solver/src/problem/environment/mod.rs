//! A ground or a period: what lies around the bodies when they are not alone in the background.
//!
//! The layers are cut off at a frame, and their pieces become regions. The outermost regions then
//! fill the frame, and are called domains. `docs/method.md` says how the frame is closed.

mod cell;
mod field;
mod frame;
mod sky;
mod stack;
mod tails;
mod wave;
mod window;

use kurbo::Rect;
use nacre_scene::{Error, ErrorCode, Layout, Scenario, Source};
use num_complex::Complex64;

use super::medium::WaveMedium;
use super::region::Interior;
use crate::numerics::{Point, direction};
use field::Tilt;
pub(crate) use field::{GroundField, Jet};
pub(super) use frame::Framed;
pub(crate) use stack::{Profile, Slant, Stack, Way};
pub(crate) use wave::StackWave;

#[derive(Clone, Debug)]
pub(crate) struct Environment {
    pub stack: Stack,
    /// With a period it is one cell. Otherwise it is the window in which x is real.
    pub frame: Rect,
    /// How far the frame keeps from the bodies, at least.
    pub margin: f64,
    pub outside: Outside,
    /// The scenario's plane wave, as it would be with no elevation.
    pub wave: Option<StackWave>,
    /// Its whole field.
    pub field: Option<GroundField>,
    tilt: Option<Tilt>,
    /// One for each wall.
    pub kinds: Vec<WallKind>,
}

/// What lies to the left and right of the frame.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outside {
    /// The interfaces go on for `length`, with x multiplied by `stretch`.
    Tails { stretch: Complex64, length: f64 },
    /// Copies of the cell.
    Period(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WallKind {
    /// A part of a body's outline.
    Body,
    /// Between two layers.
    Interface,
    /// An interface beyond the window. It runs away from the window.
    Tail,
    /// The top or the bottom of the frame.
    Opening(Way),
    /// On the frame's left side.
    Side,
    /// On its right side, with the wall on the left that it repeats.
    Twin(usize),
}

/// A line source on an interface is moved off it by this many radians times the tolerance.
const SOURCE_LIFT: f64 = 1e-2;
/// It is moved by at least this fraction of its distance from the origin, to stay clear of round-off.
const LEAST_LIFT: f64 = 1e3 * f64::EPSILON;

fn unsupported(message: String) -> Error {
    Error::new(message).with_code(ErrorCode::Unsupported)
}

impl Environment {
    /// Cuts the bodies and the layers into faces. A window also takes in `view`, a range of x.
    pub(super) fn frame(
        scenario: &Scenario,
        layout: &Layout,
        background: WaveMedium,
        view: Option<[f64; 2]>,
    ) -> Result<Framed, Error> {
        let stack = stack_of(scenario, background)?;
        let wave = scenario
            .source
            .direction_deg()
            .map(|it| wave_of(scenario, &stack, it))
            .transpose()?;
        let wave = wave.filter(|_| matches!(scenario.source, Source::PlaneWave { .. }));
        let elevation = scenario.elevation_deg.filter(|_| scenario.is_oblique());
        let tilt = elevation.map(|it| Tilt::new(&stack, &background, it.to_radians()));
        let mut framed = match scenario.period {
            Some(period) => cell::frame(scenario, layout, stack, wave, period),
            None => window::frame(scenario, layout, (stack, tilt), wave, view),
        }?;
        if let Source::PlaneWave { direction_deg } = scenario.source {
            framed.environment.field = framed.environment.plane_wave(direction(direction_deg), 0);
        }
        Ok(framed)
    }

    pub fn period(&self) -> Option<f64> {
        match self.outside {
            Outside::Period(period) => Some(period),
            Outside::Tails { .. } => None,
        }
    }

    /// What the field is multiplied by over some periods toward +x.
    pub fn bloch_phase(&self, periods: f64) -> Complex64 {
        let radians = self.wave.as_ref().zip(self.period());
        Complex64::cis(-periods * radians.map_or(0.0, |(wave, period)| wave.kx * period))
    }

    /// The point of a period's cell that a point repeats, and the periods between them.
    pub fn wrap(&self, point: Point) -> (Point, f64) {
        let Some(period) = self.period() else {
            return (point, 0.0);
        };
        let periods = ((point.re - self.frame.x0) / period).floor();
        (point - periods * period, periods)
    }

    /// The greatest k_x of a wave that can come from infinity.
    pub fn greatest_kx(&self) -> f64 {
        let open = [Way::Up, Way::Down].map(|way| self.stack.open_medium(way));
        open.iter().flatten().map(|it| it.k.re).fold(0.0, f64::max)
    }

    /// Whether a point is so far within the window that the tails' complex x does not show there.
    pub fn covers(&self, x: f64) -> bool {
        let clearance = (x - self.frame.x0).min(self.frame.x1 - x);
        self.period().is_some() || clearance >= self.margin / 2.0
    }

    /// Where a line source is solved for. The field is continuous in its place, also across an
    /// interface, but it must lie on one side: the upper one, unless that is a conductor.
    pub fn off_interfaces(&self, position: Point, tolerance: f64) -> Point {
        let media = &self.stack.media;
        let lifted = |(above, &height): (usize, &f64)| {
            let beside = media[above..=above + 1].iter().flatten();
            let k = beside
                .map(|it| it.k.norm())
                .fold(self.margin.recip(), f64::max);
            let lift =
                (SOURCE_LIFT * tolerance / k).max(LEAST_LIFT * (position.l1_norm() + self.margin));
            let is_up = position.im > height || (position.im == height && media[above].is_some());
            ((position.im - height).abs() < lift).then_some(if is_up {
                height + lift
            } else {
                height - lift
            })
        };
        let y = self.stack.heights.iter().enumerate().find_map(lifted);
        Point::new(position.re, y.unwrap_or(position.im))
    }

    /// Whether a height is that of an interface with loss on a side.
    pub fn is_on_lossy_interface(&self, y: f64) -> bool {
        let [above, below] = [Way::Up, Way::Down].map(|way| self.stack.layer_beyond(y, way));
        above != below
            && self.stack.media[above..=below]
                .iter()
                .flatten()
                .any(|it| !it.is_lossless())
    }

    /// The nearest point that is inside the frame, and not on it.
    pub fn clamp(&self, point: Point) -> Point {
        let Rect { x0, y0, x1, y1 } = self.frame;
        let inset = frame::ON_FRAME * self.frame.size().min_side();
        Point::new(
            point.re.clamp(x0 + inset, x1 - inset),
            point.im.clamp(y0 + inset, y1 - inset),
        )
    }
}

fn stack_of(scenario: &Scenario, background: WaveMedium) -> Result<Stack, Error> {
    if !(background.is_transparent() && background.k.re > 0.0) {
        return Err(unsupported(
            "With a `ground` or a `period`, the background must be lossless, with ε and μ positive."
                .into(),
        ));
    }
    let mut stack = Stack {
        media: vec![Some(background)],
        heights: Vec::new(),
        polarization: scenario.polarization,
    };
    let Some(ground) = &scenario.ground else {
        return Ok(stack);
    };
    for (index, (top, material)) in ground.layers().enumerate() {
        let medium = Interior::of(material, scenario).medium();
        if medium.is_some_and(|medium| medium.has_gain() || medium.k.re < 0.0) {
            return Err(unsupported(format!(
                "{}: a layer with gain or with a negative refractive index is not supported.",
                ground.layer_label(index)
            )));
        }
        stack.media.push(medium);
        stack.heights.push(top);
    }
    Ok(stack)
}

fn wave_of(scenario: &Scenario, stack: &Stack, direction_deg: f64) -> Result<StackWave, Error> {
    let refuse = |message: String| Error::new(message).with_code(ErrorCode::MisplacedSource);
    let wave = StackWave::new(stack, direction(direction_deg)).ok_or_else(|| {
        refuse(format!(
            "A wave that travels toward {direction_deg}° would come out of the ground, which is lossy or \
             opaque. Send it downward, with a direction between 180° and 360°."
        ))
    })?;
    if scenario.is_oblique() && (wave.way == Way::Up || wave.is_grazing()) {
        return Err(unsupported(format!(
            "With `elevation_deg` and a `ground`, the wave must come from above, and one toward \
             {direction_deg}° does not. Give it a direction between 180° and 360°."
        )));
    }
    let is_plane = matches!(scenario.source, Source::PlaneWave { .. });
    match (
        scenario.period,
        wave.is_grazing(),
        wave.vanishes() && is_plane,
    ) {
        (Some(_), true, _) => Err(refuse(format!(
            "A wave that travels toward {direction_deg}° runs along the row, and brings it no power. \
             Give it another direction, such as 270°."
        ))),
        (_, _, true) => Err(refuse(format!(
            "A wave that travels toward {direction_deg}° runs along the ground, where its own \
             reflection cancels it. Give it another direction, such as 270°."
        ))),
        _ => Ok(wave),
    }
}
