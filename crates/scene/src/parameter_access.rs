//! Finding, reading and changing the number that a [`Parameter`] addresses.

use serde_json::Value;

use crate::deserialize::{dotted, typed};
use crate::study::DesignSettings;
use crate::text::{quote, suggest};
use crate::{Error, Ground, Material, Parameter, Scenario, Source, formula};

/// The fields of a scenario that hold numbers of the scene, apart from its bodies.
const SCENE_KEYS: [&str; 8] = [
    "frequency_hz",
    "wavelength",
    "numbers",
    "source",
    "elevation_deg",
    "background",
    "ground",
    "period",
];

impl Parameter {
    /// The numbers that a menu should offer: all but single points, table rows and settings.
    pub fn all(scenario: &Scenario) -> Vec<Self> {
        let mut found = Vec::new();
        let root = spelled_out(scenario);
        for key in SCENE_KEYS {
            collect(&root[key], None, vec![key.to_owned()], &mut found);
        }
        for body in 0..scenario.bodies.len() {
            for key in ["shape", "material", "sheet"] {
                let value = &root["bodies"][body][key];
                collect(value, Some(body), vec![key.to_owned()], &mut found);
            }
        }
        found
    }

    /// Reads a path, or a short form: a named number, or a body's name and a field, as in `coat.radius`.
    pub fn find(scenario: &Scenario, text: &str) -> Result<Self, Error> {
        if scenario.numbers.contains_key(text) {
            return Ok(Self::named(text));
        }
        let root = spelled_out(scenario);
        let exists = |parameter: &Self| parameter.read(&root).is_some();
        if let Some(parameter) = text.parse().ok().filter(exists) {
            return Ok(parameter);
        }
        let all = Self::all(scenario);
        let names: Vec<String> = all.iter().map(|each| each.short_name(scenario)).collect();
        let mut matches =
            (all.iter().zip(&names)).filter(|(_, name)| name.eq_ignore_ascii_case(text));
        match (matches.next(), matches.next()) {
            (Some((parameter, _)), None) => Ok(parameter.clone()),
            (Some((first, _)), Some((second, _))) => Err(Error::new(format!(
                "{} could be `{first}` or `{second}`; write one of those",
                quote(text)
            ))),
            _ => {
                let names: Vec<&str> = names.iter().map(String::as_str).collect();
                let hint = suggest(text, &names);
                Err(Error::new(format!(
                    "the scenario has no number {}; {hint}",
                    quote(text)
                )))
            }
        }
    }

    /// The number's value, or its default; an error if the scenario has no such number.
    pub fn get(&self, scenario: &Scenario) -> Result<f64, Error> {
        self.read(&spelled_out(scenario))
            .ok_or_else(|| self.missing())
    }

    /// Changes this number, in place of any formula that it had, and those that follow from it.
    /// The result is not validated.
    pub fn set(&self, scenario: &mut Scenario, value: f64) -> Result<(), Error> {
        self.get(scenario)?;
        if !value.is_finite() {
            return Err(Error::new(format!("`{self}` must be finite, not {value}")));
        }
        let mut changed = written(scenario, &[(self.clone(), value)])?;
        self.drop_formula(&mut changed);
        if self.name().is_some() {
            changed.evaluate_formulas()?;
        }
        *scenario = changed;
        Ok(())
    }

