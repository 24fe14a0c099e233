import io
import struct
import zlib
from contextlib import suppress

import gudhi
import h5py
import numpy as np
import pytest
from PIL import Image

from hcluster_mpi import InputError

GREY = np.random.default_rng(0).integers(0, 256, (5, 7), dtype=np.uint8)


def saved(write, *arrays, **named):
    stream = io.BytesIO()
    write(stream, *arrays, **named)
    return stream.getvalue()


def png(picture, **options):
    return saved(picture.save, "PNG", **options)


def raw_png(width, height, rows, interlaced=0):
    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, interlaced)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def as_shown(image):
    return image.values.T[::-1]


def perseus(values, periodic):
    sizes = [-n if closed else n for n, closed in zip(values.shape, periodic, strict=True)]
    return "".join(f"{x}\n" for x in [values.ndim, *sizes, *values.ravel("F").tolist()])


@pytest.mark.parametrize("mode", ["L", "P", "RGB", "RGBA", "LA"])
def test_grey_levels_in_every_colour_type(load, mode):
    image = load(png(Image.fromarray(GREY).convert(mode)), "unnamed")
    assert np.array_equal(as_shown(image), GREY)


def test_a_palette_gives_colours_and_not_indices(load):
    picture = Image.fromarray(np.uint8([[0, 1, 2, 3]]))
    picture.putpalette([255, 255, 255, 255, 0, 0, 0, 255, 0, 9, 9, 9])
    assert as_shown(load(png(picture, transparency=3))).tolist() == [[255, 76, 150, np.inf]]


def test_one_bit_and_sixteen(load):
    assert np.array_equal(as_shown(load(png(Image.fromarray(GREY > 99)))), 255 * (GREY > 99))
    deep = GREY.astype(np.uint16) * 251
    assert np.array_equal(as_shown(load(png(Image.fromarray(deep)))), deep)


def test_what_is_transparent_is_never_solid(load):
    picture = Image.fromarray(np.uint8([[[0, 0, 0, 0], [0, 0, 0, 55], [0, 0, 0, 255]]]))
    assert as_shown(load(png(picture))).tolist() == [[np.inf, 200, 0]]


def test_an_interlaced_picture(load):
    passes = bytes([0, 1, 0, 2, 0, 3, 4])
    assert as_shown(load(raw_png(2, 2, passes, interlaced=1))).tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("size", [(2, 3), (2**30, 2**30)])
def test_a_png_that_announces_more_than_it_holds(load, size):
    with pytest.raises(InputError, match="announces"):
        load(raw_png(*size, bytes(6)))


@pytest.mark.parametrize("dtype", ["?", "u1", ">i2", "f2", "f8"])
@pytest.mark.parametrize("order", "CF")
def test_voxels_in_an_npy(load, dtype, order):
    values = np.random.default_rng(0).integers(0, 5, (3, 4, 2)).astype(dtype, order=order)
    assert np.array_equal(load(saved(np.save, values), "a.npy").values, values)


def test_voxels_in_npz_and_hdf5(load, tmp_path):
    values = np.arange(24.0).reshape(2, 3, 4)
    archive = saved(np.savez_compressed, density=values, spacing=np.ones(3))
    assert np.array_equal(load(archive, "a.npz").values, values)
    with h5py.File(stream := io.BytesIO(), "w") as file:
        file["scan/density"] = values
    assert np.array_equal(load(stream.getvalue(), "a.h5").values, values)
    with pytest.raises(InputError, match="name one"):
        load(saved(np.savez, first=values, second=values), "a.npz")


def test_a_table_is_an_image_if_boolean_or_on_request(load):
    values = np.random.default_rng(0).random((9, 3))
    assert load(saved(np.save, values), "a.npy").source().complex == "alpha"
    assert np.array_equal(load(saved(np.save, values > 0.5), "a.npy").solid(), values > 0.5)
    for content in (saved(np.save, values), saved(np.savetxt, values)):
        assert np.array_equal(load(content, format="image").values, values)


@pytest.mark.parametrize("seed", range(8))
def test_perseus_files_as_gudhi_reads_them(load, tmp_path, seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=rng.integers(3, 6, seed % 4 + 1)).round(3)
    periodic = tuple((rng.random(values.ndim) < 0.5).tolist())
    image = load(perseus(values, periodic))
    assert np.array_equal(image.values, values)
    assert image.periodic == periodic
    theirs = gudhi.PeriodicCubicalComplex(perseus_file=str(tmp_path / "input.txt"))
    ours = gudhi.PeriodicCubicalComplex(
        top_dimensional_cells=image.values, periodic_dimensions=image.periodic
    )
    assert ours.persistence() == theirs.persistence()


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("1 inf 2 3", [1, np.inf, 2, 3]),
        ("1 -1 2 3", [1, np.inf, 2, 3]),
        ("1 -1 0 3", [1, -1, 0, 3]),
    ],
)
def test_missing_cubes(load, caplog, written, read):
    assert load(f"2 2 2 {written}".replace(" ", "\n")).values.ravel("F").tolist() == read
    assert ("missing cube" in caplog.text) == (written == "1 -1 2 3")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("2 3 3 .5 .1 .2 .3 .4", "announces 3 x 3 values, but 5 follow"),
        ("3 99999999 99999999 99999999 1 2 3 4", "but 4 follow"),
        ("2 2 2 1 nan 3 4", "line 5: 'nan'"),
    ],
)
def test_bad_perseus_files(load, words, complaint):
    with pytest.raises(InputError, match=complaint):
        load(words.replace(" ", "\n"))


def test_damaged_files_are_read_or_refused(load):
    rng = np.random.default_rng(0)
    files = {
        "a.png": png(Image.fromarray(GREY)),
        "a.npy": saved(np.save, GREY[None]),
        "a.perseus": perseus(GREY, [True, False]).encode(),
    }
    for name, content in files.items():
        for end in rng.integers(1, len(content) - 12, 20):
            with pytest.raises(InputError):
                load(content[:end], name)
        for at in rng.integers(0, len(content), 60):
            with suppress(InputError):
                image = load(content[:at] + rng.bytes(1) + content[at + 1 :], name)
                assert image.values.size == GREY.size
                assert name != "a.png" or np.array_equal(as_shown(image), GREY)
