//! Reading a network from any kind of file, with the files and options that complete it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::builder::{Assembler, Listing, Traffic};
use super::complete::{Origin, complete};
use super::matrices::{self, read_demands};
use super::names::FreshNames;
use super::source::Source;
use super::tables::{self, Subject, Workbook, extra_table};
use super::{
    Kind, ReadError, ReadErrorKind, ReadOptions, bundled, dow, foreign, native, printable, repetita, routers, series,
    topology, xml,
};
use crate::problem::{Demand, LinkModel, Network, PriceList, Provenance};

impl ReadOptions {
    /// Whether a network's own table on this subject counts.
    fn wants(&self, subject: Subject) -> bool {
        match subject {
            Subject::Demands | Subject::Paths => !self.gives_demands(),
            Subject::Prices => self.prices.is_none(),
            Subject::Risks => self.risks.is_none(),
            _ => true,
        }
    }
}

struct Reader<'a> {
    builder: Assembler,
    options: &'a ReadOptions,
    prices: Option<PriceList>,
}

pub(super) fn read_network(path: &Path, options: &ReadOptions) -> Result<Network, ReadError> {
    if let Some(network) = options.given_network(path) {
        return completed(network, options);
    }
    let folder = tables::folder_of(path);
    let place = path.to_string_lossy();
    let whole_path = folder.and_then(|folder| folder.canonicalize().ok());
    let name = if folder.is_some() { whole_path.as_deref().and_then(Path::file_name) } else { path.file_stem() };
    let mut reader = Reader::new(&name.unwrap_or_default().to_string_lossy(), options)?;
    let origin = match folder {
        Some(folder) => {
            let found = tables::read_folder(folder, |subject| options.wants(subject))?;
            reader.tables(&folder.to_string_lossy(), found)?
        }
        None => match options.given_file(path) {
            Some(bytes) => reader.file(&place, &bytes)?,
            None => reader.file(&place, &bundled::open(path)?)?,
        },
    };
    if let Some(table) = bundled::periods(path)
        && !options.gives_demands()
    {
        reader.builder.replace_demands();
        read_demands(Source::decode(&place, table.as_bytes())?, options, &mut reader.builder)?;
    }
    let mut network = reader.finish(&place, origin, tables::files_of(path))?;
    network.provenance_mut().folder = whole_path;
    Ok(network)
}

pub(super) fn parse_network(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Network, ReadError> {
    let mut reader = Reader::new(name, options)?;
    let origin = reader.file(name, bytes)?;
    reader.finish(name, origin, Vec::new())
}

pub(super) fn read_tables(
    name: &str,
    mut found: Vec<(Subject, Source)>,
    options: &ReadOptions,
) -> Result<Network, ReadError> {
    found.sort_by_key(|&(subject, _)| subject);
    if let Some(twice) = found.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(twice[1].1.error("this table is given twice"));
    }
    found.retain(|&(subject, _)| options.wants(subject));
    let mut reader = Reader::new(name, options)?;
    let origin = reader.loose_tables(&found)?;
    reader.finish(name, origin, Vec::new())
}

/// An open network with what the options add, as if it had been exported and read with them.
fn completed(network: &Network, options: &ReadOptions) -> Result<Network, ReadError> {
    let has_other_links = options.links.is_some_and(|links| links != LinkModel::Bidirected)
        && network.graph.edge_weights().any(|link| link.reverse_name.is_some() || link.has_surplus());
    if !options.add_anything() && !has_other_links {
        return Ok(network.clone());
    }
    let name = &network.name;
    let mut found = Vec::new();
    for table in tables::network_tables(network) {
        let subject = Subject::named(table.name)?;
        found.push((subject, Source::of_grid(format!("{name}'s {}", table.name), table.into_grid())));
    }
    found.sort_by_key(|&(subject, _)| subject);
    let mut reader = Reader::new(name, options)?;
    let origin = reader.tables(name, found)?;
    let mut new = reader.finish(name, origin, network.provenance.sources.clone())?;
    let added = std::mem::replace(new.provenance_mut(), Provenance::clone(&network.provenance));
    new.note_all(added.notes);
    let provenance = new.provenance_mut();
    provenance.sources = added.sources;
    provenance.readings = added.readings;
    if options.gives_demands() {
        provenance.origins.clear();
    }
    provenance.origins.extend(added.origins);
    if options.merge_directions {
        provenance.weight_heading = added.weight_heading;
    } else {
        // Tables do not hold the weights, and the links stand in the same order.
        for (link, old) in new.graph.edge_weights_mut().zip(network.graph.edge_weights()) {
            link.weighted = old.weighted;
        }
    }
    Ok(new)
}

