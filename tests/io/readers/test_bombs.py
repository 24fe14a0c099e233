"""Small files that unpack to more than the memory are refused before they are unpacked."""

import base64
import bz2
import gzip
import lzma
import struct
import tracemalloc
import zipfile
import zlib

import h5py
import pytest

from hcluster_mpi import InputError, read
from hcluster_mpi.io.readers import compression, source
from hcluster_mpi.runtime.memory import memory_limit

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


@pytest.mark.parametrize(("announced", "cause"), [(10**9, "more than the memory"), (24, "longer")])
def test_a_vtk_block_is_held_to_its_header(tmp_path, monkeypatch, announced, cause):
    monkeypatch.setattr(source, "available_memory", lambda: 200 * MB)
    block = zlib.compress(bytes(MB))
    data = base64.b64encode(struct.pack("<4I", 1, announced, 0, len(block)) + block).decode()
    (path := tmp_path / "bomb.vtp").write_text(
        '<VTKFile type="PolyData" compressor="vtkZLibDataCompressor"><PolyData>'
        '<Piece NumberOfPoints="1"><Points>'
        f'<DataArray type="Float64" NumberOfComponents="3" format="binary">{data}</DataArray>'
        "</Points></Piece></PolyData></VTKFile>"
    )
    with pytest.raises(InputError, match=cause):
        read(path)


def test_a_volume_that_stays_in_its_file_is_refused_before_it_is_scanned(tmp_path):
    plane = zlib.compress(bytes(MB))
    with h5py.File(path := tmp_path / "bomb.h5", "w") as file:
        shape = 4096, 1024, 1024
        volume = file.create_dataset("v", shape, "u1", chunks=(1, *shape[1:]), compression="gzip")
        for number in range(len(volume)):
            volume.id.write_direct_chunk((number, 0, 0), plane)
    with memory_limit(4), pytest.raises(InputError, match="crop or shrink"):
        read(path)
