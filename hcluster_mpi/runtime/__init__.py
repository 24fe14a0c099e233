"""Ranks, failure, memory, errors and the log."""
