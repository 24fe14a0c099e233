import pytest

from hcluster_mpi import harmonic_clustering
from hcluster_mpi.io.readers import read


@pytest.mark.parametrize("folder", ["surfaces/", "volumes/"])
def test_public_meshes_have_the_expected_homology(corpus, folder):
    lines = (corpus / "expected.tsv").read_text().splitlines()
    rows = [line.split("\t") for line in lines if line.startswith(folder)]
    assert rows
    for name, options, betti, count in rows:
        mesh = read(corpus / name, weld="--weld" in options)
        result = harmonic_clustering(mesh, int(options.split()[1]))
        assert result.betti == int(betti), name
        assert not count or len(result.simplices) == int(count), name
