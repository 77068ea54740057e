//! The one place where a unit is understood, wherever it stands: in a heading, a title, a row or a column of units, a
//! graph's attribute, or the cell itself.

mod conversion;
mod degrees;
#[cfg(test)]
mod tests;

pub(super) use conversion::Conversion;
pub(super) use degrees::degrees;

/// What a column's figures measure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Holds {
    Names,
    /// With no unit.
    Numbers,
    /// Capacity or traffic. If a network's files name different units, all is converted to the first.
    Rates,
    /// Likewise.
    Money,
    MoneyPerKm,
    /// For each unit of traffic.
    MoneyPerRate,
    /// Converted to kilometres.
    Lengths,
    /// Converted to milliseconds, one way.
    Delays,
    Positions,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Base {
    Rate(Rate),
    /// In kilometres.
    Length(f64),
    /// In milliseconds.
    Time(f64),
    /// Its code, or its sign if several currencies share that.
    Currency(String),
    /// In degrees.
    Angle(f64),
    Pixels,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Rate {
    pub bits_a_second: f64,
    pub symbol: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Unit {
    pub base: Option<Base>,
    /// As in "thousands of".
    pub scale: f64,
    /// Of money: the length in kilometres, the bits a second and the months that it pays for.
    pub per_length: Option<f64>,
    pub per_rate: Option<f64>,
    pub per_months: Option<f64>,
    pub is_round_trip: bool,
    /// Of traffic: it counts bytes, and names no time that is known.
    pub is_volume: bool,
    /// The words that were not understood.
    pub unknown: Vec<String>,
}

/// The longest spellings come first.
const PREFIXES: [(&[&str], f64, &str); 10] = [
    (&["kibi", "ki"], 1024.0, "Ki"),
    (&["mebi", "mi"], 1_048_576.0, "Mi"),
    (&["gibi", "gi"], 1_073_741_824.0, "Gi"),
    (&["tebi", "ti"], 1_099_511_627_776.0, "Ti"),
    (&["kilo", "k"], 1e3, "k"),
    (&["mega", "meg", "m"], 1e6, "M"),
    (&["giga", "gig", "g"], 1e9, "G"),
    (&["tera", "t"], 1e12, "T"),
    (&["peta", "p"], 1e15, "P"),
    (&[""], 1.0, ""),
];
const BITS: &[&str] =
    &["bit", "bits", "bps", "bitps", "bitsps", "bitpersec", "bitspersec", "bitpersecond", "bitspersecond"];
const BYTES: &[&str] = &["byte", "bytes", "byteps", "bytesps", "bytepersec", "bytespersec", "octet", "octets"];
const LENGTHS: [(&[&str], f64); 7] = [
    (&["km", "kms", "kilometre", "kilometres", "kilometer", "kilometers"], 1.0),
    (&["m", "metre", "metres", "meter", "meters"], 1e-3),
    (&["cm", "centimetres", "centimeters"], 1e-5),
    (&["mi", "mile", "miles"], 1.609_344),
    (&["ft", "foot", "feet"], 0.000_304_8),
    (&["yd", "yard", "yards"], 0.000_914_4),
    (&["nmi"], 1.852),
];
const TIMES: [(&[&str], f64); 4] = [
    (&["s", "sec", "secs", "second", "seconds"], 1e3),
    (&["ms", "msec", "msecs", "millis", "millisec", "millisecond", "milliseconds"], 1.0),
    (&["us", "µs", "μs", "usec", "µsec", "μsec", "micros", "microsecond", "microseconds"], 1e-3),
    (&["ns", "nsec", "nanosecond", "nanoseconds"], 1e-6),
];
/// In seconds. Traffic may be a volume in one of these.
const SPANS: [(&[&str], f64); 7] = [
    (TIMES[0].0, 1.0),
    (&["min", "minute"], 60.0),
    (&["h", "hr", "hour"], 3600.0),
    (&["d", "day"], DAY),
    (&["week", "wk"], 7.0 * DAY),
    (&["month", "mo", "mth"], 30.0 * DAY),
    (&["year", "yr"], 365.0 * DAY),
];
const DAY: f64 = 86_400.0;
const MONTHS: [(&[&str], f64); 3] = [
    (&["month", "monthly", "mo", "mth", "mrc"], 1.0),
    (&["quarter", "quarterly"], 3.0),
    (&["year", "yearly", "yr", "annual", "annually", "annum", "pa"], 12.0),
];
const SCALES: [(&[&str], f64); 3] = [
    (&["k", "thousand", "thousands", "tsd", "000", "000s", "1000", "1000s", "x1000", "×1000"], 1e3),
    (&["m", "mm", "mn", "mio", "mln", "million", "millions"], 1e6),
    (&["bn", "billion", "billions"], 1e9),
];
const ANGLES: [(&[&str], f64); 2] =
    [(&["°", "deg", "degree", "degrees", "dd", "wgs84"], 1.0), (&["rad", "radians"], 180.0 / std::f64::consts::PI)];
const CURRENCY_CODES: &[&str] = &[
    "EUR", "USD", "GBP", "CHF", "SEK", "NOK", "DKK", "ISK", "PLN", "CZK", "HUF", "RON", "TRY", "UAH", "RUB", "JPY",
    "CNY", "INR", "KRW", "IDR", "THB", "MYR", "PHP", "VND", "TWD", "AUD", "CAD", "NZD", "SGD", "HKD", "BRL", "MXN",
    "ARS", "CLP", "COP", "ZAR", "NGN", "KES", "EGP", "AED", "SAR", "ILS",
];
const CURRENCY_NAMES: [(&[&str], &str); 7] = [
    (&["€", "euro", "euros"], "EUR"),
    (&["£", "pound", "pounds"], "GBP"),
    (&["₹", "rupee", "rupees"], "INR"),
    (&["zł"], "PLN"),
    (&["$", "dollar", "dollars"], "$"),
    (&["¥", "yen", "yuan"], "¥"),
    (&["kr"], "kr"),
];
const SIGNS: &str = "€£₹$¥°/%";
const ROUND_TRIP: &[&str] = &["rtt", "rtd", "round", "roundtrip", "ping", "twoway"];
/// They change no figure. A heading may have them only in brackets, since `capacity_max` could be any column.
const REMARKS: &[&str] = &[
    "of", "each", "total", "max", "min", "avg", "average", "mean", "peak", "busy", "hour", "one", "way", "oneway",
    "approx", "est", "decimal", "net", "list", "optional", "required", "time", "once", "nrc", "us",
];
/// A price is for one of these anyway.
const PIECES: &[&str] = &["module", "link", "port", "unit", "piece", "item", "circuit", "card", "route"];

fn look_up<T: Copy>(table: &[(&[&str], T)], word: &str) -> Option<T> {
    let word = word.to_lowercase();
    table.iter().find(|(spellings, _)| spellings.contains(&word.as_str())).map(|&(_, value)| value)
}

/// A capital B is bytes, and a small one bits. A prefix alone is bits, as in `10G`.
fn rate(word: &str, is_per_time: bool) -> Option<Rate> {
    let with_prefix = |&(spellings, factor, symbol): &(&[&str], f64, &str)| {
        let mut rests = spellings.iter().filter_map(|prefix| {
            word.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        });
        let bits = rests.find_map(|(prefix, rest)| {
            let lower = rest.to_lowercase();
            let may_be_short = !prefix.is_empty() || is_per_time;
            match (rest, lower.as_str()) {
                ("Bps", _) => Some(8.0),
                ("B" | "o", _) if may_be_short => Some(8.0),
                ("b" | "bs", _) if may_be_short => Some(1.0),
                (_, "be" | "e") if symbol == "G" => Some(1.0),
                (_, "") if !prefix.is_empty() && !symbol.ends_with('i') => Some(1.0),
                (_, name) if BITS.contains(&name) => Some(1.0),
                (_, name) if BYTES.contains(&name) => Some(8.0),
                _ => None,
            }
        })?;
        Some(Rate {
            bits_a_second: bits * factor,
            symbol: format!("{symbol}{}/s", if bits > 1.0 { "B" } else { "bit" }),
        })
    };
    PREFIXES.iter().find_map(with_prefix)
}

/// With its scale, as in `kEUR`.
fn currency(word: &str) -> Option<(String, f64)> {
    let plain = |word: &str| {
        let code = CURRENCY_CODES.iter().copied().find(|code| code.eq_ignore_ascii_case(word));
        code.or(look_up(&CURRENCY_NAMES, word)).map(String::from)
    };
    let scale = |letter: &str| look_up(&SCALES, letter).or((letter == "T").then_some(1e3));
    let scaled = |(letter, rest): (&str, &str)| plain(rest).zip(scale(letter));
    let behind = || word.split_at_checked(3).and_then(|(code, letter)| scaled((letter, code)));
    plain(word).map(|code| (code, 1.0)).or_else(|| word.split_at_checked(1).and_then(scaled)).or_else(behind)
}

/// Each sign is a word of its own.
fn tokens(text: &str) -> Vec<String> {
    // Where all is in capitals, a B says nothing of bytes.
    let mut text = text.replace("B/S", "b/s").replace("p.a.", "pa").replace("two-way", "twoway");
    for sign in SIGNS.chars() {
        text = text.replace(sign, &format!(" {sign} "));
    }
    let words = text.split(|mark: char| mark.is_whitespace() || "_,()[]{}-:;'’.*".contains(mark));
    let mut tokens: Vec<String> = Vec::new();
    for word in words.filter(|word| !word.is_empty()) {
        match &mut tokens[..] {
            // As in `per 100 km`.
            [.., per, count] if is_per_word(per) && count.parse::<u32>().is_ok() => *count += word,
            _ => tokens.push(word.into()),
        }
    }
    tokens
}

fn is_per_word(word: &str) -> bool {
    word == "/" || word.eq_ignore_ascii_case("per")
}

impl Unit {
    pub const NONE: Self = Self {
        base: None,
        scale: 1.0,
        per_length: None,
        per_rate: None,
        per_months: None,
        is_round_trip: false,
        is_volume: false,
        unknown: Vec::new(),
    };

    /// Of text that stands in brackets, or wherever else only a unit is expected.
    pub fn parse(text: &str, holds: Holds) -> Self {
        let mut unit = Self::strictly(text, holds);
        let is_year = |word: &str| word.parse::<u16>().is_ok_and(|year| (1900..2200).contains(&year));
        unit.unknown.retain(|word| !REMARKS.contains(&word.to_lowercase().as_str()) && !is_year(word));
        unit
    }

    /// The same, where remarks count as unknown too.
    pub fn strictly(text: &str, holds: Holds) -> Self {
        let mut unit = Self::NONE;
        if matches!(holds, Holds::Names | Holds::Numbers) {
            return unit;
        }
        let tokens = tokens(text);
        let mut is_per = false;
        for (place, word) in tokens.iter().enumerate() {
            // As in `costPerKm`.
            let joined = word.split_at_checked(3).filter(|(start, rest)| is_per_word(start) && !rest.is_empty());
            let word = joined.map_or(word.as_str(), |(_, rest)| rest);
            let is_divisor = std::mem::replace(&mut is_per, is_per_word(word)) || joined.is_some();
            let is_per_time = tokens.get(place + 1).is_some_and(|next| is_per_word(next));
            if !is_per && !word.eq_ignore_ascii_case("in") && !unit.take(word, holds, is_divisor, is_per_time) {
                unit.unknown.push(if is_divisor { format!("per {word}") } else { word.into() });
            }
        }
        unit
    }

    /// Returns whether the word was understood.
    fn take(&mut self, word: &str, holds: Holds, is_divisor: bool, is_per_time: bool) -> bool {
        let lower = word.to_lowercase();
        let base = match holds {
            Holds::Money | Holds::MoneyPerKm | Holds::MoneyPerRate => return self.take_of_money(word, is_divisor),
            Holds::Rates if is_divisor || lower == "s" => {
                let seconds = look_up(&SPANS, word);
                self.is_volume = seconds.is_none() && (self.is_volume || self.base.is_some());
                self.scale /= seconds.unwrap_or(1.0);
                return seconds.is_some();
            }
            _ if is_divisor => return false,
            Holds::Delays if ROUND_TRIP.contains(&lower.as_str()) || lower == "trip" => {
                self.is_round_trip = true;
                return true;
            }
            Holds::Rates => rate(word, is_per_time).map(|rate| {
                self.is_volume = rate.symbol.contains('B') && !lower.ends_with("ps") && !lower.ends_with("persec");
                Base::Rate(rate)
            }),
            Holds::Delays => look_up(&TIMES, word).map(Base::Time),
            Holds::Positions if ["px", "pixel", "pixels"].contains(&lower.as_str()) => Some(Base::Pixels),
            Holds::Positions => look_up(&ANGLES, word).map(Base::Angle).or(look_up(&LENGTHS, word).map(Base::Length)),
            _ => look_up(&LENGTHS, word).map(Base::Length),
        };
        if let Some(base) = base {
            return *self.base.get_or_insert(base.clone()) == base;
        }
        let scale = look_up(&SCALES, word).filter(|_| word.len() > 2);
        self.scale *= scale.unwrap_or(1.0);
        scale.is_some()
    }

    fn take_of_money(&mut self, word: &str, is_divisor: bool) -> bool {
        let lower = word.to_lowercase();
        let (count, divisor) = word.split_at(word.find(|mark: char| !mark.is_ascii_digit()).unwrap_or(0));
        let (count, divisor) = count
            .parse::<f64>()
            .ok()
            .filter(|&count| is_divisor && count > 0.0)
            .map_or((1.0, word), |count| (count, divisor));
        if let Some((code, scale)) = currency(word).filter(|_| !is_divisor) {
            // A code says more than a sign.
            self.base = self.base.take().filter(|_| !code.is_ascii() || code.len() < 3).or(Some(Base::Currency(code)));
            self.scale *= scale;
        } else if let Some(scale) = look_up(&SCALES, word).filter(|_| !is_divisor) {
            self.scale *= scale;
        } else if let Some(km) = look_up(&LENGTHS, divisor) {
            self.per_length = Some(count * km);
        } else if let Some(months) =
            look_up(&MONTHS, word).or((is_divisor && ["a", "y"].contains(&lower.as_str())).then_some(12.0))
        {
            self.per_months = Some(months);
        } else if let Some(rate) = rate(divisor, false).filter(|_| is_divisor) {
            self.per_rate = Some(count * rate.bits_a_second);
        } else {
            return is_divisor && (PIECES.contains(&lower.as_str()) || self.per_rate.is_some() && lower == "s");
        }
        true
    }

    /// What a sentence says of such figures, as a title does: "Traffic in Mbit/s", "Prices (kEUR)".
    pub fn mentioned_in(text: &str, holds: Holds) -> Option<Self> {
        let tokens = tokens(text);
        let is_plain = |place: usize| {
            let word = &tokens[place];
            let is_per_time = tokens.get(place + 1).is_some_and(|next| next == "/");
            let follows_a_number =
                place > 0 && tokens[place - 1].parse::<f64>().is_ok_and(|number| number < 1000.0 && number > 0.0);
            let is_unit = match holds {
                Holds::Rates => {
                    word.contains(['b', 'B'])
                        && (word.len() > 3 && !["bits", "byte", "bytes"].contains(&word.as_str()) || is_per_time)
                        && rate(word, is_per_time).is_some()
                }
                Holds::Money | Holds::MoneyPerKm => {
                    currency(word).is_some() && *word != word.to_lowercase() || "€£$".contains(word.as_str())
                }
                _ => false,
            };
            is_unit && !follows_a_number
        };
        let at = (0..tokens.len()).find(|&place| is_plain(place))?;
        let around = (at.saturating_sub(2)..=at)
            .flat_map(|from| (at + 1..=tokens.len().min(at + 3)).rev().map(move |to| from..to));
        let known = around
            .map(|range| Self::strictly(&tokens[range].join(" ").replace(" of ", " "), holds))
            .find(|unit| unit.unknown.is_empty());
        known.map(|unit| Self { per_length: None, ..unit })
    }

    /// A cell's own unit, on top of its column's.
    pub fn over(self, column: &Self) -> Self {
        let is_own_scale = self.base.is_some() && (column.base.is_some() || self.scale != 1.0);
        Self {
            is_volume: if self.base.is_some() { self.is_volume } else { column.is_volume },
            scale: if is_own_scale { self.scale } else { self.scale * column.scale },
            base: self.base.or(column.base.clone()),
            per_length: self.per_length.or(column.per_length),
            per_rate: self.per_rate.or(column.per_rate),
            per_months: self.per_months.or(column.per_months),
            is_round_trip: self.is_round_trip || column.is_round_trip,
            unknown: [self.unknown, column.unknown.clone()].concat(),
        }
    }
}

/// A cell like `$1,200` or `800 m` as its number and the text of its unit, if that is a known one.
pub(super) fn split_quantity(cell: &str, holds: Holds) -> Option<(&str, String)> {
    let start = cell.find(|mark: char| mark.is_ascii_digit() || "-+−".contains(mark))?;
    let (before, rest) = cell.split_at(start - usize::from(cell[..start].ends_with('.') && start == 1));
    let is_exponent = |at: usize| {
        rest[at..].starts_with(['e', 'E'])
            && rest[at + 1..].trim_start_matches(['-', '+']).starts_with(|mark: char| mark.is_ascii_digit())
    };
    let end =
        rest.char_indices().find(|&(at, mark)| (mark.is_alphabetic() || SIGNS.contains(mark)) && !is_exponent(at));
    let (number, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
    let text = format!("{before} {after}").trim().to_owned();
    let unit = Unit::strictly(&text, holds);
    let is_whole =
        number.contains(|mark: char| mark.is_ascii_digit()) && !text.contains(|mark: char| mark.is_ascii_digit());
    (is_whole && unit != Unit::NONE && unit.unknown.is_empty()).then(|| (number.trim(), text))
}
