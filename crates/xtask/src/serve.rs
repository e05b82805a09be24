//! Serving the built site to this computer.

use std::fs::File;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Component, Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, anyhow};
use tiny_http::{Header, Response, Server};

use crate::process::command;

/// The browser keeps autosaved work by port, so the same one is tried first every time.
const DEFAULT_PORT: u16 = 8080;

/// Serves a folder until interrupted.
pub fn serve(site: &Path, port: Option<u16>, open: bool) -> Result<()> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match port {
        Some(port) => bind(port).with_context(|| format!("cannot listen on port {port}"))?,
        None => bind(DEFAULT_PORT).or_else(|_| bind(0))?,
    };
    let address = format!("http://{}/", listener.local_addr()?);
    let server = Server::from_listener(listener, None).map_err(|error| anyhow!(error))?;
    println!("Nacre is at {address} (Ctrl+C stops it)");
    if open {
        open_browser(&address);
    }
    for request in server.incoming_requests() {
        let found = file_for(site, request.url())
            .filter(|path| path.is_file())
            .and_then(|path| Some((File::open(&path).ok()?, content_type(&path))));
        let response = match found {
            Some((file, kind)) => Response::from_file(file).with_header(kind).boxed(),
            None => Response::empty(404).boxed(),
        };
        // A browser that has gone away needs no answer.
        drop(request.respond(response));
    }
    Ok(())
}

fn file_for(site: &Path, url: &str) -> Option<PathBuf> {
    let relative = match url.split('?').next()?.strip_prefix('/')? {
        "" => Path::new("index.html"),
        path => Path::new(path),
    };
    let is_name = |part| matches!(part, Component::Normal(_));
    let stays_inside = relative.components().all(is_name);
    stays_inside.then(|| site.join(relative))
}

fn content_type(path: &Path) -> Header {
    let kind = match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("json") => "application/json",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        _ => "application/octet-stream",
    };
    Header::from_bytes("Content-Type", kind).expect("the header is ASCII")
}

fn open_browser(address: &str) {
    let mut opener = command(match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    });
    opener.arg(address);
    opener.stdout(Stdio::null()).stderr(Stdio::null());
    // Without a desktop this fails, and the printed address has to do.
    std::thread::spawn(move || opener.status());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_files_inside_the_site_are_served() {
        let file = |url| file_for(Path::new("dist"), url);
        assert_eq!(file("/?embed"), Some("dist/index.html".into()));
        assert_eq!(file("/solver/a.wasm"), Some("dist/solver/a.wasm".into()));
        assert_eq!(file("/../Cargo.toml"), None);
        assert_eq!(file("//Cargo.toml"), None);
    }
}
