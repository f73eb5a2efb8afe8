"""How large an input may be. docs/reading.md lists these limits."""

import re

import numpy as np

from netcenter._base.errors import InputError

MOST_BYTES = 8 * 2**30
MOST_EXPANSION = 200
"""Real tables shrink about tenfold when packed. The limit applies beyond `FREE_BYTES` bytes."""
FREE_BYTES = 64 * 2**20
FREE_SPAN = 5_000_000
MOST_EMPTINESS = 20
"""A grid of over `FREE_SPAN` positions may have this many positions for each filled cell."""
MOST_NESTING = 100


def check_size(name: str, size: int, packed: int = MOST_BYTES) -> None:
    """Refuse an input whose unpacked `size` is too large, outright or for its `packed` size."""
    if size > MOST_BYTES:
        raise InputError(
            f"{name} is over the limit of {MOST_BYTES >> 30} GiB. Leave out unused columns."
        )
    if size > max(FREE_BYTES, MOST_EXPANSION * packed):
        raise InputError(
            f"{name} unpacks to over {MOST_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it or save it as CSV first."
        )


def is_mostly_empty(span: int, cells: int) -> bool:
    """Tell whether a grid of `span` positions would take far more memory than its `cells`."""
    return span > max(FREE_SPAN, MOST_EMPTINESS * cells)


def too_deep(name: str) -> InputError:
    """Return the error to raise for an input that is nested too deeply."""
    return InputError(
        f"{name} is nested over {MOST_NESTING} levels deep. Export a plain edge list."
    )


def check_brackets(name: str, data: bytes) -> None:
    """Refuse deep nesting in JSON or GML, on which a parser would run out of stack."""
    bare = re.sub(rb'"(?:[^"\\\n]++|\\.)*+"?', b"", data)
    brackets = np.frombuffer(bare.translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8)
    if np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0) > MOST_NESTING:
        raise too_deep(name)
