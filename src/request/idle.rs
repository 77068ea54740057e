//! Notes on flags that a command makes no use of. Those that depend on the problem come from the library.

use std::ffi::OsStr;

use super::Request;
use super::flag::Flag;
use super::flags::{MODEL, RULES};
use crate::library::{Job, no_effect};
use crate::problem::Task;
use crate::solver::Algorithm;

impl Request {
    /// A note for each flag that is given and idle.
    fn idle(&self, is_idle: impl Fn(&Flag) -> bool, why: &str) -> Vec<String> {
        let idle = self.given.iter().filter(|flag| is_idle(flag));
        idle.map(|flag| no_effect(format_args!("--{}", flag.name), why)).collect()
    }

    pub fn notes_without_screen(&self) -> Vec<String> {
        self.idle(|flag| matches!(flag.name, "paused" | "ascii"), "there is no screen")
    }

    /// On all that is asked of the job's search in vain. Its problem has notes of its own.
    pub fn notes_on(&self, job: &Job) -> Vec<String> {
        let settings = &self.options.settings;
        let is_iterations = |flag: &Flag| flag.name == "iterations";
        let is_threads = |flag: &Flag| flag.name == "threads" && settings.threads > 1;
        let is_algorithm = |flag: &Flag| flag.name == "algorithm" && settings.algorithm != Algorithm::Full;
        let idle = match settings.algorithm {
            _ if self.setup.task == Task::Route => {
                self.idle(|flag| is_algorithm(flag) || is_iterations(flag), "nothing is searched without --tune")
            }
            Algorithm::Wcs => self.idle(|flag| is_iterations(flag) || is_threads(flag), "only WCS runs"),
            Algorithm::Muc => self.idle(is_threads, "the deep search does not run"),
            Algorithm::Full => Vec::new(),
        };
        [job.warnings(), idle].concat()
    }

    pub fn notes_on_export(&self) -> Vec<String> {
        let is_mip = |extension: &OsStr| extension.eq_ignore_ascii_case("mps") || extension.eq_ignore_ascii_case("lp");
        if self.outputs.iter().filter_map(|path| path.extension()).any(is_mip) {
            return Vec::new();
        }
        let is_for_mip = |flag: &Flag| match flag.name {
            "strong" => true,
            // --links changes the network that is written. The note on --years also covers --growth and --discount.
            "links" | "growth" | "discount" => false,
            _ => matches!(flag.heading, Some(MODEL | RULES)),
        };
        self.idle(is_for_mip, "only the network is written, and no MIP (.mps, .lp)")
    }
}
