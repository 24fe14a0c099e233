"""Keeps the reference's lists of parameters true to the signatures.

Griffe gives all names of one entry the type and the default of the first, and takes the first of a
set of choices for the default.
"""

from itertools import groupby

import griffe


class TrueParameters(griffe.Extension):
    def on_function(self, *, func: griffe.Function, **_: object) -> None:
        for section in func.docstring.parsed if func.docstring else []:
            if section.kind is griffe.DocstringSectionKind.parameters:
                entries = groupby(section.value, lambda parameter: parameter.description)
                section.value = [_entry(list(names), func) for _, names in entries]


def _entry(
    names: list[griffe.DocstringParameter], func: griffe.Function
) -> griffe.DocstringParameter:
    first = names[0]
    if len(names) > 1:
        joined = ", ".join(parameter.name for parameter in names)
        return griffe.DocstringParameter(joined, description=first.description)
    first.value = func.parameters[first.name].default
    return first
