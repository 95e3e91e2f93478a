"""Vehicles over time: running SUMO, traces and position forecasts."""
