//! Splitting the page and the first solver in two: what a first visit runs, and the rest.
//!
//! Binaryen's `wasm-split` does it, from a record of real visits in Chromium. A function that the
//! record missed still works, since `static/second-part.js` loads the rest when it is called.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{Run, command};
use crate::{node, tools};

/// Where wasm-bindgen's script hands a module its imports.
const IMPORTS: &str = "= __wbg_get_imports();";

/// A module that wasm-bindgen wrote.
pub struct Module {
    /// What `first-visit.mjs` calls it.
    pub role: &'static str,
    /// Its script's path in the site, without `.js`.
    pub stem: String,
    /// Whether that script is a JavaScript module. If not, it is `nacre-worker.js` in a worker.
    pub is_page: bool,
}

impl Module {
    fn file(&self, site: &Path, ending: &str) -> PathBuf {
        site.join(format!("{}{ending}", self.stem))
    }
}

/// The programs that splitting needs.
pub struct Splitter {
    program: PathBuf,
    node: Command,
    work: PathBuf,
}

impl Splitter {
    /// Installs those that are missing.
    pub fn prepare() -> Result<Self> {
        Ok(Self {
            program: tools::wasm_split()?,
            node: node::with_chromium()?,
            work: crate::target_folder().join("split"),
        })
    }

    /// Leaves each module's first part in its place, and its second part beside it.
    pub fn split(mut self, site: &Path, modules: &[Module]) -> Result<()> {
        if self.work.exists() {
            fs::remove_dir_all(&self.work)?;
        }
        fs::create_dir_all(&self.work)?;
        let whole = |module: &Module| self.work.join(format!("{}.wasm", module.role));
        for module in modules {
            let served = module.file(site, "_bg.wasm");
            fs::copy(&served, whole(module))?;
            let mut instrument = command(&self.program);
            instrument.arg("--instrument").arg(whole(module));
            instrument.arg("-o").arg(served).run()?;
        }
        self.node.arg("tests/browser/first-visit.mjs");
        self.node.arg(site).arg(&self.work).run()?;
        for module in modules {
            let mut split = command(&self.program);
            split.arg(whole(module));
            split.arg("--profile").arg(self.merge_profiles(module)?);
            split.arg("-o1").arg(module.file(site, "_bg.wasm"));
            split.arg("-o2").arg(module.file(site, "_second.wasm"));
            split.run()?;
            add_loader(site, module)?;
        }
        Ok(())
    }

    fn merge_profiles(&self, module: &Module) -> Result<PathBuf> {
        let (mut merge, merged) = (command(&self.program), self.work.join(module.role));
        merge.args(["--merge-profiles", "-o"]).arg(&merged);
        for entry in fs::read_dir(&self.work)? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with(module.role) && name.ends_with(".profile") {
                merge.arg(entry.path());
            }
        }
        merge.run().map(|()| merged)
    }
}

fn add_loader(site: &Path, module: &Module) -> Result<()> {
    let path = module.file(site, ".js");
    let script = fs::read_to_string(&path).with_context(|| format!("reading {path:?}"))?;
    ensure!(script.contains(IMPORTS), "{path:?} has no `{IMPORTS}`");
    let second = match module.is_page {
        true => r#"import.meta.url.replace(/\.js$/, "_second.wasm")"#,
        false => r#""nacre-worker_second.wasm""#,
    };
    let imports = format!("= withSecondPart(__wbg_get_imports(), {second}, () => wasm);");
    let mut loader = fs::read_to_string(crate::root().join("static/second-part.js"))?;
    if module.is_page {
        loader += &format!("export const prefetch = () => prefetchSecondPart({second});\n");
    }
    Ok(fs::write(
        path,
        script.replace(IMPORTS, &imports) + &loader,
    )?)
}
