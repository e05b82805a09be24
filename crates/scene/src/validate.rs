//! Checks of each number on its own. `layout` checks how the outlines lie to each other.

mod combinations;
mod studies;

use crate::check::{Check, at_most, finite, positive, require, stretch};
use crate::limits;
use crate::sheet::active_warning;
use crate::text::brief;
use crate::{
    Body, Error, ErrorCode, FORMAT_VERSION, Material, Scenario, Shape, SolverSettings, Source,
    Warning,
};

impl Scenario {
    /// Checks every field against its range and the [limits](crate::limits).
    ///
    /// Outlines that cross themselves are found by `Layout::of`, and a study is checked when it runs.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_settings().map_err(Error::new)?;
        let frequency = self.frequency();
        self.background
            .check(frequency)
            .map_err(|problem| Error::new(format!("background: {problem}")))?;
        if let Some(ground) = &self.ground {
            ground.check(frequency).map_err(Error::new)?;
        }
        self.check_combination()
            .map_err(|problem| Error::new(problem).with_code(ErrorCode::Unsupported))?;
        for (index, body) in self.bodies.iter().enumerate() {
            check_body(body, frequency).map_err(|problem| {
                Error::about(&[index], format!("{}: {problem}", self.body_label(index)))
            })?;
        }
        crate::coat::cores::inside_out(self)?;
        for (index, hidden) in self.hidden.iter().enumerate() {
            check_body(&hidden.body, frequency)
                .map_err(|problem| Error::new(format!("hidden[{index}]: {problem}")))?;
        }
        Ok(())
    }

    /// What the user should know about a valid scenario: gain, and materials out of their range.
    pub fn warnings(&self) -> Vec<String> {
        let details = self.warning_details().into_iter();
        details.map(|warning| warning.message).collect()
    }

    /// [`Self::warnings`], each with its code and its body.
    pub fn warning_details(&self) -> Vec<Warning> {
        let frequency = self.frequency();
        let mut warnings = Vec::new();
        let mut add = |label: &dyn Fn() -> String, body: Option<usize>, material: &Material| {
            for mut warning in material.warnings(frequency) {
                warning.message = format!("{}: {}", label(), warning.message);
                warnings.push(warning.about(body));
            }
        };
        add(&|| "background".to_owned(), None, &self.background);
        if let Some(ground) = &self.ground {
            for (index, (_, material)) in ground.layers().enumerate() {
                add(&|| ground.layer_label(index), None, material);
            }
        }
        for (index, body) in self.bodies.iter().enumerate() {
            add(&|| self.body_label(index), Some(index), &body.material);
        }
        for (index, body) in self.bodies.iter().enumerate() {
            if let Some(mut warning) = body
                .sheet
                .as_ref()
                .and_then(|it| active_warning(it.impedance_ohm))
            {
                warning.message = format!(
                    "the sheet on {}: {}",
                    self.body_label(index),
                    warning.message
                );
                warnings.push(warning.about([index]));
            }
        }
        warnings
    }

    fn check_settings(&self) -> Check {
        require(self.version == FORMAT_VERSION, || {
            format!("`version` must be {FORMAT_VERSION}, not {}", self.version)
        })?;
        match (self.frequency_hz, self.wavelength) {
            (Some(frequency), None) => positive("frequency_hz", frequency)?,
            (None, Some(wavelength)) => positive("wavelength", wavelength)?,
            _ => return Err("give exactly one of `frequency_hz` and `wavelength`".into()),
        }
        match self.source {
            Source::PlaneWave { direction_deg } => finite("source.direction_deg", &[direction_deg]),
            Source::Line { position } => finite("source.position", &position),
            Source::GaussianBeam {
                direction_deg,
                waist,
                focus,
            } => {
                finite("source.direction_deg", &[direction_deg])?;
                finite("source.focus", &focus)?;
                positive("source.waist", waist)
            }
        }?;
        let elevation = self.elevation_deg.unwrap_or(0.0);
        require(elevation.abs() < 90.0, || {
            format!(
                "`elevation_deg` must lie between −90 and 90, not {}; at 90 the wave runs along the axis",
                brief(elevation)
            )
        })?;
        require(self.background != Material::Pec, || {
            "`background` cannot be a perfect conductor: no wave travels in it".into()
        })?;
        self.period
            .map_or(Ok(()), |period| positive("period", period))?;
        at_most("bodies", self.bodies.len(), limits::BODIES)?;
        let points = self.bodies.iter().map(|body| point_count(&body.shape));
        at_most("points in all", points.sum(), limits::TOTAL_POINTS)?;
        check_solver(&self.solver, &self.bodies)
    }
}

