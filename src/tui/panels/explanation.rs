//! What the stage and the step on screen are doing and why, for a reader who has not seen the paper.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::map::Marks;
use super::muc_step;
use super::result::result;
use super::story::{method, tell};
use super::surface::{Lines, Surface};
use crate::problem::Objective;
use crate::report::figures::{money, percent, percent_at_least, percent_at_most};
use crate::report::{optimality_gap, text};
use crate::run::{Answer, CostAnswer, PeakAnswer};
use crate::solver::{Finding, PlanningMethod, Purchase, Reason, Stage};
use crate::tui::state::{App, Scroll, Study};
use crate::tui::theme::STRONG;

/// In lines. The rest of a long story lists links.
const LONGEST_STORY: usize = 6;

const TASK: &str = "A demand is traffic between two nodes. It needs a path, and each link on that path needs capacity, \
    which is sold in modules of fixed sizes. The task is to carry all demands at the least cost.";

const TUNING_TASK: &str = "The links and their capacities are given, and nothing is bought. A link's usage is its load over its \
    capacity; above 100% it drops packets. The task is to find the metrics under which the fullest link is least full.";

const METRIC_STAGES: [(Stage, &str, &str); 3] = [
    (
        Stage::Start,
        "Metrics and ECMP",
        "Each link has a metric, a whole number that stands for its length. Routers that run OSPF or IS-IS send all \
         traffic along the paths whose metrics add up to least, however full those are. Where several next hops lie on \
         such paths, a router splits the traffic equally among them: equal-cost multi-path, or ECMP. So nobody chooses \
         a route. A higher metric drives traffic off a link, a lower one draws it on, and a tie splits it.",
    ),
    (
        Stage::Descent,
        "The descent",
        "Each step tries many changes to one link's metric, and takes the best. A change matters only where it makes \
         or breaks a tie between paths, so only such values are tried. It can move any traffic that passes near the \
         link, which is why a small change may have a large effect.",
    ),
    (
        Stage::Deep,
        "The deep search",
        "The descent stops where no one change helps. Annealing changes metrics at random, and puts up with worse ones \
         for a while to reach better. In between, the same problem is solved with traffic free to go any way. Routers \
         can never do better than that, so it gives the bound.",
    ),
];

const STAGES: [(Stage, &str, &str); 3] = [
    (
        Stage::Wcs,
        "WCS, Working Capacity Search",
        "It builds a first design. It takes the demands one by one, puts each on its shortest path, where a link is as \
         long as its capacity is dear, and buys modules where capacity is lacking. ImproveModule then swaps small \
         modules for a large one if that costs no more. WCS never moves a demand again, so it leaves capacity unused.",
    ),
    (
        Stage::Muc,
        "MUC, Maximum Unused Capacity",
        "It wins unused capacity back. Each step picks the promising link, the one with the most unused capacity, and \
         tries it with less. The traffic that no longer fits must move to capacity that is unused elsewhere, by one of \
         two moves. DeleteModule sends it over one detour between the link's own ends. The Demand move gives single \
         demands another route from end to end. A step stands only if the cost falls. An iteration tries each link \
         once, and the next allows routes that are one link longer.",
    ),
    (
        Stage::Deep,
        "The deep search",
        "MUC never buys capacity, so it stops where only buying on one link could save more on others. The deep search, \
         which is not in the paper, makes such trades by several methods in turn, and raises the bound as it goes. \
         Each of its steps is a cheaper design.",
    ),
];

pub(in crate::tui) fn explanation(app: &App, scroll: &Scroll, area: Rect, surface: &mut Surface) -> Marks {
    let study = &app.study;
    let has_metrics = study.problem().model.has_metrics();
    let stage =
        study.history.point().map_or(Stage::Wcs, |now| if now.stage == Stage::Start { Stage::Muc } else { now.stage });
    // Under metrics, what they are comes before any stage.
    let is_current = |other: Stage| other == stage || other == Stage::Start;
    let (title, mut step) = tell(study);
    if study.moment().is_none_or(|moment| moment.point.stage != Stage::Muc) {
        step.truncate(LONGEST_STORY);
    }
    step.extend(why(study));
    let result = study.answer().filter(|_| study.history.is_done()).map(|answer| result(app, &answer));
    let title = if result.is_some() { format!("The last step. {title}") } else { title };
    let moved = Some(muc_step::moved_demands(study)).filter(|moved| !moved.is_empty());
    let varied = text::heuristic(study.job.options.settings.heuristic)
        .map(|words| vec![format!("The stages are told below as the paper has them. Here {words}.").into()]);
    let run = [
        result.map(|lines| ("Result".into(), lines)),
        Some((title, step)),
        moved.map(|lines| ("The demands that moved".into(), lines)),
        varied.map(|lines| ("Other choices".into(), lines)),
    ];
    let stages = |are_current| {
        let chosen = if has_metrics { METRIC_STAGES } else { STAGES }
            .into_iter()
            .filter(move |(other, ..)| is_current(*other) == are_current);
        chosen.map(|(_, title, words)| (title.to_owned(), vec![words.into()]))
    };
    let task = match study.problem().objective() {
        Objective::Cost => TASK,
        Objective::Peak => TUNING_TASK,
    };
    let sections = run
        .into_iter()
        .flatten()
        .chain(stages(true))
        .chain([("The figures at the top".into(), figures(study)), ("The task".into(), vec![task.into()])]);
    let lines = sections
        .chain(stages(false))
        .flat_map(|(title, lines)| [vec![Line::default(), Line::styled(title, STRONG)], lines].concat());
    surface.scrolling("Explanation", lines.skip(1).collect(), scroll, area);
    Marks::of_step(app)
}

