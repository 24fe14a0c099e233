"""Compiles the Cython modules; everything else is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Without fused multiply-adds, a distance rounds alike on every machine.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
WITH_CGAL = Path("hcluster_mpi/geometry/_delaunay.pyx")


def extension(source: Path) -> Extension:
    with_cgal = source == WITH_CGAL
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=FLAGS + ["-std=c++17", "-frounding-math"] * with_cgal,
        # Without GMP, CGAL is headers alone, and the module needs no library when it runs.
        define_macros=[("CGAL_DISABLE_GMP", "1"), ("CGAL_NDEBUG", "1")] * with_cgal,
        include_dirs=[str(source.parent)],
        depends=list(map(str, source.parent.glob("*.hpp"))),
    )


# The slowest comes first, so that the others compile beside it.
sources = sorted(Path("hcluster_mpi").rglob("*.pyx"), key=lambda path: (path != WITH_CGAL, path))
if os.environ.get("HCLUSTER_WITHOUT_CGAL"):
    sources.remove(WITH_CGAL)
extensions = cythonize(
    list(map(extension, sources)),
    build_dir="build/cython",
    compiler_directives={
        "language_level": 3,
        "boundscheck": False,
        "wraparound": False,
        "initializedcheck": False,
        "cdivision": True,
    },
)
for module in extensions:  # where CGAL's headers are missing, GUDHI triangulates instead
    module.optional = module.name.endswith(WITH_CGAL.stem)

setup(ext_modules=extensions, options={"build_ext": {"parallel": min(os.cpu_count() or 1, 4)}})
