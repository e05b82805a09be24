//! Optical constants in a table: refractiveindex.info's CSV, and what people make of it.

use num_complex::Complex64;

use super::rows::{self, Row};
use super::{NO_UNIT, Options};
use crate::dispersion::reciprocal_um;
use crate::text::brief;
use crate::{Dispersion, Error, Material, Medium};

/// With fewer rows, points that happen to rise in x are more likely than a table.
pub(super) const FEWEST_BARE_ROWS: usize = 5;
/// The frequency of a photon of 1 eV: e/h, exact in the SI.
const HERTZ_PER_ELECTRONVOLT: f64 = 1.602_176_634e-19 / 6.626_070_15e-34;
/// refractiveindex.info heads µm with `wl`, but a table that starts above this is more likely
/// someone's own, in nm.
const LONGEST_PLAUSIBLE_START_UM: f64 = 100.0;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Wavelength,
    /// Frequency, photon energy or wavenumber.
    Frequency,
    N,
    K,
    Eps,
    EpsLoss,
    Nonlinear,
    Other,
}

/// How the spectral column turns into a wavelength.
#[derive(Clone, Copy)]
enum Scale {
    Metres(f64),
    Hertz(f64),
}

struct Header {
    columns: Vec<Column>,
    scale: Option<Scale>,
    /// Whether this is refractiveindex.info's own header, which means µm.
    is_wl: bool,
}

fn scale(unit: &str) -> Option<Scale> {
    let hertz = match unit {
        "hz" => 1.0,
        "khz" => 1e3,
        "mhz" => 1e6,
        "ghz" => 1e9,
        "thz" => 1e12,
        "ev" => HERTZ_PER_ELECTRONVOLT,
        "cm-1" => crate::SPEED_OF_LIGHT * 100.0,
        _ => return rows::metres(unit).map(Scale::Metres),
    };
    Some(Scale::Hertz(hertz))
}

fn column(name: &str) -> Column {
    let has = |word: &str| name.split(' ').any(|each| each == word);
    let name = name
        .replace("epsilon", "eps")
        .replace('ε', "eps")
        .replace(' ', "");
    match name.as_str() {
        "wl" | "lambda" | "λ" | "wave" | "wvl" => Column::Wavelength,
        "f" | "e" | "freq" | "frequency" | "energy" | "photonenergy" | "wavenumber" => {
            Column::Frequency
        }
        "n2" => Column::Nonlinear,
        "eps" | "eps1" | "eps′" | "epsre" | "epsreal" | "reeps" | "e1" => Column::Eps,
        "eps2" | "eps″" | "epsim" | "epsimag" | "imeps" | "epsloss" | "e2" => Column::EpsLoss,
        _ if name.contains("wavelength") => Column::Wavelength,
        "kappa" | "κ" | "imn" | "nimag" | "nim" => Column::K,
        _ if has("k") || has("extinction") => Column::K,
        _ if has("n") || has("refractive") => Column::N,
        _ => Column::Other,
    }
}

fn header(row: &Row) -> Option<Header> {
    if row.number(0).is_some() {
        return None;
    }
    let headings = rows::headings(row, &|word| scale(word).is_some());
    let mut columns: Vec<Column> = headings
        .iter()
        .map(|heading| column(&heading.name))
        .collect();
    // Splitting strips the primes of ε′ and ε″ along with quotes, so the second ε is the loss.
    if let Some(loss) = columns
        .iter_mut()
        .filter(|column| **column == Column::Eps)
        .nth(1)
    {
        *loss = Column::EpsLoss;
    }
    if headings[0].name.is_empty() && headings[0].unit.is_some() {
        columns[0] = Column::Wavelength;
    }
    let spectral = &headings[spectral_column(&columns)?];
    let is_value = |column: &Column| {
        !matches!(
            column,
            Column::Wavelength | Column::Frequency | Column::Other
        )
    };
    columns.iter().any(is_value).then(|| Header {
        scale: spectral.unit.as_deref().and_then(scale),
        is_wl: spectral.name == "wl",
        columns,
    })
}

