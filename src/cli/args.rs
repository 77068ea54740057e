//! The arguments, and with them the help, the man page and the completions.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::{
    Algorithm, CapacityModel, DemandOrder, LinkLength, LinkModel, Mapping, Moves, Network, Options, PromisingLink,
    RoutingModel, Survivability,
};

/// The bundled instance that has capacities and metrics.
const RUNNING_NETWORK: &str = "europe";
const HEURISTIC: [&str; 4] = ["demand_order", "link_length", "promising_link", "moves"];

/// Capacitated network design that you can watch, step through and question
///
/// Given possible links, the capacity modules on offer and the traffic between nodes, muc picks the links, modules and
/// routes that cost least. With no subcommand it shows the search in the terminal; with no terminal it acts as `solve`.
#[derive(Parser)]
#[command(name = "muc", version, args_conflicts_with_subcommands = true, after_help = epilogue())]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub solve: SolveArgs,
    #[command(flatten)]
    pub screen: ScreenArgs,
}

fn epilogue() -> String {
    let instances: String = Network::bundled().map(|(name, about)| format!("  {name:12}{about}\n")).collect();
    format!(
        "Bundled instances:\n{instances}\nExit codes: 0 done, 1 infeasible, no design found or over --max-usage, 2 bad input or usage."
    )
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find a design, with no screen
    Solve(SolveArgs),
    /// Plan what to buy in each of several years, with no screen
    #[command(mut_arg("years", |years| years.required(true)))]
    Plan(SolveArgs),
    /// Route a network as it stands on shortest paths, or tune its metrics, with no screen
    #[command(mut_args(without_buying))]
    Route(RouteArgs),
    /// Judge a solution file: is it feasible, and what does it cost?
    Check(CheckArgs),
    /// Say what was understood of a network's files, and what stands in a design's way
    Describe(DescribeArgs),
    /// Solve several problems with several seeds and heuristics, and give the paper's tables and figures
    #[command(mut_args(with_lists))]
    Bench(BenchArgs),
    /// Convert a network, or write the problem as a MIP
    Export(ExportArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell: bash, elvish, fish, powershell or zsh
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub(crate) struct SolveArgs {
    /// A network (SNDlib, .dow, GML, GraphML, JSON, a workbook, CSV files, REPETITA, a router's output) or a bundled instance
    #[arg(default_value = Network::bundled().next().map(|(name, _)| name), value_hint = ValueHint::AnyPath)]
    pub network: PathBuf,
    /// Write a solution (.txt, .xml; - for standard output), a report (.html, .xlsx), the map (.svg, .graphml,
    /// .geojson), the links (.csv), figures (.json), or the network with its design (FOLDER/). May repeat. Of a plan, a name with {year} in it gets a file a year
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Write a row for each step: as CSV, or under a name that ends in .jsonl as JSON lines that --replay opens
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Take the steps of WCS and MUC from a run that --trace saved, with its model and rules, and do not search
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args)]
pub(crate) struct RouteArgs {
    /// Find the metrics with the lowest peak usage, and list the interfaces to change
    #[arg(long)]
    pub tune: bool,
    /// List the paths and shares of a demand, or from one node to another. May repeat
    #[arg(long, value_name = "DEMAND|SOURCE,TARGET")]
    pub paths: Vec<String>,
    #[command(flatten)]
    pub solve: SolveArgs,
}

/// The arguments of `solve`, as `route` shows them.
fn without_buying(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "network" => arg.default_value(RUNNING_NETWORK),
        "start" => arg.help("Route the modules and metrics of this solution, on top of what is pre-installed"),
        "max_usage" => arg.help("Exit with 1 if a link is fuller than this, in any state"),
        "survivability" => arg.help("With `shared`, loads and the peak are those of the worst single link failure"),
        "keep" | "no_keep" | "best_known" | "capacities" | "setup_costs" | "routing" | "listed_paths" | "budget"
        | "years" | "growth" | "discount" | "prices" | "candidates" | "replay" => arg.hide(true),
        id if HEURISTIC.contains(&id) => arg.hide(true),
        _ => arg,
    }
}

