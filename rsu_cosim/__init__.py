"""Least-cost roadside unit placement, proven optimal and tested on live SUMO traffic.

The names in `__all__` are the public API. They load on first use, so that importing is quick.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