fn spectral_column(columns: &[Column]) -> Option<usize> {
    let find = |wanted| columns.iter().position(|&column| column == wanted);
    find(Column::Wavelength).or(find(Column::Frequency))
}

pub(super) fn is_header(row: &Row) -> bool {
    header(row).is_some()
}

/// Whether rows without a header have a positive first column that only rises or only falls,
/// and a positive second one.
pub(super) fn could_be_bare_table(rows: &[Row], fewest: usize) -> bool {
    let data: Vec<(f64, f64)> = rows
        .iter()
        .filter_map(|row| row.number(0).zip(row.number(1)))
        .collect();
    data.len() >= fewest
        && data
            .iter()
            .all(|&(first, second)| first > 0.0 && second > 0.0)
        && (data.is_sorted_by(|a, b| a.0 <= b.0) || data.is_sorted_by(|a, b| a.0 >= b.0))
}

pub(super) fn read(
    rows: &[Row],
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Material, Error> {
    let has_header = rows.iter().any(is_header);
    let mut current = (!has_header).then(|| {
        let has_k = rows.iter().any(|row| row.number(2).is_some());
        let columns = [Column::Wavelength, Column::N, Column::K];
        Header {
            columns: columns[..2 + usize::from(has_k)].to_vec(),
            scale: None,
            is_wl: false,
        }
    });
    let mut tables = Tables::default();
    let (mut bad, mut remarks) = (Vec::new(), Vec::new());
    // Text with data after it may be a header that was not understood.
    let mut interruptions = Vec::new();
    let mut is_assumed_um = false;
    for row in rows {
        if let Some(header) = header(row) {
            check_columns(&header.columns, row)?;
            current = Some(header);
            remarks.append(&mut interruptions);
            continue;
        }
        let Some(header) = &mut current else {
            continue;
        };
        let spectral = spectral_column(&header.columns).unwrap_or(0);
        if row.is_remark() || !has_header && tables.is_empty() && row.is_prose() {
            // Some instruments write the units on a line of their own.
            let unit = rows::headings(row, &|word| scale(word).is_some()).swap_remove(0);
            match unit.unit.filter(|_| unit.name.is_empty()) {
                Some(unit) => header.scale = header.scale.or(scale(&unit)),
                None if !tables.is_empty() && !row.is_comment => interruptions.push(row),
                None => {}
            }
            continue;
        }
        bad.append(&mut interruptions);
        let given = options
            .wavelength_unit
            .filter(|_| header.columns[spectral] == Column::Wavelength);
        let stated = header
            .scale
            .or(given.map(|unit| Scale::Metres(unit.metres())));
        is_assumed_um |= stated.is_none();
        let scale = stated.or(header.is_wl.then_some(Scale::Metres(1e-6)));
        let scale = scale.ok_or_else(|| missing_unit(header.columns[spectral]))?;
        if tables.add(row, &header.columns, spectral, scale).is_none() {
            bad.push(row);
        }
    }
    rows::refuse(
        &bad,
        "expected a positive wavelength and a number under each heading",
    )?;
    if is_assumed_um
        && tables
            .n
            .iter()
            .all(|row| row[0] > LONGEST_PLAUSIBLE_START_UM)
        && !tables.n.is_empty()
    {
        return Err(missing_unit(Column::Wavelength));
    }
    remarks.append(&mut interruptions);
    if !remarks.is_empty() {
        warnings.push(format!("text was left out: {}", rows::list(&remarks)));
    }
    let dispersion = Dispersion::Table {
        n: tidy(tables.n, "n", warnings),
        k: tidy(tables.k, "k", warnings),
    };
    finish(
        Medium {
            dispersion: Some(dispersion),
            ..Medium::default()
        },
        warnings,
    )
}

fn check_columns(columns: &[Column], row: &Row) -> Result<(), Error> {
    if columns.contains(&Column::Nonlinear) {
        return Err(nonlinear());
    }
    let is_repeated =
        |wanted: &Column| columns.iter().filter(|&column| column == wanted).count() > 1;
    let repeated = [Column::N, Column::K]
        .iter()
        .any(is_repeated)
        .then_some(row);
    rows::refuse(
        repeated.as_slice(),
        "the table has several columns of n or k; keep one of each",
    )
}

pub(super) fn nonlinear() -> Error {
    Error::new("the file holds `tabulated n2`, a nonlinear index; Nacre needs the linear n and k")
}

fn missing_unit(column: Column) -> Error {
    Error::new(match column {
        Column::Wavelength => format!(
            "{NO_UNIT}; write it in the header, as in `wavelength (nm)` or `wavelength (um)`"
        ),
        _ => "the frequencies or energies have no unit; write it in the header, as in \
              `frequency (GHz)` or `energy (eV)`"
            .to_owned(),
    })
}

#[derive(Default)]
struct Tables {
    n: Vec<[f64; 2]>,
    k: Vec<[f64; 2]>,
}

impl Tables {
    fn is_empty(&self) -> bool {
        self.n.is_empty() && self.k.is_empty()
    }

    /// `None` if the row does not fit its header. An empty cell is a value that was not measured.
    fn add(&mut self, row: &Row, columns: &[Column], spectral: usize, scale: Scale) -> Option<()> {
        let position = row.number(spectral).filter(|&value| value > 0.0)?;
        let um = match scale {
            // Dividing by a whole number gives the very digits of the same table in µm.
            Scale::Metres(size) if size < 1e-6 => position / (1e-6 / size).round(),
            Scale::Metres(size) => position * (size / 1e-6).round(),
            Scale::Hertz(size) => reciprocal_um(position * size),
        };
        let value = |wanted: Column| {
            let at = columns.iter().position(|&column| column == wanted);
            match at.filter(|&at| row.cells.get(at).is_some_and(|cell| !cell.is_empty())) {
                Some(at) => row.number(at).map(Some),
                None => Some(None),
            }
        };
        // A number beyond the last heading comes of a decimal comma in a comma-separated file.
        if row.number(columns.len()).is_some() {
            return None;
        }
        let (n, k) = match (value(Column::N)?, value(Column::K)?, value(Column::Eps)?) {
            (None, None, Some(eps)) => {
                let index = Complex64::new(eps, value(Column::EpsLoss)?.unwrap_or(0.0)).sqrt();
                (Some(index.re), Some(index.im))
            }
            (n, k, _) => (n, k),
        };
        self.n.extend(n.map(|n| [um, n]));
        self.k.extend(k.map(|k| [um, k]));
        Some(())
    }
}

/// Sorts rows by wavelength, and takes the mean where one is repeated.
pub(super) fn tidy(
    mut rows: Vec<[f64; 2]>,
    name: &str,
    warnings: &mut Vec<String>,
) -> Vec<[f64; 2]> {
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let groups = || rows.chunk_by(|a, b| a[0] == b[0]);
    let differs = |group: &[[f64; 2]]| group.iter().any(|row| row[1] != group[0][1]);
    if let Some(group) = groups().find(|group| differs(group)) {
        let um = brief(group[0][0]);
        warnings.push(format!(
            "{name} has differing values at one wavelength, first at {um} µm; their mean is used"
        ));
    }
    let mean = |group: &[[f64; 2]]| match differs(group) {
        true => [
            group[0][0],
            group.iter().map(|row| row[1]).sum::<f64>() / group.len() as f64,
        ],
        false => group[0],
    };
    groups().map(mean).collect()
}

/// Checks an imported medium as a whole.
pub(super) fn finish(medium: Medium, warnings: &mut Vec<String>) -> Result<Material, Error> {
    if matches!(&medium.dispersion, Some(Dispersion::Table { n, .. }) if n.is_empty()) {
        return Err(Error::new(
            "the file gives no refractive index n, and k alone is not a material",
        ));
    }
    medium.check_fields().map_err(Error::new)?;
    if medium
        .valid_range_hz()
        .is_some_and(|[low, high]| low > high)
    {
        return Err(Error::new(
            "n and k are given for ranges of wavelength that do not overlap",
        ));
    }
    let k = medium.dispersion.iter().flat_map(|model| model.tables()[1]);
    if k.into_iter().any(|row| row[1] < 0.0) {
        warnings
            .push("some k are negative, which means gain; loss is a positive number here".into());
    }
    Ok(Material::Medium(medium))
}
