//! A problem as a mixed-integer program, for any solver.

mod commodity;
mod formulation;
mod scaling;
mod text;

/// How a program ties flows to modules.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Linking {
    /// Only each link's whole load.
    Weak,
    /// Each demand's flow too.
    Strong,
}

/// Minimise the variables' costs, subject to the rows. No variable is negative.
#[derive(Default)]
pub(crate) struct Mip {
    title: String,
    remarks: Vec<String>,
    variables: Vec<Variable>,
    rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq)]
struct VariableId(usize);

struct Variable {
    name: String,
    cost: f64,
    domain: Domain,
}

#[derive(Clone, Copy, PartialEq)]
enum Domain {
    Real,
    Integer,
    Binary,
}

type Terms = Vec<(f64, VariableId)>;

struct Row {
    terms: Terms,
    sense: Sense,
    bound: f64,
}

#[derive(Clone, Copy)]
enum Sense {
    AtMost,
    Equal,
}

impl Mip {
    fn variable(&mut self, name: String, cost: f64, domain: Domain) -> VariableId {
        self.variables.push(Variable { name, cost, domain });
        VariableId(self.variables.len() - 1)
    }

    fn row(&mut self, terms: Terms, sense: Sense, bound: f64) {
        self.rows.push(Row { terms, sense, bound });
    }
}
