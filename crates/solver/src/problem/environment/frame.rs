//! Cuts bodies and layers into faces that fill a frame, and says what each wall is.

use kurbo::{Point, Rect};
use nacre_scene::geometry::{Arrangement, Curve, Walls, arrange};
use nacre_scene::{Error, ErrorCode, Layout, Outline, Scenario};

use super::stack::{Stack, Way};
use super::{Environment, Outside, WallKind};
use crate::problem::region::{BodyId, Interior, Owner, Region};

/// A point within this fraction of the frame's size of one of its edges lies on it. The
/// arrangement merges vertices over no more than a tenth of this.
pub(super) const ON_FRAME: f64 = 1e-7;

/// The faces of a scene with a ground or a period.
pub(in crate::problem) struct Framed {
    pub environment: Environment,
    pub arrangement: Arrangement,
    /// For each face; `None` if it lies outside the frame.
    pub owners: Vec<Option<Owner>>,
}

/// The bodies that take part: all that are not covered, or none if none differs from the layers
/// that it lies in. Nothing scatters then, and a result of zero has no relative error to refine.
pub(super) fn visible_bodies(scenario: &Scenario, layout: &Layout, stack: &Stack) -> Vec<usize> {
    let bodies = (0..scenario.bodies.len()).filter(|&body| !layout.is_covered(body));
    let is_invisible = |body: usize| {
        let Rect { y0, y1, .. } = layout.outline(body).bounds();
        let own = Interior::of(&scenario.bodies[body].material, scenario).medium();
        let layers = stack.layer_beyond(y1, Way::Down)..=stack.layer_beyond(y0, Way::Up);
        !scenario.bodies[body].has_surface()
            && stack.media[layers].iter().all(|&medium| medium == own)
    };
    match bodies.clone().all(is_invisible) {
        true => Vec::new(),
        false => bodies.collect(),
    }
}

fn rectangle(Rect { x0, y0, x1, y1 }: Rect) -> Outline {
    let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
    let side = |i: usize| Curve::Line {
        from: corners[i],
        to: corners[(i + 1) % corners.len()],
    };
    Outline::of_loops(vec![(0..corners.len()).map(side).collect()])
}

/// `bodies` has each outline with its body, and may have several for one. Whatever of them lies
/// beside the frame is cut off. The kinds of the walls are filled in, with no twins yet.
pub(super) fn cut(
    scenario: &Scenario,
    layout: &Layout,
    mut environment: Environment,
    bodies: &[(&Outline, usize)],
) -> Result<Framed, Error> {
    let (frame, stack) = (environment.frame, &environment.stack);
    let near = ON_FRAME * frame.size().max_side();
    let mut backdrop = Vec::new();
    for layer in stack.layer_beyond(frame.y1, Way::Down)..=stack.layer_beyond(frame.y0, Way::Up) {
        let top = layer.checked_sub(1).map(|above| stack.heights[above]);
        let y1 = top.map_or(frame.y1, |top| top.min(frame.y1));
        let y0 = (stack.heights.get(layer)).map_or(frame.y0, |bottom| bottom.max(frame.y0));
        if y1 - y0 <= near {
            return Err(too_thin(scenario, layer));
        }
        let piece = rectangle(Rect { y0, y1, ..frame });
        backdrop.push((piece, -1, Some(Owner::Layer(layer))));
    }
    let reach = (bodies.iter()).fold(frame, |all, (outline, _)| all.union(outline.bounds()));
    for (x0, x1, is_crossed) in [
        (reach.x0 - frame.width(), frame.x0, reach.x0 < frame.x0),
        (frame.x1, reach.x1 + frame.width(), reach.x1 > frame.x1),
    ] {
        backdrop.extend(is_crossed.then(|| (rectangle(Rect { x0, x1, ..frame }), i64::MAX, None)));
    }
    let of_body = |&(outline, body): &(_, usize)| {
        let owner = Some(Owner::Body(BodyId(body)));
        ((outline, layout.rank(body)), owner)
    };
    let of_backdrop = backdrop
        .iter()
        .map(|(it, rank, owner)| ((it, *rank), *owner));
    let (ranked, owners): (Vec<_>, Vec<_>) = bodies.iter().map(of_body).chain(of_backdrop).unzip();
    let arrangement = arrange(&ranked, 0.0)?;
    let owners: Vec<_> = (arrangement.faces.iter().map(|face| owners[face.owner])).collect();
    let kind = |(index, faces): (usize, [Option<usize>; 2])| {
        let wall = &arrangement.walls.walls[index];
        let middle = wall.curve.at(wall.parameter(0.5));
        let inside = faces.map(|face| owners[face?]);
        match inside {
            [Some(Owner::Layer(_)), Some(Owner::Layer(_))] => WallKind::Interface,
            [Some(_), Some(_)] => WallKind::Body,
            _ if middle.y >= frame.y1 - near / 2.0 => WallKind::Opening(Way::Up),
            _ if middle.y <= frame.y0 + near / 2.0 => WallKind::Opening(Way::Down),
            _ => WallKind::Side,
        }
    };
    let beside = arrangement.faces_beside().into_iter();
    environment.kinds = beside.enumerate().map(kind).collect();
    Ok(Framed {
        environment,
        arrangement,
        owners,
    })
}

fn too_thin(scenario: &Scenario, layer: usize) -> Error {
    let label = Owner::Layer(layer).label(scenario);
    Error::new(format!(
        "The part of {label} that must be solved is thinner than {ON_FRAME:e} of the scene's size, which is \
         the limit. Check the unit, or make it thicker."
    ))
    .with_code(ErrorCode::SizeLimit)
}

impl Environment {
    /// Turns the regions' closed outlines into the boundaries that are solved on.
    pub(in crate::problem) fn open_frame(&mut self, walls: &mut Walls, regions: &mut [Region]) {
        match self.outside {
            Outside::Tails { length, .. } => self.attach_tails(walls, regions, length),
            Outside::Period(_) => self.align_sides(walls, regions),
        }
    }
}
