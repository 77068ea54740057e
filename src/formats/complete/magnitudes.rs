//! Traffic, modules and capacities that lie so far apart that their units are likely to differ.

use crate::problem::{Demand, Network, to_digits};

/// A slip of one prefix is a factor of a thousand, less what the figures differ by anyway.
const GROSS: f64 = 200.0;

pub(super) fn warning(network: &Network) -> Option<String> {
    let range = |values: &mut dyn Iterator<Item = f64>| {
        values.filter(|&value| value > 0.0).map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    };
    let links = || network.graph.edge_weights();
    let modules = range(&mut links().flat_map(|link| &link.modules).map(|module| module.capacity));
    let preinstalled = range(&mut links().map(|link| link.preinstalled));
    let demands: Vec<f64> = network.demands.values().map(Demand::traffic).filter(|&traffic| traffic > 0.0).collect();
    let total = Some(demands.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
    let mean = total / demands.len() as f64;
    let figure = |value: f64| to_digits(value, 3);
    let largest = modules.into_iter().chain(preinstalled).fold(0.0, |most: f64, (_, largest)| most.max(largest));
    let finding = match (modules, preinstalled) {
        (_, Some((least, _))) if least > GROSS * total => {
            format!(
                "every pre-installed capacity is {} or more, and all traffic together only {}",
                figure(least),
                figure(total)
            )
        }
        (Some((least, _)), _) if least > GROSS * total => {
            format!("every module holds {} or more, and all traffic together is only {}", figure(least), figure(total))
        }
        // Modules of 1 stand for capacity by the unit.
        _ if largest > 1.0 && mean > GROSS * largest => {
            format!("the mean demand is {}, and no module or link holds more than {}", figure(mean), figure(largest))
        }
        (Some((_, most)), Some((least, _))) if most > 1.0 && least > GROSS * most => {
            format!(
                "every pre-installed capacity is {} or more, and no module holds more than {}",
                figure(least),
                figure(most)
            )
        }
        _ => return None,
    };
    Some(format!("{finding}; are they in the same unit?"))
}
