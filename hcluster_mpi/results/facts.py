"""The type of settings, diagnostics and summaries."""

from typing import Any

Facts = dict[str, Any]  # an object of JSON, as the json module reads and writes it
