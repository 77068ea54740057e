//! Running the real program in a folder of its own.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub const MUC: &str = env!("CARGO_BIN_EXE_muc");

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub output: String,
    pub errors: String,
}

pub fn in_project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The rows of a table in the project, after its comment and its headings.
pub fn rows_of<const N: usize>(path: &str) -> Vec<[String; N]> {
    let text = std::fs::read_to_string(in_project(path)).unwrap();
    let rows: Vec<_> = text
        .lines()
        .skip(2)
        .map(|line| line.split('\t').map(String::from).collect::<Vec<_>>().try_into().unwrap())
        .collect();
    assert!(rows.len() > 10);
    rows
}

/// Each row by the names of the columns, whose order is not promised.
pub fn csv_rows(text: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// Copies a file in, so that its name has no spaces.
    pub fn fetch(&self, from: impl AsRef<std::path::Path>, name: &str) {
        self.write(name, std::fs::read(from).unwrap());
    }

    /// Copies a folder's files in, with `prefix` before their names.
    pub fn fetch_all(&self, from: &std::path::Path, prefix: &str) {
        for path in from.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = format!("{prefix}{}", path.file_name().unwrap().display());
            if path.is_dir() { self.fetch_all(&path, &format!("{name}/")) } else { self.fetch(&path, &name) }
        }
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(MUC);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code().unwrap(), output: text(output.stdout), errors: text(output.stderr) }
    }

    /// Runs a command that must succeed.
    pub fn ok(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.code, 0, "muc {arguments}: {ran:?}");
        ran.output
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    pub fn cost(&self, arguments: &str) -> f64 {
        self.json(arguments)["cost"].as_f64().unwrap()
    }

    /// Runs a command that must end with this code, and say all of these things.
    pub fn fails(&self, code: i32, arguments: &str, words: &[&str]) {
        let ran = self.run(arguments);
        assert_eq!(ran.code, code, "muc {arguments}: {ran:?}");
        for word in words {
            assert!(ran.errors.contains(word) || ran.output.contains(word), "muc {arguments}: no `{word}` in {ran:?}");
        }
    }
}
