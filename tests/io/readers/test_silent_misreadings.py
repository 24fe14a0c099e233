"""Inputs whose reading must not depend on their size, their container or the order of options."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hcluster_mpi as hc
from hcluster_mpi.io.gate import as_complex
from hcluster_mpi.io.readers.grids import volumes
from hcluster_mpi.io.readers.on_complex.flows import read_flow
from hcluster_mpi.io.readers.on_complex.paths import read_paths

WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "npy": lambda frame, path: np.save(path, frame.to_records(index=False)),
}
GPX = '<gpx version="1.1"><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>'


def saved(writer, value):
    writer(stream := io.BytesIO(), value)
    return stream.getvalue()


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("first", [2**60, -(2**60)])
def test_long_ids_beside_floats_stay_exact(tmp_path, suffix, first):
    ids = first + np.arange(3)
    frame = pd.DataFrame({"from": ids, "to": np.roll(ids, -1), "value": [0.5, 1.5, 2.5]})
    WRITERS[suffix](frame, path := tmp_path / f"edges.{suffix}")
    for graph in (hc.read(path), as_complex(frame, 1)):
        assert graph.vertex_ids.tolist() == ids.tolist()
    assert hc.decompose_flow(None, path).n_simplices == 3


@pytest.mark.parametrize("suffix", WRITERS)
def test_signed_ids_beside_unsigned_ones_stay_exact(tmp_path, suffix):
    ids = 2**60 + np.arange(3)
    frame = pd.DataFrame({"from": ids.astype(np.uint64), "to": np.roll(ids, -1)})
    WRITERS[suffix](frame, path := tmp_path / f"edges.{suffix}")
    assert hc.read(path).vertex_ids.tolist() == ids.tolist()


@pytest.mark.parametrize(("first", "kind"), [(2**60, np.float64), (2**25, np.float32)])
def test_ids_that_floats_have_rounded_are_refused(load, first, kind):
    facets = first + np.array([[0, 1, 2], [1, 2, 3]])
    with pytest.raises(hc.InputError, match="may have been rounded"):
        load(saved(np.save, facets.astype(kind)), format="facets")
    with pytest.raises(hc.InputError, match="may have been rounded"):
        hc.decompose_flow(None, facets.astype(kind))
    assert len(load(saved(np.save, facets), format="facets").vertex_ids) == 4


def test_a_large_boolean_matrix_is_read_like_a_small_one(load, monkeypatch):
    ring = np.roll(np.eye(300, dtype=bool), 1, axis=0)
    monkeypatch.setattr(volumes, "LEAST_BYTES", 1)
    assert len(load(saved(np.save, ring | ring.T), "a.npy").edges) == 300
    assert "pixels" in load(saved(np.save, ring | ring.T), "a.npy", format="image").describe()
    disc = np.hypot(*np.mgrid[-150:150, -150:150]) < 100
    assert "pixels" in load(saved(np.save, disc), "a.npy").describe()


@pytest.mark.parametrize("word", ["l", "TRUE"])
def test_a_word_in_an_adjacency_matrix_is_refused(load, word):
    text = "0,1,0,{0}\n1,0,1,0\n0,1,0,1\n{0},0,1,0\n"
    with pytest.raises(hc.InputError, match=f"line 1: '{word}' in column 4"):
        load(text.format(word), format="adjacency")
    for entry, count in [("1", 4), ("0", 3), ("NA", 3), ("inf", 3)]:
        assert len(load(text.format(entry), format="adjacency").edges) == count


def test_no_edge_is_the_same_in_dense_and_sparse_matrices(load):
    dense = np.array([[0, 1, np.inf], [1, 0, np.nan], [np.inf, np.nan, 0]])
    sparse = scipy.sparse.csr_matrix(dense)
    for content in (saved(np.save, dense), saved(scipy.sparse.save_npz, sparse)):
        assert load(content, format="adjacency").edges.tolist() == [[0, 1]]


@pytest.mark.parametrize("columns", [None, "id,lon,lat", "id,lat,lon"])
def test_tracks_are_in_degrees_in_either_order(tmp_path, columns):
    (path := tmp_path / "tracks.csv").write_text("id,lat,lon\na,10.5,100.5\na,11.5,101.5\n")
    paths = read_paths(path, columns)
    assert paths.are_degrees and paths.places.tolist() == [[100.5, 10.5], [101.5, 11.5]]


@pytest.mark.parametrize(
    ("reader", "content"),
    [
        (read_flow, b"from,to,value\n0,1,0.5\n"),
        (read_flow, saved(np.save, np.array([[0, 1, 0.5]]))),
        (read_paths, b"0 1 2\n1 2 3\n"),
        (read_paths, GPX.encode()),
    ],
    ids=["flow", "npy", "paths", "gpx"],
)
def test_a_frame_that_the_file_lacks_is_refused(tmp_path, reader, content):
    (path := tmp_path / "data").write_bytes(content)
    with pytest.raises(hc.InputError, match="leave out :3"):
        reader(f"{path}:3")


def test_columns_that_do_nothing_are_pointed_out(load, caplog):
    load(json.dumps({"incidences": [{"edge": 0, "node": 1}]}), columns="x,y")
    assert "--columns does nothing" in caplog.text


def test_further_blocks_of_mmcif_are_pointed_out(load, caplog):
    import gemmi

    atom = "ATOM      1  CA  ALA A   1       1.000   0.000   0.000  1.00  0.00           C\n"
    block = gemmi.read_pdb_string(atom).make_mmcif_document().as_string()
    assert len(load(block + block.replace("data_", "data_other")).points) == 1
    assert "first of 2 data blocks" in caplog.text


def test_a_mapping_of_facets_is_told_from_one_of_columns(rows_of, caplog):
    as_complex({"from": [0, 1, 2], "to": [1, 2, 0]}, 1)
    assert not caplog.text
    facets = {"e1": [1, 2, 3], "e2": [2, 3, 4], "e3": [3, 4, 5], "e4": [1, 5, 6]}
    as_complex(facets, 1)
    assert "list(mapping.values())" in caplog.text
    assert rows_of(as_complex(list(facets.values()), 1)) == set(map(frozenset, facets.values()))


@pytest.mark.parametrize("kind", ["c16", "M8[s]", "f8,f8", "U1"])
@pytest.mark.parametrize(("format", "name"), [("image", "a.npy"), ("chain", "B1.npy")])
def test_arrays_of_no_real_numbers_are_refused(load, kind, format, name):
    with pytest.raises(hc.InputError, match=name):
        load(saved(np.save, np.ones((3, 3), kind)), name, format=format)
