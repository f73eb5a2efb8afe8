"""A question as the user puts it, before anything is checked."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Literal, SupportsFloat, TypeAlias

from netcenter._model.goals import Asked
from netcenter._model.plan import Site
from netcenter._solvers.problem import Method

At: TypeAlias = Literal["anywhere", "vertices"] | Iterable[Hashable]
"""Where new sites may go: any point of any edge, any vertex, or the vertices with these labels."""

Chance: TypeAlias = SupportsFloat | str
Failure: TypeAlias = Chance | Iterable[Chance]
"""One probability for all facilities, or one for each."""


@dataclass(frozen=True)
class Question:
    failure: Failure
    p: int = 1
    at: At = "anywhere"
    existing: Iterable[Hashable | Site] = ()
    method: Method = "auto"
    time_limit: float | None = None
    survive: int = 0
    apart: SupportsFloat | str | None = None
    count: int | None = None
    """Asks for so many of the best plans."""
    within: SupportsFloat | str | None = None
    asks: Asked = "worst-case"
    share: SupportsFloat | str | None = None
    distinct: bool = False


def covering(
    question: Question, within: SupportsFloat | str, share: SupportsFloat | str | None
) -> Question:
    """The question of the fewest facilities."""
    return replace(
        question, within=within, share=share, asks="cover" if share is None else "cover-share"
    )