impl<'a> Reader<'a> {
    fn new(name: &str, options: &'a ReadOptions) -> Result<Self, ReadError> {
        let refuse = |why: &str| Err(ReadError::new(why).of_kind(ReadErrorKind::BadNumber));
        if options.gravity.is_some_and(|total| !(total.is_finite() && total > 0.0)) || options.candidates == Some(0) {
            return refuse("the traffic of a gravity model and the number of candidates must be above zero");
        }
        if options.percentile.is_some_and(|percent| !(percent > 0.0 && percent <= 100.0)) {
            return refuse("a percentile is above 0, and 100 at most");
        }
        Ok(Self { builder: Assembler::new(name), options, prices: None })
    }

    fn file(&mut self, name: &str, bytes: &[u8]) -> Result<Origin, ReadError> {
        let mappings = &self.options.columns;
        if tables::is_workbook(bytes) {
            let lone = |source: &Source| Subject::of_lone_table(source, mappings).unwrap_or(Subject::Links);
            let Workbook { tables, unused } = tables::read_workbook(name, bytes, lone)?;
            self.builder.note_all(unused);
            return self.tables(name, tables);
        }
        let source = Source::decode(name, bytes)?;
        self.builder.note_all(source.note.clone());
        foreign::refuse_markup(&source)?;
        if repetita::recognises(&source) {
            if !self.options.gives_demands() {
                self.builder.note("give its traffic with --demands FILE");
            }
            return repetita::read_graph(&source, &mut self.builder).map(|()| Origin::Problem);
        }
        if routers::recognises(&source) && !native::recognises(&source) && !xml::recognises(&source) {
            return routers::read_network(&source, &mut self.builder).map(|()| Origin::Problem);
        }
        if let Some(syntax) = topology::Syntax::of(&source)
            && !native::recognises(&source)
        {
            return topology::read_network(&source, syntax, self.options, &mut self.builder).map(|()| Origin::Topology);
        }
        if xml::recognises(&source) {
            xml::read_network(&source, &mut self.builder)?;
        } else if native::recognises(&source) {
            native::read_network(&source, &mut self.builder)?;
        } else if dow::recognises(&source) {
            dow::read_network(&source, &mut self.builder)?;
        } else {
            foreign::refuse_text(&source)?;
            return match Subject::of_lone_table(&source, mappings) {
                Some(Subject::Links) => self.loose_tables(&[(Subject::Links, source)]),
                Some(subject) => self.tables(name, vec![(subject, source)]),
                None => Err(native::unrecognised(&source, Kind::Network)),
            };
        }
        self.builder.is_in_sndlib_format();
        Ok(Origin::Problem)
    }

    /// Tables that need not state a whole problem. What they lack is assumed.
    fn loose_tables(&mut self, found: &[(Subject, Source)]) -> Result<Origin, ReadError> {
        let mut links = found.iter().filter(|(subject, _)| *subject == Subject::Links);
        let is_bare = links.all(|(_, source)| tables::is_bare_topology(source, &self.options.columns));
        self.prices = tables::read(found, Vec::new(), is_bare, self.options, &mut self.builder)?;
        self.builder.look_for_most_directions();
        Ok(if is_bare { Origin::Topology } else { Origin::Links })
    }

    fn tables(&mut self, place: &str, mut found: Vec<(Subject, Source)>) -> Result<Origin, ReadError> {
        found.retain(|&(subject, _)| self.options.wants(subject));
        let lacks = tables::missing_tables(place, &found, self.options);
        self.prices = tables::read(&found, lacks, false, self.options, &mut self.builder)?;
        self.builder.look_for_most_directions();
        Ok(if found.iter().any(|&(subject, _)| subject == Subject::Links) { Origin::Tables } else { Origin::Topology })
    }

