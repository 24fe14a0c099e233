"""Graphs, hypergraphs and GPS tracks."""
