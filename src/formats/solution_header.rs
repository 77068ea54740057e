//! What a solution file says of the problem that it solves, in comments that other programs pass over.

use super::saved_flags::SavedFlags;
use super::source::Source;
use crate::problem::{Model, Problem};

const TITLE: &str = "solution of ";
const RULES: &str = "rules: ";

#[derive(Default)]
pub(crate) struct SolutionHeader {
    pub model: Option<Model>,
    pub rules: Option<SavedFlags>,
    pub has_metrics: bool,
}

fn comment(line: &str) -> Option<&str> {
    let text = line.strip_prefix('#').or_else(|| line.strip_prefix("<!--")?.strip_suffix("-->"))?;
    Some(text.trim())
}

impl SolutionHeader {
    /// The comments to write at the top of a solution.
    pub(super) fn comments(problem: &Problem) -> Vec<String> {
        let mut comments = vec![
            format!("{TITLE}{}--{}", problem.network.name, problem.model),
            format!("{RULES}{}", SavedFlags::rules_text(problem)),
        ];
        comments.extend(problem.assumptions().map(String::from));
        comments
    }

    /// A comment of another form says nothing.
    pub(super) fn read(source: &Source) -> Self {
        let mut header = Self::default();
        for line in source.text.lines().map(str::trim) {
            let Some(comment) = comment(line) else {
                let word = line.split([' ', '(']).next().unwrap_or_default();
                header.has_metrics |= word.eq_ignore_ascii_case("METRICS");
                continue;
            };
            if let Some(title) = comment.strip_prefix(TITLE) {
                // An XML comment cannot hold two hyphens, and has their look-alikes.
                let title = title.replace('\u{2011}', "-");
                header.model = header.model.or(title.rsplit_once("--").and_then(|(_, code)| code.parse().ok()));
            } else if let Some(rules) = comment.strip_prefix(RULES) {
                header.rules = header.rules.or(serde_json::from_str(&rules.replace('\u{2011}', "-")).ok());
            }
        }
        header.has_metrics |= source.text.contains("<linkMetrics") || header.model.is_some_and(Model::has_metrics);
        header
    }
}
