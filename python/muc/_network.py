"""Networks."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from . import _graphs, _keywords, _muc
from ._call import Call, is_path
from ._edits import Edit, json_of, with_new_sites
from ._errors import warn, warn_of_lines
from ._keywords import Path, Table
from ._records import Demand, Link, Node, Traffic
from ._tables import grid_of

if TYPE_CHECKING:
    import networkx
    from typing_extensions import Unpack


class Network:
    """Nodes, the links that could join them, and the traffic between them. It never changes: `edit` makes another."""

    def __init__(self, opened: _muc.Network, keys: Mapping[str, Hashable] | None = None) -> None:
        """Use `open`, `from_networkx` or `from_tables`."""
        if not isinstance(opened, _muc.Network):
            raise TypeError("a network comes from Network.open, Network.from_networkx or Network.from_tables")
        self._opened = opened
        self._keys = keys or {}

    @classmethod
    def open(cls, path: Path, **keywords: Unpack[_keywords.Reading]) -> Network:
        """Reads any file or folder that the program reads, or the bundled network of that name."""
        return cls(_muc.Network.open(Call("describe", _keywords.Reading, keywords, path)))._warn_of_notes()

    @classmethod
    def from_tables(
        cls,
        links: Table | None = None,
        demands: Path | Table | None = None,
        nodes: Table | None = None,
        *,
        paths: Table | None = None,
        name: str = "network",
        **keywords: Unpack[_keywords.Completion],
    ) -> Network:
        """Each table is a DataFrame, records, tuples or a mapping, with the columns of the CSV file of its name."""
        tables = {"links": links, "nodes": nodes, "paths": paths}
        files = Call.tables(demands)
        # One table of demands is the network's own. Files, and several tables, go as for any network.
        if len(files) == 1 and not is_path(files[0]):
            tables["demands"] = files[0]
            demands = None
        call = Call("describe", _keywords.Reading, {**keywords, "demands": demands}, name)
        grids = {about: grid_of(table, about) for about, table in tables.items() if table is not None}
        return cls(_muc.Network.of_tables(call, grids))._warn_of_notes()

    @classmethod
    def from_networkx(
        cls, graph: networkx.Graph[Any], *, name: str | None = None, **keywords: Unpack[_keywords.Reading]
    ) -> Network:
        """Attributes are read as a table's columns. Edges have `capacity` and `cost`, or `modules`, or `prices` serve
        them. A directed graph has directed links, unless every edge has an opposite: each pair is then one cable."""
        call = Call("describe", _keywords.Reading, keywords, name or str(graph.name or "graph"))
        return cls(_muc.Network.of_graph(call, _graphs.json_of(graph)), _graphs.keys_of(graph))._warn_of_notes()

    def _warn_of_notes(self) -> Network:
        warn(self.name, self.notes)
        return self

    @property
    def name(self) -> str:
        return self._opened.name()

    @property
    def model(self) -> str:
        """SNDlib's eight letters. It is solved under these unless keywords say otherwise."""
        return self._opened.model()

    @property
    def notes(self) -> list[str]:
        """What its reader had to assume, convert or leave out."""
        return self._opened.notes()

    @cached_property
    def nodes(self) -> list[Node]:
        return cast(list[Node], json.loads(self._opened.nodes()))

    @cached_property
    def links(self) -> list[Link]:
        return cast(list[Link], json.loads(self._opened.links()))

    @cached_property
    def demands(self) -> list[Demand]:
        """Under periods they have the values of the busiest."""
        return cast(list[Demand], json.loads(self._opened.demands()))

    @cached_property
    def traffic(self) -> list[Traffic]:
        """Each demand in each period. It is empty if there is one matrix."""
        return cast(list[Traffic], json.loads(self._opened.traffic()))

    def edit(self, *edits: Edit) -> Network:
        """The network with these edits."""
        return Network(self._opened.edit(json_of(edits)), with_new_sites(self._keys, edits))

    def to_networkx(self) -> networkx.Graph[Any]:
        """Its nodes and its possible links."""
        return _graphs.graph_of(self.name, self.model, self.nodes, self.links, self._keys)

    def save(self, path: Path) -> None:
        """Writes it as `.txt` or `.xml` (SNDlib), as `.xlsx`, or with no extension as a folder of CSV files."""
        warn_of_lines(self._opened.save(path))

    def __deepcopy__(self, memo: object) -> Network:
        return Network(self._opened, self._keys)

    def __repr__(self) -> str:
        return (
            f"<muc.Network {self.name}: nodes={len(self.nodes)}, links={len(self.links)}, demands={len(self.demands)}>"
        )


def bundled() -> dict[str, str]:
    """The name of each bundled network, and a few words about it."""
    return dict(_muc.bundled())
