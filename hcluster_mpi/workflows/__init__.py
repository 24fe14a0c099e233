"""One driver for each command, and the stages that they share."""
