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

/// `FROM:TO`.
pub fn ends(text: &str) -> Result<[f64; 2], String> {
    match text.split(':').collect::<Vec<_>>()[..] {
        [from, to] => Ok([number(from)?, number(to)?]),
        _ => Err("write FROM:TO, as in 1e9:2e9".into()),
    }
}

/// `X,Y`, where each is a span.
pub fn grid(text: &str) -> Result<[Span; 2], String> {
    let (x, y) = text.split_once(',').ok_or("write X,Y")?;
    Ok([span(x)?, span(y)?])
}

/// Its two ends, and its number of points.
pub type Line = ([[f64; 2]; 2], Option<usize>);

/// `X,Y:X,Y` or `X,Y:X,Y:COUNT`.
pub fn line(text: &str) -> Result<Line, String> {
    let usage = "write X,Y:X,Y or X,Y:X,Y:COUNT, as in -1,0:1,0:201";
    let point = |text: &str| -> Result<[f64; 2], String> {
        let (x, y) = text.split_once(',').ok_or(usage)?;
        Ok([number(x)?, number(y)?])
    };
    let (from, to, count) = match text.split(':').collect::<Vec<_>>()[..] {
        [from, to] => (from, to, None),
        [from, to, count] => (from, to, Some(span(&format!("0:1:{count}"))?.count)),
        _ => return Err(usage.into()),
    };
    Ok(([point(from)?, point(to)?], count))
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

/// `NAME=FROM:TO`, or a name alone.
pub fn optional_bounds(text: &str) -> Result<(String, Option<[f64; 2]>), String> {
    match text.contains('=') {
        true => bounds(text).map(|it| (it.name, Some([it.from, it.to]))),
        false => Ok((text.trim().to_owned(), None)),
    }
}

/// `NAME=FROM:TO:COUNT`.
pub fn scan(text: &str) -> Result<(String, Span), String> {
    let (name, range) =
        (text.rsplit_once('=')).ok_or("write NAME=FROM:TO:COUNT, as in coat.radius=11:16:51")?;
    Ok((name.trim().to_owned(), span(range)?))
}

/// `X,Y`.
pub fn point(text: &str) -> Result<[f64; 2], String> {
    let (x, y) = text.split_once(',').ok_or("write X,Y")?;
    Ok([number(x)?, number(y)?])
}
