//! Arithmetic on named numbers.

use crate::text::{quote, suggest};

/// Characters in one formula. It also bounds the depth of the parser's recursion.
const LONGEST: usize = 400;

type Function = fn(&[f64]) -> f64;

/// Names, numbers of arguments and meanings. Angles are in degrees, as in every field.
const FUNCTIONS: [(&str, usize, Function); 15] = [
    ("sqrt", 1, |x| x[0].sqrt()),
    ("abs", 1, |x| x[0].abs()),
    ("exp", 1, |x| x[0].exp()),
    ("ln", 1, |x| x[0].ln()),
    ("log10", 1, |x| x[0].log10()),
    ("sin", 1, |x| x[0].to_radians().sin()),
    ("cos", 1, |x| x[0].to_radians().cos()),
    ("tan", 1, |x| x[0].to_radians().tan()),
    ("asin", 1, |x| x[0].asin().to_degrees()),
    ("acos", 1, |x| x[0].acos().to_degrees()),
    ("atan", 1, |x| x[0].atan().to_degrees()),
    ("atan2", 2, |x| x[0].atan2(x[1]).to_degrees()),
    ("hypot", 2, |x| x[0].hypot(x[1])),
    ("min", 2, |x| x[0].min(x[1])),
    ("max", 2, |x| x[0].max(x[1])),
];

/// Gives a name's value, or says why it has none.
pub type Lookup<'a> = &'a mut dyn FnMut(&str) -> Result<f64, String>;

/// The value of a formula, which may not be finite.
///
/// # Errors
/// What is wrong with it, as a clause.
pub fn evaluate(formula: &str, lookup: Lookup) -> Result<f64, String> {
    if formula.len() > LONGEST {
        return Err(format!("it is longer than {LONGEST} characters"));
    }
    let mut parser = Parser {
        rest: formula,
        lookup,
    };
    let value = parser.sum()?;
    match parser.rest.trim() {
        "" => Ok(value),
        rest => Err(format!("{} needs one of + - * / ^ before it", quote(rest))),
    }
}

/// The names that a formula uses, each once.
///
/// # Errors
/// As for [`evaluate`].
pub fn names(formula: &str) -> Result<Vec<String>, String> {
    let mut names: Vec<String> = Vec::new();
    evaluate(formula, &mut |name| {
        if names.iter().all(|known| known != name) {
            names.push(name.to_owned());
        }
        Ok(1.0)
    })?;
    Ok(names)
}

/// Whether a number may have this name.
pub fn is_name(text: &str) -> bool {
    names(text).is_ok_and(|names| names == [text])
}

struct Parser<'a, 'b> {
    rest: &'a str,
    lookup: Lookup<'b>,
}

impl<'a> Parser<'a, '_> {
    fn take(&mut self, symbols: &[char]) -> bool {
        let rest = self.rest.trim_start().strip_prefix(symbols);
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        loop {
            value += match () {
                () if self.take(&['+']) => self.product()?,
                () if self.take(&['-', '−']) => -self.product()?,
                () => return Ok(value),
            };
        }
    }

    fn product(&mut self) -> Result<f64, String> {
        let mut value = self.power()?;
        loop {
            match () {
                () if self.take(&['*', '×', '·']) => value *= self.power()?,
                () if self.take(&['/']) => value /= self.power()?,
                () => return Ok(value),
            }
        }
    }

    /// A sign binds less tightly than a power, so −2^2 is −4.
    fn power(&mut self) -> Result<f64, String> {
        if self.take(&['-', '−']) {
            return Ok(-self.power()?);
        }
        self.take(&['+']);
        let base = self.atom()?;
        Ok(if self.take(&['^']) {
            base.powf(self.power()?)
        } else {
            base
        })
    }

    fn close(&mut self) -> Result<(), String> {
        let is_closed = self.take(&[')']);
        is_closed
            .then_some(())
            .ok_or_else(|| "a `)` is missing".into())
    }

    fn word(&mut self, length: usize) -> &'a str {
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        word
    }

    fn atom(&mut self) -> Result<f64, String> {
        if self.take(&['(']) {
            let value = self.sum()?;
            return self.close().map(|()| value);
        }
        if self.take(&['π']) {
            return Ok(std::f64::consts::PI);
        }
        self.rest = self.rest.trim_start();
        let text = self.rest;
        let length = |is_part: fn(&u8) -> bool| text.bytes().take_while(is_part).count();
        match text.bytes().next() {
            Some(b'0'..=b'9' | b'.') => {
                let longest = length(|c| c.is_ascii_digit() || b".eE+-".contains(c));
                let read = |end: usize| Some((end, text[..end].parse().ok()?));
                let (end, value) = (1..=longest)
                    .rev()
                    .find_map(read)
                    .ok_or("a `.` stands alone")?;
                self.word(end);
                Ok(value)
            }
            Some(b'a'..=b'z' | b'A'..=b'Z') => {
                let name = self.word(length(|c| c.is_ascii_alphanumeric() || *c == b'_'));
                match name {
                    _ if self.take(&['(']) => self.call(name),
                    "pi" => Ok(std::f64::consts::PI),
                    _ => (self.lookup)(name),
                }
            }
            Some(_) => Err(format!("a number or a name is expected at {}", quote(text))),
            None => Err("a number or a name is missing at its end".into()),
        }
    }

    fn call(&mut self, name: &str) -> Result<f64, String> {
        let Some((_, count, function)) = FUNCTIONS.iter().find(|it| it.0 == name) else {
            let hint = suggest(name, &FUNCTIONS.map(|it| it.0));
            return Err(format!("there is no function {}; {hint}", quote(name)));
        };
        let mut arguments = vec![self.sum()?];
        while self.take(&[',']) {
            arguments.push(self.sum()?);
        }
        self.close()?;
        match arguments.len() {
            given if given != *count => {
                Err(format!("`{name}` takes {count} number(s), not {given}"))
            }
            // `min` and `max` would hide it.
            _ if arguments.iter().any(|it| it.is_nan()) => Ok(f64::NAN),
            _ => Ok(function(&arguments)),
        }
    }
}
