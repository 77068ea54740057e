//! Moving through a run.

use crate::report::figures::number;
use crate::run::{History, Position};
use crate::tui::action::{Action, Motion};
use crate::tui::state::{App, Goal, Study, is_at_gain};

impl App {
    pub(super) fn go_on(&mut self, action: Action) {
        let Study { history, player, .. } = &mut self.study;
        match action {
            Action::MoreTime => {
                let seconds = number(self.study.job.options.extension().as_secs_f64());
                let hint =
                    format!("The deep search, which is not in the paper, takes over for {seconds} s. space pauses.");
                self.message = self.study.stops_before_deep_search().then_some(hint);
                self.study.give_more_time();
            }
            Action::Step => {
                // Keys may come faster than the solver's steps.
                let from = if let Goal::Reach(position) = player.goal { Some(position) } else { history.position() };
                player.aim(Goal::Reach(history.position_after(from.unwrap_or(Position::Step(0)))));
            }
            Action::Iteration => player.aim(Goal::Iteration(None)),
            Action::Gain => player.aim(Goal::Gain),
            Action::ToEnd => player.aim(Goal::End),
            _ => player.aim(if player.goal == Goal::Pause { Goal::Run } else { Goal::Pause }),
        }
        self.study.advance();
    }

    pub(super) fn go_back(&mut self, action: Action) {
        let Study { history, player, .. } = &mut self.study;
        let iteration = |history: &History| {
            history
                .moments()
                .last()
                .filter(|moment| moment.point.step > 0)
                .map(|now| (now.point.stage, now.point.iteration))
        };
        let left = iteration(history);
        player.aim(Goal::Pause);
        if action == Action::ToFirstDesign {
            history.seek(Position::Step(0));
            if history.position() > Some(Position::Step(0)) {
                self.message = Some("Earlier steps are no longer in memory.".into());
            }
            return;
        }
        let goes_further = |history: &History| match action {
            Action::BackIteration => iteration(history) == left,
            Action::BackGain => !is_at_gain(history),
            _ => false,
        };
        while history.back() && goes_further(history) {}
    }

    /// The log's cursor is the step on screen. Moving past its last row takes the next step.
    pub(super) fn go_in_log(&mut self, motion: Motion) {
        let may_step = motion == Motion::By(1) && !self.study.history.is_done();
        self.tables.log.go(motion, self.study.log_rows() + usize::from(may_step));
        self.study.go_to(self.study.position_of_log_row(self.tables.log.row));
    }
}
