"""Python's tables as grids of cells. What they mean is left to the reader that files go through."""

import itertools
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

Row = dict[Any, Any]
Cell = str | int | float
# The header, and then the rows.
Grid = list[list[Cell]]

# What the places of a tuple are.
COLUMNS = {
    "links": ["source", "target", "capacity", "cost"],
    "demands": ["source", "target", "value"],
    "nodes": ["node", "longitude", "latitude"],
    "prices": ["capacity", "cost", "cost_per_km"],
    "risks": ["group", "link"],
    "paths": ["demand", "path", "link"],
}
# Headings under which NaN is an empty cell, and parts of those under which a tuple is a list.
WORDS = {"source", "target", "link", "demand", "node", "name", "id", "interface", "reverse_interface", "new_route"}
LISTS = ("risk", "srlg", "srg")
NAME_THEM = "give a DataFrame that names its columns, or has the nodes as its index and its columns"
POSITIONS = {"position": ("longitude", "latitude"), "pos": ("x", "y")}


def is_frame(table: object) -> bool:
    return hasattr(table, "columns") and hasattr(table, "to_dict")


def is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def is_nan(value: object) -> bool:
    return isinstance(value, numbers.Real) and math.isnan(value) or type(value).__name__ in ("NAType", "NaTType")


def grid_of(table: Any, about: str) -> Grid:
    rows = [flat for row in rows_of(table, about) for flat in flattened(row)]
    header = list(dict.fromkeys(key for row in rows for key in row)) or COLUMNS[about]
    grid: Grid = [[heading(key) for key in header]]
    grid += ([cell(key, row.get(key)) for key in header] for row in rows)
    return grid


class Verbatim:
    """A heading that may stand twice, so that the reader sees and reports that."""

    def __init__(self, text: str) -> None:
        self.text = text


def heading(key: Any) -> str:
    """A pair of nodes may head a column of periods."""
    if isinstance(key, Verbatim):
        return key.text
    return ">".join(map(str, key)) if isinstance(key, tuple) else str(key)


def cell(key: Any, value: Any) -> Cell:
    """NaN is a figure that is not known, which is not the same as none: a capacity with no price is free."""
    if value is None or is_nan(value):
        return "" if value is None or heading(key).lower() in WORDS else "NaN"
    if type(value).__name__ in ("bool", "bool_"):
        return "yes" if value else "no"
    if isinstance(value, float):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    is_node = isinstance(value, tuple) and not any(word in heading(key).lower() for word in LISTS)
    return ";".join(map(str, value)) if is_sequence(value) and not is_node else str(value)


def rows_of(table: Any, about: str) -> Iterable[Row]:
    if hasattr(table, "to_dicts"):
        return list(table.to_dicts())
    if is_frame(table):
        return rows_of_frame(table, about)
    if hasattr(table, "to_frame") and hasattr(table, "index"):
        return rows_of_series(table, about)
    if hasattr(table, "items"):
        return rows_of_mapping(dict(table.items()), about)
    if not is_sequence(table):
        raise TypeError(f"{about} must be a DataFrame, records, tuples or a mapping, not {type(table).__name__}")
    if names := getattr(getattr(table, "dtype", None), "names", None):
        return [{name: row[name] for name in names if name != "index"} for row in table]
    if getattr(table, "ndim", 0) == 2 and table.shape[0] == table.shape[1] and table.dtype.kind in "iuf":
        raise TypeError(f"a square array of {about} could be a matrix or a list; {NAME_THEM}")
    return [row_of(row, about) for row in table]


def row_of(row: Any, about: str) -> Row:
    if isinstance(row, Mapping) or hasattr(row, "_asdict"):
        return dict(row if isinstance(row, Mapping) else row._asdict())
    values = list(row) if is_sequence(row) else [row]
    attributes = values.pop() if values and isinstance(values[-1], Mapping) else {}
    if len(values) > len(COLUMNS[about]):
        raise TypeError(f"a tuple of {about} has at most {', '.join(COLUMNS[about])}; give records for more: {row}")
    return {**dict(zip(COLUMNS[about], values)), **attributes}


def rows_of_series(series: Any, about: str) -> list[Row]:
    """What has no name takes that of its place."""
    places = ["period", *COLUMNS[about]] if about == "demands" and series.index.nlevels == 3 else COLUMNS[about]
    names = zip([*series.index.names, series.name], itertools.chain(places, itertools.repeat("value")))
    *levels, name = (own or place for own, place in names)
    return rows_of_frame(series.rename_axis(levels).to_frame(name), about)


