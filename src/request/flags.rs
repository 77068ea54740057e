//! Every flag, in the order of the help. The man page, the completions, Python's keywords and their types follow from
//! these entries. Those of the rules come from [`Rule::ALL`].

use std::sync::LazyLock;

use clap::ValueEnum;

use super::Command::{Bench, Check, Export, Plan, Route, Solve, Watch};
use super::flag::{Flag, Repeat, Scope};
use super::value::{
    Kind, Parser, choice, count, count_within, parsed, path, percentage, positive, seconds, table, text,
};
use super::{Command, Request};
use crate::problem::{Horizon, Measure, Rule, RuleKind, Task};
use crate::run::Options;
use crate::solver::Heuristic;

pub(super) const MODEL: &str = "Model";
pub(super) const RULES: &str = "Rules";
pub(crate) const HEURISTIC: &str = "WCS and MUC";

/// The commands that answer one problem.
const SOLVING: &[Command] = &[Watch, Solve, Plan, Route];

pub(super) static FLAGS: LazyLock<Vec<Flag>> = LazyLock::new(|| {
    let sections = [
        ("Search", search()),
        (HEURISTIC, heuristic()),
        (MODEL, model()),
        (RULES, rules()),
        ("Input", input()),
        ("What if", what_if()),
        ("Screen", screen()),
    ];
    let mut all = of_single_commands();
    for (heading, flags) in sections {
        for mut flag in flags {
            flag.heading = Some(heading);
            all.push(flag);
        }
    }
    all
});

fn of_single_commands() -> Vec<Flag> {
    let output = || Flag::list("output", "FILE", path(), |request, files| request.outputs = files).short('o');
    vec![
        Flag::switch("tune", |request| request.setup.task = Task::Tune)
            .only(&[Route])
            .help("Find the metrics with the lowest peak usage, and list the interfaces to change"),
        Flag::list("paths", "DEMAND|SOURCE,TARGET", text(), |request, demands| request.setup.paths = demands)
            .only(&[Route])
            .help("List the paths and shares of a demand, or from one node to another. May repeat"),
        Flag::one("problems", "FILE", path(), |request, file| request.experiment.problems = Some(file))
            .only(&[Bench])
            .help(
                "Solve only the problems in this list, one a line like polska--D-B-M-N-C-A-N-N. PATH says where the \
                 networks are",
            ),
        Flag::one("seeds", "N", count_within(1..=10_000), |request, last| {
            request.experiment.seeds = (1..=last.into()).collect();
        })
        .only(&[Bench])
        .excludes("seed")
        .help("Run each with the seeds 1 to N, and give the mean and the spread"),
        Flag::switch("failures", |request| request.ranks_failures = true).only(&[Check]).help(
            "Rank the failures of links and risk groups, or those named with --survive, by the traffic that they lose",
        ),
        output().only(SOLVING).help(
            "Write a solution (.txt, .xml; - for standard output), a report (.html, .xlsx), the map (.svg, .graphml, \
             .geojson), the links (.csv), figures (.json), or the network with its design (FOLDER/). May repeat. Of a \
             plan, a name with {year} in it gets a file a year",
        ),
        output().only(&[Bench]).help(
            "Write a row for each run (.csv), also the means (.json, .xlsx), the tables (.txt), or a page with the \
             paper's figures 6 to 8 (.html). May repeat",
        ),
        output().only(&[Export]).required_by(Export).help(
            "Write the network (.txt, .xml, .xlsx, a folder for CSV files; - for standard output) or the MIP (.mps, \
             .lp). May repeat",
        ),
        Flag::one("trace", "FILE", path(), |request, file| request.trace = Some(file)).only(SOLVING).help(
            "Write a row for each step: as CSV, or under a name that ends in .jsonl as JSON lines that --replay opens",
        ),
        Flag::one("replay", "FILE", path(), |request, file| request.setup.replay = Some(file)).only(SOLVING).help(
            "Take the steps of WCS and MUC from a run that --trace saved, with its model and rules, and do not search",
        ),
        Flag::switch("strong", |request| request.strong = true).only(&[Export]).help(
            "In a MIP, give each demand its own flow, tied to each link's modules: larger, but tighter on sparse \
             designs",
        ),
        Flag::switch("json", |request| request.json = true)
            .only(&[Watch, Solve, Plan, Route, Check, Bench])
            .help("Print one JSON object, and nothing else, on standard output"),
    ]
}

