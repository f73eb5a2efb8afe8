"""The exceptions and the warning that netcenter raises, and the check for optional extras."""

from typing import Literal, TypeAlias


class NetcenterError(Exception):
    """The base of every error that netcenter raises on purpose.

    >>> issubclass(nc.InputError, nc.NetcenterError)
    True
    """


class InputError(NetcenterError, ValueError):
    """A file, number or request cannot be used. The message says why, and what to do.

    >>> nc.center(nc.Network.from_edges([("a", "b", 1)]), p=0)
    Traceback (most recent call last):
    netcenter.InputError: p must be a whole number, at least 1; got 0.
    """


class NetcenterWarning(UserWarning):
    """Something was guessed, merged or set aside.

    >>> import warnings
    >>> warnings.simplefilter("error", nc.NetcenterWarning)
    >>> nc.Network.from_edges([("a", "b", 1), ("b", "a", 2)])
    Traceback (most recent call last):
    netcenter.NetcenterWarning: Merged 1 repeated edge, keeping the shortest of each.
    """


Extra: TypeAlias = Literal["all", "geo", "osm", "plot"]

_PACKAGES: dict[Extra, list[str]] = {
    "all": ["geopandas", "pyarrow"],
    "geo": ["pyogrio", "pyproj"],
    "osm": ["osmium", "pyogrio", "pyproj"],
    "plot": ["jinja2", "matplotlib", "plotly", "basemap-data"],
}
"""What to install for each extra. Naming these works however netcenter itself was installed."""


def require(extra: Extra, *modules: str) -> None:
    """Raise `InputError`, with the install command, if a module of an optional extra is missing."""
    from importlib.util import find_spec

    for module in modules:
        if find_spec(module) is None:
            raise InputError(
                f"This needs the '{extra}' extra, netcenter[{extra}] ({module} is missing). "
                f"To add it, run: pip install {' '.join(_PACKAGES[extra])}"
            )
