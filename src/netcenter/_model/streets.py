"""What is known of edges as roads. No solver looks here."""

from collections.abc import Sequence
from typing import NamedTuple

from netcenter._base.numbers import Array

CLOSED_OFF = "", "motorway", "tunnel", "bridge", "ferry"
"""The roads, after the ordinary one, beside which nobody lives or builds."""


class Streets(NamedTuple):
    """The street name and restricted road class of each edge, and then of each spare edge."""

    name: Array
    """A position in `names`; -1 for none."""
    closed_off: Array
    """A position in `CLOSED_OFF`."""
    names: Sequence[str]

    def take(self, edges: Array) -> "Streets":
        return Streets(self.name[edges], self.closed_off[edges], self.names)
