"""The last commit as a wheel, an sdist and a git URL, each in a new environment."""

import json
import os
import subprocess
import sys
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from launch import ENVIRONMENT, summary

from hcluster_mpi import __version__, gallery, load

CHECKOUT = Path(__file__).parents[2]
ROUTES = ("wheel", "sdist", "git")
EXTRAS = "[plot,formats]"  # the sdist goes without
UNSET = ("PYTHONPATH", "VIRTUAL_ENV", "MAKEFLAGS")


def run(*words, cwd, env=None):
    environment = {k: v for k, v in ENVIRONMENT.items() if k not in UNSET} | (env or {})
    done = subprocess.run(
        list(map(str, words)), cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory, request):
    """Holds clone/, dist/ and an environment for the wheel and for each route that -k leaves."""
    names = " ".join(item.name for item in request.session.items)
    routes = [route for route in ROUTES if route == "wheel" or f"[{route}]" in names]
    home = tmp_path_factory.mktemp("package")
    run("git", "clone", "--quiet", CHECKOUT, "clone", cwd=home)
    build = sys.executable, "-m", "build", "--outdir", home / "dist"
    run(*build, "--sdist", "clone", cwd=home)

    def install(route):
        run("make", "venv", f"VENV={home / route}", cwd=home / "clone")
        if route == "wheel":
            run("tar", "xzf", archive(home, "sdist"), cwd=home)  # so it tests the sdist too
            run(*build, "--wheel", f"hcluster-{__version__}", cwd=home)
        # After a name and extras, older pips want a host in the URL.
        url = (home / "clone").as_uri().replace("file://", "git+file://localhost")
        source = url if route == "git" else archive(home, route)
        wanted = {"wheel": f"{source}{EXTRAS}", "git": f"hcluster{EXTRAS} @ {source}"}
        run(
            home / route / "bin/pip", "install", "--no-compile", wanted.get(route, source), cwd=home
        )

    with ThreadPoolExecutor() as pool:
        list(pool.map(install, routes))
    return home


def archive(home, route):
    (path,) = (home / "dist").glob("*.whl" if route == "wheel" else "*.tar.gz")
    return path


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    np.savetxt(folder / "cloud.csv", gallery.plane(0), delimiter=",")
    assert summary("run", "cloud.csv", "-o", "plain.h5", cwd=folder)["betti"] == 3
    return folder


def check_main_job(venv, plain, folder, *wrapper, env=None):
    command = venv / "bin/hcluster", "run", plain / "cloud.csv", "-o", "out.h5", "--json"
    printed = run(*wrapper, "mpirun", "-n", 2, *command, cwd=folder, env=env)
    assert json.loads(printed)["ranks"] == 2
    assert np.array_equal(load(folder / "out.h5").labels, load(plain / "plain.h5").labels)


@pytest.mark.parametrize("route", ROUTES)
def test_an_installation_runs_the_main_job_on_two_ranks(home, plain, route, tmp_path):
    check_main_job(home / route, plain, tmp_path)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installation_runs_every_command(home, route, tmp_path):
    run(home / route / "bin/python", Path(__file__).with_name("every_command.py"), cwd=tmp_path)


@pytest.mark.parametrize("route", ["sdist"])
def test_the_doctor_gives_a_line_that_brings_the_extras(home, route, tmp_path):
    def line():
        return json.loads(run(home / route / "bin/hcluster", "doctor", "--json", cwd=tmp_path))[
            "install"
        ]

    run("sh", "-c", line(), cwd=tmp_path)
    assert line() is None


@pytest.mark.parametrize("route", ROUTES)
def test_an_installation_is_its_own_and_knows_its_version(home, route, tmp_path):
    script = (
        "import hcluster_mpi, importlib.metadata as m;"
        "print(m.version('hcluster'), hcluster_mpi.__file__, sep='\\n')"
    )
    version, file = run(home / route / "bin/python", "-c", script, cwd=tmp_path).splitlines()
    assert version == __version__
    assert Path(file).is_relative_to(home / route)
    assert run(home / route / "bin/hcluster", "--version", cwd=tmp_path).split()[1] == version


def test_the_archives_lack_no_file(home):
    tracked = set(run("git", "ls-files", cwd=home / "clone").splitlines())
    with tarfile.open(archive(home, "sdist")) as sdist:
        assert tracked - {name.partition("/")[2] for name in sdist.getnames()} == {".gitignore"}
    with zipfile.ZipFile(archive(home, "wheel")) as wheel:
        shipped = set(wheel.namelist())
    assert {name for name in tracked if name.startswith("hcluster_mpi/")} <= shipped
    assert {name.split("/")[0] for name in shipped} == {
        "hcluster_mpi",
        f"hcluster-{__version__}.dist-info",
    }
    for compiled in (name.removesuffix("pyx") for name in tracked if name.endswith(".pyx")):
        assert f"{compiled}pyi" in shipped
        assert any(name.startswith(compiled) and name.endswith(".so") for name in shipped)


def test_a_type_checker_sees_the_types(home, tmp_path):
    code = "import hcluster_mpi as hc; reveal_type(hc.load('a.h5').cluster_sizes)"
    mypy = sys.executable, "-m", "mypy", f"--python-executable={home / 'wheel/bin/python'}"
    assert "list[int]" in run(*mypy, "-c", code, cwd=tmp_path).replace("builtins.", "")


def test_a_read_only_installation_clusters_and_draws(home, plain, tmp_path):
    venv = home / "wheel"
    # Root ignores permissions until it gives up this capability.
    obedient = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    obedient *= os.geteuid() == 0
    run("chmod", "-R", "a-w", venv, cwd=home)
    try:
        run(*obedient, "sh", "-c", '! touch "$0/probe"', venv, cwd=tmp_path)
        env = {"HOME": str(venv)}
        check_main_job(venv, plain, tmp_path, *obedient, env=env)
        for name in ("out.png", "out.html"):
            plot = venv / "bin/hcluster", "plot", "out.h5", "-o", name
            run(*obedient, *plot, cwd=tmp_path, env=env)
            assert (tmp_path / name).stat().st_size > 10_000
    finally:
        run("chmod", "-R", "u+w", venv, cwd=home)
