//! The plane entities of an ASCII DXF drawing.

use std::collections::HashMap;
use std::f64::consts::TAU;

use kurbo::{Affine, Point, Vec2};

use super::contour::{Drawing, Piece, ROUNDING};
use super::{Outlines, rows};
use crate::Error;
use crate::text::quote;

/// Blocks within blocks go no deeper in real drawings.
const DEEPEST_BLOCK: usize = 16;
/// Groups that are read, counting each insertion of a block afresh.
const MOST_GROUPS: usize = 4_000_000;
/// CAD programs make splines of degree 11 at most.
const HIGHEST_DEGREE: usize = 11;

/// A group code, its value and the value's line.
type Group<'a> = (i32, &'a str, usize);

/// The groups from one code 0 up to the next.
#[derive(Clone, Copy)]
struct Entity<'a>(&'a [Group<'a>]);

impl<'a> Entity<'a> {
    fn is(self, kind: &str) -> bool {
        self.0[0].1.eq_ignore_ascii_case(kind)
    }

    fn text(self, code: i32) -> &'a str {
        self.0
            .iter()
            .find(|group| group.0 == code)
            .map_or("", |group| group.1)
    }

    fn numbers(self, code: i32) -> Result<Vec<f64>, Error> {
        self.0
            .iter()
            .filter(|group| group.0 == code)
            .map(number)
            .collect()
    }

    fn number_or(self, code: i32, default: f64) -> Result<f64, Error> {
        self.0
            .iter()
            .find(|group| group.0 == code)
            .map_or(Ok(default), number)
    }

    fn has_flag(self, flag: i32) -> Result<bool, Error> {
        Ok(self.number_or(70, 0.0)? as i32 & flag != 0)
    }

    /// The point whose x has this code.
    fn point(self, code: i32) -> Result<Point, Error> {
        Ok(Point::new(
            self.number_or(code, 0.0)?,
            self.number_or(code + 10, 0.0)?,
        ))
    }

    /// Each vertex, and the bulge of the edge that leaves it.
    fn vertices(self) -> Result<Vec<(Point, f64)>, Error> {
        let runs = self
            .0
            .chunk_by(|_, next| next.0 != 10)
            .filter(|run| run[0].0 == 10);
        runs.map(|run| Ok((Entity(run).point(10)?, Entity(run).number_or(42, 0.0)?)))
            .collect()
    }

    /// 1 if the entity is seen from above, and −1 if from below, as mirrored ones are.
    fn side(self) -> Result<f64, Error> {
        match self.point(210)?.to_vec2().hypot() < ROUNDING.sqrt() {
            true => Ok(self.number_or(230, 1.0)?.signum()),
            false => Err(self.fault("does not lie in the x-y plane")),
        }
    }

    fn fault(self, problem: &str) -> Error {
        Error::new(format!(
            "line {}: the {} {problem}",
            self.0[0].2,
            quote(self.0[0].1)
        ))
    }
}

fn number(&(_, text, line): &Group) -> Result<f64, Error> {
    rows::number(text)
        .ok_or_else(|| Error::new(format!("line {line}: {} is not a number", quote(text))))
}

pub(super) fn is_dxf(text: &str) -> bool {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines()
        .zip(lines().skip(1))
        .any(|(code, value)| code == "0" && value.eq_ignore_ascii_case("section"))
}

fn groups(text: &str) -> Result<Vec<Group<'_>>, Error> {
    let mut groups = Vec::new();
    let lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .skip_while(|line| line.0 != "0");
    // Converting line endings twice leaves a blank line after every line.
    let is_double_spaced = lines
        .clone()
        .skip(1)
        .step_by(2)
        .all(|line| line.0.is_empty());
    let mut lines = lines.step_by(1 + usize::from(is_double_spaced)).peekable();
    while let Some((code, line)) = lines.find(|line| !line.0.is_empty()) {
        let code: i32 = code.parse().map_err(|_| {
            Error::new(format!(
                "line {line}: {} is not a DXF group code",
                quote(code)
            ))
        })?;
        // Only text may be empty, so a blank line before any other value is a stray one.
        if code == 0 || (10..100).contains(&code) || (210..240).contains(&code) {
            while lines.next_if(|line| line.0.is_empty()).is_some() {}
        }
        let (value, line) = lines.next().unwrap_or(("", line));
        if code == 0 && value.eq_ignore_ascii_case("eof") {
            return Ok(groups);
        }
        groups.push((code, value, line));
        if groups.len() > MOST_GROUPS {
            return Err(too_many());
        }
    }
    match groups.last() {
        Some((0, last, _)) if last.eq_ignore_ascii_case("endsec") => Ok(groups),
        _ => Err(Error::new("the DXF is cut off: its end is missing")),
    }
}

