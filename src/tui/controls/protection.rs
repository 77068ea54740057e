//! Offering the protection that survives a kind of failure.

use super::SlowTask;
use crate::problem::{DemandId, Model, Place, Problem, Rule, Rules, Scenario, Survivability};
use crate::report::ends;
use crate::tui::state::form::{Field, Form};
use crate::tui::state::{App, Dialog};

impl App {
    /// Opens the form, filled in so that a design can exist.
    pub(super) fn offer_protection(&mut self) {
        let problem = self.study.job.problem.clone();
        let selected = self.selected_failure();
        let request = SlowTask::new("Looking for what no design survives…", move || {
            let (field, rules) = match selected {
                Some(Scenario::Node(_)) => (Field::Rule(&Rule::SURVIVE_NODES), problem.rules.survive_nodes()),
                Some(Scenario::Group(_)) => (Field::Rule(&Rule::SURVIVE_GROUPS), problem.rules.survive_groups()),
                _ => (Field::Model(Place::Survivability), problem.rules),
            };
            let mut form = Form::of(&problem);
            if let Some((failed, demand)) = fatal_failure(&problem, rules).filter(|_| !rules.where_possible) {
                let network = &problem.network;
                let demand = &problem.network[demand];
                let failed = network.what_fails(failed);
                let demand = ends(&problem, (demand.source, demand.target));
                form.remark = Some(format!(
                    "If {failed} fails, {demand} has no path whatever is built. So this protects where possible."
                ));
                form.offer_protection(Field::Rule(&Rule::WHERE_POSSIBLE));
            }
            form.offer_protection(field);
            if form.changes().is_empty() {
                return Err("The rules cover that kind already. In view 6, a adds others; M changes the rules.".into());
            }
            Ok(move |app: &mut App| app.dialog = Some(Dialog::Form(Box::new(form))))
        });
        self.carry_out(request, None);
    }
}

/// A failure that leaves a demand no admissible path over any link that could be built.
fn fatal_failure(problem: &Problem, rules: Rules) -> Option<(Scenario, DemandId)> {
    let survivability = if problem.model.survives() { problem.model.survivability } else { Survivability::Shared };
    let model = Model { survivability, ..problem.model };
    let problem = problem.changed_to(model, rules.where_possible(), problem.task).ok()?;
    let mut demands = problem.demands().filter(|&demand| problem.traffic(demand) > 0.0);
    demands.find_map(|demand| Some((*problem.excusals.cutting_off(demand).first()?, demand)))
}
