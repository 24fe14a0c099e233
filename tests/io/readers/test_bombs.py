"""Small files that unpack to more than the memory are refused before they are unpacked."""

import bz2
import gzip
import lzma
import tracemalloc
import zipfile

import pytest

from hcluster_mpi import InputError, read
from hcluster_mpi.io.readers import compression, source

MB = 2**20


@pytest.fixture
def refused(monkeypatch):
    """With 200 MB free, the refusal must come before a tenth of that is taken."""
    for module in (compression, source):
        monkeypatch.setattr(module, "available_memory", lambda: 200 * MB)
    monkeypatch.setattr(compression, "_ENOUGH_TO_JUDGE", 4 * MB)

    def check(path):
        tracemalloc.start()
        try:
            with pytest.raises(InputError, match="more than the memory.*--max-memory"):
                read(path)
            assert tracemalloc.get_traced_memory()[1] < 20 * MB
        finally:
            tracemalloc.stop()

    return check


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lambda d: lzma.compress(d, preset=0)]
)
def test_a_stream_is_judged_by_its_start(tmp_path, refused, pack):
    (path := tmp_path / "bomb").write_bytes(pack(bytes(MB)) * 5000)
    refused(path)


def test_a_zip_of_text_is_judged_by_what_its_numbers_take(tmp_path, refused):
    with zipfile.ZipFile(path := tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED, True, 1) as file:
        file.writestr("edges.txt", b"0 1\n" * (10 * MB))
    refused(path)


def test_a_plain_file_is_judged_by_its_size(tmp_path, refused):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.write(b"0.5,1\n" * 20_000)
        file.truncate(100 * MB)
    refused(path)
