import math

from hcluster_mpi.runtime import ulimit


def test_the_room_is_the_limit_less_what_is_taken(tmp_path, monkeypatch):
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/status").write_text("VmSize:\t     300 kB\nVmData:\t     100 kB\n")
    monkeypatch.setattr(ulimit, "limits", lambda: {"-v": 1000 * 1024})
    assert ulimit.room("-v", tmp_path) == 700 * 1024
    assert ulimit.room("-d", tmp_path) == math.inf
