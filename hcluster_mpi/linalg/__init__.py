"""Eigensolvers and linear solvers. With hodge, the only importer of PETSc and SLEPc."""
