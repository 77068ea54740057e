//! Which actions would do something just now. The keys and the footer both ask here.

use super::{App, Page};
use crate::problem::{Objective, Restriction, Task};
use crate::run::Position;
use crate::solver::Ending;
use crate::tui::action::{Action, View};

pub(in crate::tui) const NOTHING_OWNED: &str = "No modules are owned. Write a design with w, and give it as --start.";

impl App {
    /// Why the action would do nothing, if that is so.
    pub fn refusal(&self, action: Action) -> Option<&'static str> {
        use Action::*;
        let study = &self.study;
        let history = &self.study.history;
        let restriction = || self.selected_link().map(|link| &study.problem().restrictions[link]);
        let is_on = |view: View| self.is_on(view);
        let has_table = self.selection().is_some_and(|table| table.selected().is_some() || !table.filter.is_empty());
        let goes_on = matches!(action, RunOrPause | Step | Iteration | Gain | ToEnd | MoreTime);
        Some(match (action, history.trace.ending.as_ref().filter(|_| goes_on && history.is_done())) {
            (_, Some(_)) if study.problem().task == Task::Route => {
                "The network is routed as it stands. T tunes its metrics."
            }
            (_, Some(Ending::Optimal)) => "The answer is proven optimal, so more time cannot help.",
            (_, Some(Ending::Infeasible(_))) => "It is proven that no design exists.",
            (MoreTime, Some(_)) => return None,
            (_, Some(_)) if study.stops_before_deep_search() => {
                "The run is done. m goes on with the deep search; b steps back."
            }
            (_, Some(_)) => "The run is done. m gives it more time; b steps back.",
            (MoreTime, None) => "The run is not done yet; then m gives the deep search more time.",
            (Back | BackIteration | BackGain, _) if !history.can_go_back() => match history.position() {
                Some(Position::Step(1..)) => "Earlier steps are no longer in memory.",
                _ => "This is the first step.",
            },
            (BackGain, _) if history.position() == Some(Position::Step(0)) => {
                "This is the first design. b goes back into WCS."
            }
            (ToFirstDesign, _) if history.position() == Some(Position::Step(0)) => "This is the first design.",
            (Forbid | Freeze | TryMetric | Tune | Grow | Add | Edit | Remove | Keep | Name, _)
            | (ChangeModel | Protect | Undo | Write | Open, _)
                if self.work.is_some() =>
            {
                "One moment: the last request is not done yet."
            }
            (Fail | Freeze | Write | Pin | Name, _) if !study.has_design() && history.position().is_some() => {
                "WCS has not finished this design. < goes to the first whole one."
            }
            (Fail | Freeze | TryMetric | Write | Pin | Name | ToFirstDesign, _) if history.position().is_none() => {
                "There is no design for that."
            }
            (Fail, _) if self.selected_failure().is_none() => "Select a link first.",
            (Edit, _) if restriction().is_none() && self.selected_demand().is_none() => {
                "Select a link or a demand first."
            }
            (Remove | Inspect, _) if self.selected_name().is_some() => return None,
            (Remove, _) if self.selected_demand().is_none() => "Select a demand first, in view 3. x forbids a link.",
            (Grow, _) if self.filtered_demands().is_some_and(<[_]>::is_empty) => "The filter shows no demand.",
            (Keep, _) if !study.problem().owns_modules() => NOTHING_OWNED,
            (TryMetric, _) if !study.problem().model.has_metrics() => {
                "That is for shortest-path routing. M asks for it."
            }
            (Tune, _) if study.problem().task == Task::Tune => "The metrics are being tuned already.",
            (Tune, _) if study.problem().task != Task::Route => "That is for a network as it stands. M asks for it.",
            (Freeze | Keep, _) if study.problem().objective() == Objective::Peak => {
                "Nothing is bought here, so all modules stay as they are."
            }
            (Forbid | Freeze | TryMetric, _) if restriction().is_none() => "Select a link first.",
            (TryMetric, _) if self.selected_link().is_some_and(|link| history.design().metrics_of(link).is_none()) => {
                "That link is not up."
            }
            (Year(_), _) if history.rollout().is_none() || study.problem().rules.horizon.is_none() => {
                "That is for a plan over years. M asks for one."
            }
            (Year(..=0), _) if history.year() == 0 => "This is the first year.",
            (Year(1..), _) if history.rollout().is_some_and(|rollout| history.year() + 1 == rollout.years.len()) => {
                "This is the last year."
            }
            (Period(_), _) if history.problem().network.periods.is_none() => {
                "That is for traffic with several periods."
            }
            (AllFailures, _) if !is_on(View::Failures) => "That is for the Failures, view 6.",
            (SwitchAxis, _) if study.problem().rules.budget.is_some() => {
                "Under a budget, the curve is of the demands that it covers."
            }
            (Freeze, _) if restriction() == Some(&Restriction::Forbidden) => {
                "That link is forbidden. x allows it again."
            }
            (Forbid, _) if matches!(restriction(), Some(Restriction::Frozen(_))) => "That link is frozen. z thaws it.",
            (Undo, _) if self.earlier.is_empty() && !matches!(self.pages.last(), Some(Page::Failure(_))) => {
                "There is no what-if to undo."
            }
            (Filter, _) if is_on(View::Map) => return None,
            (Inspect, _) if is_on(View::Map) && self.viewport.node.is_some() => return None,
            (Inspect, _) if self.selection().and_then(|selection| selection.selected()).is_none() => {
                "There is nothing here to inspect."
            }
            (Sort | Reverse | Filter, _) if !has_table || is_on(View::Map) => "There is no table here for that.",
            (SwitchAxis, _) if !is_on(View::Overview) || !study.has_design() => {
                "That is for the curve of the run, in view 1."
            }
            (ZoomIn | ZoomOut | Pan(..) | WholeMap | Recolour | Unbuilt, _) if !is_on(View::Map) => {
                "That is for the Map, view 5."
            }
            (ZoomOut | Pan(..) | WholeMap, _) if self.viewport.zoom <= 1.0 => "The whole map is in sight. i zooms in.",
            _ => return None,
        })
    }
}
