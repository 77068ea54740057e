//! Choosing a network: a path that is being typed, and the entries that it could become.

use std::path::{MAIN_SEPARATOR, PathBuf, is_separator};

use crossterm::event::{KeyCode, KeyEvent};

use super::listing::Cursor;
use super::prompt::type_into;
use super::typed_path::{typed_path, unquoted};
use crate::formats::{BUNDLED, is_network_folder, printable};
use crate::tui::action::{Action, Motion};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Kind {
    Bundled(&'static str),
    /// The folder that is listed, if its own tables are a network.
    ThisFolder,
    Folder,
    File,
}

#[derive(Clone)]
pub(in crate::tui) struct Entry {
    pub name: String,
    pub kind: Kind,
}

pub(in crate::tui) struct Browser {
    pub text: String,
    /// Those that begin with the last part of the text.
    pub entries: Vec<Entry>,
    pub cursor: Cursor,
    /// The user has picked an entry since the text last changed.
    has_picked: bool,
    /// The text up to its last separator, and what is there.
    folder: (String, Vec<Entry>),
}

fn entries_of(folder: &str) -> Vec<Entry> {
    let path = typed_path(if folder.is_empty() { "." } else { folder });
    let mut found: Vec<Entry> = (path.read_dir().into_iter().flatten().flatten())
        .map(|entry| {
            let is_folder =
                entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir());
            Entry {
                name: entry.file_name().to_string_lossy().into(),
                kind: if is_folder { Kind::Folder } else { Kind::File },
            }
        })
        .collect();
    found.sort_by_cached_key(|entry| (entry.kind, entry.name.to_lowercase()));
    let bundled = BUNDLED.iter().filter(|_| folder.is_empty());
    let own = [(is_network_folder(&path), ".", Kind::ThisFolder), (path.is_dir(), "..", Kind::Folder)];
    (bundled.map(|bundled| (true, bundled.name, Kind::Bundled(bundled.about))).chain(own))
        .filter(|&(is_there, ..)| is_there)
        .map(|(_, name, kind)| Entry { name: name.into(), kind })
        .chain(found)
        .collect()
}

impl Browser {
    /// It offers a bundled network other than the one that is open.
    pub fn new(open: &str) -> Self {
        let folder = (String::new(), entries_of(""));
        let mut browser =
            Self { text: String::new(), entries: Vec::new(), cursor: Cursor::default(), has_picked: false, folder };
        browser.list();
        browser.cursor.row = usize::from(open == BUNDLED[0].name);
        browser
    }

    fn parts(&self) -> (&str, &str) {
        self.text.split_at(self.text.rfind(is_separator).map_or(0, |place| place + 1))
    }

    fn list(&mut self) {
        if self.parts().0 != self.folder.0 {
            self.folder = (self.parts().0.to_owned(), entries_of(self.parts().0));
        }
        let typed = self.parts().1.to_owned();
        let lower = self.parts().1.to_lowercase();
        let is_hidden = |name: &str| typed.is_empty() && name.starts_with('.') && !matches!(name, "." | "..");
        let fits = |entry: &&Entry| entry.name.to_lowercase().starts_with(&lower) && !is_hidden(&entry.name);
        self.entries = self.folder.1.iter().filter(fits).cloned().collect();
        self.cursor.row = self.entries.iter().position(|entry| entry.name == typed).unwrap_or(0);
        self.has_picked = false;
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, self.entries.len());
        self.has_picked = true;
    }

    /// A whole path takes the place of what was typed.
    pub fn paste(&mut self, text: &str) {
        if typed_path(text).is_absolute() {
            self.text.clear();
        }
        self.text += &printable(&unquoted(text));
        self.list();
    }

    pub fn edit(&mut self, key: KeyEvent) {
        match (key.code, Action::of_key(key)) {
            _ if type_into(&mut self.text, key) => self.list(),
            (KeyCode::Tab, _) => self.complete(),
            (KeyCode::Right, _) => self.take_selected(),
            (KeyCode::Left, _) => self.set_name("..", true),
            (KeyCode::BackTab, _) => self.go(Motion::By(-1)),
            (_, Some(Action::Move(motion))) => self.go(motion),
            _ => {}
        }
    }

    /// As a shell does: as far as all entries agree, and then through them one by one.
    fn complete(&mut self) {
        let mut names = self.entries.iter().map(|entry| &entry.name[..]);
        let first = names.next().unwrap_or_default();
        let common = names.fold(first, |common, name| {
            &common[..common.chars().zip(name.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()]
        });
        if self.has_picked || self.entries.len() < 2 {
            self.take_selected();
        } else if common.len() > self.parts().1.len() {
            self.set_name(&String::from(common), false);
        } else {
            self.cursor.row = (self.cursor.row + 1) % self.entries.len();
        }
    }

    fn take_selected(&mut self) {
        if let Some(entry) = self.entries.get(self.cursor.row).cloned() {
            self.set_name(&entry.name, entry.kind == Kind::Folder);
        }
    }

    fn set_name(&mut self, name: &str, is_folder: bool) {
        let mut folder = self.parts().0.to_owned();
        let last = folder.trim_end_matches(is_separator).rsplit(is_separator).next().unwrap_or_default();
        if name == ".." && is_folder && !matches!(last, "" | "." | ".." | "~") {
            folder.truncate(folder.trim_end_matches(is_separator).len() - last.len());
        } else {
            folder += name;
            if is_folder {
                folder.push(MAIN_SEPARATOR);
            }
        }
        self.text = folder;
        self.list();
    }

    /// The network to open. A folder that holds none is entered instead.
    pub fn accept(&mut self) -> Option<PathBuf> {
        let Some(entry) = self.entries.get(self.cursor.row) else { return Some(typed_path(&self.text)) };
        let path = typed_path(&format!("{}{}", self.parts().0, entry.name));
        if entry.kind == Kind::Folder && (entry.name == ".." || !is_network_folder(&path)) {
            self.take_selected();
            return None;
        }
        Some(path)
    }
}