fn too_many() -> Error {
    Error::new(
        "the DXF has too many entities, or a block that holds itself; keep only the outlines",
    )
}

pub(super) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Outlines, Error> {
    let groups = groups(text)?;
    let entities: Vec<Entity> = groups.chunk_by(|_, next| next.0 != 0).map(Entity).collect();
    let section = |name: &str| {
        let mut sections = entities.chunk_by(|_, next| !next.is("section"));
        let found = sections.find(|section| section[0].text(2).eq_ignore_ascii_case(name));
        found.map_or(&[][..], |section| &section[1..])
    };
    let blocks = section("blocks").chunk_by(|_, next| !next.is("block"));
    let mut reader = Reader {
        drawing: Drawing::default(),
        blocks: blocks
            .map(|block| (block[0].text(2).to_ascii_lowercase(), block))
            .collect(),
        groups: 0,
    };
    reader.add_all(section("entities"), Affine::IDENTITY, 0)?;
    let units = groups
        .windows(2)
        .find(|pair| pair[0].1.eq_ignore_ascii_case("$insunits"));
    let metres = units.and_then(|pair| match pair[1].1 {
        "1" => Some(0.0254),
        "2" => Some(0.3048),
        "4" => Some(1e-3),
        "5" => Some(1e-2),
        "6" => Some(1.0),
        "9" => Some(2.54e-5),
        "12" => Some(1e-9),
        "13" => Some(1e-6),
        _ => None,
    });
    reader.drawing.finish(metres, warnings)
}

struct Reader<'a> {
    drawing: Drawing,
    /// By name in lower case. The first entity of each is its heading.
    blocks: HashMap<String, &'a [Entity<'a>]>,
    groups: usize,
}