    /// The formula that this number follows, if it has one.
    pub fn formula<'a>(&self, scenario: &'a Scenario) -> Option<&'a str> {
        let formulas = match self.body {
            Some(body) => &scenario.bodies.get(body)?.formulas,
            None => &scenario.formulas,
        };
        formulas.get(&self.within(None)).map(String::as_str)
    }

    /// Makes this number follow a formula such as `r + gap`. The result is not validated.
    ///
    /// # Errors
    /// As for [`Scenario::evaluate_formulas`]. The scenario is then unchanged.
    pub fn set_formula(&self, scenario: &mut Scenario, formula: &str) -> Result<(), Error> {
        self.get(scenario)?;
        let mut changed = scenario.clone();
        self.drop_formula(&mut changed);
        let formulas = match self.body {
            Some(body) => &mut changed.bodies[body].formulas,
            None => &mut changed.formulas,
        };
        formulas.insert(self.within(None), formula.trim().to_owned());
        changed.evaluate_formulas()?;
        *scenario = changed;
        Ok(())
    }

    /// Leaves the number at its value.
    #[doc(hidden)]
    pub fn drop_formula(&self, scenario: &mut Scenario) {
        match self.body {
            Some(body) => drop(scenario.bodies[body].formulas.remove(&self.within(None))),
            None if self.is_spectral() => scenario.formulas.retain(|field, _| !field.is_spectral()),
            None => drop(scenario.formulas.remove(self)),
        }
    }

    /// Whether it is the frequency or the wavelength, which stand for each other.
    #[doc(hidden)]
    pub fn is_spectral(&self) -> bool {
        self.body.is_none() && ["frequency_hz", "wavelength"].contains(&self.path[0].as_str())
    }

    /// The values of several numbers, for less work than asking for each.
    #[doc(hidden)]
    pub fn get_all(fields: &[Self], scenario: &Scenario) -> Vec<Option<f64>> {
        let root = spelled_out(scenario);
        fields.iter().map(|field| field.read(&root)).collect()
    }

    /// A name for people, without the unit: "frequency", "coat radius", "body 2 ε′".
    pub fn label(&self, scenario: &Scenario) -> String {
        if let Some(name) = self.name() {
            return name.to_owned();
        }
        let owner = self.body.map(|index| {
            let name = scenario
                .bodies
                .get(index)
                .and_then(|body| body.name.clone());
            name.unwrap_or_else(|| format!("body {}", index + 1))
        });
        let is_pair = ["center", "position", "radii", "focus"].contains(&self.key());
        let (owner, path) = match &self.path[..] {
            [_, films, index, rest @ ..] if films == "films" => {
                let number = index
                    .parse()
                    .map_or(0, |index: usize| index.saturating_add(1));
                (Some(format!("film {number}")), rest)
            }
            path => (owner, path),
        };
        let words = path.iter().filter_map(|step| {
            Some(match step.as_str() {
                "shape" | "material" | "dispersion" => return None,
                "along" | "graphene" | "impedance_ohm" => return None,
                "0" if self.key() == "impedance_ohm" => "resistance".to_owned(),
                "1" if self.key() == "impedance_ohm" => "reactance".to_owned(),
                "fermi_level_ev" => "Fermi level".to_owned(),
                "temperature_k" => "temperature".to_owned(),
                "0" if self.key() == "along" => "start".to_owned(),
                "1" if self.key() == "along" => "end".to_owned(),
                "0" if is_pair => "x".to_owned(),
                "1" if is_pair => "y".to_owned(),
                "eps" => "ε′".to_owned(),
                "eps_loss" => "ε″".to_owned(),
                "eps_inf" => "ε∞".to_owned(),
                "delta_eps" => "Δε".to_owned(),
                "mu" => "μ′".to_owned(),
                "mu_loss" => "μ″".to_owned(),
                "sigma" => "conductivity".to_owned(),
                "radii" => "radius".to_owned(),
                other => (["_hz", "_deg", "_s", "_um2"].iter())
                    .find_map(|unit| other.strip_suffix(unit))
                    .unwrap_or(other)
                    .replace('_', " "),
            })
        });
        owner.into_iter().chain(words).collect::<Vec<_>>().join(" ")
    }

    /// The symbol of the number's unit, or "" if it has none.
    pub fn unit(&self, scenario: &Scenario) -> &'static str {
        match self.key() {
            key if key == "along" || self.name().is_some() => "",
            key if key.ends_with("_hz") => "Hz",
            key if key.ends_with("_deg") => "°",
            "relaxation_s" | "scattering_time_s" => "s",
            "impedance_ohm" => "Ω",
            "fermi_level_ev" => "eV",
            "temperature_k" => "K",
            "waist" | "focus" => scenario.unit.symbol(),
            "c_um2" => "µm²",
            "sigma" => "S/m",
            "wavelength" | "position" | "segment_length" | "period" | "y" | "thickness" => {
                scenario.unit.symbol()
            }
            _ if self.path[0] == "shape" => scenario.unit.symbol(),
            _ => "",
        }
    }

    /// The last step of the path that is not an index.
    pub(crate) fn key(&self) -> &str {
        let mut keys = self
            .path
            .iter()
            .filter(|step| step.parse::<usize>().is_err());
        keys.next_back().map_or("", String::as_str)
    }

    fn short_name(&self, scenario: &Scenario) -> String {
        match self
            .body
            .and_then(|index| scenario.bodies[index].name.as_ref())
        {
            Some(name) => format!("{name}.{}", dotted(&self.path[1..])),
            None => self.name().map_or_else(|| self.to_string(), str::to_owned),
        }
    }

    /// Whole numbers are counts and indices, which cannot vary smoothly.
    fn read(&self, root: &Value) -> Option<f64> {
        let pointer: String = self.steps().map(|step| format!("/{step}")).collect();
        root.pointer(&pointer)
            .filter(|value| value.is_f64())?
            .as_f64()
    }

    fn missing(&self) -> Error {
        Error::new(format!(
            "the scenario has no number {}",
            quote(&self.to_string())
        ))
    }
}

