"""Atomic numbers, from the labels of atoms. XYZ files need no optional library."""

import re
from collections.abc import Sequence

import numpy as np

from ....runtime.arrays import Ints

_SYMBOLS = """h he li be b c n o f ne na mg al si p s cl ar k ca sc ti v cr mn fe co ni cu zn ga ge
as se br kr rb sr y zr nb mo tc ru rh pd ag cd in sn sb te i xe cs ba la ce pr nd pm sm eu gd tb dy
ho er tm yb lu hf ta w re os ir pt au hg tl pb bi po at rn fr ra ac th pa u np pu am cm bk cf es fm
md no lr rf db sg bh hs mt ds rg cn nh fl mc lv ts og"""
_NUMBERS = {symbol: number for number, symbol in enumerate(_SYMBOLS.split(), 1)}


def atomic_numbers(labels: Sequence[str]) -> Ints | None:
    """Of symbols, labels like C12, or numbers; 0 for what is no element, and None if none is."""
    distinct, which = np.unique(labels, return_inverse=True)
    if set(distinct.tolist()) == {str(type + 1) for type in range(len(distinct))}:
        return None  # a simulation's types 1, 2, 3
    numbers = np.array([_number(label) for label in distinct.tolist()])
    return numbers[which] if numbers.any() else None


def _number(label: str) -> int:
    if re.fullmatch("[0-9]{1,3}", label):
        return int(label) if int(label) <= len(_NUMBERS) else 0
    return _NUMBERS.get(re.split("[^a-z]", label.lower())[0], 0)
