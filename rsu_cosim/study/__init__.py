"""Whole jobs on a scenario: recording, design, evaluation, robust design and sweeps."""
