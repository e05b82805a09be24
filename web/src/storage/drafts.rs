//! The user's drawings in local storage, one key each.
//!
//! A tab overwrites only a draft that still holds what the tab last saw there. So another tab's
//! work is never lost, and neither is one's own to a link, an example or a file.

use std::hash::{DefaultHasher, Hash, Hasher};

use leptos::prelude::window;
use nacre_scene::{Scenario, limits};
use web_sys::Storage;

use super::persistence;

const KEY_PREFIX: &str = "nacre.draft.";

/// A saved drawing.
#[derive(Clone, PartialEq)]
pub struct Draft {
    key: String,
    /// Milliseconds since 1970.
    pub saved_at: u64,
    pub scenario: Scenario,
}

/// The storage is blocked or full.
pub struct Unavailable;

/// A draft as it is stored: its time, a space, and its link.
struct Entry {
    key: String,
    saved_at: u64,
    link: String,
}

fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

fn entry(storage: &Storage, key: String) -> Option<Entry> {
    let stored = storage.get_item(&key).ok()??;
    let (saved_at, link) = stored.split_once(' ')?;
    Some(Entry {
        key,
        saved_at: saved_at.parse().ok()?,
        link: link.into(),
    })
}

fn entries() -> Vec<Entry> {
    let Some(storage) = storage() else {
        return Vec::new();
    };
    (0..storage.length().unwrap_or(0))
        .filter_map(|index| storage.key(index).ok()?)
        .filter(|key| key.starts_with(KEY_PREFIX))
        .filter_map(|key| entry(&storage, key))
        .collect()
}

fn new_key(saved_at: u64) -> String {
    format!(
        "{KEY_PREFIX}{saved_at}-{}",
        (js_sys::Math::random() * 1e9) as u32
    )
}

fn store(key: String, saved_at: u64, link: String) -> Result<Entry, Unavailable> {
    let storage = storage().ok_or(Unavailable)?;
    (storage.set_item(&key, &format!("{saved_at} {link}"))).map_err(|_| Unavailable)?;
    persistence::request();
    Ok(Entry {
        key,
        saved_at,
        link,
    })
}

/// Saves a drawing beside the others, unless it is among them.
pub fn add(scenario: &Scenario, saved_at: u64) -> Result<(), Unavailable> {
    let link = scenario.to_link();
    match entries().iter().any(|entry| entry.link == link) {
        true => Ok(()),
        false => store(new_key(saved_at), saved_at, link).map(drop),
    }
}

/// Every readable draft, the latest first.
pub fn drafts() -> Vec<Draft> {
    let read = |Entry {
                    key,
                    saved_at,
                    link,
                }| {
        let scenario = Scenario::from_link(&link).ok()?;
        Some(Draft {
            key,
            saved_at,
            scenario,
        })
    };
    let mut drafts: Vec<_> = entries().into_iter().filter_map(read).collect();
    drafts.sort_unstable_by_key(|draft| std::cmp::Reverse(draft.saved_at));
    drafts
}

impl Draft {
    /// Stores a deleted draft again, as it was.
    pub fn restore(&self) -> Result<(), Unavailable> {
        store(self.key.clone(), self.saved_at, self.scenario.to_link()).map(drop)
    }

    pub fn delete(&self) {
        if let Some(storage) = storage() {
            let _ = storage.remove_item(&self.key);
        }
    }
}

/// One tab's view of the drafts.
#[derive(Default)]
pub struct Autosave {
    /// The draft that this tab is working on, as it last saw it.
    current: Option<Entry>,
    /// Fingerprints of what was opened from elsewhere, which is not the user's work until edited.
    foreign: Vec<u64>,
}

fn fingerprint(link: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    link.hash(&mut hasher);
    hasher.finish()
}

impl Autosave {
    /// Says whether it must be saved even unedited, because the address bar cannot hold it.
    pub fn opened(&mut self, scenario: &Scenario) -> bool {
        let link = scenario.to_link();
        self.current = entries().into_iter().find(|entry| entry.link == link);
        let needs_saving = link.len() > limits::ADDRESS_CHARACTERS;
        if self.current.is_none() && !needs_saving {
            self.foreign.push(fingerprint(&link));
        }
        needs_saving
    }

    pub fn changed(&mut self, scenario: &Scenario) -> Result<(), Unavailable> {
        let link = scenario.to_link();
        let mut entries = entries();
        if let Some(same) = entries.iter().position(|entry| entry.link == link) {
            self.current = Some(entries.swap_remove(same));
            return Ok(());
        }
        if self.foreign.contains(&fingerprint(&link)) {
            self.current = None;
            return Ok(());
        }
        // An empty canvas is not worth a draft, and an unreadable one must not replace a good one.
        if nacre_editor::surroundings::is_blank(scenario) || scenario.validate().is_err() {
            return Ok(());
        }
        let saved_at = js_sys::Date::now() as u64;
        let is_unchanged = |own: &&Entry| {
            entries
                .iter()
                .any(|entry| entry.key == own.key && entry.link == own.link)
        };
        let key = match self.current.as_ref().filter(is_unchanged) {
            Some(own) => own.key.clone(),
            None => new_key(saved_at),
        };
        self.current = Some(store(key, saved_at, link)?);
        Ok(())
    }
}
