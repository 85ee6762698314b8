"""Findings objects, tables, charts, reports, saving and loading."""
