"""Where do two facilities go on this network, if either may fail?"""

from netcenter._errors import InputError, NetcenterError, NetcenterWarning
from netcenter._io.read import read
from netcenter._network import Network
from netcenter._plan import Plan, Scenario, Site, Step
from netcenter._solve import backup_center, center, evaluate, tradeoff
from netcenter._verify.checks import verify

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "NetcenterError",
    "NetcenterWarning",
    "Network",
    "Plan",
    "Scenario",
    "Site",
    "Step",
    "backup_center",
    "center",
    "evaluate",
    "read",
    "tradeoff",
    "verify",
]

# Pickles and tracebacks then use the public names, which never move.
for _public in (InputError, NetcenterError, NetcenterWarning, Network, Plan, Scenario, Site, Step):
    _public.__module__ = __name__
