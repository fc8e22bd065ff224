//! The standard systems. Each is a file of rules, and some begin with the rules of a weaker one.

pub struct Standard {
    pub name: &'static str,
    pub summary: &'static str,
    parts: &'static [&'static str],
}

const CONNECTIVES: &str = include_str!("connectives.rules");
const NJ: &str = include_str!("nj.rules");

pub const FIGURE_2: &str = include_str!("figure2.rules");

/// The weaker come first.
pub const STANDARD: [Standard; 6] = [
    Standard {
        name: "nj",
        summary: "intuitionistic natural deduction, with discharge or with contexts, first order with equality",
        parts: &[CONNECTIVES, NJ],
    },
    Standard {
        name: "lj",
        summary: "the intuitionistic sequent calculus, with the variants of G3",
        parts: &[CONNECTIVES, include_str!("lj.rules")],
    },
    Standard {
        name: "linear",
        summary: "the sequent calculus of linear logic, with two sides or one",
        parts: &[include_str!("linear.rules")],
    },
    Standard {
        name: "nk",
        summary: "classical natural deduction",
        parts: &[CONNECTIVES, NJ, include_str!("nk.rules")],
    },
    Standard {
        name: "lk",
        summary: "the classical sequent calculus, with the variants of G3",
        parts: &[CONNECTIVES, include_str!("lk.rules")],
    },
    Standard {
        name: "stlc",
        summary: "simple types with unit, booleans, numbers, pairs, sums, lists, let, fix and subtyping",
        parts: &[include_str!("stlc.rules")],
    },
];

impl Standard {
    pub fn text(&self) -> String {
        format!(
            "# {}: {}\n\n{}",
            self.name,
            self.summary,
            self.parts.join("\n")
        )
    }
}
