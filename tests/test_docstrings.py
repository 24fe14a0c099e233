"""Each public name documents its parameters, its result and its errors, and has an example.

pytest runs the examples themselves, as doctests.
"""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import hcluster_mpi as hc
from hcluster_mpi.results.base import Result

NAMES = [name for name in hc.__all__ if name != "__version__"]
PUBLIC = {name: getattr(hc, name) for name in NAMES}
FUNCTIONS = {name: it for name, it in PUBLIC.items() if inspect.isfunction(it)}
FUNCTIONS["HarmonicClustering.fit"] = hc.HarmonicClustering.fit
CLASSES = {
    name: it for name, it in PUBLIC.items() if inspect.isclass(it) and not issubclass(it, Exception)
}


def entries(documented, *sections):
    """The names in these sections of a numpydoc string that have a description under them."""
    parts = re.split(r"(?m)^(\w+)\n-{3,}\n", inspect.cleandoc(documented.__doc__))
    text = "\n".join(
        t for title, t in zip(parts[1::2], parts[2::2], strict=True) if title in sections
    )
    heads = re.findall(r"(?m)^(\S.*)\n    \S", text)
    return {name for head in heads for name in head.split(" : ")[0].split(", ")}


def parameters(function):
    return set(inspect.signature(function).parameters) - {"self"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_parameters_result_and_errors(name):
    function = FUNCTIONS[name]
    assert entries(function, "Parameters") == parameters(function)
    assert entries(function, "Returns") or inspect.signature(function).return_annotation is None
    errors = entries(function, "Raises")
    assert errors
    assert all(issubclass(PUBLIC[error], hc.HclusterError) for error in errors)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_documents_what_it_takes_or_holds(name):
    kind = CLASSES[name]
    documented = entries(kind, "Parameters", "Attributes")
    if issubclass(kind, Result):  # users read these, and never make one
        assert documented
        assert documented <= parameters(kind.__init__) | set(dir(kind))
    else:
        assert parameters(kind.__init__) <= documented


@pytest.mark.parametrize("name", NAMES)
def test_an_example_shows_an_answer(name):
    examples = doctest.DocTestParser().get_examples(PUBLIC[name].__doc__)
    assert any(example.want and doctest.SKIP not in example.options for example in examples)


def test_the_reference_lists_each_public_name():
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text()
    assert sorted(re.findall(r"(?m)^::: hcluster_mpi\.(\w+)$", page)) == sorted(NAMES)
