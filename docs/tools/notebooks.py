"""Runs a script of examples/ cell by cell, and keeps it as a page with its output and pictures.

The tests run each script, and the site takes their pages for as long as no source has changed.
"""

import hashlib
import io
import logging
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from unittest.mock import patch

ROOT = Path(__file__).parents[2]
SCRIPTS = sorted((ROOT / "examples").glob("*.py"))
PAGES = ROOT / "build" / "gallery"


def run(script: Path) -> dict[str, object]:
    """Store the script's page, and return its variables."""
    folder = PAGES / script.stem
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    variables: dict[str, object] = {"__name__": "__main__"}
    parts = []
    with _in_scratch_folder():
        for is_text, line, cell in _cells(script.read_text(encoding="utf-8")):
            if is_text:
                parts.append(re.sub(r"(?m)^# ?", "", cell))
                continue
            with _captured() as output:
                exec(compile("\n" * line + cell, str(script), "exec"), variables)
            parts.append(f"```python\n{cell.strip()}\n```")
            for picture in sorted(Path().glob("*.png")):
                shutil.move(picture, folder)
                parts.append(f"![{picture.stem}]({script.stem}/{picture.name})")
            if printed := output.getvalue().rstrip():
                parts.append(f'```text title="Output"\n{printed}\n```')
    (folder / "page.md").write_text("\n\n".join(parts), encoding="utf-8")
    (folder / "fingerprint").write_text(_fingerprint(script))
    return variables


def current_page(script: Path) -> Path:
    """The script's page, with its pictures beside it. The script runs only if that is stale."""
    stamp = PAGES / script.stem / "fingerprint"
    if not stamp.exists() or stamp.read_text() != _fingerprint(script):
        run(script)
    return stamp.with_name("page.md")


def _cells(source: str) -> Iterator[tuple[bool, int, str]]:
    for cell in re.finditer(r"(?ms)^# %%( \[markdown\])?\n(.*?)(?=^# %%|\Z)", source):
        yield bool(cell[1]), source.count("\n", 0, cell.start(2)), cell[2]


def _fingerprint(script: Path) -> str:
    package = ROOT / "hcluster_mpi"
    sources = [script, Path(__file__), *package.rglob("*.py"), *package.rglob("*.pyx")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


@contextmanager
def _in_scratch_folder() -> Iterator[None]:
    with ExitStack() as stack:
        # Building the manual on a login node must submit no job.
        stack.enter_context(patch.dict(os.environ, WITHOUT_SLURM="1", MPLBACKEND="agg"))
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.callback(os.chdir, Path.cwd())
        os.chdir(folder)
        yield


@contextmanager
def _captured() -> Iterator[io.StringIO]:
    """What a user would see: all that is printed, and hcluster's warnings."""
    output = io.StringIO()
    handler = logging.StreamHandler(output)
    handler.setLevel(logging.WARNING)
    with (
        patch.object(logging.getLogger("hcluster"), "handlers", [handler]),
        redirect_stdout(output),
    ):
        yield output
