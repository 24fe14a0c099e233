"""Panels drawn with plotly, in one HTML page."""
