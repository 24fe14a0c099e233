"""Filtrations, their barcodes, and the choice of a scale."""