fn search() -> Vec<Flag> {
    let methods = Parser::new(Kind::Text, |list| Options::default().methods(list));
    vec![
        Flag::one("algorithm", "ALGORITHM", choice(), |request, last| request.options.settings.algorithm = last)
            .scope(Scope::Search)
            .short('a')
            .default("full")
            .help("How far the search goes"),
        Flag::one("time-limit", "SECONDS", seconds(), |request, limit| request.options.time_limit = Some(limit))
            .scope(Scope::Search)
            .short('t')
            .help("Stop after this much solver time [default: 10 for `full`, unless --iterations is given]"),
        Flag::one("iterations", "N", count(), |request, most| request.options.settings.iterations = Some(most))
            .scope(Scope::Search)
            .help("Stop after this many iterations of `muc` (the paper's MaxIter), or rounds of `full`"),
        Flag::list("seed", "N", parsed(Kind::Whole), |request, seeds| request.experiment.seeds = seeds)
            .scope(Scope::Search)
            .repeat(Repeat::InBench)
            .help(
                "Seed the deep search and any random choice; with one thread and --iterations, a run repeats exactly \
                 [default: 1]",
            ),
        Flag::one("threads", "N", count_within(1..=256), |request, threads| {
            request.options.settings.threads = threads as usize;
        })
        .scope(Scope::Search)
        .help("Threads for the deep search [default: all cores]"),
        Flag::one("start", "SOLUTION", path(), |request, file| request.setup.start = Some(file))
            .scope(Scope::Start)
            .help(
                "The design that is owned: orders are against it, and the search goes on from it, in the place of WCS",
            ),
        Flag::switch("keep", |request| request.setup.keep = true).scope(Scope::Start).help(
            "Keep the modules that are owned, and only add to them [default with --start, except on an SNDlib network \
             with --model]",
        ),
        Flag::switch("no-keep", |request| request.setup.no_keep = true)
            .scope(Scope::Start)
            .help("Let owned modules be given up, and look for the cheapest network from that start"),
        Flag::one("best-known", "COST|SOLUTION", parsed(Kind::Number), |request, given| {
            request.setup.best_known = Some(given);
        })
        .scope(Scope::Start)
        .help("Compare with this cost, or with this solution file"),
        Flag::one("methods", "NAMES", methods, |request, chosen| {
            request.options.settings.roster = chosen.settings.roster;
        })
        .scope(Scope::Search)
        .hidden()
        .help("Run only these methods of the deep search, or each after `no-`, all but these"),
        Flag::switch("log-methods", |request| request.logs_methods = true)
            .scope(Scope::Search)
            .hidden()
            .help("Print each method's work and gains on standard error"),
    ]
}

fn heuristic() -> Vec<Flag> {
    vec![
        varied("demand-order", "ORDER", |heuristic| &mut heuristic.demand_order)
            .help("The order in which WCS places the demands [default: file]"),
        varied("link-length", "KIND", |heuristic| &mut heuristic.link_length)
            .help("What WCS's shortest paths are short in [default: cost]"),
        varied("promising-link", "RULE", |heuristic| &mut heuristic.promising_link)
            .help("Which link MUC tries next [default: most-unused]"),
        varied("moves", "ORDER", |heuristic| &mut heuristic.moves)
            .help("Which moves MUC tries, and in what order [default: delete-first]"),
    ]
}

