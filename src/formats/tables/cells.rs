//! What a cell says when it holds no figure.

use crate::formats::headings::bare;

const UNKNOWN: &[&str] = &[
    "n/a",
    "na",
    "n.a.",
    "n.a",
    "n/k",
    "n/d",
    "n.d.",
    "k.a.",
    "tbd",
    "tba",
    "tbc",
    "t.b.d.",
    "todo",
    "unknown",
    "unk",
    "missing",
    "pending",
    "null",
    "nan",
    "none",
    "nil",
    "<na>",
    "\\n",
    "poa",
    "on request",
    "not available",
    "not known",
    "no data",
    "+inf",
    "infinity",
    "#n/a",
    "#nv",
    "#na",
    "#ref!",
    "#value!",
    "#div/0!",
    "#name?",
    "#num!",
    "#null!",
];

/// It says that there is nothing, as a dash does.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—".contains(c)) || cell.eq_ignore_ascii_case("x")
}

/// It says that the figure is not known.
pub(in crate::formats) fn is_unknown(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(|c| c == '?') || UNKNOWN.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(in crate::formats) fn has_figure(cell: &str) -> bool {
    cell.bytes().any(|byte| byte.is_ascii_digit())
}

pub(super) fn is_total(cell: &str) -> bool {
    let word = bare(cell);
    word.starts_with("total")
        || word.ends_with("total")
        || ["sum", "all", "σ", "rowsum", "columnsum"].contains(&word.as_str())
}

/// Of a status.
pub(super) fn is_out_of_use(cell: &str) -> bool {
    const STEMS: &[&str] = &[
        "decom",
        "deprov",
        "retired",
        "offline",
        "inactive",
        "disabled",
        "down",
        "removed",
        "deleted",
        "cancel",
        "failed",
        "ceased",
        "terminated",
        "disconnected",
        "outof",
        "notin",
        "shutdown",
        "admindown",
        "obsolete",
    ];
    let word = bare(cell);
    STEMS.iter().any(|stem| word.starts_with(stem))
}

/// Of a status: it is not there yet.
pub(super) fn is_planned(cell: &str) -> bool {
    ["planned", "proposed", "provisioning", "ordered", "future", "candidate"].contains(&bare(cell).as_str())
}
