//! A network's meta data: what it knows of its own figures, and which of them were made up.

use super::Network;

/// Units of traffic, each with SNDlib's name for it.
pub(crate) const SNDLIB_UNITS: [(&str, &str); 4] =
    [("bit/s", "BITSPERSEC"), ("kbit/s", "KBITPERSEC"), ("Mbit/s", "MBITPERSEC"), ("Gbit/s", "GBITPERSEC")];

/// What was made up for want of real figures. It is kept among the meta data, so that it survives an export.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Assumption {
    Prices,
    Traffic,
    Lengths,
    Positions,
}

/// What a network knows of its own figures. It is kept among the meta data too.
#[derive(Clone, Copy)]
pub(crate) enum MetaKey {
    Currency,
    TrafficUnit,
    Coordinates,
}

impl MetaKey {
    pub const ALL: [Self; 3] = [Self::Currency, Self::TrafficUnit, Self::Coordinates];

    pub fn key(self) -> &'static str {
        match self {
            Self::Currency => "currency",
            // SNDlib's own key.
            Self::TrafficUnit => "unit",
            Self::Coordinates => "coordinates",
        }
    }
}

impl Assumption {
    pub const ALL: [Self; 4] = [Self::Prices, Self::Traffic, Self::Lengths, Self::Positions];

    pub fn key(self) -> &'static str {
        match self {
            Self::Prices => "assumed_prices",
            Self::Traffic => "assumed_traffic",
            Self::Lengths => "assumed_lengths",
            Self::Positions => "assumed_positions",
        }
    }

    #[cfg(feature = "cli")]
    pub fn subject(self) -> &'static str {
        self.key().trim_start_matches("assumed_")
    }
}

impl Network {
    /// What was made up because the file lacked it, in words: prices, traffic, lengths or positions.
    pub fn assumptions(&self) -> impl Iterator<Item = &str> {
        Assumption::ALL.into_iter().filter_map(|what| self.assumption(what))
    }

    pub(crate) fn assumption(&self, what: Assumption) -> Option<&str> {
        self.stated(what.key())
    }

    pub(crate) fn assume(&mut self, what: Assumption, words: String) {
        self.forget(what);
        self.meta.push((what.key().into(), words));
    }

    pub(crate) fn forget(&mut self, what: Assumption) {
        self.meta.retain(|(key, _)| key != what.key());
    }

    /// What the meta data says under this key.
    pub(crate) fn stated(&self, key: &str) -> Option<&str> {
        self.meta.iter().find(|(other, _)| other == key).map(|(_, words)| words.as_str())
    }

    pub(crate) fn fact(&self, fact: MetaKey) -> Option<&str> {
        self.stated(fact.key()).filter(|words| !words.is_empty())
    }

    pub(crate) fn state(&mut self, fact: MetaKey, words: &str) {
        self.meta.retain(|(key, _)| key != fact.key());
        self.meta.push((fact.key().into(), words.into()));
    }

    pub(crate) fn currency(&self) -> Option<&str> {
        self.fact(MetaKey::Currency)
    }

    pub(crate) fn traffic_unit(&self) -> Option<&str> {
        let stated = self.fact(MetaKey::TrafficUnit)?;
        Some(
            SNDLIB_UNITS
                .iter()
                .find(|(_, code)| code.eq_ignore_ascii_case(stated))
                .map_or(stated, |&(symbol, _)| symbol),
        )
    }
}