def rows_of_frame(frame: Any, about: str) -> list[Row]:
    """The index is a column too, unless it only counts the rows."""
    is_count = frame.index.names == [None] and frame.index.dtype.kind == "i"
    if is_count and list(frame.columns) == list(range(frame.shape[1])) and frame.shape[1] <= len(COLUMNS[about]):
        if about == "demands" and frame.shape == (3, 3) and all(kind.kind in "iuf" for kind in frame.dtypes):
            raise TypeError("these demands could be a matrix or a list; name the columns, or for a matrix the index")
        if about != "demands" or frame.shape != (2, 2):
            return [row_of(row, about) for row in frame.itertuples(index=False, name=None)]
    has_headings = all(isinstance(key, str) for key in frame.columns)
    is_list = is_count and has_headings and not any(">" in key for key in frame.columns)
    levels = [] if is_list else list(frame.index.names)
    if frame.index.dtype.kind == "M":
        levels = [levels[0] or "time"]
    elif len(levels) == 1 and (frame.columns.name is not None or not has_headings):
        # The corner of a matrix is no heading.
        levels = [""]
    keys = [Verbatim(str(name or "")) for name in levels]
    seen = set()
    for key in frame.columns:
        keys.append(Verbatim(heading(key)) if key in seen else key)
        seen.add(key)
    labels = (label if len(levels) > 1 else [label][: len(levels)] for label in frame.index)
    rows = zip(labels, frame.itertuples(index=False, name=None))
    return [dict(zip(keys, itertools.chain(label, values))) for label, values in rows]


def rows_of_mapping(table: dict[Any, Any], about: str) -> Iterator[Row]:
    first, second = COLUMNS[about][:2]
    has_columns = about != "risks" or set(table) == {first, second}
    if has_columns and table and all(isinstance(key, str) and isinstance(of, list) for key, of in table.items()):
        yield from (dict(zip(table, values)) for values in zip(*table.values(), strict=True))
        return
    for key, value in table.items():
        if about in ("demands", "links") and isinstance(key, tuple):
            yield row_of((*key, value), about)
        elif about == "demands" and (is_frame(value) or hasattr(value, "to_frame") or is_sequence(value)):
            for row in rows_of(value, about):
                yield {"period": key, **{name: of for name, of in row.items() if not is_same(of, key)}}
        elif about == "demands" and hasattr(value, "items"):
            for inner, amount in value.items():
                if isinstance(inner, tuple):
                    yield {"period": key, **row_of((*inner, amount), about)}
                else:
                    yield row_of((key, inner, amount), about)
        elif about == "risks" and is_sequence(value):
            yield from ({first: key, second: "-".join(map(str, of)) if isinstance(of, tuple) else of} for of in value)
        else:
            yield row_of((key, *value) if is_sequence(value) else (key, value), about)


def is_same(value: object, period: object) -> bool:
    """A period's own table may still have the column that it was grouped by."""
    return type(value) is type(period) and not isinstance(value, numbers.Number) and value == period


def offers_of(modules: Any) -> list[Row]:
    return [row_of(offer, "prices") for offer in (modules.items() if isinstance(modules, Mapping) else modules)]


def flattened(row: Row) -> Iterator[Row]:
    """With a column for each coordinate, and a row for each module on offer."""
    for key, axes in POSITIONS.items():
        if is_sequence(row.get(key)):
            row.update(zip(axes, row.pop(key)))
        elif row.get(key) is None or is_nan(row[key]):
            row.pop(key, None)
    modules = row.get("modules")
    if modules is None or isinstance(modules, str) or not isinstance(modules, Iterable):
        yield row
        return
    offers = offers_of(row.pop("modules"))
    if any("count" in offer for offer in offers):
        yield {**row, "modules": modules_text(offers)}
        return
    if not offers or row.get("capacity") is not None and not is_nan(row["capacity"]):
        yield row
    yield from ({**row, **offer} for offer in offers)


def modules_text(modules: Iterable[Mapping[str, Any]]) -> str:
    """Those that are installed, as `freeze` takes them."""
    return "+".join(f"{module['count']:.15g}x{module['capacity']:.15g}" for module in modules)
