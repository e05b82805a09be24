//! Serving the built site to this computer.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Component, Path, PathBuf};
use std::process::Stdio;
use std::{fs, thread};

use anyhow::{Context, Result};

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
    println!("Nacre is at {address} (Ctrl+C stops it)");
    if open {
        open_browser(&address);
    }
    // A thread each, since a pool can leave one of a browser's burst of connections waiting.
    for stream in listener.incoming().flatten() {
        let site = site.to_owned();
        // A browser that has gone away needs no answer.
        thread::spawn(move || drop(answer(&site, &stream)));
    }
    Ok(())
}

fn answer(site: &Path, mut stream: &TcpStream) -> io::Result<()> {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
    let url = request.first().and_then(|line| line.split(' ').nth(1));
    let found = url
        .and_then(|url| file_for(site, url))
        .and_then(|path| Some(("200 OK", content_type(&path), fs::read(&path).ok()?)));
    let (status, kind, body) = found.unwrap_or(("404 Not Found", "text/plain", Vec::new()));
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
        body.len()
    );
    stream.write_all(&[head.as_bytes(), &body].concat())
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

fn content_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("json") => "application/json",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("webp") => "image/webp",
        _ => "application/octet-stream",
    }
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
