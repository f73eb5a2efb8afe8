"""A question as the user puts it, before anything is checked."""

from collections.abc import Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal, SupportsFloat, TypeAlias

from netcenter._ask.objectives.objective import Objective
from netcenter._model.plan import Site
from netcenter._solvers.problem import Method

At: TypeAlias = Literal["anywhere", "vertices"] | Iterable[Hashable]
"""Where new sites may go: any point of any edge, any vertex, or the vertices with these labels."""

Chance: TypeAlias = SupportsFloat | str
Failure: TypeAlias = Chance | Iterable[Chance]
"""One probability for all facilities, or one for each."""


@dataclass(frozen=True)
class Question:
    """The library and the commands both ask with this. The public functions explain its fields."""

    objective: type[Objective]
    _: KW_ONLY
    p: int = 1
    failure: Failure = 0
    at: At = "vertices"
    existing: Iterable[Hashable | Site] = ()
    within: SupportsFloat | str | None = None
    """The objective's radius. If it has none, the share of the demand within this is reported."""
    share: SupportsFloat | str | None = None
    survive: int = 0
    apart: SupportsFloat | str | None = None
    distinct: bool = False
    count: int | None = None
    """Asks for so many of the best plans."""
    method: Method = "auto"
    time_limit: float | None = None
