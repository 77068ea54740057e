"""Checks that imports run one way: between the rooms of src/, and between the files of a room.

A name that a `mod.rs` only hands on counts as an import of the file that defines it. A file may use what its own
module's `mod.rs` defines, since that is how Rust shares a module's types with its parts.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

SOURCE = Path(__file__).resolve().parent.parent / "src"
# What each room may import, as CONTRIBUTING.md has it.
ROOMS = {
    "problem": set(),
    "design": {"problem"},
    "formats": {"problem", "design"},
    "solver": {"problem", "design"},
    "evaluation": {"problem", "design", "solver"},
    "run": {"problem", "design", "formats", "solver", "evaluation"},
    "report": {"problem", "design", "formats", "solver", "evaluation", "run"},
    "library": {"problem", "design", "formats", "solver", "evaluation", "run", "report"},
    "tui": {"problem", "design", "formats", "solver", "evaluation", "run", "report", "library"},
    "request": {"problem", "formats", "solver", "run", "report", "library"},
    "cli": {"request", "tui"},  # and the public API, by its names in lib.rs
    "python": {"request", "cli"},  # likewise
}


def spelt_out(tree: str) -> Iterator[list[str]]:
    """The paths in a `use` tree."""
    head, brace, rest = tree.partition("{")
    if not brace:
        yield [part.strip() for part in head.split(" as ")[0].split("::")]
        return
    prefix = [part.strip() for part in head.split("::") if part.strip()]
    depth, branch = 0, ""
    for character in rest.rstrip()[:-1] + ",":
        depth += (character == "{") - (character == "}")
        if character == "," and depth == 0:
            if branch.strip():
                yield from (prefix + path for path in spelt_out(branch))
            branch = ""
        else:
            branch += character


def paths_in(text: str) -> Iterator[list[str]]:
    code = re.sub(r"//.*", "", text.split("#[cfg(test)]\nmod tests {")[0])
    for tree in re.findall(r"\buse ([^;]+);", code):
        yield from spelt_out(tree)
    for path in re.findall(r"\b(?:crate|super)(?:::\w+)+", re.sub(r"\buse [^;]+;", "", code)):
        yield path.split("::")


def module_of(file: Path) -> Module:
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def main() -> None:
    files = (file for file in SOURCE.rglob("*.rs") if not re.search(r"test|^main", str(file.relative_to(SOURCE))))
    paths = {module_of(file): list(paths_in(file.read_text(encoding="utf-8"))) for file in files}

    def resolve(module: Module, path: list[str], follows: bool) -> Module | None:
        """The file that the path leads to; with `follows`, through every file that only hands the name on."""
        if path[0] not in ("crate", "super") and (*module, path[0]) not in paths:
            return None
        for name in path:
            if name in ("crate", "super"):
                module = () if name == "crate" else module[:-1]
            elif (*module, name) in paths:
                module = (*module, name)
            else:
                onward = (resolve(module, other, True) for other in paths[module] if follows and other[-1] == name)
                return next((found for found in onward if found is not None), module)
        return module

    faults = []
    imports: dict[Module, set[Module]] = {module: set() for module in paths}
    for module in filter(None, paths):
        for path in paths[module]:
            found = resolve(module, path, follows=module[0] not in ("cli", "python"))
            if not found or found == module[: len(found)]:
                continue
            imports[module].add(found)
            if found[0] != module[0] and found[0] not in ROOMS[module[0]]:
                faults.append(f"{'/'.join(module)} imports {'::'.join(path)}, from the room {found[0]}")
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        faults.append("a circle: " + " -> ".join("/".join(module) for module in reversed(error.args[1])))
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
