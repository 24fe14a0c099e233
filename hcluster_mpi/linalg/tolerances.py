"""The residuals that solvers aim at, and that no answer exceeds."""

GOAL, ACCEPTED = 1e-11, 1e-8
