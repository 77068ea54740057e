//! What keys and clicks do to the state.

mod files;
mod mouse;
mod named;
mod protection;
mod timeline;
mod what_if;

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::action::{Action, Motion, View};
use super::state::background::{self, GRACE};
use super::state::browser::Browser;
use super::state::editor::{Addition, Editor};
use super::state::form::Form;
use super::state::{App, Cursor, Dialog, Page, Prompt, PromptKind, Scroll, Subject, Update, Work, paths_of};
use crate::formats::printable;
use crate::library::Edit;
use crate::problem::Scenario;
use crate::report::{metrics, statistics};

const ZOOM_STEP: f64 = 1.5;
/// The share of the map in sight by which a key moves it.
const PAN_STEP: f64 = 0.2;
/// In characters. No path is longer.
const LONGEST_PASTE: usize = 4096;

impl App {
    /// Handles a key, and returns the action if it is the caller's to carry out.
    pub(super) fn press(&mut self, key: KeyEvent) -> Option<Action> {
        if key.kind == KeyEventKind::Release {
            return None;
        }
        if let Some(action) = Action::of_control_key(key) {
            return Some(action);
        }
        // Some terminals send this for their backspace key.
        let is_ctrl_h = (key.code, key.modifiers) == (KeyCode::Char('h'), KeyModifiers::CONTROL);
        let key = if is_ctrl_h { KeyCode::Backspace.into() } else { key };
        self.message = None;
        match (self.dialog.take(), Action::of_key(key)) {
            (Some(Dialog::Help(scroll)), Some(Action::Move(motion))) => {
                scroll.go(motion);
                self.dialog = Some(Dialog::Help(scroll));
            }
            (Some(Dialog::Confirm(asked)), action) if action == Some(asked) || key.code == KeyCode::Char('y') => {
                return self.leave(asked);
            }
            (Some(Dialog::Help(_)), Some(action @ Action::Quit)) => return self.act(action),
            (Some(Dialog::Confirm(_)), Some(action @ Action::Write)) => return self.act(action),
            (Some(Dialog::Help(_) | Dialog::Confirm(_)), _) => {}
            (Some(dialog), _) => self.type_in(dialog, key),
            (None, action) => return self.act(action?),
        }
        None
    }

    /// Pasted text is never taken for keys.
    pub(super) fn paste(&mut self, text: &str) {
        let text = printable(&text.trim().chars().take(LONGEST_PASTE).collect::<String>());
        self.message = None;
        match &mut self.dialog {
            Some(Dialog::Prompt(prompt)) => {
                prompt.paste(&text);
                let kind = prompt.kind;
                let text = prompt.text.clone();
                self.search(kind, &text);
            }
            Some(Dialog::Browser(browser)) => browser.paste(&text),
            Some(Dialog::Editor(editor)) => editor.paste(&text),
            Some(Dialog::Form(form)) => {
                self.message = (!form.paste(&text)).then(|| "This row takes no text. ← and → change it.".into());
            }
            Some(Dialog::Help(_) | Dialog::Confirm(_)) | None => {
                self.dialog = None;
                self.message = Some("Pasted text is ignored here. /, o and w take it.".into());
            }
        }
    }

    /// Shows what the text so far finds, if the prompt is a search.
    fn search(&mut self, kind: PromptKind, text: &str) {
        match kind {
            PromptKind::Filter => self.set_filter(text),
            PromptKind::Node => {
                self.viewport.node = self.study.node_named(text);
                let place = self.viewport.node.and(self.selected_place());
                if let Some(place) = place {
                    self.viewport.bring_in_sight(place);
                }
            }
            _ => {}
        }
    }