/// The arguments of which `bench` takes several. Other commands take one of each.
fn with_lists(arg: Arg) -> Arg {
    let id = arg.get_id().as_str();
    if !HEURISTIC.contains(&id) && !["seed", "model"].contains(&id) {
        return arg;
    }
    // A model's file may have a comma in its name, so models are parted later.
    let (help, delimiter) =
        (arg.get_help().map(ToString::to_string).unwrap_or_default(), (id != "model").then_some(','));
    arg.action(ArgAction::Append).value_delimiter(delimiter).help(format!("{help}. Several, with commas, are each run"))
}

#[derive(Args)]
#[command(next_help_heading = "Screen")]
pub(crate) struct ScreenArgs {
    /// Buy nothing, and watch the metrics being tuned
    #[arg(long)]
    pub tune: bool,
    /// Begin paused, at the first design
    #[arg(long)]
    pub paused: bool,
    /// Draw with ASCII only, for fonts without braille
    #[arg(long)]
    pub ascii: bool,
}

#[derive(Args)]
pub(crate) struct DescribeArgs {
    /// A network (SNDlib, .dow, GML, GraphML, JSON, a workbook, CSV files, REPETITA, a router's output) or a bundled instance
    #[arg(value_hint = ValueHint::AnyPath)]
    pub network: PathBuf,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args)]
pub(crate) struct CheckArgs {
    /// A network (SNDlib, .dow, GML, GraphML, JSON, a workbook, CSV files, REPETITA, a router's output) or a bundled instance
    #[arg(value_hint = ValueHint::AnyPath)]
    pub network: PathBuf,
    /// An SNDlib solution file (native or XML)
    pub solution: PathBuf,
    /// Rank the failures of links and risk groups, or those named with --survive, by the traffic that they lose
    #[arg(long)]
    pub failures: bool,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args)]
