//! Reads the files that users bring: optical constants, outlines and drawings.

mod contour;
mod corners;
mod dxf;
mod optical;
mod outlines;
mod pen;
mod points;
mod rows;
mod svg;
mod yaml;

use serde::{Deserialize, Serialize};

pub use self::outlines::Outlines;
use crate::{Error, Material, Scenario, Unit, limits, text};

/// What a file cannot always say about itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// The unit of a table's wavelengths, used where its header gives none.
    pub wavelength_unit: Option<Unit>,
}

/// What was read from a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Import {
    /// The file's name, without folder and extension.
    pub name: String,
    pub content: Content,
    /// What was left out or mended.
    pub warnings: Vec<String>,
}

/// What a file describes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Content {
    Material(Material),
    Outlines(Outlines),
    Scenario(Box<Scenario>),
}

/// How the message starts when [`Options::wavelength_unit`] would let a file be read.
const NO_UNIT: &str = "the wavelengths have no unit";

impl Options {
    /// Options that state the unit of a table's wavelengths.
    pub fn with_wavelength_unit(wavelength_unit: Option<Unit>) -> Self {
        Self { wavelength_unit }
    }
}

/// Whether reading again with [`Options::wavelength_unit`] would get past this error.
pub fn needs_wavelength_unit(error: &Error) -> bool {
    error.to_string().starts_with(NO_UNIT)
}

/// Reads a file of any supported format. The format is told by the content, not by the name.
pub fn read(file_name: &str, bytes: &[u8], options: &Options) -> Result<Import, Error> {
    limits::check_size("the file", bytes.len(), limits::IMPORT_BYTES)?;
    if bytes.starts_with(b"AutoCAD Binary DXF") || bytes.starts_with(b"AC10") {
        return Err(Error::new(
            "binary DXF and DWG cannot be read; save the drawing as ASCII DXF",
        ));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::new(
            "workbooks and archives cannot be read; save the sheet as CSV",
        ));
    }
    let text = text::decode(bytes)?
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let mut warnings = Vec::new();
    let content = match text.trim_start().chars().next() {
        None => return Err(Error::new("the file is empty")),
        Some('{') => Content::Scenario(Box::new(Scenario::from_bytes(bytes)?)),
        Some('<') => Content::Outlines(svg::read(text.trim_start(), &mut warnings)?),
        _ if dxf::is_dxf(&text) => Content::Outlines(dxf::read(&text, &mut warnings)?),
        _ if yaml::is_yaml(&text) => Content::Material(yaml::read(&text, &mut warnings)?),
        _ => read_table(&text, options, &mut warnings)?,
    };
    if let Content::Material(Material::Medium(medium)) = &content
        && medium.reference.as_ref().is_some_and(|it| !it.is_ascii())
        && text::is_code_page(bytes)
    {
        warnings.push("the file is not UTF-8, so check the letters of its reference".to_owned());
    }
    let base = file_name.rsplit(['/', '\\']).next().unwrap_or(file_name);
    let name = base
        .rsplit_once('.')
        .map_or(base, |(stem, _)| stem)
        .to_owned();
    Ok(Import {
        name,
        content,
        warnings,
    })
}

fn read_table(text: &str, options: &Options, warnings: &mut Vec<String>) -> Result<Content, Error> {
    let rows = rows::split(text.lines().zip(1..))?;
    let is_bare_table =
        |fewest| !points::has_header(&rows) && optical::could_be_bare_table(&rows, fewest);
    if rows.iter().any(optical::is_header) || options.wavelength_unit.is_some() && is_bare_table(1)
    {
        optical::read(&rows, options, warnings).map(Content::Material)
    } else if is_bare_table(optical::FEWEST_BARE_ROWS) {
        Err(Error::new(format!(
            "{NO_UNIT}, if this is a table of optical constants; add a header such as \
             `wavelength (nm),n,k`, or `x,y` if it is an outline"
        )))
    } else {
        points::read(&rows, warnings).map(Content::Outlines)
    }
}
