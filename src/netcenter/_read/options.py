"""What the user has said about how to read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    """The keywords of `read`, which explains them."""

    source: str | None = None
    target: str | None = None
    length: str | None = None
    id: str | None = None
    demand: str | None = None
    exact: bool = False
    unit_lengths: bool = False
    unit_demand: bool = False
    sheet: str | None = None
    node_sheet: str | None = None
    layer: str | None = None
    node_layer: str | None = None
    snap: float = 0
    crs: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