fn point_count(shape: &Shape) -> usize {
    match shape {
        Shape::Polygon { points } | Shape::Smooth { points, .. } => points.len(),
        Shape::Coat { within, .. } => within.as_deref().map_or(0, point_count),
        _ => 0,
    }
}

fn check_solver(solver: &SolverSettings, bodies: &[Body]) -> Check {
    require(limits::TOLERANCES.contains(&solver.tolerance()), || {
        let given = brief(solver.tolerance());
        format!("`solver.tolerance` must lie between 1e-10 and 1e-1, not {given}")
    })?;
    match (solver.method, solver.segment_length) {
        (Some(_), Some(length)) => positive("solver.segment_length", length),
        (Some(_), None) => require(bodies.iter().all(|body| body.segments.is_some()), || {
            "`solver.method` needs `solver.segment_length`, or `segments` on every body".into()
        }),
        (None, Some(_)) => {
            Err("`solver.segment_length` needs a `solver.method`: pulse, pmchwt or gibc".into())
        }
        (None, None) => Ok(()),
    }
}

fn check_body(body: &Body, frequency_hz: f64) -> Check {
    check_shape(&body.shape)?;
    require(body.segments.is_none_or(|count| count >= 3), || {
        "`segments` must be at least 3".into()
    })?;
    if let Some(sheet) = &body.sheet {
        sheet
            .check()
            .map_err(|problem| format!("`sheet`: {problem}"))?;
    }
    body.material.check(frequency_hz)
}

pub(crate) fn check_shape(shape: &Shape) -> Check {
    match *shape {
        Shape::Circle { center, radius } => {
            finite("center", &center)?;
            positive("radius", radius)
        }
        Shape::Ellipse {
            center,
            radii,
            rotation_deg,
        } => {
            finite("center", &center)?;
            finite("rotation_deg", &[rotation_deg])?;
            radii
                .iter()
                .try_for_each(|&radius| positive("radii", radius))
        }
        Shape::Rectangle {
            center,
            width,
            height,
            rotation_deg,
        } => {
            finite("center", &center)?;
            finite("rotation_deg", &[rotation_deg])?;
            positive("width", width)?;
            positive("height", height)
        }
        Shape::Sector {
            center,
            radius,
            inner_radius,
            start_deg,
            sweep_deg,
        } => {
            finite("center", &center)?;
            finite("start_deg", &[start_deg])?;
            positive("radius", radius)?;
            require((0.0..radius).contains(&inner_radius), || {
                let given = brief(inner_radius);
                format!("`inner_radius` must be at least 0 and below `radius`, not {given}")
            })?;
            positive("sweep_deg", sweep_deg)?;
            require(sweep_deg <= 360.0, || {
                format!("`sweep_deg` must be at most 360, not {sweep_deg:?}")
            })
        }
        Shape::Polygon { ref points } => check_points(points, &[]),
        Shape::Smooth {
            ref points,
            ref corners,
        } => check_points(points, corners),
        Shape::Coat {
            thickness,
            ref within,
            along,
            ..
        } => {
            positive("thickness", thickness)?;
            along.map_or(Ok(()), stretch)?;
            match within.as_deref() {
                Some(Shape::Coat { .. }) => {
                    Err("`within` must be a plain shape, not a coat".into())
                }
                Some(shape) => check_shape(shape).map_err(|problem| format!("`within`: {problem}")),
                None => Ok(()),
            }
        }
    }
}

fn check_points(points: &[[f64; 2]], corners: &[usize]) -> Check {
    let count = points.len();
    require(count >= 3, || {
        format!("`points` needs at least 3 points, not {count}")
    })?;
    at_most("points", count, limits::OUTLINE_POINTS)?;
    finite("points", points.as_flattened())?;
    match corners.iter().find(|&&corner| corner >= count) {
        Some(corner) => Err(format!(
            "`corners` holds {corner}, but the points are numbered 0 to {}",
            count - 1
        )),
        None => Ok(()),
    }
}
