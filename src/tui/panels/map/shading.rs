//! The colour and the weight of each link on a map. Without colour, dashes take its place.

use ratatui::text::Span;

use crate::problem::{LinkId, LinkMap, Scenario};
use crate::report::charts::axis::round_step;
use crate::report::figures::brief;
use crate::report::links::UsageBand;
use crate::tui::panels::pen::{Dash, Nib, Pen};
use crate::tui::state::{App, Colouring};
use crate::tui::theme::{PLAIN, QUIET, SCALE};

/// The shares of the links that are thin, and that are not the thickest; and the same on a crowded map.
const WEIGHT_SHARES: [&[f64]; 2] = [&[0.3, 0.85], &[0.8]];
/// In ASCII, for the three weights; or without colour, for the bands.
const PLAIN_NIBS: [Nib; 4] = [Nib::Character('.'), Nib::Slope, Nib::Character('='), Nib::Character('X')];

pub(super) struct Shading<'a> {
    app: &'a App,
    colouring: Colouring,
    /// `None` where the figure is not known.
    bands: LinkMap<Option<usize>>,
    band_labels: Vec<String>,
    /// The largest capacity of each weight but the last.
    weight_limits: Vec<f64>,
    /// Whether links without capacity are drawn too.
    pub shows_unbuilt: bool,
}

impl<'a> Shading<'a> {
    pub fn new(app: &'a App, colouring: Colouring) -> Self {
        let study = &app.study;
        let uses = app.study.uses();
        let band = |value: f64, limits: [f64; 2]| limits.iter().filter(|&&limit| value > limit).count();
        let (bands, band_labels) = match colouring {
            Colouring::Load => {
                let loads = sorted(uses.values().filter(|used| used.is_in_service()).map(|used| used.load));
                let limits @ [low, high] = [1.0 / 3.0, 2.0 / 3.0].map(|share| rounded_up(quantile(&loads, share)));
                let middle = if high > low { format!("≤{}", brief(high)) } else { String::new() };
                (
                    uses.map(|used| used.is_in_service().then(|| band(used.load, limits))),
                    vec![format!("≤{}", brief(low)), middle, format!(">{}", brief(high))],
                )
            }
            Colouring::Usage => (
                uses.map(|used| UsageBand::of(used).map(|band| band as usize)),
                UsageBand::shown(study.problem().objective()).iter().map(|band| band.label().into()).collect(),
            ),
            Colouring::Cost => {
                let costs = sorted(uses.values().filter(|used| used.is_installed()).map(|used| used.cost.total()));
                let limits @ [low, high] = [0.5, 0.85].map(|share| quantile(&costs, share));
                let middle = if high > low { format!("to {}", brief(high)) } else { String::new() };
                (
                    uses.map(|used| Some(band(used.cost.total(), limits))),
                    vec![format!("to {}", brief(low)), middle, format!("over {}", brief(high))],
                )
            }
            Colouring::Loss => {
                let losses = study.ranking.value().filter(|_| study.has_design()).map_or(&[][..], Vec::as_slice);
                let losses = losses.iter().filter_map(|loss| {
                    if let Scenario::Link(link) = loss.failed {
                        Some((link, loss.lost + loss.over_capacity()))
                    } else {
                        None
                    }
                });
                let least = (study.problem().total_traffic() * 1e-6).max(f64::MIN_POSITIVE);
                let limit = round_step(losses.clone().fold(least, |most, (_, lost)| lost.max(most)) / 4.0);
                let mut bands = uses.map(|_| None);
                for (link, lost) in losses {
                    bands[link] = Some(band(lost, [0.0, limit]));
                }
                let label = |band, sign| {
                    if bands.values().any(|&held| held == Some(band)) {
                        format!("{sign}{}", brief(limit))
                    } else {
                        String::new()
                    }
                };
                let labels = vec!["nothing".into(), label(1, "to "), label(2, "over ")];
                (bands, labels)
            }
        };
        Self { app, colouring, bands, band_labels, weight_limits: Vec::new(), shows_unbuilt: false }
    }

    /// For a map on which only the marks matter.
    pub fn greyed(self) -> Self {
        Self { bands: self.bands.map(|_| None), band_labels: Default::default(), ..self }
    }

    /// Shows capacity by weight, unless the characters are needed for the bands.
    pub fn weigh(&mut self, is_crowded: bool) {
        let capacities =
            sorted(self.app.study.uses().values().filter(|used| used.is_installed()).map(|used| used.capacity));
        if self.app.preferences.has_colour || !self.app.preferences.ascii {
            self.weight_limits =
                WEIGHT_SHARES[usize::from(is_crowded)].iter().map(|&share| quantile(&capacities, share)).collect();
            self.weight_limits.retain(|limit| capacities.last().is_some_and(|largest| limit < largest));
            self.weight_limits.dedup();
        }
    }

