//! Numbers, as files and spreadsheets spell them.

use super::source::Field;
use super::{ReadError, ReadErrorKind};
use crate::problem::{MAX_MAGNITUDE, MAX_WIDE_METRIC, Metric};

/// Anything smaller, other than zero, is taken for a slip: a module that small would overflow every count.
pub(crate) const MIN_SIZE: f64 = 1e-9;

/// The character before a number's fraction. The other one may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The number respelled for `f64::from_str`, if it can be one under this mark.
    pub fn plain(self, text: &str) -> Option<String> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let text = text.replace('\u{2212}', "-");
        let (whole, fraction) = text.split_once(mark).map_or((&text[..], None), |(whole, rest)| (whole, Some(rest)));
        let groups: Vec<&str> = whole.split(|c: char| c == other || c.is_whitespace() || "'’".contains(c)).collect();
        if let [first, middle @ .., last] = &groups[..] {
            let digits = |group: &str, lengths: &[usize]| {
                lengths.contains(&group.len()) && group.bytes().all(|b| b.is_ascii_digit())
            };
            let first = first.trim_start_matches(['-', '+']);
            // Groups of two are the Indian way: 12,34,567.
            let grouped =
                digits(first, &[1, 2, 3]) && middle.iter().all(|group| digits(group, &[2, 3])) && digits(last, &[3]);
            if !grouped || first.starts_with('0') {
                return None;
            }
        }
        let plain = groups.concat() + &fraction.map(|fraction| format!(".{fraction}")).unwrap_or_default();
        plain.parse::<f64>().is_ok().then_some(plain)
    }
}

impl Field<'_> {
    fn bad_number(self, cause: String) -> ReadError {
        self.error(cause).of_kind(ReadErrorKind::BadNumber)
    }

    fn as_number(self) -> Option<f64> {
        let text = self.text.trim_end_matches(',');
        self.number.or_else(|| text.parse().ok()).or_else(|| text.replace('\u{2212}', "-").parse().ok())
    }

    /// Any number within the limit.
    pub fn signed(self, what: &str) -> Result<f64, ReadError> {
        match self.as_number() {
            Some(number) if number.abs() <= MAX_MAGNITUDE => Ok(number + 0.0),
            Some(number) if !number.is_nan() => {
                Err(self.bad_number(format!("{what} {self} is over the limit of {MAX_MAGNITUDE:e}")))
            }
            _ if self.text.is_empty() => {
                Err(self.bad_number(format!("{what} is missing")).hint("write 0 if there is none"))
            }
            _ => Err(self
                .bad_number(format!("{what} {self} is not a number"))
                .hint("write it like 1250 or 1250.5; in a table one unit may stand with it, as in 10G or $100")),
        }
    }

    pub fn amount(self, what: &str) -> Result<f64, ReadError> {
        let number = self.signed(what)?;
        if number < 0.0 {
            return Err(self.bad_number(format!("{what} {self} is negative")).hint("it must be 0 or more"));
        }
        Ok(number)
    }

    pub fn metric(self) -> Result<Metric, ReadError> {
        match self.signed("metric")? {
            metric if metric.fract() == 0.0 && (1.0..=MAX_WIDE_METRIC.into()).contains(&metric) => Ok(metric as Metric),
            _ => Err(self
                .bad_number(format!("{self} is no metric"))
                .hint(format!("a metric is a whole number from 1 to {MAX_WIDE_METRIC}"))),
        }
    }

    pub fn size(self, what: &str) -> Result<f64, ReadError> {
        let number = self.amount(what)?;
        if number < MIN_SIZE {
            return Err(self
                .bad_number(format!("{what} {self} must be above zero"))
                .hint(format!("the least is {MIN_SIZE:e}")));
        }
        Ok(number)
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};

    #[test]
    fn a_spelling_fits_one_mark_both_or_neither() {
        let readings = |text| [Point, Comma].map(|mark| mark.plain(text));
        assert_eq!(readings("1,234.5"), [Some("1234.5".into()), None]);
        assert_eq!(readings("1\u{a0}234,5"), [None, Some("1234.5".into())]);
        assert_eq!(readings("0,125"), [None, Some("0.125".into())]);
        assert_eq!(readings("1.234"), [Some("1.234".into()), Some("1234".into())]);
        assert_eq!(readings("1,2,3"), [None, None]);
    }
}
