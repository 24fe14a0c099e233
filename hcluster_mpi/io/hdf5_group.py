"""A name for h5py's files and groups, which have no types."""

from typing import Any

Group = Any
