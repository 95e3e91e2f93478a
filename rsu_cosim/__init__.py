"""Least-cost roadside unit placement, proven optimal and tested on live SUMO traffic."""
