from .api import Study, build, load
from .design.constraints import Constraints
from .design.instance import Instance
from .design.instance_files import read_instance, write_instance
from .design.methods import solve
from .design.result import Design, Status
from .errors import CosimError, InputError, SumoError
from .online.referee import IllegalTransmissionError
from .online.rolling import Rolling
from .online.view import OpenRequest, Scheduler, Transmission, View
from .rsus import Placement
from .scenario.settings import Settings
from .study.evaluation import Evaluation, Results
from .study.findings import Findings
from .study.load import Load
from .study.robust import RobustDesign
from .sweeps import Sweep, sweep
from .version import __version__

__all__ = [
    "Constraints",
    "CosimError",
    "Design",
    "Evaluation",
    "Findings",
    "IllegalTransmissionError",
    "InputError",
    "Instance",
    "Load",
    "OpenRequest",
    "Placement",
    "Results",
    "RobustDesign",
    "Rolling",
    "Scheduler",
    "Settings",
    "Status",
    "Study",
    "SumoError",
    "Sweep",
    "Transmission",
    "View",
    "__version__",
    "build",
    "load",
    "read_instance",
    "solve",
    "sweep",
    "write_instance",
]
