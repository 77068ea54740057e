//! How a flag is declared, and how its values get into a request.

use std::ffi::{OsStr, OsString};
use std::fmt;

use super::value::{Kind, Parser};
use super::{Command, Request};

/// An option of the command line, which is also a keyword in Python.
pub(crate) struct Flag {
    /// Without the dashes.
    pub name: &'static str,
    pub short: Option<char>,
    pub help: &'static str,
    /// The part of the help that lists it.
    pub heading: Option<&'static str>,
    pub scope: Scope,
    /// `None` for a switch.
    pub takes: Option<Takes>,
    /// What the help gives as its value when it is not given.
    pub default: Option<&'static str>,
    /// Another flag that must be given with it.
    pub needs: Option<&'static str>,
    /// Another flag that must not.
    pub excludes: Option<&'static str>,
    /// A command that cannot do without it.
    pub required_by: Option<Command>,
    /// It is for work on muc itself, so neither the help nor Python has it.
    pub is_hidden: bool,
    set: Set,
}

type Set = Box<dyn Fn(&mut Request, &[&OsStr]) -> Result<(), BadValue> + Send + Sync>;

struct BadValue {
    text: OsString,
    why: String,
}

/// The values that a flag takes.
pub(crate) struct Takes {
    /// As the help calls one, like `FILE`.
    pub name: &'static str,
    pub kind: Kind,
    pub repeat: Repeat,
}

/// Whether a flag may be given several times.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Repeat {
    Never,
    Always,
    /// `bench` runs each of its values. Other commands take one.
    InBench,
}

/// Which commands take a flag.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// All do. It changes the network, so Python also takes it where a `Network` is made.
    Network,
    /// All do.
    Problem,
    /// Those that search. Python's `what_if` takes it too.
    Search,
    /// Those that search. It is about a design that is there already.
    Start,
    Only(&'static [Command]),
}

impl Flag {
    fn new(name: &'static str, takes: Option<Takes>, set: Set) -> Self {
        Self {
            name,
            short: None,
            help: "",
            heading: None,
            scope: Scope::Problem,
            takes,
            default: None,
            needs: None,
            excludes: None,
            required_by: None,
            is_hidden: false,
            set,
        }
    }

    pub(super) fn switch(name: &'static str, set: impl Fn(&mut Request) + Send + Sync + 'static) -> Self {
        let set = move |request: &mut Request, _: &[&OsStr]| {
            set(request);
            Ok(())
        };
        Self::new(name, None, Box::new(set))
    }

    /// A flag with one value.
    pub(super) fn one<T: 'static>(
        name: &'static str,
        value_name: &'static str,
        parser: Parser<T>,
        set: impl Fn(&mut Request, T) + Send + Sync + 'static,
    ) -> Self {
        let set = move |request: &mut Request, mut values: Vec<T>| set(request, values.remove(0));
        Self::list(name, value_name, parser, set).repeat(Repeat::Never)
    }

    /// A flag that may repeat. `set` gets all its values at once, and at least one.
    pub(super) fn list<T: 'static>(
        name: &'static str,
        value_name: &'static str,
        Parser { kind, parse }: Parser<T>,
        set: impl Fn(&mut Request, Vec<T>) + Send + Sync + 'static,
    ) -> Self {
        let set = move |request: &mut Request, texts: &[&OsStr]| {
            let values = texts.iter().map(|&text| parse(text).map_err(|why| BadValue { text: text.into(), why }));
            set(request, values.collect::<Result<_, _>>()?);
            Ok(())
        };
        Self::new(name, Some(Takes { name: value_name, kind, repeat: Repeat::Always }), Box::new(set))
    }

    pub(super) fn repeat(self, repeat: Repeat) -> Self {
        Self { takes: self.takes.map(|takes| Takes { repeat, ..takes }), ..self }
    }

    pub(super) fn short(self, letter: char) -> Self {
        Self { short: Some(letter), ..self }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(super) fn scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    pub(super) fn only(self, commands: &'static [Command]) -> Self {
        self.scope(Scope::Only(commands))
    }

    pub(super) fn default(self, value: &'static str) -> Self {
        Self { default: Some(value), ..self }
    }

    pub(super) fn needs(self, other: &'static str) -> Self {
        Self { needs: Some(other), ..self }
    }

    pub(super) fn excludes(self, other: &'static str) -> Self {
        Self { excludes: Some(other), ..self }
    }

    pub(super) fn required_by(self, command: Command) -> Self {
        Self { required_by: Some(command), ..self }
    }

    pub(super) fn hidden(self) -> Self {
        Self { is_hidden: true, ..self }
    }
}

impl Flag {
    pub(super) fn belongs_to(&self, command: Command) -> bool {
        match self.scope {
            Scope::Network | Scope::Problem => true,
            Scope::Search | Scope::Start => !matches!(command, Command::Check | Command::Describe | Command::Export),
            Scope::Only(commands) => commands.contains(&command),
        }
    }

    pub fn repeats_in(&self, command: Command) -> bool {
        self.takes.as_ref().is_some_and(|takes| match takes.repeat {
            Repeat::Never => false,
            Repeat::Always => true,
            Repeat::InBench => command == Command::Bench,
        })
    }

    /// Whether commas part its values. Names and paths may have commas of their own.
    pub fn has_commas_in(&self, command: Command) -> bool {
        let has_plain_values =
            self.takes.as_ref().is_some_and(|takes| matches!(takes.kind, Kind::Whole | Kind::Choice(_)));
        has_plain_values && self.repeats_in(command)
    }

    /// Says why this is no value for it.
    pub fn check(&self, value: &OsStr) -> Result<(), String> {
        (self.set)(&mut Request::default(), &[value]).map_err(|bad| bad.why)
    }

    /// Puts its values into the request. A switch has none.
    pub(super) fn apply(&self, request: &mut Request, given: &[OsString]) -> Result<(), String> {
        let mut values: Vec<&OsStr> = Vec::new();
        for value in given {
            match value.to_str().filter(|_| self.has_commas_in(request.command)) {
                Some(text) => values.extend(text.split(',').map(OsStr::new)),
                None => values.push(value),
            }
        }
        match (&self.takes, &values[..]) {
            (None, [value, ..]) => {
                Err(format!("unexpected value '{}' for '{self}', which is on or off", value.display()))
            }
            (Some(_), []) => Err(format!("a value is required for '{self}' but none was supplied")),
            (Some(_), [_, _, ..]) if !self.repeats_in(request.command) => {
                Err(format!("the argument '{self}' cannot be used multiple times"))
            }
            _ => (self.set)(request, &values)
                .map_err(|BadValue { text, why }| format!("invalid value '{}' for '{self}': {why}", text.display())),
        }
    }
}

/// As the help shows it, like `--max-usage <PERCENT>`.
impl fmt::Display for Flag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.takes {
            Some(takes) => write!(f, "--{} <{}>", self.name, takes.name),
            None => write!(f, "--{}", self.name),
        }
    }
}