impl Reader<'_> {
    fn add_all(
        &mut self,
        entities: &[Entity],
        transform: Affine,
        depth: usize,
    ) -> Result<(), Error> {
        self.groups += 1 + entities.iter().map(|entity| entity.0.len()).sum::<usize>();
        if self.groups > MOST_GROUPS || depth > DEEPEST_BLOCK {
            return Err(too_many());
        }
        for run in entities.chunk_by(|_, next| next.is("vertex")) {
            let is_on_paper_or_hidden = run[0].text(67) == "1" || run[0].text(60) == "1";
            if !is_on_paper_or_hidden {
                self.add(run[0], &run[1..], transform, depth)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        entity: Entity,
        vertices: &[Entity],
        transform: Affine,
        depth: usize,
    ) -> Result<(), Error> {
        // Circles, arcs, polylines and insertions have coordinates in their own plane.
        let in_plane =
            || Ok::<_, Error>(transform * Affine::scale_non_uniform(entity.side()?, 1.0));
        let circle = || {
            Ok::<_, Error>(
                Affine::scale(entity.number_or(40, 0.0)?)
                    .then_translate(entity.point(10)?.to_vec2()),
            )
        };
        match entity.0[0].1.to_ascii_uppercase().as_str() {
            "LINE" => self.add_pieces(
                [Piece::line(entity.point(10)?, entity.point(11)?)],
                transform,
                false,
            ),
            "CIRCLE" => self.drawing.add_ellipse(in_plane()? * circle()?),
            "ARC" => {
                let (start, end) = (entity.number_or(50, 0.0)?, entity.number_or(51, 360.0)?);
                self.add_arc(
                    in_plane()? * circle()?,
                    start.to_radians(),
                    end.to_radians(),
                )
            }
            "ELLIPSE" => {
                let (center, major) = (entity.point(10)?, entity.point(11)?.to_vec2());
                let minor = major.turn_90() * entity.number_or(40, 1.0)? * entity.side()?;
                let image = Affine::new([major.x, major.y, minor.x, minor.y, center.x, center.y]);
                self.add_arc(
                    transform * image,
                    entity.number_or(41, 0.0)?,
                    entity.number_or(42, TAU)?,
                )
            }
            "LWPOLYLINE" => {
                self.add_polyline(&entity.vertices()?, in_plane()?, entity.has_flag(1)?)
            }
            "POLYLINE" if !entity.has_flag(16 | 64)? => {
                let mut points = Vec::new();
                for vertex in vertices {
                    let is_spline_frame = vertex.has_flag(16)?;
                    points.extend(vertex.vertices()?.into_iter().filter(|_| !is_spline_frame));
                }
                self.add_polyline(&points, in_plane()?, entity.has_flag(1)?)
            }
            "SPLINE" => self.add_spline(entity, transform),
            "INSERT" => self.add_block(entity, in_plane()?, depth),
            "ENDSEC" | "ENDBLK" | "SEQEND" | "VIEWPORT" => Ok(()),
            other => {
                self.drawing.leave_out(other);
                Ok(())
            }
        }
    }

    fn add_pieces(
        &mut self,
        pieces: impl IntoIterator<Item = Piece>,
        transform: Affine,
        close: bool,
    ) -> Result<(), Error> {
        let mut run = Vec::new();
        for piece in pieces {
            self.drawing.extend(&mut run, piece)?;
        }
        self.drawing.add_run(run, transform, close)
    }

    fn add_arc(&mut self, image: Affine, start: f64, end: f64) -> Result<(), Error> {
        let sweep = (end - start).rem_euclid(TAU);
        if sweep.min(TAU - sweep) < ROUNDING.sqrt() {
            return self.drawing.add_ellipse(image);
        }
        self.add_pieces([Piece::arc(image, start, sweep)], Affine::IDENTITY, false)
    }

    fn add_polyline(
        &mut self,
        vertices: &[(Point, f64)],
        transform: Affine,
        close: bool,
    ) -> Result<(), Error> {
        let edges = vertices.iter().zip(vertices.iter().cycle().skip(1));
        let count = vertices.len().saturating_sub(usize::from(!close));
        let pieces = edges
            .take(count)
            .map(|(&(from, bulge), &(to, _))| bulged(from, to, bulge));
        self.add_pieces(pieces, transform, close)
    }

    fn add_block(&mut self, insert: Entity, transform: Affine, depth: usize) -> Result<(), Error> {
        let block = self.blocks.get(&insert.text(2).to_ascii_lowercase());
        let &block = block.ok_or_else(|| insert.fault("names a block that the file lacks"))?;
        let placed = transform
            * Affine::rotate(insert.number_or(50, 0.0)?.to_radians())
                .then_translate(insert.point(10)?.to_vec2());
        let sized = Affine::translate(-block[0].point(10)?.to_vec2())
            .then_scale_non_uniform(insert.number_or(41, 1.0)?, insert.number_or(42, 1.0)?);
        let spacing = Vec2::new(insert.number_or(44, 0.0)?, insert.number_or(45, 0.0)?);
        let [columns, rows] = [insert.number_or(70, 1.0)?, insert.number_or(71, 1.0)?]
            .map(|count| (count as u32).max(1));
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let offset = Vec2::new(spacing.x * f64::from(column), spacing.y * f64::from(row));
            self.add_all(
                &block[1..],
                placed * sized.then_translate(offset),
                depth + 1,
            )?;
        }
        Ok(())
    }

    fn add_spline(&mut self, entity: Entity, transform: Affine) -> Result<(), Error> {
        let (knots, weights, points) =
            (entity.numbers(40)?, entity.numbers(41)?, entity.vertices()?);
        let degree = entity.number_or(71, 3.0)? as usize;
        if !(1..=HIGHEST_DEGREE).contains(&degree)
            || knots.len() != points.len() + degree + 1
            || !knots.is_sorted()
        {
            return Err(entity.fault("lacks its control points or knots; convert it to a polyline"));
        }
        let weighted = |at: usize| {
            let weight = weights.get(at).copied().unwrap_or(1.0);
            (points[at].0.to_vec2() * weight, weight)
        };
        // De Boor's algorithm, in homogeneous coordinates.
        let evaluate = |span: usize, t: f64| {
            let at = knots[span] + (knots[span + 1] - knots[span]) * t;
            let mut column: Vec<(Vec2, f64)> = (span - degree..=span).map(weighted).collect();
            for level in 1..=degree {
                for j in (level..=degree).rev() {
                    let (low, high) = (knots[span - degree + j], knots[span + 1 + j - level]);
                    let (share, before, here) =
                        ((at - low) / (high - low), column[j - 1], column[j]);
                    column[j] = (
                        before.0.lerp(here.0, share),
                        before.1 + (here.1 - before.1) * share,
                    );
                }
            }
            (column[degree].0 / column[degree].1).to_point()
        };
        let spans = (degree..points.len()).filter(|&span| knots[span] < knots[span + 1]);
        self.add_pieces(
            spans.map(|span| Piece::curve(&|t| evaluate(span, t))),
            transform,
            false,
        )
    }
}

/// The bulge is the tangent of a quarter of the arc's angle, positive counter-clockwise.
fn bulged(from: Point, to: Point, bulge: f64) -> Piece {
    if bulge.abs() < ROUNDING {
        return Piece::line(from, to);
    }
    let center =
        from.midpoint(to) + (to - from).turn_90() * ((1.0 - bulge * bulge) / (4.0 * bulge));
    let circle = Affine::scale(from.distance(center)).then_translate(center.to_vec2());
    Piece::arc(circle, (from - center).atan2(), 4.0 * bulge.atan())
}
