//! From the unit that a figure has to that of its network.

use super::{Base, Holds, Unit};
use crate::problem::{Coordinates, MetaKey, Network, SNDLIB_UNITS};

/// What must be done to figures, and said of them.
pub(in crate::formats) struct Conversion {
    pub factor: f64,
    /// Each goes behind what it is about, like a heading.
    pub remarks: Vec<String>,
}

/// Whether two could be the same currency, as `$` and `USD` could.
fn may_be_same(one: &str, other: &str) -> bool {
    let is_sign_of = |sign: &str, code: &str| match sign {
        "$" => code.ends_with('D') || ["MXN", "ARS", "CLP", "COP", "BRL"].contains(&code),
        "¥" => code.ends_with('Y'),
        "kr" => code.ends_with('K'),
        _ => false,
    };
    one == other || is_sign_of(one, other) || is_sign_of(other, one)
}

impl Conversion {
    /// The first unit of traffic or money that is met becomes the network's. With `is_plain`, money gets no scale from
    /// it. The error goes behind what it is about, too.
    pub fn of(unit: &Unit, holds: Holds, network: &mut Network, is_plain: bool) -> Result<Self, String> {
        let mut conversion = Self { factor: unit.scale, remarks: Vec::new() };
        let target = match (holds, &unit.base) {
            (Holds::Money | Holds::MoneyPerKm | Holds::MoneyPerRate, _) => {
                conversion.of_money(unit, holds, network, is_plain)?
            }
            (Holds::Rates, _) if unit.is_volume => {
                conversion.remarks.push("is an amount of data and no rate, and is taken as it stands".into());
                String::new()
            }
            (Holds::Rates, _) => conversion.of_traffic(unit, network),
            (_, &Some(Base::Length(km))) => {
                conversion.factor *= km;
                if holds == Holds::Positions {
                    network.lay_out_in(Coordinates::Kilometres);
                }
                "km".into()
            }
            (_, &Some(Base::Time(size) | Base::Angle(size))) => {
                conversion.factor *= size;
                if holds == Holds::Delays { "ms" } else { "degrees" }.into()
            }
            (_, Some(Base::Pixels)) => {
                network.lay_out_in(Coordinates::Pixels);
                String::new()
            }
            _ => String::new(),
        };
        if conversion.factor != 1.0 {
            let was_bytes = matches!(&unit.base, Some(Base::Rate(rate)) if rate.symbol.contains('B'));
            conversion.remarks.push(if target.is_empty() {
                format!("was multiplied by {}", conversion.factor)
            } else {
                format!("was converted {}to {target}", if was_bytes { "from bytes " } else { "" })
            });
        }
        if unit.is_round_trip {
            conversion.factor /= 2.0;
            conversion.remarks.push("is the time of a round trip, and was halved for one way".into());
        }
        let is_the_networks = holds == Holds::Rates && network.traffic_unit() == Some(&unit.unknown.join(" "));
        if !unit.unknown.is_empty() && !is_the_networks {
            conversion.remarks.push(format!(
                "says `{}`, which is no unit that muc knows; nothing is converted for it",
                unit.unknown.join(" ")
            ));
        }
        Ok(conversion)
    }

    fn of_traffic(&mut self, unit: &Unit, network: &mut Network) -> String {
        let held = network.traffic_unit().map(|stated| (stated.to_owned(), Unit::parse(stated, Holds::Rates).base));
        match (&unit.base, held) {
            (Some(Base::Rate(own)), Some((stated, Some(Base::Rate(wanted))))) => {
                self.factor *= own.bits_a_second / wanted.bits_a_second;
                return stated;
            }
            (Some(Base::Rate(_)), Some((stated, _))) => {
                self.remarks.push(format!(
                    "cannot be converted to `{stated}`, the unit of other traffic, and is taken as it stands"
                ));
            }
            (Some(Base::Rate(own)), None) => {
                let code = SNDLIB_UNITS.iter().find(|(symbol, _)| *symbol == own.symbol).map(|&(_, code)| code);
                network.state(MetaKey::TrafficUnit, code.unwrap_or(&own.symbol));
                return own.symbol.clone();
            }
            _ => {}
        }
        String::new()
    }

    fn of_money(&mut self, unit: &Unit, holds: Holds, network: &mut Network, is_plain: bool) -> Result<String, String> {
        match (holds, unit.per_length, unit.per_rate) {
            (Holds::MoneyPerKm, km, None) => self.factor /= km.unwrap_or(1.0),
            (Holds::MoneyPerRate, None, Some(own)) => {
                match network.traffic_unit().and_then(|stated| Unit::parse(stated, Holds::Rates).base) {
                    Some(Base::Rate(wanted)) => self.factor *= wanted.bits_a_second / own,
                    _ => self.remarks.push("is taken to be for one unit of the traffic, which names none".into()),
                }
            }
            (_, None, None) => {}
            (_, _, Some(_)) => {
                return Err("is a price for each unit of capacity, where that of a whole module is needed".into());
            }
            (_, Some(_), _) => {
                return Err("is a price by length, which needs a column of its own, like `cost_per_km`".into());
            }
        }
        let code = |unit: &Unit| if let Some(Base::Currency(code)) = &unit.base { code.clone() } else { String::new() };
        let is_stated = unit.base.is_some() || unit.per_months.is_some() || unit.scale != 1.0 && !is_plain;
        if network.currency().is_none() && is_stated {
            let scale = [(1e3, "k"), (1e6, "M")].into_iter().find(|&(scale, _)| scale == unit.scale && !is_plain);
            let period = [(1.0, "/month"), (3.0, "/quarter"), (12.0, "/year")]
                .into_iter()
                .find(|&(months, _)| Some(months) == unit.per_months);
            let [scale, period] = [scale, period].map(|part| part.map_or("", |(_, text)| text));
            network.state(MetaKey::Currency, &format!("{scale}{}{period}", code(unit)));
        }
        let stated = network.currency().unwrap_or_default().to_owned();
        let wanted = Unit::parse(&stated, Holds::Money);
        if unit.base.is_some() && wanted.base.is_some() && !may_be_same(&code(unit), &code(&wanted)) {
            return Err(format!("is in {}, and other costs are in {}", code(unit), code(&wanted)));
        }
        // From now on a sign stands for this code alone.
        if code(&wanted).chars().count() < 3 && wanted.base.is_some() && code(unit).len() == 3 && code(unit).is_ascii()
        {
            network.state(MetaKey::Currency, &stated.replacen(&code(&wanted), &code(unit), 1));
        }
        if unit.base.is_some() || unit.scale != 1.0 {
            self.factor /= wanted.scale;
        } else if wanted.scale != 1.0 {
            self.remarks.push(format!("names no unit, and is taken to be in {stated} like other costs"));
        }
        match (unit.per_months, wanted.per_months) {
            (Some(own), Some(wanted)) => self.factor *= wanted / own,
            (None, None) => {}
            _ if is_stated => {
                self.remarks.push(format!("is added to costs in {stated}, though only one of them recurs"))
            }
            _ => {}
        }
        Ok(if holds == Holds::MoneyPerKm { format!("{stated}/km") } else { stated })
    }
}
