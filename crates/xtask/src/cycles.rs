//! Finding import cycles inside each crate.
//!
//! A module counts as one unit with the modules below it. Units that share a parent must not
//! depend on each other in a circle. Re-exports are followed to the definition, and test modules
//! are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree};

/// Names from the crate's root downward, or a path as the source spells it.
type Names = Vec<String>;

#[derive(Default)]
struct Module {
    /// The names that `use` brings in, and their paths.
    imports: BTreeMap<String, Names>,
    /// Every path that the module mentions.
    paths: Vec<Names>,
}

#[derive(Default)]
struct Crate(BTreeMap<Names, Module>);

/// Fails with a list of the cycles in the workspace, if there are any.
pub fn check() -> Result<()> {
    let mut folders = vec![crate::root().join("web"), crate::root().join("python")];
    for entry in fs::read_dir(crate::root().join("crates"))? {
        folders.push(entry?.path());
    }
    let mut found = Vec::new();
    for folder in folders {
        let source = folder.join("src");
        for root in ["lib.rs", "main.rs"].map(|name| source.join(name)) {
            if root.is_file() {
                let mut modules = Crate::default();
                modules.read(&parse(&root)?, &[], &source)?;
                let named = |cycle| format!("{}: {cycle}", source.display());
                found.extend(modules.cycles().into_iter().map(named));
            }
        }
    }
    found.iter().for_each(|edge| println!("{edge}"));
    ensure!(found.is_empty(), "{} imports lie on cycles", found.len());
    Ok(())
}

fn parse(file: &Path) -> Result<Vec<Item>> {
    let context = || format!("reading {}", file.display());
    let text = fs::read_to_string(file).with_context(context)?;
    Ok(syn::parse_file(&text).with_context(context)?.items)
}

fn joined(names: &[String], name: impl ToString) -> Names {
    [names, &[name.to_string()]].concat()
}

impl Crate {
    /// Adds the module `name`, whose submodules lie in `folder`.
    fn read(&mut self, items: &[Item], name: &[String], folder: &Path) -> Result<()> {
        let mut module = Module::default();
        for item in items {
            match item {
                Item::Mod(child) => {
                    let attributes = child.attrs.iter().map(|a| a.meta.to_token_stream());
                    let attributes: Vec<_> = attributes.map(|tokens| tokens.to_string()).collect();
                    if attributes.iter().any(|text| text == "cfg (test)") {
                        continue;
                    }
                    let named_file = (attributes.iter())
                        .find_map(|text| text.split_once("path = \"")?.1.split('"').next())
                        .map(|file| folder.join(file));
                    let folder = folder.join(child.ident.to_string());
                    let items = match (&child.content, named_file) {
                        (Some((_, items)), _) => items.clone(),
                        (_, Some(file)) => parse(&file)?,
                        _ if folder.join("mod.rs").is_file() => parse(&folder.join("mod.rs"))?,
                        _ => parse(&folder.with_extension("rs"))?,
                    };
                    self.read(&items, &joined(name, &child.ident), &folder)?;
                }
                Item::Use(import) => module.add_import(&import.tree, &[]),
                other => collect_paths(other.to_token_stream(), &[], &mut module.paths),
            }
        }
        self.0.insert(name.to_vec(), module);
        Ok(())
    }

    /// The module that defines what `path` names in the module `from`. A path into another crate
    /// gives `from` itself.
    fn resolve(&self, from: &[String], path: &[String]) -> Names {
        let Some((first, rest)) = path.split_first() else {
            return from.to_vec();
        };
        let child = joined(from, first);
        match first.as_str() {
            "crate" => self.resolve(&[], rest),
            "self" => self.resolve(from, rest),
            "super" => self.resolve(&from[..from.len().saturating_sub(1)], rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ => match self.0[from].imports.get(first) {
                Some(import) if import[0] != *first => self.resolve(from, &[import, rest].concat()),
                _ => from.to_vec(),
            },
        }
    }

    /// Each dependency between siblings that lies on a cycle, with a path that causes it.
    fn cycles(&self) -> Vec<String> {
        let mut edges = BTreeMap::new();
        for (user, module) in &self.0 {
            for path in &module.paths {
                let used = self.resolve(user, path);
                if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                    let siblings = [user, &used].map(|names| names[..=fork].join("::"));
                    let cause = format!("{} uses {}", user.join("::"), path.join("::"));
                    edges.entry(siblings).or_insert(cause);
                }
            }
        }
        let reaches = |start: &String, goal: &String| {
            let (mut seen, mut waiting) = (BTreeSet::new(), vec![start]);
            while let Some(unit) = waiting.pop() {
                let next = edges.keys().filter(|[from, _]| from == unit);
                waiting.extend(next.map(|[_, to]| to).filter(|&to| seen.insert(to)));
            }
            seen.contains(goal)
        };
        let on_cycle = edges.iter().filter(|([from, to], _)| reaches(to, from));
        on_cycle
            .map(|([from, to], cause)| format!("{from} → {to} ({cause})"))
            .collect()
    }
}

