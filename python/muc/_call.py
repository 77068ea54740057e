"""From Python's values to those that the flags take."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from ._tables import Grid, grid_of, is_frame

if TYPE_CHECKING:
    from . import _muc

TABLES = {"demands": "demands", "add_demands": "demands", "prices": "prices", "risks": "risks"}


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def name_of(name: object, joint: str = "-") -> str:
    """A link or a demand may be given as its two ends."""
    return joint.join(map(str, name)) if isinstance(name, tuple) else str(name)


def is_whole_table(item: object) -> bool:
    """As against a row of one."""
    has_pairs = isinstance(item, Mapping) and any(isinstance(key, tuple) for key in item)
    return is_path(item) or is_frame(item) or has_pairs


class Call:
    """A command with the values of its keywords, and what is in memory under the names that they have for it."""

    def __init__(self, command: str, known: type, keywords: Mapping[str, object], *operands: object) -> None:
        self.command = command
        self.keywords: dict[str, list[str]] = {}
        self.files: dict[str, bytes] = {}
        self.grids: dict[str, Grid] = {}
        self.networks: dict[str, _muc.Network] = {}
        for keyword, value in keywords.items():
            if keyword not in known.__annotations__:
                near = difflib.get_close_matches(keyword, known.__annotations__, 1)
                raise TypeError(
                    f"there is no keyword `{keyword}` here" + "".join(f"; the nearest is `{of}`" for of in near)
                )
            is_switch = "'bool'" in repr(known.__annotations__[keyword])
            self.give(keyword, bool(value) if is_switch and value in (0, 1) else value)
        self.operands = [self.text("solution", operand) for operand in operands]

    def give(self, keyword: str, value: Any) -> None:
        """`True` turns a switch on. `None`, `False` and an empty list leave a keyword out."""
        if type(value).__module__ == "numpy" and keyword not in TABLES:
            value = value.tolist()
        if value is True:
            self.keywords[keyword] = []
        elif value is not None and value is not False and (values := self.values(keyword, value)):
            self.keywords[keyword] = values

    def values(self, keyword: str, value: Any) -> list[str]:
        if keyword == "add_demands" and isinstance(value, list) and not value:
            return []
        if keyword in TABLES:
            return [self.table(keyword, table) for table in self.tables(value)]
        if isinstance(value, Mapping):
            return [f"{name_of(key)}={setting}" for key, setting in value.items()]
        are_ends = keyword in ("forbid", "freeze", "paths") and isinstance(value, tuple) and len(value) == 2
        several = isinstance(value, Iterable) and not is_path(value) and not are_ends
        return [self.text(keyword, item) for item in (value if several else [value])]

    @staticmethod
    def tables(value: Any) -> list[Any]:
        are_several = isinstance(value, list | tuple) and value and all(map(is_whole_table, value))
        return list(value) if are_several else [value]

    def table(self, keyword: str, table: Any) -> str:
        if is_path(table):
            return str(os.fspath(table))
        name = self.fresh_name(keyword)
        self.grids[name] = grid_of(table, TABLES[keyword])
        return name

    def text(self, keyword: str, value: Any) -> str:
        if hasattr(value, "_opened"):
            name = f"<network {len(self.networks) + 1}>"
            self.networks[name] = value._opened
            return name
        if hasattr(value, "solution"):
            name = self.fresh_name(keyword)
            self.files[name] = value.solution().encode()
            return name
        if isinstance(value, timedelta | float):
            return str(value.total_seconds() if isinstance(value, timedelta) else value).removesuffix(".0")
        return os.fspath(value) if is_path(value) else name_of(value, "," if keyword == "paths" else "-")

    def fresh_name(self, keyword: str) -> str:
        earlier = sum(name.startswith(f"<{keyword}") for name in [*self.files, *self.grids])
        return f"<{keyword} {earlier + 1}>" if earlier else f"<{keyword}>"