pub(crate) struct BenchArgs {
    /// Networks, or folders of network files
    #[arg(required_unless_present = "problems", value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Solve only the problems in this list, one a line like polska--D-B-M-N-C-A-N-N. PATH says where the networks are
    #[arg(long, value_name = "FILE")]
    pub problems: Option<PathBuf>,
    /// Run each with the seeds 1 to N, and give the mean and the spread
    #[arg(long, value_name = "N", conflicts_with = "seed", value_parser = clap::value_parser!(u64).range(1..=10_000))]
    pub seeds: Option<u64>,
    /// Write a row for each run (.csv), also the means (.json, .xlsx), the tables (.txt), or a page with the paper's
    /// figures 6 to 8 (.html). May repeat
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args)]
pub(crate) struct ExportArgs {
    /// A network (SNDlib, .dow, GML, GraphML, JSON, a workbook, CSV files, REPETITA, a router's output) or a bundled instance
    #[arg(value_hint = ValueHint::AnyPath)]
    pub network: PathBuf,
    /// Write the network (.txt, .xml, .xlsx, a folder for CSV files; - for standard output) or the MIP (.mps, .lp). May repeat
    #[arg(short, long, required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub output: Vec<PathBuf>,
    /// In a MIP, give each demand its own flow, tied to each link's modules: larger, but tighter on sparse designs
    #[arg(long)]
    pub strong: bool,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
    /// How far the search goes
    #[arg(short, long, value_enum, ignore_case = true, default_value_t)]
    pub algorithm: Algorithm,
    /// Stop after this much solver time [default: 10 for `full`, unless --iterations is given]
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stop after this many iterations of `muc` (the paper's MaxIter), or rounds of `full`
    #[arg(long, value_name = "N")]
    pub iterations: Option<usize>,
    /// Seed the deep search and any random choice; with one thread and --iterations, a run repeats exactly [default: 1]
    #[arg(long, value_name = "N", action = ArgAction::Set)]
    pub seed: Vec<u64>,
    /// Threads for the deep search [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// The design that is owned: orders are against it, and the search goes on from it, in the place of WCS
    #[arg(long, value_name = "SOLUTION")]
    pub start: Option<PathBuf>,
    /// Keep the modules that are owned, and only add to them [default with --start, except on an SNDlib network with --model]
    #[arg(long)]
    pub keep: bool,
    /// Let owned modules be given up, and look for the cheapest network from that start
    #[arg(long)]
    pub no_keep: bool,
    /// Compare with this cost, or with this solution file
    #[arg(long, value_name = "COST|SOLUTION", allow_negative_numbers = true)]
    pub best_known: Option<String>,
    /// The order in which WCS places the demands [default: file]
    #[arg(long, value_name = "ORDER", value_enum, ignore_case = true, action = ArgAction::Set, help_heading = "WCS and MUC")]
    pub demand_order: Vec<DemandOrder>,
    /// What WCS's shortest paths are short in [default: cost]
    #[arg(long, value_name = "KIND", value_enum, ignore_case = true, action = ArgAction::Set, help_heading = "WCS and MUC")]
    pub link_length: Vec<LinkLength>,
    /// Which link MUC tries next [default: most-unused]
    #[arg(long, value_name = "RULE", value_enum, ignore_case = true, action = ArgAction::Set, help_heading = "WCS and MUC")]
    pub promising_link: Vec<PromisingLink>,
    /// Which moves MUC tries, and in what order [default: delete-first]
    #[arg(long, value_name = "ORDER", value_enum, ignore_case = true, action = ArgAction::Set, help_heading = "WCS and MUC")]
    pub moves: Vec<Moves>,
    /// Run only these methods of the deep search, or each after `no-`, all but these
    #[arg(long, hide = true, value_name = "NAMES", value_parser = |list: &str| Options::default().methods(list))]
    pub methods: Option<Options>,
    /// Print each method's work and gains on standard error
    #[arg(long, hide = true)]
    pub log_methods: bool,
}

#[derive(Args, Clone)]
pub(crate) struct ProblemArgs {
    /// SNDlib's eight letters, or a model file; the flags below change single letters [default: what the input
    /// states; for an SNDlib file U-U-M-N-C-A-N-N, for a .dow file D-D-E-N-C-A-N-N]
    #[arg(short, long, value_name = "CODE|FILE", action = ArgAction::Set, help_heading = "Model")]
    pub model: Vec<String>,
    /// Which ways a link carries traffic
    #[arg(long, value_enum, value_name = "KIND", ignore_case = true, help_heading = "Model")]
    pub links: Option<LinkModel>,
    /// Which modules may be bought
    #[arg(long, value_enum, value_name = "KIND", ignore_case = true, help_heading = "Model")]
    pub capacities: Option<CapacityModel>,
    /// Count each used link's setup cost
    #[arg(long, help_heading = "Model")]
    pub setup_costs: bool,
    /// How demands travel
    #[arg(long, value_enum, value_name = "KIND", ignore_case = true, help_heading = "Model")]
    pub routing: Option<RoutingModel>,
    /// Use only the paths that the network lists
    #[arg(long, help_heading = "Model")]
    pub listed_paths: bool,
    /// Obey each demand's hop limit
    #[arg(long, help_heading = "Model")]
    pub hop_limits: bool,
    /// How the design survives any single link failure
    #[arg(long, value_enum, value_name = "KIND", ignore_case = true, help_heading = "Model")]
    pub survivability: Option<Survivability>,
    /// Survive the failures of links, and just these besides; alone it implies --survivability shared [default: the
    /// risk groups that the input states]
    #[arg(long, value_enum, value_name = "KINDS", value_delimiter = ',', ignore_case = true, help_heading = "Rules")]
    pub survive: Vec<Failing>,
    /// Excuse a demand in a failure that no design could survive, such as that of a bridge; alone it implies
    /// --survivability shared
    #[arg(long, help_heading = "Rules")]
    pub where_possible: bool,
    /// Load no link beyond this share of its capacity, in any state
    #[arg(long, value_name = "PERCENT", value_parser = percentage, allow_negative_numbers = true, help_heading = "Rules")]
    pub max_usage: Option<f64>,
    /// Take no path that is slower than this, in any state
    #[arg(long, value_name = "MS", value_parser = positive, allow_negative_numbers = true, help_heading = "Rules")]
    pub max_delay: Option<f64>,
    /// Change the metrics of at most this many links that are up today [default: 0 when a running network is
    /// solved with no --routing or --model]
    #[arg(long, value_name = "N", help_heading = "Rules")]
    pub max_metric_changes: Option<usize>,
    /// Allow a metric for each direction of a link
    #[arg(long, help_heading = "Rules")]
    pub asymmetric_metrics: bool,
    /// Find the largest factor by which all demands can grow for this cost
    #[arg(long, value_name = "COST", value_parser = positive, allow_negative_numbers = true, help_heading = "Rules")]
    pub budget: Option<f64>,
    /// Plan for this many years, in which modules once bought stay. The first has today's demands
    #[arg(long, value_name = "N", requires = "growth", help_heading = "Rules")]
    pub years: Option<usize>,
    /// The growth of all demands from one year to the next
    #[arg(long, value_name = "PERCENT", requires = "years", value_parser = percentage, allow_negative_numbers = true, help_heading = "Rules")]
    pub growth: Option<f64>,
    /// How much less a payment counts for each year that it is later [default: 0]
    #[arg(long, value_name = "PERCENT", requires = "years", value_parser = percentage, allow_negative_numbers = true, help_heading = "Rules")]
    pub discount: Option<f64>,
    /// The risk groups, in the place of the network's own: a table of group and link
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub risks: Option<PathBuf>,
    /// Modules for each link that has none: a table of capacity, cost and, if wanted, cost_per_km. Its
    /// setup_cost and setup_cost_per_km price the building of a new route
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub prices: Option<PathBuf>,
    /// Make this much traffic, between all connected pairs by the product of their weight or population
    #[arg(long, value_name = "TOTAL", value_parser = positive, allow_negative_numbers = true, conflicts_with = "demands", help_heading = "Input")]
    pub gravity: Option<f64>,
    /// Add possible links from each site to its K nearest, and enough more to connect all
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Input")]
    pub candidates: Option<u32>,
    /// Take two links that join the same nodes in opposite directions for one [default: if all links pair up so]
    #[arg(long, help_heading = "Input")]
    pub merge_directions: bool,
    /// Say which column a heading or attribute is, as in value=Volume. May repeat
    #[arg(long, value_name = "NAME=HEADING", help_heading = "Input")]
    pub column: Vec<Mapping>,
    /// Replace the demands by those of a table or an SNDlib demand matrix. Several, a folder of them, or a table with a
    /// period or time column are periods: one design carries each of them
    #[arg(long, value_name = "FILE", help_heading = "What if")]
    pub demands: Vec<PathBuf>,
    /// Keep this share of the periods, and drop those with the most traffic in all: 95 drops the busiest 5%
    #[arg(long, value_name = "PERCENT", value_parser = positive, allow_negative_numbers = true, help_heading = "What if")]
    pub percentile: Option<f64>,
    /// Add the demands of such a file, as of a new customer, to the others. May repeat
    #[arg(long, value_name = "FILE", help_heading = "What if")]
    pub add_demands: Vec<PathBuf>,
    /// Multiply every demand: 1.3 plans for 30% growth
    #[arg(long, value_name = "FACTOR", value_parser = positive, allow_negative_numbers = true, help_heading = "What if")]
    pub scale_demands: Option<f64>,
    /// Buy nothing on this link, and send nothing over it. May repeat
    #[arg(long, value_name = "LINK", help_heading = "What if")]
    pub forbid: Vec<String>,
    /// Fix this link's modules: as in --start, or as given (L7=2x40+1x160, or L7=none). May repeat
    #[arg(long, value_name = "LINK[=MODULES]", help_heading = "What if")]
    pub freeze: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Failing {
    /// Any one link. Alone, it leaves the risk groups out
    #[value(alias = "link")]
    Links,
    /// Any one node, with its links. Demands that end there are excused
    #[value(alias = "node")]
    Nodes,
    /// Any one risk group: links that share a duct, a bridge or a landing station
    #[value(alias = "group")]
    Groups,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches('%')
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("it must be a number of percent, like 80")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0).ok_or("it must be a number above zero")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Duration::try_from_secs_f64(positive(text)?).map_err(|_| "it is too long")
}
