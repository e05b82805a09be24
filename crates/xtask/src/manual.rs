//! The README and `docs/` as pages of the site. Formulas become MathML, so no script is needed.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{RenderConfig, Storage};

/// Links that open a scenario name the page of `cargo xtask serve`. On the site they open its own.
const LOCAL_PAGE: &str = "http://localhost:8080/";
const OPTIONS: Options = Options::ENABLE_TABLES.union(Options::ENABLE_MATH);
/// The sources outside `docs/`.
const OTHER_FILES: [&str; 7] = [
    "README.md",
    "CONTRIBUTING.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "static/icon.svg",
    "static/manual.css",
    "static/tokens.css",
];

pub fn write(site: &Path) -> Result<()> {
    let folder = site.join("manual");
    fs::create_dir_all(&folder)?;
    for (name, bytes) in files()? {
        fs::write(folder.join(name), bytes)?;
    }
    Ok(())
}

/// Every file of the manual, by its name.
fn files() -> Result<BTreeMap<String, Vec<u8>>> {
    let root = crate::root();
    let mut sources: Vec<PathBuf> = OTHER_FILES.map(|name| root.join(name)).into();
    for entry in fs::read_dir(root.join("docs"))? {
        sources.push(entry?.path());
    }
    let template = fs::read_to_string(root.join("static/manual.html"))?;
    let contents = contents(&fs::read_to_string(root.join("README.md"))?);
    let publish = |source: &PathBuf| {
        let file = source.file_name().unwrap_or_default().to_string_lossy();
        let (name, mut bytes) = (published_name(&file), fs::read(source)?);
        if file.ends_with(".md") {
            let (title, body) = render(str::from_utf8(&bytes)?).context(file.into_owned())?;
            let current = format!("href=\"{name}\"");
            let contents = contents.replace(&current, &format!("{current} aria-current=\"page\""));
            let page = template.replace("{{title}}", &title);
            let page = page.replace("{{contents}}", &contents);
            bytes = page.replace("{{body}}", &body).into_bytes();
        }
        Ok((name, bytes))
    };
    sources.iter().map(publish).collect()
}

/// All files lie in one folder.
fn published_name(path: &str) -> String {
    match path.rsplit('/').next().unwrap_or(path) {
        "README.md" => "index.html".to_owned(),
        name if name.starts_with("LICENSE") => format!("{name}.txt"),
        name => name.replace(".md", ".html").to_lowercase(),
    }
}

fn published_address(address: &str) -> String {
    if let Some(link) = address.strip_prefix(LOCAL_PAGE) {
        return format!("../{link}");
    }
    match address.split_once('#') {
        _ if address.contains("://") => address.to_owned(),
        Some((path, heading)) => format!("{}#{heading}", published_name(path)),
        None => published_name(address),
    }
}

/// Links to the pages, from the table in the README's section Manual.
fn contents(readme: &str) -> String {
    let rows = readme.lines().skip_while(|line| *line != "## Manual");
    let link = |row: &str| {
        let (title, rest) = row.strip_prefix("| [")?.split_once("](")?;
        let address = published_address(rest.split_once(')')?.0);
        Some(format!("<a href=\"{address}\">{title}</a>\n"))
    };
    rows.filter_map(link).collect()
}

/// The name that GitHub gives a heading, so that one link serves both.
fn anchor(heading: &str) -> String {
    let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let kept: String = heading.to_lowercase().chars().filter(is_kept).collect();
    kept.replace(' ', "-")
}

fn heading_text(following: &[Event]) -> String {
    let is_inside = |event: &&Event| !matches!(event, Event::End(TagEnd::Heading(_)));
    let text = |event: &Event| match event {
        Event::Text(text) | Event::Code(text) => text.to_string(),
        _ => String::new(),
    };
    following.iter().take_while(is_inside).map(text).collect()
}

fn mathml(latex: &str, display_mode: DisplayMode) -> Result<Event<'static>> {
    let (storage, mut markup) = (Storage::new(), String::new());
    let parser = || pulldown_latex::Parser::new(latex, &storage);
    // The writer would print a mistake into the page.
    if let Some(error) = parser().find_map(Result::err) {
        anyhow::bail!("the formula {latex}: {error}");
    }
    let config = RenderConfig {
        display_mode,
        ..RenderConfig::default()
    };
    pulldown_latex::push_mathml(&mut markup, parser(), config)?;
    Ok(Event::InlineHtml(markup.into()))
}

/// A page's title and its body, as HTML.
fn render(markdown: &str) -> Result<(String, String)> {
    let events: Vec<Event> = Parser::new_ext(markdown, OPTIONS).collect();
    let (mut published, mut title, mut body) = (Vec::new(), String::new(), String::new());
    for (index, mut event) in events.iter().cloned().enumerate() {
        match &mut event {
            Event::Start(Tag::Heading { id, .. }) => {
                let text = heading_text(&events[index..]);
                *id = Some(anchor(&text).into());
                if title.is_empty() {
                    html::push_html(&mut title, [Event::Text(text.into())].into_iter());
                }
            }
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                *dest_url = published_address(dest_url).into();
            }
            Event::InlineMath(latex) => event = mathml(latex, DisplayMode::Inline)?,
            Event::DisplayMath(latex) => event = mathml(latex, DisplayMode::Block)?,
            _ => {}
        }
        published.push(event);
    }
    html::push_html(&mut body, published.into_iter());
    // What scrolls sideways on a phone must be within a keyboard's reach too.
    let body = body.replace("<pre>", "<pre tabindex=\"0\">");
    Ok((title, body.replace("<table>", "<table tabindex=\"0\">")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_link_and_figure_of_the_manual_leads_somewhere() {
        let files = files().unwrap();
        let text = |name: &str| Some(String::from_utf8_lossy(files.get(name)?));
        for page in files.keys().filter(|name| name.ends_with(".html")) {
            let markup = text(page).unwrap().replace(" src=\"", " href=\"");
            let addresses = markup.split(" href=\"").skip(1);
            for address in addresses.filter_map(|rest| rest.split('"').next()) {
                let (file, heading) = address.split_once('#').unwrap_or((address, ""));
                let target = text(if file.is_empty() { page } else { file });
                let id = format!("id=\"{heading}\"");
                let is_found = target.is_some_and(|it| heading.is_empty() || it.contains(&id));
                let is_outside = file == "../" || file.contains("://");
                assert!(is_found || is_outside, "{page} links to {address}");
            }
        }
    }

    #[test]
    fn formulas_are_rendered_and_a_broken_one_fails() {
        let (title, body) = render("# A `b` < c\n\n$k_x$ and `$5`").unwrap();
        assert_eq!(title, "A b &lt; c");
        assert!(body.contains("<msub><mi>k</mi><mi>x</mi></msub>") && body.contains("$5"));
        assert!(render(r"$\frak{$ $\nothing$").is_err());
    }
}
