"""Stands in for `apptainer exec`: checks that the mounts cover the files, and runs on the host."""

import argparse
import csv
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--mount", action="append")
    parser.add_argument("--pwd", required=True)
    parser.add_argument("image")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    assert sys.argv[1] == "exec"
    options = parser.parse_args(sys.argv[2:])

    mounts = [dict(field.split("=", 1) for field in row) for row in csv.reader(options.mount)]
    assert all(mount["source"] == mount["destination"] for mount in mounts)
    program, _, *words = options.command
    paths = [Path(word.partition("=")[2] if word.startswith("--") else word) for word in words]
    needed = {Path(options.pwd), *(path.parent for path in paths if path.is_absolute())}
    assert sorted(Path(mount["source"]) for mount in mounts) == sorted(needed)
    os.chdir(options.pwd)
    os.execv(Path(sys.executable).with_name(program), options.command)
