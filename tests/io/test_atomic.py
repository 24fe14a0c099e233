import stat

from hcluster_mpi.io.atomic import replacing


def test_a_replaced_file_keeps_its_permissions(tmp_path):
    (path := tmp_path / "private").write_text("old")
    path.chmod(0o700)  # which no umask gives to a new file
    with replacing(path) as stream:
        stream.write(b"new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o700)
