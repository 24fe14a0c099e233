"""Imports run one way, as docs/architecture.md describes."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import hcluster_mpi

PACKAGE = Path(hcluster_mpi.__file__).parent
# Each part imports only from those before it.
PARTS = [
    *("_version", "_moved", "runtime", "results", "geometry", "complexes", "gallery", "homology"),
    *(
        "persistence",
        "linalg",
        "hodge",
        "clustering",
        "io",
        "plots",
        "workflows",
        "cli",
        "__main__",
    ),
]


def imports_of(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{home}.{alias.name}" for alias in node.names)


IMPORTS = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): set(imports_of(path))
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
}


def own(names):
    return {name.split(".", 1)[1] for name in names if name.startswith("hcluster_mpi.")}


def part(module):
    return module.split(".")[0]


def test_each_part_imports_only_those_before_it():
    crooked = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in own(names)
        if PARTS.index(part(name)) > PARTS.index(part(module))
    ]
    assert crooked == []


def test_no_modules_import_each_other():
    graph = {
        module: {name if name in IMPORTS else name.rpartition(".")[0] for name in own(names)}
        for module, names in IMPORTS.items()
    }
    assert set(TopologicalSorter(graph).static_order()) >= set(IMPORTS)


def test_only_the_solver_imports_petsc():
    users = {
        part(module)
        for module, names in IMPORTS.items()
        if {"petsc4py", "slepc4py"} & set(map(part, names))
    }
    assert users == {"hodge", "linalg"}


def test_the_architecture_page_lists_the_parts_in_their_order():
    page = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text()
    listed = re.findall(r"^\| `(\w+)(?:/|\.py)` \|", page, re.MULTILINE)
    assert listed == [name for name in PARTS if name[0] != "_"]
    assert [name for name in re.findall(r"`(\w+/[\w/]+\.pyx?)`", page) if not _exists(name)] == []


def _exists(name):
    return (PACKAGE / name).exists() or (PACKAGE.parent / name).exists()
