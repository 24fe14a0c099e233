import pytest

from hcluster_mpi.runtime.input_files import SAMPLED_BYTES, InputFile


@pytest.mark.parametrize("end", [0, -1])
def test_a_moved_file_is_told_from_one_that_differs_at_either_end(tmp_path, end):
    content = bytearray(3 * SAMPLED_BYTES)
    (tmp_path / "input").write_bytes(content)
    noted = InputFile.at(tmp_path / "input")
    (tmp_path / "input").rename(tmp_path / "moved")
    content[end] = 1
    (tmp_path / "other").write_bytes(content)
    assert noted.is_at(tmp_path / "moved")
    assert not noted.is_at(tmp_path / "other")
