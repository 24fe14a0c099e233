import shutil

import numpy as np
import pytest
from launch import hcluster, sabotaged, the_message

from hcluster_mpi import gallery, harmonic_clustering, load

RUN = "run", "cloud.npy", "-o", "out.h5"


def stopped(folder, function, *options, ranks=2):
    np.save(folder / "cloud.npy", gallery.plane(0))
    done = sabotaged(0, function, "SIGTERM", *RUN, *options, ranks=ranks, cwd=folder)
    assert done.returncode != 0
    assert sorted(path.name for path in folder.iterdir()) == ["cloud.npy", "out.h5.checkpoint"]


@pytest.mark.parametrize(
    ("function", "options", "skipped", "before", "after"),
    [
        ("workflows.stages.build", [], "choosing the scale", 1, 2),
        ("workflows.job.solve_harmonics", ["--complex", "rips"], "choosing the scale", 2, 3),
        ("workflows.run._labelled", [], "finding the harmonics", 2, 1),
    ],
)
def test_a_stopped_run_goes_on_with_other_ranks(
    tmp_path, function, options, skipped, before, after
):
    stopped(tmp_path, function, *options, ranks=before)
    done = hcluster(*RUN, *options, "--resume", ranks=after, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert skipped not in done.stderr
    assert not (tmp_path / "out.h5.checkpoint").exists()
    assert hcluster(*RUN[:3], "plain.h5", *options, cwd=tmp_path).returncode == 0
    resumed, plain = load(tmp_path / "out.h5"), load(tmp_path / "plain.h5")
    assert (resumed.betti, resumed.scale) == (3, plain.scale)
    for name in ("simplices", "labels", "barcode", "points"):
        assert np.array_equal(getattr(resumed, name), getattr(plain, name))


def test_the_barcode_is_not_found_twice(tmp_path):
    stopped(tmp_path, "workflows.job.solve_harmonics")
    done = sabotaged(
        0, "persistence.filtrations.alpha_barcode", "raise", *RUN, "--resume", cwd=tmp_path
    )
    assert done.returncode == 0
    assert load(tmp_path / "out.h5").betti == 3


@pytest.fixture(scope="module")
def checkpointed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkpointed")
    stopped(folder, "workflows.run._labelled")
    return folder


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--scale", 0.1], "input or scale"),
        (["-p", 0], "degree"),
        (["--presolve", "off"], "solver"),
        (["--on-line", 0.9], "on_line"),
    ],
)
def test_other_settings_are_refused(checkpointed, options, cause):
    done = hcluster(*RUN, *options, "--resume", ranks=2, cwd=checkpointed)
    assert f"differs in its {cause};" in the_message(done)
    assert (checkpointed / "out.h5.checkpoint").exists()


def test_another_input_and_a_damaged_checkpoint_are_refused(checkpointed, tmp_path):
    checkpoint = shutil.copy(checkpointed / "out.h5.checkpoint", tmp_path)
    points = gallery.plane(0)
    points[-1, 0] += 1e-12
    np.save(tmp_path / "cloud.npy", points)
    assert "differs in its input" in the_message(hcluster(*RUN, "--resume", cwd=tmp_path))
    with open(checkpoint, "r+b") as stream:  # noqa: PTH123
        stream.truncate(5000)
    assert "cannot be read" in the_message(hcluster(*RUN, "--resume", cwd=tmp_path))


def test_without_a_checkpoint_a_run_starts_from_the_beginning(tmp_path):
    assert harmonic_clustering([[0, 1], [1, 2], [0, 2]], output=tmp_path / "a", resume=True).betti
    assert "needs -o" in the_message(hcluster("example", "flat-torus", "--resume"))
