"""Keeps GDAL and PROJ off the network, whatever a file or the user's settings ask of them."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

_NO_NETWORK = {
    # A proxy of a kind that does not exist: curl gives up before it opens a socket.
    "GDAL_HTTP_PROXY": "offline://netcenter",
    "GDAL_HTTPS_PROXY": "offline://netcenter",
    "GDAL_HTTP_MAX_RETRY": "0",
}
_PROXY_EXCEPTIONS = "no_proxy", "NO_PROXY"
_one_at_a_time = threading.RLock()


@contextmanager
def gdal_offline() -> Iterator[None]:
    """Block GDAL's network access during the `with` block.

    The settings are the whole process's, so they are put back afterwards.
    """
    import pyogrio

    with _one_at_a_time:
        settings = {key: pyogrio.get_gdal_config_option(key) for key in _NO_NETWORK}
        exceptions = {key: os.environ.pop(key) for key in _PROXY_EXCEPTIONS if key in os.environ}
        pyogrio.set_gdal_config_options(_NO_NETWORK)
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options(settings)
            os.environ.update(exceptions)


@contextmanager
def proj_offline() -> Iterator[None]:
    """Block PROJ's network access during the `with` block.

    With PROJ_NETWORK=ON, a transformation would download the grids that its systems name.
    """
    network = import_module("pyproj.network")

    with _one_at_a_time:
        was_enabled = network.is_network_enabled()
        network.set_network_enabled(False)
        try:
            yield
        finally:
            network.set_network_enabled(was_enabled)
