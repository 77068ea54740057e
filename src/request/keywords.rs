//! Writes `python/muc/_keywords.py` from the flags, and fails while that file is stale.

use std::path::Path;

use super::Command;
use super::flag::{Flag, Scope};
use super::value::Kind;

const FILE: &str = "python/muc/_keywords.py";
const RENEW: &str = "RENEW_KEYWORDS";

const HEAD: &str = r#""""The keywords. Each is the program's flag of the same name, which `muc solve --help` describes.

This file is generated from the flags in src/request. To renew it, run `RENEW_KEYWORDS=1 cargo test --lib keywords`.
"""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, TypeVar


class Design(Protocol):
    """A `Plan`."""

    def solution(self) -> str: ...


T = TypeVar("T")
Several: TypeAlias = T | Iterable[T]
Path: TypeAlias = str | os.PathLike[str]
# A DataFrame, records, tuples, or a mapping: see the manual.
Table: TypeAlias = Iterable[Any]
# A link's or a demand's name, or its two ends.
Name: TypeAlias = str | tuple[Hashable, Hashable]
"#;

/// What `_call.py` takes for the flag.
fn python_type(flag: &Flag, command: Command) -> String {
    let Some(takes) = &flag.takes else { return "bool".into() };
    let one = match (flag.name, &takes.kind) {
        ("time-limit", _) => "float | timedelta",
        ("start", _) => "Path | Design",
        ("best-known", _) => "float | Path | Design",
        ("forbid" | "freeze" | "paths", _) => "Name",
        ("model", _) | (_, Kind::Path) => "Path",
        // A list of tables is a `Table` too.
        (_, Kind::Table) => return "Path | Table | None".into(),
        (_, Kind::Text) => "str",
        (_, Kind::Number) => "float",
        (_, Kind::Whole) => "int",
        (_, Kind::Choice(choices)) => {
            let words: Vec<&str> = choices.iter().map(|choice| choice.get_name()).collect();
            &format!("Literal{words:?}")
        }
    };
    let besides = match flag.name {
        "freeze" => " | Mapping[Any, str]",
        "column" => " | Mapping[str, str]",
        "survive" => r#" | Literal["nodes,groups"]"#,
        _ => "",
    };
    if flag.repeats_in(command) { format!("Several[{one}]{besides} | None") } else { format!("{one}{besides} | None") }
}

/// A `TypedDict`, with a line for each keyword.
struct Class {
    name: &'static str,
    lines: Vec<String>,
}

impl Class {
    fn of(name: &'static str, command: Command, has: fn(&Flag) -> bool) -> Self {
        // Python's functions return what `--json` would print.
        let flags = command.flags().filter(|flag| has(flag) && !flag.is_hidden && flag.name != "json");
        let line = |flag: &Flag| format!("    {}: {}\n", flag.name.replace('-', "_"), python_type(flag, command));
        Self { name, lines: flags.map(line).collect() }
    }

    /// It inherits from the largest of the earlier classes whose keywords it has too.
    fn text(&self, earlier: &[Self]) -> String {
        let bases = earlier.iter().filter(|base| base.lines.iter().all(|line| self.lines.contains(line)));
        let (base, inherited) = match bases.max_by_key(|base| base.lines.len()) {
            Some(base) => (base.name, &base.lines[..]),
            None => ("TypedDict", &[][..]),
        };
        let own: String = self.lines.iter().filter(|line| !inherited.contains(line)).cloned().collect();
        format!("\n\nclass {}({base}, total=False):\n{own}", self.name)
    }
}

fn module() -> String {
    let classes = [
        Class::of("Completion", Command::Describe, |flag| {
            flag.scope == Scope::Network && !matches!(flag.name, "links" | "demands")
        }),
        Class::of("Reading", Command::Describe, |flag| flag.scope == Scope::Network),
        Class::of("Problem", Command::Describe, |_| true),
        Class::of("Search", Command::Solve, |flag| {
            flag.scope == Scope::Search || matches!(flag.name, "output" | "trace")
        }),
        Class::of("Solve", Command::Solve, |_| true),
        Class::of("Route", Command::Route, |_| true),
        Class::of("Check", Command::Check, |_| true),
        Class::of("Export", Command::Export, |flag| flag.name != "output"),
        Class::of("Experiment", Command::Bench, |_| true),
    ];
    let mut text = HEAD.to_owned();
    for (place, class) in classes.iter().enumerate() {
        text += &class.text(&classes[..place]);
    }
    text
}

#[test]
fn pythons_keywords_are_the_flags() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(FILE);
    if std::env::var_os(RENEW).is_some() {
        std::fs::write(&file, module()).unwrap();
    }
    let written = std::fs::read_to_string(file).unwrap();
    assert!(written.lines().eq(module().lines()), "{FILE} is stale: run `{RENEW}=1 cargo test --lib keywords`");
}
