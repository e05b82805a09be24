//! `nacre import`.

use std::path::PathBuf;

use clap::Args;
use nacre_scene::import::{self, Content, Options, Outlines};
use nacre_scene::{Body, Error, Material, Scenario, Unit, limits};

use crate::input::{lowercase_word, read_at_most};
use crate::summary::number;
use crate::{range, terminal};

#[derive(Args)]
pub struct Import {
    /// Optical constants as YAML or CSV; an outline as CSV, an airfoil file, SVG or DXF; or `-`
    file: PathBuf,
    /// The unit of a table's wavelengths, if its header gives none: m, cm, mm, um or nm
    #[arg(long, value_name = "UNIT", value_parser = lowercase_word::<Unit>)]
    wavelength_unit: Option<Unit>,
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

impl Import {
    pub fn run(self) -> Result<(), Error> {
        let bytes = read_at_most(&self.file, limits::IMPORT_BYTES)?;
        let options = Options::with_wavelength_unit(self.wavelength_unit);
        let import =
            import::read(&self.file.to_string_lossy(), &bytes, &options).map_err(|error| {
                match import::needs_wavelength_unit(&error) {
                    true => Error::new(format!("{error}; or give --wavelength-unit")),
                    false => error,
                }
            })?;
        terminal::warn(&import.warnings);
        match import.content {
            Content::Outlines(outlines) => self.print_outlines(outlines),
            _ if self.width.or(self.scale).is_some() => Err(Error::new(
                "--width and --scale apply to outlines, and this file has none",
            )),
            Content::Material(material) => terminal::json(&material),
            Content::Scenario(scenario) => terminal::data(&scenario.to_json()),
            _ => Err(Error::new("the file holds nothing that can be printed")),
        }
    }

    fn print_outlines(&self, mut outlines: Outlines) -> Result<(), Error> {
        let to_width = self.width.map(|width| width / outlines.size()[0]);
        if let Some(factor) = to_width.or(self.scale) {
            outlines = outlines.scaled(factor);
            outlines.unit = None;
            let mut scenario = Scenario::default();
            let shapes = outlines.shapes.iter().cloned();
            scenario.bodies = shapes
                .map(|shape| Body::new(shape, Material::Pec))
                .collect();
            scenario.validate()?;
        }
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
