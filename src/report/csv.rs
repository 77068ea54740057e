//! A design's links, and a run's convergence, as CSV.

use super::figures::tidy;
use crate::design::link_uses;
use crate::formats::csv_table;
use crate::run::Plan;

/// The links that have capacity.
pub(super) fn links(plan: &Plan) -> String {
    let (network, uses) = (&plan.problem.network, link_uses(&plan.problem, &plan.design));
    let rows = uses.iter().filter(|(_, used)| used.is_installed()).map(|(link, used)| {
        let (source, target) = network.ends(link);
        let modules: Vec<_> = plan.design.modules[link]
            .iter()
            .map(|(module, count)| format!("{}x{}", tidy(count), module.capacity))
            .collect();
        let names = [&network[link].name, &network[source].name, &network[target].name].map(ToString::to_string);
        let usage = (used.usage() * 1e4).round() / 1e2;
        let figures = [
            network[link].preinstalled,
            used.capacity,
            used.load,
            used.working,
            used.spare(),
            used.unused(),
            usage,
            used.cost.total(),
        ];
        [&names[..], &[modules.join("+")], &figures.map(|figure| tidy((figure * 1e9).round() / 1e9).to_string())]
            .concat()
    });
    let header = [
        "link",
        "source",
        "target",
        "modules",
        "preinstalled",
        "capacity",
        "load",
        "working",
        "spare",
        "unused",
        "usage_percent",
        "cost",
    ];
    csv_table(&header, rows)
}

pub(super) fn trace(plan: &Plan) -> String {
    let rows = plan.trace.points.iter().map(|point| {
        let [cost, bound] = [point.cost, point.bound].map(|figure| tidy(figure).to_string());
        vec![
            point.step.to_string(),
            point.stage.name().into(),
            point.iteration.to_string(),
            format!("{:.6}", point.seconds),
            cost,
            bound,
        ]
    });
    csv_table(&["step", "stage", "iteration", "seconds", "cost", "lower_bound"], rows)
}
