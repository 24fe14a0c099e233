"""The modules that held public names in earlier releases. Pickles and imports still name them."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "build": "workflows.stages",
    "errors": "runtime.errors",
    "estimator": "workflows.estimator",
    "labelling": "clustering.points",
    "labelling.driver": "workflows.label_points",
    "pipeline": "workflows.run",
    "result": "results.clustering",
    "spectral": "workflows.spectral",
    **{
        f"clustering.{method}": f"clustering.lines.{method}"
        for method in ("density", "ica", "persistence", "subclu")
    },
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != __package__ or module not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)

    def exec_module(self, module: ModuleType) -> None:
        home = import_module("." + MOVED[module.__name__.partition(".")[2]], __package__)
        vars(module).update({name: value for name, value in vars(home).items() if name[0] != "_"})


def install() -> None:
    sys.meta_path.append(MovedModules())
