"""Figures and the report.

`views` turns a result into panels, which say what to show and name no library. `figure` draws
panels with matplotlib, and `report` with plotly.
"""
