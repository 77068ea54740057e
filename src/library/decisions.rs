//! A planner's decisions about links, which are named as people name them.

use std::sync::Arc;

use super::names::link_named;
use crate::design::Solution;
use crate::formats::{ReadError, Unknown, parse_solution_bytes, some_of};
use crate::problem::{LinkId, Modules, Problem, Restriction};

impl Problem {
    /// The same problem, in which nothing is bought on this link and nothing is sent over it.
    pub fn forbid(&self, link: &str) -> Result<Self, ReadError> {
        let named = link_named(&self.network, self.model, link)?;
        if matches!(self.restrictions[named], Restriction::Frozen(_)) {
            return Err(ReadError::new(format!("link {link} cannot be both frozen and forbidden")));
        }
        Ok(self.restricted(named, Restriction::Forbidden))
    }

    /// The same problem, in which this link has exactly these modules, written like `2x40+1x160` or `none`.
    pub fn freeze(&self, link: &str, modules: &str) -> Result<Self, ReadError> {
        let link = link_named(&self.network, self.model, link)?;
        self.frozen(link, listed_modules(self, link, modules)?)
    }

    /// The same problem, in which the modules of an SNDlib solution stay and are only added to.
    pub fn keep(&self, solution: &[u8]) -> Result<Self, ReadError> {
        self.keeping_those_of(&parse_solution_bytes(self, solution, Unknown::SkipAll)?)
    }

    pub(super) fn keeping_those_of(&self, solution: &Solution) -> Result<Self, ReadError> {
        let held = |link| {
            let modules = held_modules(self, link, solution)?;
            self.ensure_allowed(link, &modules).map(|()| modules).map_err(ReadError::new)
        };
        Ok(self.keeping(&self.links().map(held).collect::<Result<_, _>>()?))
    }

    /// The same, but what is no longer on offer, or what the model does not allow, may go. A note names those links.
    pub(super) fn keeping_what_can_stay(&self, solution: &Solution) -> Self {
        let mut kept = self.network.per_link(|link| solution.bought(self, link));
        let mut unkept = Vec::new();
        for link in self.links() {
            let is_allowed = self.ensure_allowed(link, &kept[link]).is_ok();
            if !is_allowed {
                kept[link] = Modules::default();
            }
            if !is_allowed || held_modules(self, link, solution).is_err() {
                unkept.push(&self.network[link].name);
            }
        }
        let mut problem = self.keeping(&kept);
        if !unkept.is_empty() {
            let links = some_of(unkept, 5);
            problem.note(format!("owned modules that are not on offer under this model cannot stay, on {links}"));
        }
        problem
    }

    pub(super) fn note(&mut self, note: String) {
        Arc::make_mut(&mut self.network).note(note);
    }

    /// Takes `LINK=MODULES`, or `LINK` alone for the modules that it has in `held`.
    pub(super) fn freeze_as_written(&self, text: &str, held: Option<&Solution>) -> Result<Self, ReadError> {
        if let Some((name, modules)) =
            text.rsplit_once('=').filter(|_| link_named(&self.network, self.model, text).is_err())
        {
            return self.freeze(name, modules);
        }
        let link = link_named(&self.network, self.model, text)?;
        match held {
            Some(solution) => self.frozen(link, held_modules(self, link, solution)?),
            None if self.network[link].preinstalled > 0.0 => self.frozen(link, Modules::default()),
            None => Err(ReadError::new(format!("--freeze {text}: there are no modules to freeze"))
                .hint("name them, as in LINK=2x40; `solve` can also take them from --start")),
        }
    }

    fn frozen(&self, link: LinkId, modules: Modules) -> Result<Self, ReadError> {
        self.ensure_allowed(link, &modules).map_err(ReadError::new)?;
        Ok(self.restricted(link, Restriction::Frozen(modules)))
    }
}

pub(super) fn held_modules(problem: &Problem, link: LinkId, solution: &Solution) -> Result<Modules, ReadError> {
    let offer = &problem.network[link];
    let is_known = |size: f64| size == offer.preinstalled || offer.modules.iter().any(|module| module.capacity == size);
    match solution.installed[link].iter().flatten().find(|&&(size, _)| !is_known(size)) {
        Some((size, _)) => Err(ReadError::new(format!(
            "link {} cannot be held as it is: its module of {size} is no longer on offer",
            offer.name
        ))),
        None => Ok(solution.bought(problem, link)),
    }
}

/// Reads modules written like `2x40+1x160`.
fn listed_modules(problem: &Problem, link: LinkId, text: &str) -> Result<Modules, ReadError> {
    let offer = &problem.network[link];
    let module = |part: &str| {
        let (count, capacity) = part.split_once(['x', '×', '*']).unwrap_or(("1", part));
        let (count, capacity): (f64, f64) = (count.trim().parse().ok()?, capacity.trim().parse().ok()?);
        let module = offer.modules.iter().find(|module| module.capacity == capacity)?;
        (0.0..1e12).contains(&count).then_some((*module, count))
    };
    let parts = text.split('+').filter(|_| !matches!(text, "none" | "0"));
    parts.map(module).collect::<Option<Modules>>().ok_or_else(|| {
        let sizes: Vec<_> = offer.modules.iter().map(|module| module.capacity.to_string()).collect();
        let error = ReadError::new(format!("`{text}` names no modules of link {}", offer.name));
        error.hint(format!("write COUNTxCAPACITY, joined by +; its capacities are {}", sizes.join(", ")))
    })
}
