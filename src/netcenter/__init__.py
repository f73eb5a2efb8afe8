"""Where do two facilities go on this network, if either may fail?"""

import typing as _typing
from importlib import import_module as _import_module

from netcenter._api import old_pickles as _old_pickles
from netcenter._api import questions as _questions
from netcenter._api.network import Network
from netcenter._api.plan import Interrupted, Plan
from netcenter._api.questions import *  # noqa: F403
from netcenter._api.read import read
from netcenter._base.errors import InputError, NetcenterError, NetcenterWarning
from netcenter._model.plan import Scenario, Site, Step

__version__ = "0.3.0"

__all__ = [
    "InputError",
    "Interrupted",
    "NetcenterError",
    "NetcenterWarning",
    "Network",
    "Plan",
    "Scenario",
    "Site",
    "Step",
    "read",
]
__all__ += _questions.__all__

# Pickles and tracebacks then use the public names, which never move.
for _name in __all__:
    globals()[_name].__module__ = __name__

_old_pickles.answer_to_old_names()


if (
    not _typing.TYPE_CHECKING
):  # A type checker would take any misspelt name for one that this gives.

    def __getattr__(name: str) -> object:
        """Load `netcenter.draw` when it is first used, as Matplotlib is slow to import."""
        if name == "draw":
            return _import_module("netcenter.draw")
        raise AttributeError(f"module 'netcenter' has no attribute {name!r}")
