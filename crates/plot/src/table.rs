//! Columns of numbers, and CSV.

/// A spreadsheet runs a cell that starts with one of these.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
/// Numbers in this range are written without an exponent.
const PLAIN_RANGE: std::ops::Range<f64> = 1e-4..1e12;

/// Numbers under a heading that includes their unit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    pub heading: String,
    pub values: Vec<f64>,
}

/// The data of a chart. Columns may differ in length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    columns: Vec<Column>,
}

impl Table {
    /// Adds a column on the right.
    pub fn with(
        mut self,
        heading: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        self.columns.push(Column {
            heading: heading.into(),
            values: values.into_iter().collect(),
        });
        self
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub fn row_count(&self) -> usize {
        let lengths = self.columns.iter().map(|column| column.values.len());
        lengths.max().unwrap_or(0)
    }

    /// Comma-separated values, exact to the last bit. Numbers that are not finite are left empty,
    /// and no heading can act as a formula.
    pub fn to_csv(&self) -> String {
        let line = |cell: &dyn Fn(&Column) -> String| {
            let cells: Vec<_> = self.columns.iter().map(cell).collect();
            cells.join(",") + "\n"
        };
        let mut csv = line(&|column| text_cell(&column.heading));
        for row in 0..self.row_count() {
            csv += &line(&|column| number_cell(column.values.get(row).copied()));
        }
        csv
    }
}

fn text_cell(text: &str) -> String {
    // Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
    let mut text = text.replace(char::is_control, " ").replace(';', ",");
    if text.trim_start().starts_with(FORMULA_STARTS) {
        text.insert(0, '\'');
    }
    if text.contains([',', '"']) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}

fn number_cell(value: Option<f64>) -> String {
    match value.filter(|value| value.is_finite()) {
        Some(value) if value == 0.0 || PLAIN_RANGE.contains(&value.abs()) => value.to_string(),
        Some(value) => format!("{value:e}"),
        None => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_exact_and_gaps_are_empty() {
        let table = Table::default()
            .with("a (m)", [0.1 + 0.2, -2.5e-9, f64::NAN])
            .with("b", [3e8]);
        let expected = "a (m),b\n0.30000000000000004,300000000\n-2.5e-9,\n,\n";
        assert_eq!(table.to_csv(), expected);
    }

    #[test]
    fn headings_stay_text() {
        for (heading, cell) in [
            ("=1+1", "'=1+1"),
            ("\t@SUM(A1)", "' @SUM(A1)"),
            ("a,\"b\"\n-1", "\"a,\"\"b\"\" -1\""),
            ("a;=1", "\"a,=1\""),
        ] {
            assert_eq!(text_cell(heading), cell);
        }
    }
}