    fn type_in(&mut self, mut dialog: Dialog, key: KeyEvent) {
        match (&mut dialog, key.code) {
            (Dialog::Prompt(prompt), KeyCode::Esc) => return self.search(prompt.kind, ""),
            (_, KeyCode::Esc) => return,
            (_, KeyCode::Enter) => return self.accept(dialog),
            (Dialog::Prompt(prompt), _) => {
                prompt.edit(key);
                self.search(prompt.kind, &prompt.text);
            }
            (Dialog::Browser(browser), _) => browser.edit(key),
            (Dialog::Form(form), _) => form.edit(key),
            (Dialog::Editor(editor), _) => editor.edit(key),
            (Dialog::Help(_) | Dialog::Confirm(_), _) => {}
        }
        self.dialog = Some(dialog);
    }

    fn accept(&mut self, mut dialog: Dialog) {
        let request = match &mut dialog {
            Dialog::Help(_) | Dialog::Confirm(_) | Dialog::Prompt(Prompt { kind: PromptKind::Filter, .. }) => {
                return;
            }
            Dialog::Prompt(Prompt { kind: PromptKind::Node, .. }) => {
                self.message = self.viewport.node.is_none().then(|| "No node has such a name.".into());
                return;
            }
            Dialog::Prompt(prompt) if prompt.text.trim().is_empty() => {
                Err(Some("Type an answer, or press esc.".into()))
            }
            Dialog::Prompt(Prompt { kind: PromptKind::Growth(_), text, .. }) => self.grow(text).map_err(Some),
            Dialog::Prompt(Prompt { kind: PromptKind::Name, text, .. }) => self.name_what_if(text).map_err(Some),
            Dialog::Editor(editor) => editor.read(&self.study).map(|edits| self.edit(edits)).map_err(Some),
            Dialog::Prompt(Prompt { kind: PromptKind::Metric(link), text, .. }) => {
                self.try_metric(*link, text).map_err(Some)
            }
            Dialog::Prompt(prompt) => self.write(prompt).map_err(Some),
            Dialog::Form(form) => self.change_model(form).map_err(Some),
            Dialog::Browser(browser) => browser.accept().map(|path| self.open(path)).ok_or(None),
        };
        match request {
            Ok(request) => self.carry_out(request, Some(dialog)),
            Err(complaint) => {
                self.dialog = Some(dialog);
                self.message = complaint;
            }
        }
    }

    /// If the task fails, the dialog that made it opens again with the reason.
    fn carry_out(&mut self, SlowTask { what, is_writing, work }: SlowTask, dialog: Option<Dialog>) {
        let outcome = background::spawn(move |sender| {
            let complain = |why| {
                Box::new(move |app: &mut App| {
                    app.dialog = dialog;
                    app.message = Some(why);
                }) as Update
            };
            _ = sender.send(work().unwrap_or_else(complain));
        });
        self.work = Some(Work { what, is_writing, outcome });
        self.take_outcome(GRACE);
    }

