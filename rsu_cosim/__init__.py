"""Least-cost roadside unit placement, proven optimal and tested on live SUMO traffic.

The names in `__all__` are the public API. They load on first use, so that importing is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

from rsu_cosim.version import __version__

_NAMES_BY_MODULE = {
    "api": ["Study", "build", "load"],
    "design.constraints": ["Constraints"],
    "design.instance": ["Instance"],
    "design.instance_files": ["read_instance", "write_instance"],
    "design.methods": ["solve"],
    "design.result": ["Design", "Status"],
    "errors": ["CosimError", "InputError", "SumoError"],
    "online.referee": ["IllegalTransmissionError"],
    "online.rolling": ["Rolling"],
    "online.view": ["OpenRequest", "Scheduler", "Transmission", "View"],
    "rsus": ["Placement"],
    "scenario.settings": ["Settings"],
    "study.evaluation": ["Evaluation", "Results"],
    "study.findings": ["Findings"],
    "study.load": ["Load"],
    "study.robust": ["RobustDesign"],
}
__all__ = ["__version__", *sorted(name for names in _NAMES_BY_MODULE.values() for name in names)]

if TYPE_CHECKING:
    from rsu_cosim.api import Study as Study
else:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