    pub fn subject(&self) -> String {
        let ranking = &self.app.study.ranking;
        let state = if self.colouring == Colouring::Loss && ranking.is_running() { " (working…)" } else { "" };
        let title = match self.colouring {
            Colouring::Load => "load",
            Colouring::Usage => "usage",
            Colouring::Cost => "cost",
            Colouring::Loss => "loss on failure",
        };
        format!("{title}{state}")
    }

    fn pen(&self, band: Option<usize>, weight: usize) -> Pen {
        let preferences = &self.app.preferences;
        let nib = match (preferences.ascii, preferences.has_colour) {
            (_, false) if band == Some(UsageBand::Over as usize) => PLAIN_NIBS[UsageBand::Over as usize],
            (false, true) => Nib::Dots(weight as u8 + 1, Dash::Solid),
            (false, false) => Nib::Dots(weight as u8 + 1, [Dash::Dotted, Dash::Dashed, Dash::Solid][band.unwrap_or(0)]),
            (true, true) if self.weight_limits.is_empty() => Nib::Slope,
            (true, true) => PLAIN_NIBS[weight],
            (true, false) => PLAIN_NIBS[band.unwrap_or(0)],
        };
        Pen { nib, style: band.map_or(QUIET, |band| SCALE[band]) }
    }

    /// The links that have capacity, those that matter most last.
    pub fn strokes(&self) -> Vec<(LinkId, Pen)> {
        let weight = |capacity: f64| self.weight_limits.iter().filter(|&&limit| capacity > limit).count();
        // Without colour, a link of no known band would pass for one of the lowest.
        let is_drawn =
            |link: LinkId| self.bands[link].is_some() || self.app.preferences.has_colour || self.band_labels.is_empty();
        let installed = self.app.study.uses().iter().filter(|&(link, used)| used.is_installed() && is_drawn(link));
        let mut links: Vec<_> = installed.map(|(link, used)| (weight(used.capacity), self.bands[link], link)).collect();
        links.sort_by_key(|&(weight, band, link)| (band == Some(UsageBand::Over as usize), weight, band, link));
        let unbuilt = self.app.study.uses().iter().filter(|(_, used)| self.shows_unbuilt && !used.is_installed());
        let built = links.into_iter().map(|(weight, band, link)| (link, self.pen(band, weight)));
        unbuilt.map(|(link, _)| (link, self.faint_pen())).chain(built).collect()
    }

    fn faint_pen(&self) -> Pen {
        Pen {
            nib: if self.app.preferences.ascii { Nib::Character('`') } else { Nib::Dots(1, Dash::Sparse) },
            style: QUIET,
        }
    }

    pub fn unbuilt_key(&self) -> Option<Vec<Span<'static>>> {
        let count = self.app.study.uses().values().filter(|used| !used.is_installed()).count();
        self.shows_unbuilt.then(|| self.faint_pen().key(format!("{count} not built")))
    }

    pub fn colour_key(&self) -> Vec<Span<'static>> {
        let bands = self.band_labels.iter().enumerate().filter(|(_, label)| !label.is_empty());
        key(
            match self.colouring {
                Colouring::Load => "load",
                Colouring::Usage => "used",
                Colouring::Cost => "cost",
                Colouring::Loss => "lost",
            },
            bands.map(|(band, label)| (self.pen(Some(band), 0), label.clone())),
        )
    }

    pub fn weight_key(&self) -> Vec<Span<'static>> {
        let Some(&highest) = self.weight_limits.last() else { return Vec::new() };
        let labels = self
            .weight_limits
            .iter()
            .map(|&limit| format!("to {}", brief(limit)))
            .chain([format!("over {}", brief(highest))]);
        key(
            "capacity",
            labels.enumerate().map(|(weight, label)| (Pen { style: PLAIN, ..self.pen(Some(2), weight) }, label)),
        )
    }
}

fn key(subject: &'static str, entries: impl Iterator<Item = (Pen, String)>) -> Vec<Span<'static>> {
    let entries = entries.flat_map(|(pen, label)| [vec![" ".into()], pen.key(label)].concat());
    [Span::styled(subject, QUIET)].into_iter().chain(entries).collect()
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// To two digits, which keeps a legend short and steady.
fn rounded_up(value: f64) -> f64 {
    let unit = 10_f64.powf(value.max(1e-9).log10().floor() - 1.0);
    (value / unit - 1e-9).ceil().max(0.0) * unit * (1.0 + 1e-9)
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    sorted.get((sorted.len().saturating_sub(1) as f64 * share) as usize).copied().unwrap_or(0.0)
}
