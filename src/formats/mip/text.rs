//! A MIP in the LP and MPS file formats.

use std::fmt::Write;

use super::{Domain, Mip, Sense, VariableId};
use crate::formats::names::transliterated;

impl Mip {
    fn comments(&self, mark: char) -> String {
        self.remarks.iter().map(|remark| format!("{mark} {remark}\n")).collect()
    }

    pub fn lp_text(&self) -> String {
        let sum = |terms: &[(f64, VariableId)]| {
            let terms = if terms.is_empty() { &[(0.0, VariableId(0))] } else { terms };
            let term = |&(factor, id): &(f64, VariableId)| format!(" {factor:+} {}", self.variables[id.0].name);
            terms.chunks(6).map(|line| line.iter().map(term).collect::<String>()).collect::<Vec<_>>().join("\n  ")
        };
        let costs = self.variables.iter().enumerate().map(|(id, variable)| (variable.cost, VariableId(id)));
        let costs: Vec<_> = costs.filter(|&(cost, _)| cost > 0.0).collect();
        let mut text = self.comments('\\')
            + &format!("\\ {}\nMinimize\n cost:{}\nSubject To\n", transliterated(&self.title), sum(&costs));
        for (number, row) in self.rows.iter().enumerate() {
            let sense = if matches!(row.sense, Sense::Equal) { "=" } else { "<=" };
            _ = writeln!(text, " r{number}:{} {sense} {}", sum(&row.terms), row.bound);
        }
        for (section, domain) in [("General", Domain::Integer), ("Binary", Domain::Binary)] {
            let variables = self.variables.iter().filter(|variable| variable.domain == domain);
            let names: String = variables.map(|variable| format!(" {}\n", variable.name)).collect();
            if !names.is_empty() {
                _ = write!(text, "{section}\n{names}");
            }
        }
        text + "End\n"
    }

    /// Free-format MPS.
    pub fn mps_text(&self) -> String {
        let mut text = self.comments('*') + &format!("NAME {}\nROWS\n N cost\n", transliterated(&self.title));
        let mut columns = vec![Vec::new(); self.variables.len()];
        for (number, row) in self.rows.iter().enumerate() {
            _ = writeln!(text, " {} r{number}", if matches!(row.sense, Sense::Equal) { 'E' } else { 'L' });
            for &(factor, id) in &row.terms {
                columns[id.0].push((number, factor));
            }
        }
        text += "COLUMNS\n";
        for (marker, whole) in [("", false), ("    MARKER 'MARKER' 'INTORG'\n", true)] {
            text += marker;
            for (variable, column) in
                self.variables.iter().zip(&columns).filter(|(variable, _)| (variable.domain != Domain::Real) == whole)
            {
                _ = writeln!(text, "    {} cost {}", variable.name, variable.cost);
                for (row, factor) in column {
                    _ = writeln!(text, "    {} r{row} {factor}", variable.name);
                }
            }
        }
        text += "    MARKER 'MARKER' 'INTEND'\nRHS\n";
        for (number, row) in self.rows.iter().enumerate().filter(|(_, row)| row.bound != 0.0) {
            _ = writeln!(text, "    rhs r{number} {}", row.bound);
        }
        text += "BOUNDS\n";
        for variable in &self.variables {
            match variable.domain {
                Domain::Real => {}
                // Some readers take a marked variable with no bound for a binary one.
                Domain::Integer => _ = writeln!(text, " PL bound {}", variable.name),
                Domain::Binary => _ = writeln!(text, " BV bound {}", variable.name),
            }
        }
        text + "ENDATA\n"
    }
}