    /// `sources` are the files that have been read so far.
    fn finish(mut self, place: &str, origin: Origin, mut sources: Vec<PathBuf>) -> Result<Network, ReadError> {
        let options = self.options;
        let listing = self.builder.listing;
        self.builder.settle_model();
        let matrices = &matrices::files(options, &mut self.builder)?;
        let added = [&options.prices, &options.risks].into_iter().flatten().chain(matrices).chain(&options.add_demands);
        sources.extend(added.cloned());
        if let Some(path) = &options.prices {
            let table = [(Subject::Prices, extra_table(path, Subject::Prices, options, &mut self.builder)?)];
            self.prices = tables::read(&table, Vec::new(), false, options, &mut self.builder)?;
        }
        if let Some(path) = &options.risks {
            let table = [(Subject::Risks, extra_table(path, Subject::Risks, options, &mut self.builder)?)];
            self.builder.drop_risks();
            tables::read(&table, Vec::new(), false, options, &mut self.builder)?;
        }
        let mut origins = Vec::from_iter(matrices::read(matrices, options, &mut self.builder)?);
        let added = self.added_demands(listing, &mut origins)?;
        if origin != Origin::Problem || self.prices.is_some() {
            self.builder.vet_positions();
        }
        self.builder.ensure_mapped(&options.columns)?;
        self.builder.finish(place, |network| {
            let dropped = options.percentile.map(|percent| series::drop_busiest(network, percent)).transpose()?;
            network.note_all(dropped);
            network.note_all(series::spikes(network));
            complete(network, origin, listing, self.prices, options)?;
            add_demands(network, added);
            network.provenance_mut().sources = sources;
            network.provenance_mut().origins = origins;
            Ok(())
        })
    }

    /// The demands of `--add-demands`. A line on each file goes to `origins`.
    fn added_demands(&mut self, listing: Listing, origins: &mut Vec<String>) -> Result<Vec<Demand>, ReadError> {
        let options = self.options;
        let own = self.builder.take_traffic();
        let mut added = Vec::new();
        for path in &options.add_demands {
            matrices::read_one(path, options, &mut self.builder)?;
            let Traffic { demands, periods: None } = self.builder.take_traffic() else {
                let error = ReadError::new(format!("{}: --add-demands cannot take periods", path.display()));
                return Err(error.hint("give one matrix, which is added to every period"));
            };
            origins.push(printable(&format!("the demands of {} are added, {} in all", path.display(), demands.len())));
            added.extend(demands.values().cloned());
        }
        self.builder.restore_traffic(own);
        let merges = options.merges(listing, self.builder.network().model.links);
        if merges && added.iter().any(|demand| !demand.paths.is_empty()) {
            let error = ReadError::new("added demands cannot list paths where directions are merged");
            return Err(error.hint("merge first, with `muc export --merge-directions`"));
        }
        Ok(added)
    }
}

/// A name that is taken gets a number.
fn add_demands(network: &mut Network, added: Vec<Demand>) {
    if added.is_empty() {
        return;
    }
    let mut names = FreshNames::beside(network.demands.values().map(|demand| &demand.name));
    for demand in &added {
        network.demands.push(Demand { name: names.take(&demand.name.text), ..demand.clone() });
    }
    network.change_periods(false, |values| {
        for demand in &added {
            values.push(demand.value);
        }
    });
}

impl Network {
    /// The path itself if it is a network; else the networks in the folder.
    pub fn paths_in(path: &Path) -> Result<Vec<PathBuf>, ReadError> {
        if !path.is_dir() || looks_like_network(path) {
            return Ok(vec![path.to_owned()]);
        }
        let fail = |cause: &dyn Display| ReadError::new(format!("{}: {cause}", path.display()));
        let entries = path.read_dir().map_err(|error| fail(&error))?;
        let mut networks: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        networks.retain(|path| looks_like_network(path));
        if networks.is_empty() {
            return Err(fail(&"the folder has no network file, and no folder of CSV files"));
        }
        networks.sort();
        Ok(networks)
    }
}

/// Judges by names alone: a folder by those of its files, and a file by its extension.
fn looks_like_network(path: &Path) -> bool {
    if path.is_dir() {
        return tables::files_of(path).iter().any(|file| file.exists());
    }
    let extension = path.extension().unwrap_or_default();
    ["txt", "xml", "dow", "gml", "graphml", "xlsx", "xls", "ods"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}