    fn act(&mut self, action: Action) -> Option<Action> {
        use Action::*;
        if !matches!(action, Step | Back | Gain | BackGain | Show(_)) {
            self.refresh();
        }
        if let Some(why) = self.refusal(action) {
            self.message = Some(why.into());
            return None;
        }
        let turn = |view: View, by: usize| View::ALL[(view as usize + by) % View::ALL.len()];
        let ask = |kind, offer: &str| Some(Dialog::Prompt(Prompt::new(kind, offer)));
        match action {
            RunOrPause | Step | Iteration | Gain | ToEnd | MoreTime => self.go_on(action),
            Back | BackIteration | BackGain | ToFirstDesign => self.go_back(action),
            Faster => self.study.player.change_speed(1),
            Slower => self.study.player.change_speed(-1),
            NextView => self.show(turn(self.view, 1)),
            PreviousView => self.show(turn(self.view, View::ALL.len() - 1)),
            Show(view) => self.show(view),
            Explain => self.toggle_page(Page::Explanation(Scroll::default())),
            Log => self.toggle_page(Page::Log),
            Move(motion) => self.go(motion),
            Inspect => self.inspect(),
            Close => self.close_page(),
            Sort | Reverse => {
                let selection = self.selection_mut()?;
                selection.sort(if action == Sort { selection.next_order() } else { selection.order });
            }
            Filter if self.is_on(View::Map) => self.dialog = ask(PromptKind::Node, ""),
            Filter => self.dialog = ask(PromptKind::Filter, &self.selection()?.filter),
            SwitchAxis => self.has_log_axis ^= true,
            ZoomIn | ZoomOut | Pan(..) | WholeMap | Recolour | Unbuilt => self.steer_map(action),
            Fail => self.fail(),
            Year(by) => self.study.history.show_year(self.study.history.year().saturating_add_signed(by)),
            Period(by) => self.study.turn_period(by),
            AllFailures => (self.study.ranks_all, self.study.ranking) = (!self.study.ranks_all, Default::default()),
            Forbid | Freeze => self.restrict_link(action == Forbid),
            TryMetric => {
                let link = self.selected_link()?;
                let study = &self.study;
                self.dialog = ask(
                    PromptKind::Metric(link),
                    &metrics::in_words(study.problem(), study.history.design().metrics_of(link)),
                );
            }
            Grow => self.dialog = ask(PromptKind::Growth(self.filtered_demands().map(<[_]>::len)), "1.3"),
            Add => {
                let addition = if self.is_on(View::Demands) { Addition::Demand } else { Addition::Link };
                self.dialog = Some(Dialog::Editor(Editor::adding(addition, &self.study.job.problem)));
            }
            Action::Edit => self.dialog = self.editor().map(Dialog::Editor),
            Remove => self.remove(),
            Keep => self.keep_owned(),
            Name => self.dialog = ask(PromptKind::Name, &self.offered_name()),
            SideBySide => self.toggle_page(Page::SideBySide(Cursor::default())),
            ChangeModel => self.dialog = Some(Dialog::Form(Box::new(Form::of(&self.study.job.problem)))),
            Tune => self.tune(),
            Protect => self.offer_protection(),
            Undo => self.undo(),
            Pin => self.pin(),
            Write => self.dialog = ask(PromptKind::Write, &self.offered_file_name().to_string_lossy()),
            Help => self.dialog = Some(Dialog::Help(Scroll::default())),
            Quit | Open if !self.unsaved().is_empty() => self.dialog = Some(Dialog::Confirm(action)),
            Quit | Open => return self.leave(action),
            Interrupt | Suspend | Redraw => return Some(action),
        }
        None
    }

    /// Quits, or offers other networks.
    fn leave(&mut self, action: Action) -> Option<Action> {
        if action == Action::Open {
            self.dialog = Some(Dialog::Browser(Browser::new(&self.study.problem().network.name)));
        }
        (action == Action::Quit).then_some(action)
    }

    fn editor(&self) -> Option<Editor> {
        let problem = &self.study.job.problem;
        let of_link = self.selected_link().map(|link| Editor::of_link(problem, link));
        of_link.or_else(|| Some(Editor::of_demand(problem, self.selected_demand()?)))
    }

    fn remove(&mut self) {
        if let Some(place) = self.selected_name() {
            self.drop_name(place);
        } else if let Some(demand) = self.selected_demand() {
            let demand = self.study.problem().network[demand].name.text.clone();
            self.carry_out(self.edit(vec![Edit::RemoveDemand { demand }]), None);
        }
    }

    fn show(&mut self, view: View) {
        self.view = view;
        self.pages.clear();
    }

    fn toggle_page(&mut self, page: Page) {
        let is_alike = |open: &Page| std::mem::discriminant(open) == std::mem::discriminant(&page);
        let was_open = self.pages.last().is_some_and(is_alike);
        self.pages.retain(|open| !is_alike(open));
        if !was_open {
            self.pages.push(page);
        }
    }

    /// A filter goes first, then the page, then the user's choice of a row.
    fn close_page(&mut self) {
        if self.selection().is_some_and(|selection| !selection.filter.is_empty()) || self.pages.pop().is_none() {
            self.set_filter("");
            self.viewport.node = None;
        }
    }

    fn set_filter(&mut self, filter: &str) {
        if let Some(selection) = self.selection_mut() {
            selection.set_filter(filter);
        }
    }