fn why(study: &Study) -> Lines {
    let history = &study.history;
    let words = match (history.placement(), study.moment().map(|moment| &moment.reason)) {
        (Some(placement), _) if placement.purchases.iter().any(Purchase::is_improved) => {
            "Large modules are cheaper for each unit, so once a link has enough small ones, a large one takes their place."
        }
        (Some(placement), _) if placement.purchases.is_empty() => {
            "Modules that earlier demands paid for still had room."
        }
        (Some(_), _) => "Modules come whole, so WCS buys more than this demand needs. Later demands may use the rest.",
        (None, Some(Reason::Wcs { .. })) => {
            "This design is whole, but wasteful. b shows how WCS built it, and n lets MUC improve it."
        }
        (None, Some(Reason::Start { .. })) => "A design that is given takes the place of WCS, and MUC goes on from it.",
        (None, Some(Reason::Muc(attempt))) => return muc_step::why(study.problem(), attempt),
        (None, Some(Reason::Deep(finding))) => {
            return vec![format!("The method is {}. {}", method(*finding), idea(*finding)).into()];
        }
        (None, Some(Reason::Metrics { .. })) if study.problem().objective() == Objective::Cost => {
            "Each link is sized for what the shortest paths put on it, and one that carries nothing is not built."
        }
        (None, Some(Reason::Metrics { .. })) => "Select a link and press v to try another metric on it yourself.",
        (None, Some(Reason::Rollout { method: PlanningMethod::Budget, .. })) => {
            "The network is designed for one factor on all demands after another. A design within the budget raises the \
             factor, and a bound above the budget proves a factor too large."
        }
        (None, Some(Reason::Rollout { .. })) => {
            "Modules once bought stay, and a later payment counts for less. A plan is a routing for each year; each link \
             then buys what holds its loads most cheaply, which may be a large module early. y and Y page through the years."
        }
        (None, Some(Reason::Periods { .. })) => {
            "Few periods decide a design. The search begins with the busiest, and takes in those that do not fit what it \
             finds. Its bound holds for all, since more periods cannot cost less. . and , page through the periods."
        }
        (None, None) if study.has_design() => {
            "Even when it finds nothing cheaper, it goes on proving that little can be gained."
        }
        (None, None) => "",
    };
    vec![words.into()]
}

fn idea(finding: Finding) -> &'static str {
    match finding {
        Finding::Annealing => {
            "It moves traffic at random, and puts up with a dearer design for a while to reach a cheaper one."
        }
        Finding::SourceTrees => "It lets links be overloaded at a price, and raises that price until all traffic fits.",
        Finding::SpareCapacity => {
            "It prices each link in each failure, so that backups go where another failure has paid for room."
        }
        Finding::Covering => {
            "It chooses capacities first, and learns from each bottleneck that leaves traffic unrouted."
        }
        Finding::Guided { .. } => "It holds most links as they are, and searches the choices for a few.",
        Finding::SlopeScaling => {
            "It starts from a design with fractions of modules, and reprices the links until the modules are whole."
        }
        Finding::Tree | Finding::AllPaths => {
            "It splits the choices into cases, and drops each case whose bound is above the best cost."
        }
    }
}

fn figures(study: &Study) -> Lines {
    match study.answer() {
        Some(Answer::Cost(answer)) => cost_figures(study, &answer),
        Some(Answer::Peak(answer)) => peak_figures(study, answer),
        None => vec!["The gaps and the bound show once there is a whole design.".into()],
    }
}

fn peak_figures(study: &Study, PeakAnswer { peak, tuning }: PeakAnswer) -> Lines {
    let state = if study.problem().model.survives() { ", in its worst failure" } else { "" };
    let mut lines = vec![format!("The peak, {}, is the usage of the fullest link{state}.", percent(peak)).into()];
    if let Some(tuning) = tuning.filter(|tuning| tuning.bound > 0.0) {
        let proof = "no routing at all has a lower peak, even one that routers could not follow";
        lines.push(format!("The bound, {}, is a proof: {proof}.", percent_at_least(tuning.bound)).into());
    }
    lines
}

fn cost_figures(study: &Study, answer: &CostAnswer) -> Lines {
    let best = study.job.reference.as_ref().map(|reference| &reference.best);
    let gap = match best.and_then(|best| Some((best, best.gap(answer.cost)?))) {
        Some((best, gap)) => {
            let standing =
                if best.proven { "which another run proved optimal" } else { "which is a record and no proof" };
            format!(
                "The gap, {}, compares it with {}, the best cost known, {standing}.",
                percent(gap),
                money(best.cost)
            )
        }
        None => "The gap would compare it with the best cost known, but none is known for this problem.".into(),
    };
    let subject = if answer.years.is_some() { "all years, discounted" } else { "the design on screen" };
    let bound = format!(
        "The bound, {}, is a proof: no design can cost less. It is found by {}. The optimum lies between the bound and \
         the cost, and that gives the second gap: at most {} from optimal.",
        money(answer.bound),
        text::proof(answer.proof),
        percent_at_most(optimality_gap(answer.cost, answer.bound)),
    );
    vec![format!("The cost, {}, is that of {subject}. {gap}", money(answer.cost)).into(), bound.into()]
}
