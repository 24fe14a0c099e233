"""Pictures, stacks and scans, as their own libraries write them."""

import gzip
import io
import struct

import mrcfile
import nibabel
import numpy as np
import pytest
import tifffile
from PIL import Image

from hcluster_mpi import InputError, read

VOLUME = np.random.default_rng(0).integers(0, 255, (12, 6, 7), dtype=np.uint8)
SIDES = [2.0, 0.5, 0.25]
IMAGEJ = {"imagej": True, "resolution": (4, 2), "metadata": {"axes": "ZYX", "spacing": 2.0}}
OME = {"axes": "ZYX", "PhysicalSizeX": 0.25, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 2000}


def tiff(values=VOLUME, **options):
    tifffile.imwrite(stream := io.BytesIO(), values, **options)
    return stream.getvalue()


def pages(format, values=VOLUME):
    first, *others = map(Image.fromarray, values)
    first.save(stream := io.BytesIO(), format, save_all=True, append_images=others)
    return stream.getvalue()


def nifti(values=VOLUME, kind=nibabel.Nifti1Image):
    return kind(values, np.diag([*SIDES, 1])).to_bytes()


@pytest.fixture
def mrc(tmp_path):
    mrcfile.write(tmp_path / "made", VOLUME.astype(np.float32), voxel_size=tuple(SIDES[::-1]))
    return (tmp_path / "made").read_bytes()


def shown(image):
    return image.as_given(image.values)


def test_volumes_have_their_values_and_voxel_sizes(load, mrc):
    ome = tiff(ome=True, metadata=OME | {"PhysicalSizeZUnit": "nm"})
    for content in (tiff(**IMAGEJ), ome, nifti(), nifti(kind=nibabel.Nifti2Image), mrc):
        image = load(gzip.compress(content), "unnamed")
        assert np.array_equal(image.values, VOLUME)
        assert np.allclose(image.steps, np.diag(SIDES))


def test_stacks_without_a_size(load):
    with tifffile.TiffWriter(appended := io.BytesIO()) as writer:
        for page in VOLUME:
            writer.write(page)
    plain = tiff(compression="lzw"), tiff(imagej=True), tiff(resolution=(72, 72), byteorder=">")
    for content in (*plain, pages("TIFF"), appended.getvalue()):
        image = load(content)
        assert np.array_equal(image.values, VOLUME) and image.steps is None


@pytest.mark.parametrize("format", ["TIFF", "GIF", "BMP", "PPM", "JPEG"])
def test_flat_pictures_lie_as_a_png_does(load, format):
    options = {"quality": 100} if format == "JPEG" else {}
    Image.fromarray(VOLUME[0]).save(stream := io.BytesIO(), format, **options)
    image = load(stream.getvalue(), "unnamed")
    assert image.is_picture and np.allclose(shown(image), VOLUME[0], atol=3 * (format == "JPEG"))


def test_colours_are_no_slices(load, caplog):
    colours = np.moveaxis(VOLUME[:3], 0, -1)
    grey = np.asarray(Image.fromarray(colours).convert("L"), float)
    assert np.allclose(shown(load(tiff(colours, photometric="rgb"))), grey, atol=1)
    assert "brightness" in caplog.text


def test_times_and_channels_are_picked(load, tmp_path, caplog):
    movie = VOLUME.reshape(2, 3, 2, 6, 7)
    image = load(tiff(movie, imagej=True, metadata={"axes": "TZCYX"}), "a.tif")
    assert np.array_equal(image.values, movie[0, :, 0])
    assert "2 time frames x 2 channels" in caplog.text
    assert np.array_equal(read(f"{tmp_path}/a.tif:2").values, movie[1, :, 0])
    load(nifti(np.stack([VOLUME, VOLUME // 2], -1)), "a.nii")
    assert np.array_equal(read(f"{tmp_path}/a.nii:-1").values, VOLUME // 2)
    assert np.array_equal(shown(load(pages("GIF"), "a.gif")), VOLUME[0])
    assert np.array_equal(shown(read(f"{tmp_path}/a.gif:5")), VOLUME[5])
    assert np.array_equal(read(f"{tmp_path}/a.gif:all").values, VOLUME)


@pytest.mark.parametrize("suffix", ["png", "tif"])
def test_a_folder_of_slices(tmp_path, caplog, suffix):
    for number, values in enumerate(VOLUME):
        Image.fromarray(values).save(tmp_path / f"z{number}.{suffix}")
    Image.new("L", (2, 2)).save(tmp_path / "preview.png")
    assert np.array_equal(read(tmp_path).values, VOLUME)
    assert "'preview.png'" in caplog.text and "jump" not in caplog.text
    assert len(read(tmp_path).inputs) == 12
    (tmp_path / f"z4.{suffix}").unlink()
    read(tmp_path)
    assert "jump after z3" in caplog.text
    Image.new("L", (2, 2)).save(tmp_path / f"z4.{suffix}")
    with pytest.raises(InputError, match="z4.* has"):
        read(tmp_path)


@pytest.mark.parametrize("level", ["WARNING", "CRITICAL"])
def test_a_file_that_is_cut_short(load, mrc, caplog, level):
    caplog.set_level(level)  # tifffile tells of some damage only in its log
    stacks = tiff(), tiff(**IMAGEJ), tiff(compression="zlib"), pages("TIFF")
    for content in (*stacks, nifti(), mrc):
        for share in (0.2, 0.45, 0.7, 0.9):
            try:
                image = load(content[: int(share * len(content))], "cut")
            except InputError as error:
                assert "cut" in str(error)
            else:  # only what repeats the first page's header may be lost
                assert np.array_equal(image.values, VOLUME)


def test_headers_that_announce_too_much(load, mrc):
    huge = struct.pack("<3h", *[30000] * 3)
    with tifffile.TiffFile(stack := io.BytesIO(tiff(VOLUME[0], metadata=None))) as file:
        for tag in ("ImageWidth", "ImageLength", "RowsPerStrip"):
            file.pages[0].tags[tag].overwrite(2**24)
    for content in (
        nifti()[:42] + huge + nifti()[48:],
        struct.pack("<3i", *[30000] * 3) + mrc[12:],
        stack.getvalue(),
        b"P5\n9000000 9000000\n255\n\0",
    ):
        with pytest.raises(InputError, match="announces|memory"):
            load(content)
