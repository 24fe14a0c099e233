"""The package's logger. Warnings and notes go here; the command line shows them from rank 0."""

import logging

log = logging.getLogger("hcluster")
