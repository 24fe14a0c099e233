"""Homology over the integers: the Morse matching, cocycles and cycles. Needs no PETSc."""
