"""Print the tables of the manual. Run nothing else on the machine meanwhile."""

import argparse
from importlib import import_module

SUITES = {
    **dict.fromkeys(["presolve", "command", "full", "ranks", "growth", "large", "counts"], "speed"),
    **dict.fromkeys(["ripser", "choosing"], "speed"),
    "calibration": "classes",
    **dict.fromkeys(["defaults", "sandstone", "efficiency", "balance", "tenfold"], "defaults"),
    **dict.fromkeys(["millions", "spread"], "defaults"),
    **dict.fromkeys(["loops", "agreement", "holes", "cycles"], "holes"),
    **dict.fromkeys(["reading", "formats"], "reading"),
    **dict.fromkeys(["flow", "routes", "paths"], "flows"),
    **dict.fromkeys(["labels", "unaided", "thick", "thin", "labelled"], "labels"),
    **{name: name for name in ["networks", "images", "drawing"]},
    **{name: name for name in ["methods", "robustness", "classes", "angles"]},
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; default all")
suites = parser.parse_args().suites or list(SUITES)
if unknown := set(suites) - set(SUITES):
    parser.error(f"no suite {', '.join(sorted(unknown))}")
for suite in suites:
    getattr(import_module(f"benchmarks.{SUITES[suite]}"), suite)()