impl Module {
    fn add_import(&mut self, tree: &UseTree, prefix: &[String]) {
        let (name, path) = match tree {
            UseTree::Path(step) => {
                return self.add_import(&step.tree, &joined(prefix, &step.ident));
            }
            UseTree::Group(group) => {
                return (group.items.iter()).for_each(|tree| self.add_import(tree, prefix));
            }
            UseTree::Glob(_) => return self.paths.push(prefix.to_vec()),
            UseTree::Name(leaf) if leaf.ident == "self" => {
                (prefix.last().cloned().unwrap_or_default(), prefix.to_vec())
            }
            UseTree::Name(leaf) => (leaf.ident.to_string(), joined(prefix, &leaf.ident)),
            UseTree::Rename(leaf) => (leaf.rename.to_string(), joined(prefix, &leaf.ident)),
        };
        self.paths.push(path.clone());
        self.imports.insert(name, path);
    }
}

/// Finds the paths that start with `crate`, `super` or `prefix`. It reads tokens, so that it also
/// sees into macro calls.
fn collect_paths(tokens: TokenStream, prefix: &[String], paths: &mut Vec<Names>) {
    let mut path = prefix.to_vec();
    let mut after_colon = !prefix.is_empty();
    let finish = |path: Names, paths: &mut Vec<Names>| {
        if path.len() > 1 && matches!(path[0].as_str(), "crate" | "super") {
            paths.push(path);
        }
    };
    for token in tokens {
        let continues = std::mem::take(&mut after_colon);
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => after_colon = true,
            TokenTree::Ident(name) if continues && name != "crate" => {
                if name == "super" && path.last().is_some_and(|last| last != "super") {
                    finish(std::mem::take(&mut path), paths);
                }
                path.push(name.to_string());
            }
            TokenTree::Ident(name) => {
                finish(std::mem::replace(&mut path, vec![name.to_string()]), paths);
            }
            TokenTree::Group(group) => {
                let inner = if continues { &path[..] } else { &[] };
                collect_paths(group.stream(), inner, paths);
                finish(std::mem::take(&mut path), paths);
            }
            _ => {
                finish(std::mem::replace(&mut path, prefix.to_vec()), paths);
                after_colon = !prefix.is_empty();
            }
        }
    }
    finish(path, paths);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cycles(source: &str) -> usize {
        let mut modules = Crate::default();
        let items = syn::parse_file(source).unwrap().items;
        modules.read(&items, &[], Path::new("")).unwrap();
        modules.cycles().len()
    }

    #[test]
    fn a_cycle_is_found_however_it_is_spelled() {
        for back in [
            "use crate::a::A;",
            "use crate::Alias;",
            "use super::{a::{self}};",
            "fn f(x: crate::a::A) {}",
            "fn f(x: super::Alias) {}",
            "fn f() { view!(<p>{crate::a::g()}</p>) }",
            "fn f() { use crate::{c::C, a::A}; }",
            "mod inner { use super::super::a::*; }",
        ] {
            let source = format!(
                "pub use a::A as Alias; mod a {{ use crate::b::B; }} mod b {{ {back} }} mod c {{}}"
            );
            assert_eq!(cycles(&source), 2, "{back}");
        }
        let ring = "mod a { use crate::b; } mod b { use crate::c; } mod c { use crate::a; }";
        assert_eq!(cycles(&format!("mod outer {{ mod x {{}} }} {ring}")), 3);
    }

    #[test]
    fn layers_parents_and_tests_make_no_cycle() {
        let source = "
            mod a { use crate::b::B; use self::child::C; mod child { use super::A; } }
            mod b { use std::fmt; #[cfg(test)] mod tests { use crate::a::A; } }";
        assert_eq!(cycles(source), 0);
    }
}
