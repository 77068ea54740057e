//! What one row of a table of links says.

use crate::formats::source::Field;
use crate::formats::tables::sheet::Row;

/// Whether the row has a price, or says that it would have one if that were known.
pub(super) fn is_for_sale(row: Row) -> bool {
    row.filled("cost").or(row.filled("cost_per_km")).is_some()
}

/// A capacity that is not for sale is there already.
pub(super) fn unpriced(row: Row<'_>) -> Option<Field<'_>> {
    row.figure("capacity").filter(|_| !is_for_sale(row))
}

/// Whether it is a row that says no more of a link than its ends.
pub(super) fn has_only_ends(row: Row) -> bool {
    row.filled("link").is_none() && row.filled("source").is_some() && row.figure("capacity").is_none()
}

/// A dash says no more of a price than `n/a` does.
pub(in crate::formats::tables) fn has_known_price(row: Row) -> bool {
    let is_vague = row.filled("cost").is_some() && row.figure("cost").or(row.figure("cost_per_km")).is_none();
    !(is_vague || row.is_unknown("cost") || row.is_unknown("cost_per_km"))
}
