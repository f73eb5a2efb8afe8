"""Where do two facilities go on this network, if either may fail?"""

from netcenter._api.pickles import answer_to_old_names
from netcenter._api.read import read
from netcenter._ask.solve import backup_center, center, evaluate, tradeoff
from netcenter._base.errors import InputError, NetcenterError, NetcenterWarning
from netcenter._model.network import Network
from netcenter._model.plan import Plan, Scenario, Site, Step
from netcenter._verify.audit import verify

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

answer_to_old_names()
