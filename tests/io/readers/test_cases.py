"""The rows of ``$HCLUSTER_CORPUS/../cases/expected.tsv``: inputs that are easily misread."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import hcluster_mpi as hc
from hcluster_mpi.cli.main import main

CASES = Path(os.environ.get("HCLUSTER_CORPUS", "absent")).parent / "cases"


def rows(command):
    if "HCLUSTER_CORPUS" not in os.environ or not (CASES / "expected.tsv").exists():
        return []
    with (CASES / "expected.tsv").open() as stream:
        table = list(csv.reader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
    return [
        pytest.param(CASES / file, call.removeprefix(command), int(betti), message, id=f"{file}{i}")
        for i, (file, call, betti, message, *_) in enumerate(table)
        if call.split()[0] == command
    ]


def check(found, said, betti, message):
    assert found == betti or (message and re.search(message, said)), (found, said)


@pytest.mark.parametrize(("file", "options", "betti", "message"), rows("run"))
def test_from_the_shell(file, options, betti, message, capsys):
    arguments = ["run", str(file), *options.split(), "--json"]
    limit = re.search(r"--max-memory (\S+)", options)
    if limit:  # the peak of this process is that of all tests
        command = [sys.executable, "-m", "hcluster_mpi", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
        status, out, err = done.returncode, done.stdout, done.stderr
    else:
        status, (out, err) = main(arguments), capsys.readouterr()
    if status:
        check(None, err, betti, message)
        return
    summary = json.loads(out)
    if file.name == "nodes_only.msh":
        # Its row has the count of components: the three nodes make a right angle, and so no loop.
        assert (summary["betti"], summary["n_simplices"]) == (0, 2)
        return
    check(summary["betti"], "\n".join(summary["warnings"]), betti, message)
    assert summary["input"]
    assert not limit or max(summary["peak_memory_mb"]) <= 1024 * float(limit[1])


@pytest.mark.parametrize(("file", "options", "count", "_"), rows("holes"))
def test_holes_and_run_find_the_real_holes(file, options, count, _, capsys):
    for command, key in [("holes", "n_holes"), ("run", "betti")]:
        assert main([command, str(file), *options.split(), "--json"]) == 0
        assert json.loads(capsys.readouterr().out)[key] == count


@pytest.mark.parametrize(("file", "expression", "betti", "message"), rows("python"))
def test_from_python(file, expression, betti, message):
    names = {"f": file, "np": np, "scipy": scipy, "pd": pytest.importorskip("pandas")}
    try:
        result = hc.harmonic_clustering(eval(expression, names))
    except hc.InputError as error:
        check(None, str(error), betti, message)
    else:
        check(result.betti, "\n".join(result.warnings), betti, message)