/// A choice of the heuristic. Each of its values is combined with each heuristic that the flags before it ask for.
fn varied<T: ValueEnum + 'static>(
    name: &'static str,
    value_name: &'static str,
    field: fn(&mut Heuristic) -> &mut T,
) -> Flag {
    let combine = move |request: &mut Request, choices: Vec<T>| {
        for mut heuristic in std::mem::take(&mut request.experiment.heuristics) {
            for choice in &choices {
                *field(&mut heuristic) = choice.clone();
                request.experiment.heuristics.push(heuristic);
            }
        }
    };
    Flag::list(name, value_name, choice(), combine).scope(Scope::Search).repeat(Repeat::InBench)
}

fn model() -> Vec<Flag> {
    vec![
        Flag::list("model", "CODE|FILE", text(), |request, models| {
            request.setup.model = models.first().cloned();
            request.experiment.models = models;
        })
        .short('m')
        .repeat(Repeat::InBench)
        .help(
            "SNDlib's eight letters, or a model file; the flags below change single letters [default: what the input \
             states; for an SNDlib file U-U-M-N-C-A-N-N, for a .dow file D-D-E-N-C-A-N-N]",
        ),
        Flag::one("links", "KIND", choice(), |request, kind| request.setup.read.links = Some(kind))
            .scope(Scope::Network)
            .help("Which ways a link carries traffic"),
        Flag::one("capacities", "KIND", choice(), |request, kind| request.setup.capacities = Some(kind))
            .help("Which modules may be bought"),
        Flag::switch("setup-costs", |request| request.setup.setup_costs = true)
            .help("Count each used link's setup cost"),
        Flag::one("routing", "KIND", choice(), |request, kind| request.setup.routing = Some(kind))
            .help("How demands travel"),
        Flag::switch("listed-paths", |request| request.setup.listed_paths = true)
            .help("Use only the paths that the network lists"),
        Flag::switch("hop-limits", |request| request.setup.hop_limits = true).help("Obey each demand's hop limit"),
        Flag::one("survivability", "KIND", choice(), |request, kind| request.setup.survivability = Some(kind))
            .help("How the design survives any single link failure"),
    ]
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Failing {
    #[value(alias = "link", help = "Any one link. Alone, it leaves the risk groups out")]
    Links,
    #[value(alias = "node", help = Rule::SURVIVE_NODES.prompt.help)]
    Nodes,
    #[value(alias = "group", help = Rule::SURVIVE_GROUPS.prompt.help)]
    Groups,
}

fn rules() -> Vec<Flag> {
    fn horizon(request: &mut Request) -> &mut Horizon {
        request.setup.rules.horizon.get_or_insert_default()
    }
    let survive = Flag::list("survive", "KINDS", choice(), |request, kinds| {
        request.setup.survive_links = kinds.contains(&Failing::Links);
        request.setup.rules.survives_nodes = kinds.contains(&Failing::Nodes);
        request.setup.rules.survives_groups = kinds.contains(&Failing::Groups);
    });
    let mut flags = vec![survive.help(
        "Survive the failures of links, and just these besides; alone it implies --survivability shared [default: the \
         risk groups that the input states]",
    )];
    flags.extend(Rule::ALL.iter().filter(|rule| rule.survived().is_none()).map(flag_of));
    flags.extend([
        Flag::one("years", "N", count(), |request, years| horizon(request).years = years)
            .needs("growth")
            .required_by(Plan)
            .help("Plan for this many years, in which modules once bought stay. The first has today's demands"),
        Flag::one("growth", "PERCENT", percentage(), |request, percent| horizon(request).growth = percent)
            .needs("years")
            .help("The growth of all demands from one year to the next"),
        Flag::one("discount", "PERCENT", percentage(), |request, percent| horizon(request).discount = percent)
            .needs("years")
            .help("How much less a payment counts for each year that it is later [default: 0]"),
    ]);
    flags
}

fn flag_of(rule: &Rule) -> Flag {
    let flag = match rule.kind {
        RuleKind::Switch { field, .. } => {
            Flag::switch(rule.name, move |request| *field(&mut request.setup.rules) = true)
        }
        RuleKind::Amount { field, measure, .. } => {
            let (value_name, parser) = match measure {
                Measure::Percent => ("PERCENT", percentage()),
                Measure::Milliseconds => ("MS", positive()),
                Measure::Money => ("COST", positive()),
            };
            Flag::one(rule.name, value_name, parser, move |request, amount| {
                *field(&mut request.setup.rules) = Some(amount)
            })
        }
        RuleKind::Count { field, .. } => {
            Flag::one(rule.name, "N", count(), move |request, most| *field(&mut request.setup.rules) = Some(most))
        }
    };
    flag.help(rule.prompt.help)
}

fn input() -> Vec<Flag> {
    let flags = [
        Flag::one("risks", "FILE", table(), |request, file| request.setup.read.risks = Some(file))
            .help("The risk groups, in the place of the network's own: a table of group and link"),
        Flag::one("prices", "FILE", table(), |request, file| request.setup.read.prices = Some(file)).help(
            "Modules for each link that has none: a table of capacity, cost and, if wanted, cost_per_km. Its \
             setup_cost and setup_cost_per_km price the building of a new route",
        ),
        Flag::one("gravity", "TOTAL", positive(), |request, total| request.setup.read.gravity = Some(total))
            .excludes("demands")
            .help("Make this much traffic, between all connected pairs by the product of their weight or population"),
        Flag::one("candidates", "K", count_within(1..=u32::MAX), |request, nearest| {
            request.setup.read.candidates = Some(nearest as usize);
        })
        .help("Add possible links from each site to its K nearest, and enough more to connect all"),
        Flag::switch("merge-directions", |request| request.setup.read.merge_directions = true).help(
            "Take two links that join the same nodes in opposite directions for one [default: if all links pair up so]",
        ),
        Flag::list("column", "NAME=HEADING", parsed(Kind::Text), |request, columns| {
            request.setup.read.columns = columns
        })
        .help("Say which column a heading or attribute is, as in value=Volume. May repeat"),
    ];
    flags.map(|flag| flag.scope(Scope::Network)).into()
}

fn what_if() -> Vec<Flag> {
    vec![
        Flag::list("demands", "FILE", table(), |request, files| request.setup.read.demands = files)
            .scope(Scope::Network)
            .help(
                "Replace the demands by those of a table or an SNDlib demand matrix. Several, a folder of them, or a \
                 table with a period or time column are periods: one design carries each of them",
            ),
        Flag::one("percentile", "PERCENT", positive(), |request, share| request.setup.read.percentile = Some(share))
            .scope(Scope::Network)
            .help(
                "Keep this share of the periods, and drop those with the most traffic in all: 95 drops the busiest 5%",
            ),
        Flag::list("add-demands", "FILE", table(), |request, files| request.setup.read.add_demands = files)
            .scope(Scope::Network)
            .help("Add the demands of such a file, as of a new customer, to the others. May repeat"),
        Flag::one("scale-demands", "FACTOR", positive(), |request, factor| request.setup.scale_demands = Some(factor))
            .help("Multiply every demand: 1.3 plans for 30% growth"),
        Flag::list("forbid", "LINK", text(), |request, links| request.setup.forbid = links)
            .help("Buy nothing on this link, and send nothing over it. May repeat"),
        Flag::list("freeze", "LINK[=MODULES]", text(), |request, links| request.setup.freeze = links)
            .help("Fix this link's modules: as in --start, or as given (L7=2x40+1x160, or L7=none). May repeat"),
    ]
}

fn screen() -> Vec<Flag> {
    let flags = [
        Flag::switch("tune", |request| request.setup.task = Task::Tune)
            .help("Buy nothing, and watch the metrics being tuned"),
        Flag::switch("paused", |request| request.paused = true).help("Begin paused, at the first design"),
        Flag::switch("ascii", |request| request.ascii = true).help("Draw with ASCII only, for fonts without braille"),
    ];
    flags.map(|flag| flag.only(&[Watch])).into()
}
