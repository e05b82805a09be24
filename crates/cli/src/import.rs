//! `nacre import`.

use std::path::PathBuf;

use clap::Args;
use nacre_plot::material::Constants;
use nacre_scene::import::{self, Column, Content, Options, Outlines};
use nacre_scene::{Body, Error, ErrorCode, Material, Scenario, Unit, limits};

use crate::input::{lowercase_word, read_at_most};
use crate::summary::number;
use crate::{export, range, terminal};

#[derive(Args)]
pub struct Import {
    /// A material as YAML or a table; an outline as CSV, an airfoil file, SVG or DXF; or `-`
    file: PathBuf,
    /// The unit of a table's wavelengths, if its header gives none: m, cm, mm, um or nm
    #[arg(long, value_name = "UNIT", value_parser = lowercase_word::<Unit>)]
    wavelength_unit: Option<Unit>,
    /// What each column of a table is, instead of its own headings, as in `GHz,eps1,eps2,skip`
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    columns: Vec<String>,
    /// Plot a material as it was read
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Enlarge outlines about the origin until they are this wide along x
    #[arg(long, value_parser = positive, conflicts_with = "scale")]
    width: Option<f64>,
    /// Enlarge outlines about the origin by this factor
    #[arg(long, value_name = "FACTOR", value_parser = positive)]
    scale: Option<f64>,
}

fn positive(text: &str) -> Result<f64, String> {
    let value = Some(range::number(text)?).filter(|value| *value > 0.0);
    value.ok_or_else(|| "it must be above 0".to_owned())
}

/// Adds the flag that would get past an error.
fn with_flags(error: Error) -> Error {
    let advice = match error.code() {
        ErrorCode::NoWavelengthUnit => "; or give --wavelength-unit",
        ErrorCode::UnclearColumns => {
            ". Say what each column is with --columns, as in `--columns GHz,eps1,eps2` or \
             `--columns nm,n,k,skip`"
        }
        _ => return error,
    };
    Error::new(format!("{error}{advice}")).with_code(error.code())
}

impl Import {
    pub fn run(self) -> Result<(), Error> {
        let bytes = read_at_most(&self.file, limits::IMPORT_BYTES)?;
        let mut options = Options::with_wavelength_unit(self.wavelength_unit);
        options.columns.clone_from(&self.columns);
        let import =
            import::read(&self.file.to_string_lossy(), &bytes, &options).map_err(with_flags)?;
        terminal::warn(&import.warnings);
        let is_material = matches!(import.content, Content::Material(_));
        if !is_material && self.svg.is_some() {
            return Err(Error::new("--svg plots a material, and this file has none"));
        }
        match import.content {
            Content::Outlines(outlines) => self.print_outlines(outlines),
            _ if self.width.or(self.scale).is_some() => Err(Error::new(
                "--width and --scale apply to outlines, and this file has none",
            )),
            Content::Material(material) => {
                self.print_material(&import.name, &material, &import::columns(&bytes, &options))
            }
            Content::Scenario(scenario) => terminal::data(&scenario.to_json()),
            _ => Err(Error::new("the file holds nothing that can be printed")),
        }
    }

    fn print_material(
        &self,
        name: &str,
        material: &Material,
        columns: &[Column],
    ) -> Result<(), Error> {
        let meanings: Vec<&str> = columns
            .iter()
            .map(|it| it.meaning.as_deref().unwrap_or("skip"))
            .collect();
        if let (false, Material::Medium(medium)) = (columns.is_empty(), material) {
            let range = medium.valid_range_text().unwrap_or_default();
            let note = format!(
                "the columns were read as {}, covering {range}; --columns changes that, and --svg plots it",
                meanings.join(", ")
            );
            terminal::remark("note", &note);
        }
        if let Some(path) = &self.svg {
            let constants = match columns.iter().any(Column::is_permittivity) {
                true => Constants::Permittivity,
                false => Constants::Index,
            };
            let chart = nacre_plot::material::chart(material, constants);
            let chart = chart.ok_or_else(|| Error::new("the material has no range to plot"))?;
            match export::is_stdout(path) {
                true => return terminal::data(&chart.titled(name).to_svg()),
                false => export::write(path, &chart.titled(name).to_svg())?,
            }
        }
        terminal::json(material)
    }

    fn print_outlines(&self, mut outlines: Outlines) -> Result<(), Error> {
        resize(&mut outlines, self.width, self.scale)?;
        let [width, height] = outlines.size().map(number);
        let unit = outlines.unit.map_or("in the scenario's unit", Unit::symbol);
        let note = format!("the size is {width} by {height} {unit}; --width or --scale changes it");
        terminal::remark("note", &note);
        match &outlines.shapes[..] {
            [shape] => terminal::json(shape),
            shapes => terminal::json(&shapes),
        }
    }
}

/// Enlarges outlines about the origin, to a width or by a factor.
pub fn resize(
    outlines: &mut Outlines,
    width: Option<f64>,
    scale: Option<f64>,
) -> Result<(), Error> {
    let Some(factor) = width.map(|width| width / outlines.size()[0]).or(scale) else {
        return Ok(());
    };
    *outlines = outlines.clone().scaled(factor);
    outlines.unit = None;
    let mut scenario = Scenario::default();
    let shapes = outlines.shapes.iter().cloned();
    scenario.bodies = shapes
        .map(|shape| Body::new(shape, Material::Pec))
        .collect();
    scenario.validate()
}
