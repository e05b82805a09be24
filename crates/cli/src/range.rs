//! Numbers, spans and bounds as they are typed in flags.

use nacre_scene::study::Span;

/// A number's name and the ends of its range.
#[derive(Clone)]
pub struct Bounds {
    pub name: String,
    pub from: f64,
    pub to: f64,
}

pub fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().replace('−', "-").parse::<f64>().ok();
    value
        .filter(|value| value.is_finite())
        .ok_or_else(|| format!("`{text}` is not a finite number such as 2.5 or 30e9"))
}

/// `FROM:TO:COUNT`, or a single value.
pub fn span(text: &str) -> Result<Span, String> {
    let (from, to, count) = match text.split(':').collect::<Vec<_>>()[..] {
        [value] => (value, value, "1"),
        [from, to, count] => (from, to, count),
        _ => return Err("write FROM:TO:COUNT, as in 0:180:181, or one value".into()),
    };
    let count = count.trim().parse();
    let span = Span {
        from: number(from)?,
        to: number(to)?,
        count: count.map_err(|_| "COUNT in FROM:TO:COUNT must be a whole number")?,
    };
    span.values().map_err(|error| error.to_string())?;
    Ok(span)
}

/// `X,Y`, where each is a span.
pub fn grid(text: &str) -> Result<[Span; 2], String> {
    let (x, y) = text.split_once(',').ok_or("write X,Y")?;
    Ok([span(x)?, span(y)?])
}

/// `NAME=FROM:TO`.
pub fn bounds(text: &str) -> Result<Bounds, String> {
    let usage = "write NAME=FROM:TO, as in coat.radius=11:16";
    let (name, range) = text.rsplit_once('=').ok_or(usage)?;
    let [from, to] = range.split(':').collect::<Vec<_>>()[..] else {
        return Err(usage.into());
    };
    Ok(Bounds {
        name: name.trim().to_owned(),
        from: number(from)?,
        to: number(to)?,
    })
}