impl Scenario {
    /// Gives each number that has a formula its value. Reading a scenario does this, and so does
    /// [`Parameter::set`]. Call it after changing `numbers` or `formulas` directly.
    ///
    /// # Errors
    /// A formula that is malformed, uses an unknown name, needs itself, has no finite value, or
    /// belongs to no field. The scenario is then unchanged.
    pub fn evaluate_formulas(&mut self) -> Result<(), Error> {
        let values = formula::values(self)?;
        if values.is_empty() {
            return Ok(());
        }
        let root = spelled_out(self);
        if let Some((field, _)) = values.iter().find(|it| it.0.read(&root).is_none()) {
            let text = field.formula(self).unwrap_or_default();
            return Err(formula::fault(self, field, text, "there is no such number"));
        }
        *self = written(self, &values)?;
        Ok(())
    }
}

/// The scenario with other values for some numbers that it has.
fn written(scenario: &Scenario, values: &[(Parameter, f64)]) -> Result<Scenario, Error> {
    let (spectral, others): (Vec<_>, Vec<_>) = values.iter().partition(|it| it.0.is_spectral());
    let mut changed = match others.first() {
        None => scenario.clone(),
        Some((first, _)) => {
            let mut root = to_value(scenario);
            for (field, value) in &others {
                let slot =
                    field
                        .steps()
                        .fold(&mut root, |node, step| match step.parse::<usize>() {
                            Ok(index) if node.is_array() => &mut node[index],
                            _ => &mut node[step],
                        });
                *slot = (*value).into();
            }
            typed(&root).map_err(|_| first.missing())?
        }
    };
    for &(ref field, value) in spectral {
        (changed.frequency_hz, changed.wavelength) = match field.key() {
            "wavelength" => (None, Some(value)),
            _ => (Some(value), None),
        };
    }
    Ok(changed)
}

impl DesignSettings {
    /// The scenario with the variables set to `values`.
    pub fn apply(&self, scenario: &Scenario, values: &[f64]) -> Result<Scenario, Error> {
        let mut changed = scenario.clone();
        for (variable, &value) in self.variables.iter().zip(values) {
            variable.parameter.set(&mut changed, value)?;
        }
        Ok(changed)
    }
}

fn to_value(scenario: &Scenario) -> Value {
    serde_json::to_value(scenario).expect("every key is a string")
}

/// The scenario's JSON with every number that may be left out written in.
fn spelled_out(scenario: &Scenario) -> Value {
    let mut full = scenario.clone();
    full.frequency_hz = Some(scenario.frequency());
    full.wavelength = Some(scenario.vacuum_wavelength());
    if matches!(full.source, Source::PlaneWave { .. }) && full.period.is_none() {
        full.elevation_deg.get_or_insert(0.0);
    }
    let materials = full.bodies.iter_mut().map(|body| &mut body.material);
    let of_ground = full.ground.iter_mut().flat_map(Ground::materials_mut);
    for material in materials.chain(of_ground).chain([&mut full.background]) {
        if let Material::Medium(medium) = material {
            medium.fill_defaults();
        }
    }
    to_value(&full)
}

fn collect(value: &Value, body: Option<usize>, path: Vec<String>, found: &mut Vec<Parameter>) {
    let child = |step: String| [path.as_slice(), &[step]].concat();
    match value {
        Value::Number(number) if number.is_f64() => found.push(Parameter { body, path }),
        Value::Array(items) if !items.first().is_some_and(Value::is_array) => {
            for (index, item) in items.iter().enumerate() {
                collect(item, body, child(index.to_string()), found);
            }
        }
        Value::Object(fields) => {
            for (key, field) in fields.iter().filter(|(key, _)| *key != "valid_hz") {
                collect(field, body, child(key.clone()), found);
            }
        }
        _ => {}
    }
}
