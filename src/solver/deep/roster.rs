//! Which methods take part in the deep search, and what each has done. It is for measuring them.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::methods::METHODS;
use crate::solver::effort::{MILLISECOND, Work, locked};

/// Its clones share their records, so that these cover all searches of a plan.
#[derive(Clone, Debug)]
pub(crate) struct Roster(Arc<Mutex<Vec<Record>>>);

#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    pub name: &'static str,
    pub work: Work,
    pub seconds: f64,
    /// Its improvements, and what they saved.
    pub designs: usize,
    pub saving: f64,
    /// What it added to the bound.
    pub proof: f64,
}

impl Default for Roster {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(METHODS.iter().map(|&(name, ..)| Record { name, ..Record::default() }).collect())))
    }
}

impl Roster {
    /// Takes names with commas between them: the methods to run, or each after `no-` those to leave out.
    pub fn of(list: &str) -> Result<Self, String> {
        let roster = Self::default();
        let words = list.split(',').map(str::trim);
        let names = || METHODS.iter().map(|&(name, ..)| name);
        if let Some(word) = words.clone().find(|word| names().all(|name| name != word.trim_start_matches("no-"))) {
            return Err(format!("there is no method `{word}`; they are {}", Vec::from_iter(names()).join(", ")));
        }
        let (out, chosen): (Vec<&str>, Vec<&str>) = words.partition(|word| word.starts_with("no-"));
        locked(&roster.0).retain(|record| {
            (chosen.is_empty() || chosen.contains(&record.name)) && out.iter().all(|word| word[3..] != *record.name)
        });
        Ok(roster)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        locked(&self.0).iter().any(|record| record.name == name)
    }

    pub(super) fn add(&self, slice: &Record) {
        for sum in locked(&self.0).iter_mut().filter(|record| record.name == slice.name) {
            sum.work += slice.work;
            sum.seconds += slice.seconds;
            sum.designs += slice.designs;
            sum.saving += slice.saving;
            sum.proof += slice.proof;
        }
    }
}

impl fmt::Display for Roster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:15} {:>8} {:>8} {:>8} {:>14} {:>14}", "method", "work", "seconds", "designs", "saving", "proof")?;
        for Record { name, work, seconds, designs, saving, proof } in locked(&self.0).iter().filter(|of| of.work > 0) {
            write!(f, "\n{name:15} {:8} {seconds:8.2} {designs:8} {saving:14.2} {proof:14.2}", work / MILLISECOND)?;
        }
        Ok(())
    }
}
