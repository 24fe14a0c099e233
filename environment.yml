# Everything that hcluster needs, with all extras, ready-built by conda-forge. In the checkout:
#
#     conda env create --file environment.yml      (or mamba, or micromamba)
#     conda activate hcluster
#     pip install .
name: hcluster
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - pip
  # The solvers. conda-forge also builds PETSc for complex numbers and for GPUs.
  - petsc=*=real*
  - petsc4py>=3.17
  - slepc4py>=3.17
  - mpi4py>=3.1
  - mpich
  # What compiles hcluster's own modules. With CGAL's headers, all ranks triangulate.
  - cxx-compiler
  - cgal-cpp
  - libboost-headers
  # The other dependencies of pyproject.toml.
  - numpy>=1.24
  - scipy>=1.10
  - scikit-learn>=1.3
  - gudhi>=3.11
  - h5py>=3.12.1
  - meshio>=5.3.5
  - pillow>=9.1
  # The extra "plot".
  - matplotlib-base>=3.7
  - plotly>=6
  # The extra "formats".
  - ase>=3.23
  - gemmi>=0.7.3
  - tifffile>=2023.2.3
  - imagecodecs
  - nibabel>=5
  - mrcfile>=1.4.3
  - pyarrow>=12,<26
  - networkx>=3
  - gpxpy>=1.6.2
