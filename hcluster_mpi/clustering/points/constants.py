"""The constants of `label-points`. docs/label-points.md gives the reason for each."""

MOST_LANDMARKS = 2500
NEIGHBOURS = 40  # of a point, and the points of one local fit
FEWEST = 10  # points of a cluster, and of an estimate of the density
AXES = 4  # of a local fit
THICKNESS = 0.05  # the least variance across a shape, over that along it
FAINT = 0.03  # the weight of density and dimension, and of no difference at all; a hole has 1
DOUBT = 6.0  # the log-odds from which a shape cannot have produced a point
ROUNDS = 4  # of moving points to the shape that suits them
PIECE = 0.5  # the cost up to which neighbours are merged before any shape is fitted
FIRM = 300.0  # the ties over the contrast from which two pieces are one cluster
