"""Hodge Laplacians, their harmonics and their spectrum."""
