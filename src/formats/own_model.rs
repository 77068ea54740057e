//! A network's own model: what its file states, and what an export must store for it to mean the same again.

use crate::problem::{Link, LinkModel, Model, Network, Note, NoteKind, RoutingModel};

/// Keys of the meta data.
pub(super) const LINK_MODEL: &str = "link_model";
const MODEL: &str = "model";
const DEFAULTS: &str = "defaults";

/// Values of `DEFAULTS`: the model is chosen apart from the network, or follows from what that states.
const SNDLIB: &str = "sndlib";
const STATED: &str = "stated";

const LINK_MODELS: [(&str, LinkModel); 3] =
    [("undirected", LinkModel::Undirected), ("bidirected", LinkModel::Bidirected), ("directed", LinkModel::Directed)];

/// What a file says of how it is to be understood.
#[derive(Default)]
pub(super) struct Declared {
    pub is_sndlib: Option<bool>,
    pub model: Option<Model>,
}

impl Declared {
    /// Returns whether the entry of the meta data is such a statement.
    pub fn take(&mut self, key: &str, value: &str) -> bool {
        match (key, value.parse()) {
            (MODEL, Ok(model)) => self.model = Some(model),
            (DEFAULTS, _) if value.eq_ignore_ascii_case(SNDLIB) => self.is_sndlib = Some(true),
            (DEFAULTS, _) if value.eq_ignore_ascii_case(STATED) => self.is_sndlib = Some(false),
            _ => return false,
        }
        true
    }
}

impl Network {
    /// The same network, with another model of its own. Its files keep that.
    #[must_use]
    pub fn with_model(mut self, model: Model) -> Self {
        if model.links != self.model.links {
            self.state_links(model.links);
        }
        Self { model, ..self }
    }

    pub(crate) fn stated_links(&self) -> Option<LinkModel> {
        let stated = self.stated(LINK_MODEL)?;
        LINK_MODELS.iter().find(|(word, _)| stated.eq_ignore_ascii_case(word)).map(|&(_, links)| links)
    }

    pub(super) fn state_links(&mut self, links: LinkModel) {
        self.meta.retain(|(key, _)| key != LINK_MODEL);
        if let Some((word, _)) = LINK_MODELS.iter().find(|&&(_, kind)| kind == links) {
            self.meta.push((LINK_MODEL.into(), word.to_string()));
        }
        self.model.links = links;
    }

    /// The model that its contents ask for.
    pub(super) fn implied_model(&self) -> Model {
        let model = Model::default().links(self.stated_links().unwrap_or_default());
        if self.is_sndlib {
            return model.setup_costs(self.has_routes_to_pay_for());
        }
        let has_unequal_directions = self.graph.edge_weights().any(Link::has_surplus);
        let is_full_duplex = self.stated_links().is_none() && (self.is_running() || has_unequal_directions);
        // A router's database has metrics and bidirected links, but no capacities.
        let is_of_routers = self.is_running() || self.has_metrics() && model.links == LinkModel::Bidirected;
        Model {
            links: if is_full_duplex { LinkModel::Bidirected } else { model.links },
            routing: if is_of_routers { RoutingModel::Ecmp } else { RoutingModel::Continuous },
            setup_costs: self.has_setup_costs(),
            hop_limits: self.has_hop_limits(),
            ..model
        }
    }

    /// Makes a running network of one whose links have a lone `weight` or `cost` beside their capacity.
    pub(crate) fn take_weights_as_metrics(&mut self) {
        let Some(heading) = self.provenance_mut().weight_heading.take() else { return };
        for link in self.graph.edge_weights_mut() {
            if let Some(weighted) = link.weighted.take() {
                link.metrics = Some(weighted.metrics);
                link.set_capacities(weighted.capacities);
                link.modules.clear();
            }
        }
        self.model.links = self.stated_links().unwrap_or(LinkModel::Bidirected);
        self.model.routing = RoutingModel::Ecmp;
        self.provenance_mut().notes.remove(&NoteKind::UnusedWeight);
        self.note(format!("`{heading}` is taken for the metric, and the capacity beside it as installed"));
    }

    /// Its meta data, as SNDlib's formats store it. A network of SNDlib's gets no more than it came with.
    pub(super) fn meta_for_sndlib(&self) -> Vec<(String, String)> {
        let mut meta = self.meta.clone();
        if !self.is_sndlib {
            meta.push((DEFAULTS.into(), STATED.into()));
        }
        if self.model != self.implied_model() {
            meta.push((MODEL.into(), self.model.to_string()));
        }
        meta
    }

    /// The same for tables. A model that follows from them is not stored, so that it follows the user's edits too.
    pub(super) fn meta_for_tables(&self) -> Vec<(String, String)> {
        if !self.is_sndlib {
            return self.meta_for_sndlib();
        }
        let mut meta = self.meta.clone();
        meta.push((DEFAULTS.into(), SNDLIB.into()));
        meta.push((MODEL.into(), self.model.to_string()));
        meta
    }
}

pub(super) fn unused_weight(heading: &str) -> Note {
    let remedy = format!("--column metric={heading} makes it that everywhere");
    Note::new(format!("`{heading}` is used only by `route`, as the metric; {remedy}")).of_kind(NoteKind::UnusedWeight)
}
