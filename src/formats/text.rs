//! Words for notes, and hints for a name that was not found.

pub(crate) use crate::problem::printable;

/// A hint for a name that was not found.
pub(crate) fn suggestion<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    let head = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let name = head(name);
    let mut known: Vec<_> = known.into_iter().map(|known| (strsim::osa_distance(&name, &head(known)), known)).collect();
    known.sort_unstable();
    let some: Vec<_> = known.iter().take(3).map(|(_, known)| format!("`{known}`")).collect();
    match known.first() {
        None => "none is defined".into(),
        Some(&(distance, nearest)) if distance <= (name.chars().count() / 2).max(2) => {
            format!("the nearest name is `{nearest}`")
        }
        Some(_) => format!("no name is much like it; the nearest are {}", some.join(", ")),
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few names, for a note.
pub(crate) fn some_of(names: impl IntoIterator<Item = impl ToString>, most: usize) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(most).map(|name| name.to_string()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
