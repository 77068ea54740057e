//! The flags that a folder, a run or a solution is saved with. They are one JSON object, with a key for each rule.

use std::fmt;

use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

use crate::problem::{Modules, Problem, Restriction, Rule, RuleKind, Rules, Topic, tidy};

/// The flags that the design was made with. A folder's demands are saved as they were scaled, so only a solution states
/// a budget.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SavedFlags {
    pub model: Option<String>,
    /// Only those of [`Rule::ALL`] are set.
    pub rules: Rules,
    /// With a budget: the factor on the network's own demands that the solution was made for.
    pub demand_scale: Option<f64>,
    pub forbid: Vec<String>,
    pub freeze: Vec<String>,
    pub keep: bool,
    /// In a folder: the solutions that were saved with it.
    pub(super) files: Option<Vec<String>>,
}

/// As `--freeze` takes them.
pub(crate) fn modules_text(modules: &Modules) -> String {
    let parts = modules.iter().map(|(module, count)| format!("{}x{}", tidy(count), module.capacity));
    parts.collect::<Vec<_>>().join("+")
}

impl SavedFlags {
    pub fn of(problem: &Problem) -> Self {
        let mut flags =
            Self { model: Some(problem.model.to_string()), keep: problem.keeps_modules(), ..Self::default() };
        for rule in Rule::ALL.iter().filter(|rule| rule.topic != Topic::Spending) {
            rule.copy(problem.rules, &mut flags.rules);
        }
        for (link, restriction) in problem.restrictions.iter() {
            let name = &problem.network[link].name;
            match restriction {
                Restriction::Forbidden => flags.forbid.push(name.to_string()),
                Restriction::Frozen(modules) if modules.is_empty() => flags.freeze.push(format!("{name}=none")),
                Restriction::Frozen(modules) => flags.freeze.push(format!("{name}={}", modules_text(modules))),
                Restriction::Free | Restriction::Kept(_) => {}
            }
        }
        flags
    }

    /// The rules that a solution can be checked by, as a line of JSON with only those that are set.
    pub(super) fn rules_text(problem: &Problem) -> String {
        let mut rules = problem.rules;
        // Changes are counted from today's metrics, and the check does not know those of a start.
        if problem.owns_modules() || problem.existing.stated_metrics.is_some() {
            rules.max_metric_changes = None;
        }
        let mut fields = json!({});
        for rule in rules.in_force() {
            fields[rule.key()] = rule.value(rules);
        }
        if rules.budget.is_some() {
            fields["demand_scale"] = json!(problem.growth);
        }
        let forbid = Self::of(problem).forbid;
        if !forbid.is_empty() {
            fields["forbid"] = json!(forbid);
        }
        fields.to_string()
    }

    fn to_json(&self) -> Value {
        let mut fields = json!({ "model": self.model });
        for rule in Rule::ALL.iter().filter(|rule| rule.topic != Topic::Spending) {
            fields[rule.key()] = rule.value(self.rules);
        }
        fields["forbid"] = json!(self.forbid);
        fields["freeze"] = json!(self.freeze);
        fields["keep"] = json!(self.keep);
        if let Some(files) = &self.files {
            fields["files"] = json!(files);
        }
        fields
    }
}

impl Serialize for SavedFlags {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}

/// It is read key by key, and not through `#[serde(flatten)]`, so that an error has the line of its key.
impl<'de> Deserialize<'de> for SavedFlags {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(FlagsVisitor)
    }
}

struct FlagsVisitor;

impl<'de> Visitor<'de> for FlagsVisitor {
    type Value = SavedFlags;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of flags")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<SavedFlags, A::Error> {
        let mut flags = SavedFlags::default();
        let mut seen = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            if seen.contains(&key) {
                return Err(A::Error::custom(format!("duplicate field `{key}`")));
            }
            match key.as_str() {
                "model" => flags.model = map.next_value()?,
                "demand_scale" => flags.demand_scale = map.next_value()?,
                "forbid" => flags.forbid = map.next_value()?,
                "freeze" => flags.freeze = map.next_value()?,
                "keep" => flags.keep = map.next_value()?,
                "files" => flags.files = map.next_value()?,
                _ => match Rule::ALL.iter().find(|rule| rule.key() == key).map(|rule| rule.kind) {
                    Some(RuleKind::Switch { field, .. }) => *field(&mut flags.rules) = map.next_value()?,
                    Some(RuleKind::Amount { field, .. }) => *field(&mut flags.rules) = map.next_value()?,
                    Some(RuleKind::Count { field, .. }) => *field(&mut flags.rules) = map.next_value()?,
                    None => return Err(A::Error::custom(unknown(&key))),
                },
            }
            seen.push(key);
        }
        Ok(flags)
    }
}

fn unknown(key: &str) -> String {
    let rules = Rule::ALL.iter().map(Rule::key).collect::<Vec<_>>().join("`, `");
    format!(
        "unknown field `{key}`, expected one of `model`, `{rules}`, `demand_scale`, `forbid`, `freeze`, `keep`, `files`"
    )
}