    fn go(&mut self, motion: Motion) {
        match (self.pages.last_mut(), self.view) {
            (Some(Page::Demand(demand, cursor)), _) => {
                cursor.go(motion, paths_of(&self.study.routes().flows(*demand)).len());
            }
            (Some(Page::Explanation(scroll)), _) => scroll.go(motion),
            (Some(Page::Log), _) => self.go_in_log(motion),
            (Some(Page::SideBySide(cursor)), _) => cursor.go(motion, self.named.len()),
            (None, View::Statistics) => {
                self.tables.statistics.go(motion, statistics::rows(self.study.statistics()).len())
            }
            (None, View::Map) => {
                self.viewport.node = None;
                self.tables.links.selection.go(motion);
                if let Some(place) = self.selected_place() {
                    self.viewport.bring_in_sight(place);
                }
            }
            _ => {
                if let Some(selection) = self.selection_mut() {
                    selection.go(motion);
                }
            }
        }
    }

    fn inspect(&mut self) {
        if let Some(place) = self.selected_name() {
            return self.return_to(place);
        }
        if let Some(node) = self.viewport.node.filter(|_| self.is_on(View::Map)) {
            return self.pages.push(Page::of_node(node));
        }
        let page = self.selection().and_then(|selection| selection.selected()).map(|subject| match subject {
            Subject::Demand(demand) => Page::Demand(demand, Cursor::default()),
            Subject::Link(link) if self.is_on(View::Failures) => Page::of_failure(Scenario::Link(link)),
            Subject::Link(link) => Page::of_link(link),
            Subject::Failure(failed) => Page::of_failure(failed),
        });
        self.pages.extend(page);
    }

    /// Where on the layout the selected node is, or the middle of the selected link.
    fn selected_place(&self) -> Option<(f64, f64)> {
        let link_ends = || Some(self.study.problem().network.ends(self.selected_link()?));
        let ends = self.viewport.node.map(|node| (node, node)).or_else(link_ends)?;
        let [from, to] = <[_; 2]>::from(ends).map(|node| self.study.layout.positions[node]);
        Some(((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0))
    }

    fn steer_map(&mut self, action: Action) {
        let centre = self.viewport.centre;
        let zoom = self.viewport.zoom;
        // Zooming closes in on what is selected, unless the user has left that behind.
        let is_near = |place: &(f64, f64)| (place.0 - centre.0).abs().max((place.1 - centre.1).abs()) <= 0.5 / zoom;
        let fixed = self.selected_place().filter(is_near).unwrap_or(centre);
        let colouring = self.colouring();
        let viewport = &mut self.viewport;
        match action {
            Action::ZoomIn => viewport.zoom_by(ZOOM_STEP, fixed),
            Action::ZoomOut => viewport.zoom_by(1.0 / ZOOM_STEP, fixed),
            Action::WholeMap => viewport.zoom_by(0.0, centre),
            Action::Pan(across, down) => {
                let [across, down] = [across, down].map(|way| f64::from(way) * PAN_STEP / zoom);
                viewport.look_at((centre.0 + across, centre.1 + down));
            }
            Action::Unbuilt => viewport.shows_unbuilt ^= true,
            _ => viewport.colouring = Some(colouring.next()),
        }
    }
}

/// Something that may take long on a large network, and what to do with its result.
struct SlowTask {
    what: &'static str,
    is_writing: bool,
    work: Box<dyn FnOnce() -> Result<Update, String> + Send>,
}

impl SlowTask {
    fn new<O: FnOnce(&mut App) + Send + 'static>(
        what: &'static str,
        work: impl FnOnce() -> Result<O, String> + Send + 'static,
    ) -> Self {
        Self { what, is_writing: false, work: Box::new(|| Ok(Box::new(work()?))) }
    }
}

/// Freeing a large study takes longer than a key may.
fn discard<T: Send + 'static>(value: T) {
    background::spawn::<()>(move |_| drop(value));
}
