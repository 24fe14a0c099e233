"""MAT, Parquet and h5ad files, networks and tracks; and what is said without their libraries."""

import io
import sys

import anndata
import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from hcluster_mpi import InputError, harmonic_clustering, read
from hcluster_mpi.io.readers.objects import from_object

POINTS = np.random.default_rng(0).normal(size=(40, 3))
GPX = (
    '<?xml version="1.0"?>\n<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
    '<wpt lat="9" lon="9"/><trk><trkseg><trkpt lat="1.5" lon="179"/></trkseg></trk>'
    '<trk><trkseg><trkpt lon="-179" lat="2"><ele>7</ele></trkpt></trkseg></trk></gpx>'
)


def saved(save, *values, **options):
    save(stream := io.BytesIO(), *values, **options)
    return stream.getvalue()


def graph_file(format, graph):
    getattr(nx, f"write_{format}")(graph, stream := io.BytesIO())
    return stream.getvalue()


def mat73(path, **variables):
    """As MATLAB lays them out: columns first, after a header of 512 bytes."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            if scipy.sparse.issparse(values):
                group, values = file.create_group(name), values.tocsc()
                group.update(data=values.data, ir=values.indices, jc=values.indptr)
                group.attrs["MATLAB_sparse"] = values.shape[0]
            else:
                file[name] = np.atleast_2d(values).T
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


@pytest.fixture(params=["4", "5", "7", "7.3"])
def mat(request, tmp_path):
    def mat(**variables):
        path, version = tmp_path / "a.mat", request.param
        if version == "7.3":
            mat73(path, **variables)
        else:
            options = {"format": min(version, "5"), "do_compression": version == "7"}
            scipy.io.savemat(path, variables, **options)
        return path

    return mat


def test_mat_variables(mat, caplog):
    path = mat(cloud=POINTS, count=40.0, other=POINTS[:5, :2])
    assert np.array_equal(read(path).points, POINTS)
    assert "'cloud' is read" in caplog.text
    assert np.array_equal(read(f"{path}:other").points, POINTS[:5, :2])
    path.write_bytes(path.read_bytes()[:700])
    with pytest.raises(InputError, match="damaged"):
        read(path)
    with pytest.raises(InputError, match="name one"):
        read(mat(a=POINTS, b=POINTS))


def test_a_sparse_adjacency_matrix_in_mat(mat):
    ring = scipy.sparse.csc_matrix(nx.to_numpy_array(nx.cycle_graph(9)))
    assert harmonic_clustering(read(mat(A=ring))).betti == 1


def test_structures_and_volumes_in_mat(load, tmp_path):
    content = saved(scipy.io.savemat, {"data": {"name": "a", "inner": {"xyz": POINTS}}})
    assert np.array_equal(load(content, "unnamed").points, POINTS)
    volume = np.arange(24.0).reshape(2, 3, 4)
    assert load(saved(scipy.io.savemat, {"v": volume > 5})).values.dtype == bool
    assert load(saved(scipy.io.savemat, {"v": volume[0] > 5})).values.shape == (3, 4)
    mat73(tmp_path / "a.mat", v=volume, step=2.0)
    assert np.array_equal(read(tmp_path / "a.mat").values, volume)


def test_parquet(load):
    frame = pd.DataFrame(POINTS, columns=list("xyz"), index=np.arange(40) ** 2)
    assert np.array_equal(load(frame.set_axis(list("abc"), axis=1).to_parquet()).points, POINTS)
    content = frame.assign(kind=pd.Categorical(["a"] * 40), at=pd.Timestamp(0)).to_parquet()
    assert np.array_equal(load(content).points, POINTS)
    assert np.array_equal(load(content, columns="z,x").points, POINTS[:, [2, 0]])
    assert np.array_equal(load(pd.DataFrame({"e": list(POINTS)}).to_parquet()).points, POINTS)
    assert np.array_equal(load(frame.set_axis(list("aAb"), axis=1).to_parquet()).points, POINTS)
    with pytest.raises(InputError, match="damaged Parquet"):
        load(content[:-9])


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_matrix, scipy.sparse.csc_matrix])
def test_anndata(tmp_path, caplog, form):
    counts = np.random.default_rng(0).poisson(9, (40, 5))
    (cells := anndata.AnnData(form(counts))).write_h5ad(path := tmp_path / "a.h5ad")
    assert all(np.array_equal(it.points, counts) for it in (read(path), from_object(cells)))
    cells.obsm.update(X_pca=POINTS, X_umap=POINTS[:, :2])
    cells.write_h5ad(path)
    assert all(np.array_equal(it.points, POINTS) for it in (read(path), from_object(cells)))
    assert "'obsm/X_pca' is read" in caplog.text
    assert np.array_equal(read(f"{path}:X_umap").points, POINTS[:, :2])
    assert np.array_equal(read(f"{path}:X", format="points").points, counts)
    with pytest.raises(InputError, match="name one"):
        read(f"{path}:X_tsne")


@pytest.mark.parametrize("format", ["graphml", "gexf", "gml"])
@pytest.mark.parametrize("name", [int, "né {}".format])
def test_networks(load, rows_of, format, name):
    graph = nx.relabel_nodes(nx.petersen_graph(), lambda node: name(3 * node))
    graph.add_node(name(99))
    found = load(content := graph_file(format, graph), "unnamed")
    assert {row for row in rows_of(found) if len(row) == 2} == set(map(frozenset, graph.edges))
    assert harmonic_clustering(found, degree=0).betti == 2
    with pytest.raises(InputError, match="damaged"):
        load(content[: len(content) // 2])


def test_what_a_network_loses_is_said(load, caplog):
    edges = "edge [ source 1 target 2 weight 1 ] edge [ source 1 target 2 weight 3 ]"
    load(f"graph [ directed 1 node [ id 1 ] node [ id 2 ] {edges} ]")
    assert "directions" in caplog.text and "weights" in caplog.text
    inner = '<node id="a"><graph><node id="b"/></graph></node>'
    with pytest.raises(InputError, match="nested"):
        load(graph_file("graphml", nx.path_graph(2)).decode().replace("<edge ", inner + "<edge "))


def test_tracks_are_one_cloud_on_the_globe(load, caplog):
    cloud = load(GPX, "unnamed")
    assert cloud.points.tolist() == [[179, 1.5], [-179, 2]] and cloud.metric == "haversine"
    assert "waypoints are left out" in caplog.text
    with pytest.raises(InputError, match="not on the globe"):
        load(GPX.replace('"1.5"', '"91"'))


@pytest.mark.parametrize("root", ["gpx", "graphml", "gexf"])
def test_entities_are_refused(load, root):
    with pytest.raises(InputError, match="line 1: the file declares an XML entity"):
        load(f'<!DOCTYPE {root} [<!ENTITY a "b">]><{root}>&a;</{root}>')


@pytest.mark.parametrize(
    ("package", "content", "name"),
    [
        ("gemmi", "END\n", "a.pdb"),
        ("gemmi", "data_a\n_a 1\n", "a"),
        ("ase", "ITEM: TIMESTEP\n", "a"),
        ("tifffile", b"II*\0", "a"),
        ("nibabel", b"\0", "a.nii"),
        ("mrcfile", b"\0", "a.mrc"),
        ("pyarrow", b"PAR1\x15", "a"),
        ("networkx", "graph [ ]", "a"),
        ("gpxpy", GPX, "a"),
    ],
)
def test_a_missing_library_gives_the_line_that_installs_it(
    load, monkeypatch, package, content, name
):
    for module in {package, *(it for it in sys.modules if it.startswith(f"{package}."))}:
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"-m pip install {package} "):
        load(content, name)


def test_an_old_h5ad_file_keeps_its_embeddings_in_records(tmp_path):
    obsm = np.zeros(len(POINTS), [("X_pca", "f8", POINTS.shape[1:]), ("X_umap", "f8", (2,))])
    obsm["X_pca"], obsm["X_umap"] = POINTS, POINTS[:, :2]
    with h5py.File(path := tmp_path / "old.h5ad", "w") as file:
        file["X"], file["obsm"] = np.tile(POINTS, 2), obsm
        file["obs"] = file["var"] = np.zeros(len(POINTS), [("index", "S4")])
    assert np.array_equal(read(path).points, POINTS)
    assert np.array_equal(read(f"{path}:X_umap").points, POINTS[:, :2])
