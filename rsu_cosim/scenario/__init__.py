"""Validated settings, presets and the run folder."""
