"""Runs a plain loop as Python when the input is small or exact, and compiled when it is large.

A kernel takes arrays and scalars, allocates nothing and calls no other kernel. Its first
argument is an array whose length measures its work. Both ways give the same bits.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import Array

Result = TypeVar("Result")

LARGE = 50_000
"""One call with this many steps starts the compiler."""

PATIENCE = 1_000_000
"""So do this many steps in all, which take about as long as loading it."""

_NOT_KEPT = (
    "Compiled code cannot be saved, so each run compiles again. "
    "Set NUMBA_CACHE_DIR to a folder that can be written."
)


class Kernel(Generic[Result]):
    """A decorator that runs a loop as Python on small or exact input, and else through Numba."""

    interpreted_steps = 0

    def __init__(self, function: Callable[..., Result]) -> None:
        self.function = function
        self.compiled: Any = None
        self.__doc__ = function.__doc__

    @staticmethod
    def is_worth_compiling(steps: int) -> bool:
        """Add `steps` to the process's count of work, and tell whether to compile from now on."""
        Kernel.interpreted_steps += PATIENCE if steps >= LARGE else steps
        return Kernel.interpreted_steps >= PATIENCE

    def __call__(self, *arguments: Any, steps: int | None = None) -> Result:
        """Run the loop, compiled if that pays.

        `steps` measures the work, where the length of the first argument does not.
        """
        if any(isinstance(a, np.ndarray) and a.dtype == object for a in arguments):
            return self.function(*map(_for_python, arguments))
        if not Kernel.is_worth_compiling(len(arguments[0]) if steps is None else steps):
            return self.function(*map(_for_python, arguments))
        result: Result = self._run_compiled(arguments)
        return result

    def _run_compiled(self, arguments: tuple[Any, ...]) -> Any:
        """Run the loop through Numba, recovering from a damaged or unwritable cache."""
        try:
            self.compiled = self.compiled or _compiler()(self.function, cache=True)
            try:
                return self.compiled(*arguments)
            except Exception:  # A kernel raises nothing, so the cache is damaged. This empties it.
                self.compiled.recompile()
                return self.compiled(*arguments)
        except (RuntimeError, OSError):  # No folder for the cache, or no room in it.
            progress.remark(_NOT_KEPT)
            self.compiled = _compiler()(self.function, cache=False)
            return self.compiled(*arguments)


def _for_python(argument: Any) -> Any:
    """Convert a numeric array to a memoryview, and a NumPy scalar to a Python number.

    A memoryview yields Python numbers, which are quicker in a loop than NumPy's scalars.
    """
    if isinstance(argument, np.ndarray) and argument.dtype != object:
        return argument.data
    return argument.item() if isinstance(argument, np.generic) else argument


@cache
def _compiler() -> Callable[..., Any]:
    """Import Numba and return its `njit` decorator, set up to pause clocks while it compiles."""
    from functools import partial

    import numba
    from numba.core import event

    class CompileListener(event.Listener):  # type: ignore[misc]
        """A listener that pauses the clocks and tells the user while Numba compiles.

        Numba compiles under a lock, and nested compilations happen within the outer one's turn, so
        one depth counter is enough.
        """

        def __init__(self) -> None:
            self.depth = 0

        def on_start(self, _: object) -> None:
            if self.depth == 0:
                Clock.pause_all()
            self.depth += 1
            progress.remark("Compiling loops for large networks. This takes some seconds.")

        def on_end(self, _: object) -> None:
            self.depth -= 1
            if self.depth == 0:
                Clock.resume_all()

    event.register("numba:compile", CompileListener())
    return partial(numba.njit, nogil=True, error_model="numpy")


@contextmanager
def compiler_loading(steps: int) -> Iterator[None]:
    """Load Numba in the background during the `with` block, if `steps` of work will need it.

    Loading takes a second or two.
    """
    if steps < 4 * LARGE:
        yield
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        pool.submit(copy_context().run, _warm_up, np.zeros(LARGE))
        yield


@Kernel
def _warm_up(values: Array) -> None:
    """Do nothing. Calling this kernel on a large array loads the compiler."""
    pass
