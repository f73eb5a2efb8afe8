"""The user's names for vertices 0..n-1."""

from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from functools import cached_property
from numbers import Integral
from typing import Any, SupportsInt
from unicodedata import normalize

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.numbers import Array


class Labels:
    """The label of each vertex, in the order of the vertex numbers.

    It wraps a range, a list or a Polars column, so that a large network needs no Python objects.
    """

    def __init__(self, values: Any) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, vertex: SupportsInt) -> Hashable:
        label: Hashable = self.values[int(vertex)]
        return label

    def take(self, vertices: Array) -> "Labels":
        """Return the labels of the given vertices, in that order."""
        if isinstance(self.values, range | list):
            return Labels([self.values[v] for v in vertices.tolist()])
        return Labels(self.values.gather(vertices))

    def extended(self, texts: Any) -> "Labels":
        """Return these labels followed by those of the Polars column `texts`."""
        if isinstance(self.values, range | list):
            return Labels([*self.values, *texts])
        return Labels(self.values.clone().append(texts))

    def find(self, labels: Iterable[Any]) -> list[int | None]:
        """Return the vertex number of each label, or None where there is no such vertex."""
        if isinstance(self.values, range):
            return [
                int(x) if isinstance(x, Integral) and 0 <= int(x) < len(self) else None
                for x in labels
            ]
        labels = [x if isinstance(x, Hashable) else None for x in labels]
        if isinstance(self.values, list):
            return [self._numbers.get(label) for label in labels]
        found = self.values.is_in([x for x in labels if isinstance(x, str)]).arg_true()
        numbers = dict(zip(self.values.gather(found), found, strict=True))
        return [numbers.get(label) for label in labels]

    def find_texts(self, texts: Any) -> Array:
        """Return the vertex number of each label in a Polars column, or -1 where there is none."""
        if isinstance(self.values, range | list):
            return np.array([-1 if v is None else v for v in self.find(texts)], np.int64)
        known = self.values.to_frame("label").with_row_index("vertex")
        if 4 * len(texts) < len(self):  # A few labels need no hash table of all the others.
            known = known.filter(self.values.is_in(texts.implode()))
        found = texts.to_frame("label").join(known, on="label", how="left", maintain_order="left")
        numbers: Array = found["vertex"].cast(int).fill_null(-1).to_numpy(writable=True)
        return numbers

    def numbers(self, labels: Iterable[Any], role: str) -> list[int]:
        """Return the vertex number of each label; an unknown one is an error naming its `role`."""
        labels = list(labels)
        found = self.find(labels)
        if None in found:
            raise InputError(self.unknown(labels[found.index(None)], role))
        return [number for number in found if number is not None]

    def unknown(self, label: object, role: str) -> str:
        """Return a message that `label` is no vertex, which suggests the nearest spelling."""
        text = str(label).casefold()
        values = self.values
        if len(values) > _MOST_COMPARED and not isinstance(values, range | list):
            alike = values.str.to_lowercase()
            values = values.filter(alike.str.starts_with(text[:-2]) | alike.str.ends_with(text[2:]))
        spellings = {str(x).casefold(): x for x in values[:_MOST_COMPARED]}
        padded = [x for x in spellings if x.lstrip("0") == text.lstrip("0")]
        near = padded or get_close_matches(text, spellings, n=1, cutoff=0.5)
        hint = f"Did you mean {spellings[near[0]]!r}?" if near else f"Labels look like {self[0]!r}."
        return f"{role} {label!r} is not a vertex of the network. {hint}"

    def lookalikes(self) -> str:
        """Return a sentence on two labels that differ only in case, spacing or punctuation.

        It is empty if there are no such labels.
        """
        seen: dict[str, object] = {}
        for label in self.values[:_MOST_COMPARED]:
            bare = "".join(filter(str.isalnum, normalize("NFKC", str(label)))).casefold()
            if not bare.isdecimal() and seen.setdefault(bare, label) != label:
                return f" Are {seen[bare]!r} and {label!r} meant to be one vertex?"
        return ""

    def column(self) -> Any:
        """Return the labels as a Polars column."""
        import polars as pl

        if isinstance(self.values, range):
            return pl.int_range(len(self), eager=True)
        if isinstance(self.values, list):
            has_one_type = {type(label) for label in self.values} in ({str}, {int}, {float})
            return pl.Series(self.values, dtype=None if has_one_type else pl.Object)
        return self.values

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {label: number for number, label in enumerate(self.values)}


_MOST_COMPARED = 50_000


def label_to_json(label: Hashable) -> Any:
    """Convert a label for JSON: tuples become lists, and whatever JSON cannot hold becomes text."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return [label_to_json(part) for part in label]
    return label if label is None or isinstance(label, str | int | float) else str(label)
