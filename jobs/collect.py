#!/usr/bin/env python3
# SLURM runs this file as it is: sbatch --dependency=afterany:JOBID jobs/collect.py sweep-JOBID
# fmt: off
#SBATCH --job-name=hcluster-collect
#SBATCH --time=00:05:00
#SBATCH --output=hcluster-collect-%j.out
# fmt: on
"""Collect the folder of a sweep or a scaling study into FOLDER/table.csv, a row for each case.

The exit status is 1 if a case failed or did not finish. Needs no package, not even hcluster.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import re
import sys
from pathlib import Path
from typing import Any

# Of the summary, whichever the command has.
FIGURES = (
    "complex",
    "scale",
    "degree",
    "betti",
    "n_holes",
    "n_simplices",
    "unclustered",
    "residual",
)
SIZES = ("path_cluster_sizes", "cluster_sizes")
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
ERROR = re.compile(r"^hcluster: error: (.*)", re.MULTILINE)


def planned_cases(folder: Path) -> list[dict[str, Any]]:
    """The plan is NAME=VALUE fields that end in NUL, the one byte that no path holds."""
    cases: list[dict[str, Any]] = []
    for field in text_of(folder / "plan").split("\0")[:-1]:
        name, _, value = field.partition("=")
        if name == "case":
            cases.append({})
        cases[-1][name] = value
    return cases


def outcome(stem: Path) -> dict[str, Any]:
    status = text_of(stem.with_suffix(".status")).strip()
    if not status:
        return {"status": "unfinished"}
    if status != "0":
        log = text_of(stem.with_suffix(".log"))
        reasons = ERROR.findall(log) or log.strip().splitlines()[-1:] or [""]
        return {"status": status, "error": reasons[0]}
    # PETSc's monitors and MPI's notices share standard output with the summary.
    for line in text_of(stem.with_suffix(".json")).splitlines():
        try:
            return {"status": status, **figures(json.loads(line))}
        except (ValueError, KeyError, TypeError, AttributeError):
            continue
    return {"status": "unfinished", "error": f"{stem.name}.json holds no summary"}


def figures(summary: dict[str, Any]) -> dict[str, Any]:
    sizes = next((summary[name] for name in SIZES if name in summary), None)
    # As a list, since a bare 1 2 3 may become a date.
    clusters = {} if sizes is None else {"clusters": len(sizes), "cluster_sizes": json.dumps(sizes)}
    return {
        "ranks": summary["ranks"],
        **{name: summary[name] for name in FIGURES if name in summary},
        **clusters,
        **{f"energy_{part}": share for part, share in summary.get("energy", {}).items()},
        "peak_memory_mb": round(max(summary["peak_memory_mb"])),
        **{f"seconds_{stage}": round(time, 6) for stage, time in summary["seconds"].items()},
        "warnings": " | ".join(summary.get("warnings", [])),
    }


def add_scaling(rows: list[dict[str, Any]]) -> None:
    """Compare cells per second with the best run on the fewest ranks: fair to weak scaling too."""

    def rate(row: dict[str, Any]) -> float:
        return float(row["n_simplices"] / row["seconds_total"])

    timed = [row for row in rows if "study" in row and row.get("n_simplices")]
    base = min(timed, key=lambda row: (row["ranks"], -rate(row)), default={})
    for row in timed:
        speedup = rate(row) / rate(base)
        row["speedup"] = round(speedup, 3)
        row["efficiency"] = round(speedup * base["ranks"] / row["ranks"], 3)


def inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    is_formula = isinstance(value, str) and re.match(r"[\t\r\n]|\s*[-+=@]", value)
    return f"'{value}" if is_formula and not NUMBER.fullmatch(value) else value


def write_table(rows: list[dict[str, Any]], path: Path) -> None:
    columns = [*dict.fromkeys(name for row in rows for name in row if name != "error"), "error"]
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    with partial.open("w", encoding="utf-8", newline="") as stream:
        # Quoted, text stays in one cell where semicolons separate too.
        table = csv.DictWriter(stream, columns, quoting=csv.QUOTE_ALL)
        table.writeheader()
        table.writerows({name: inert(value) for name, value in row.items()} for row in rows)
    partial.replace(path)


def text_of(path: Path) -> str:
    return path.read_bytes().decode(errors="backslashreplace") if path.is_file() else ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    rows = [{**case, **outcome(folder / case["case"])} for case in planned_cases(folder)]
    if not rows:
        parser.error(f"{folder} holds no plan; name a folder of sweep.sbatch or scaling.sbatch")
    add_scaling(rows)
    write_table(rows, folder / "table.csv")
    done = sum(row["status"] == "0" for row in rows)
    print(f"{done} of {len(rows)} cases succeeded; the table is {folder / 'table.csv'}")
    return int(done < len(rows))


if __name__ == "__main__":
    sys.exit(main())
