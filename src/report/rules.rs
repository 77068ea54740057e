//! The planning rules, in words and as JSON.

use serde_json::{Value, json};

use super::figures::{counted, in_currency, number};
use crate::problem::{Measure, Problem, Rule, RuleKind, Topic};

/// The value of `rules` in the JSON. A switch or a rule on metrics is listed only if it is set, and others as `null`.
pub(super) fn as_json(problem: &Problem) -> Value {
    let rules = problem.rules;
    let list = |fields: &mut Value, topic: Topic| {
        for rule in Rule::about(topic).filter(|rule| rule.survived().is_none()) {
            let is_always_listed = topic != Topic::Metrics && !matches!(rule.kind, RuleKind::Switch { .. });
            if is_always_listed || rule.is_set(rules) {
                fields[rule.key()] = rule.value(rules);
            }
        }
    };
    let survived: Vec<&str> = rules.in_force().filter_map(Rule::survived).collect();
    let mut fields = json!({ "survive": survived });
    for topic in [Topic::Failures, Topic::Limits, Topic::Spending] {
        list(&mut fields, topic);
    }
    fields["years"] = json!(rules.horizon.map(|horizon| horizon.years));
    fields["growth"] = json!(rules.horizon.map(|horizon| horizon.growth));
    fields["discount"] = json!(rules.horizon.map(|horizon| horizon.discount));
    list(&mut fields, Topic::Metrics);
    fields
}

/// A few words for each rule that is set.
pub(crate) fn planning_rules(problem: &Problem) -> Vec<String> {
    let about = |topic| Rule::about(topic).filter_map(|rule| in_words(rule, problem));
    let mut words: Vec<String> = about(Topic::Failures).chain(about(Topic::Limits)).collect();
    if problem.network.demands.values().any(|demand| demand.max_delay.is_some()) {
        words.push("demands' own delays".into());
    }
    words.extend(about(Topic::Metrics).chain(about(Topic::Spending)));
    if let Some(horizon) = problem.rules.horizon {
        words.push(format!("{} at {}% growth", counted(horizon.years, "year"), number(horizon.growth)));
        if horizon.discount > 0.0 {
            words.push(format!("{}% discount", number(horizon.discount)));
        }
    }
    words
}

/// `None` unless the rule is set.
fn in_words(rule: &Rule, problem: &Problem) -> Option<String> {
    let mut rules = problem.rules;
    let words = rule.words;
    match rule.kind {
        RuleKind::Switch { field, .. } => field(&mut rules).then(|| words.into()),
        RuleKind::Amount { field, measure, .. } => field(&mut rules).map(|amount| match measure {
            Measure::Money => format!("{words} {}", in_currency(&problem.network, amount)),
            _ => format!("{words} {}{}", number(amount), measure.suffix()),
        }),
        RuleKind::Count { field, noun, zero } => field(&mut rules).map(|count| match count {
            0 => zero.into(),
            _ => format!("{words} {}", counted(count, noun)),
        }),
    }
}
