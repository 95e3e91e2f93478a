"""Offline design: choosing a placement for an instance. Nothing here needs SUMO."""
