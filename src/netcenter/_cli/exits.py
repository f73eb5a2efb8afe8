"""How the command ends: its exit codes, and a standard output that holds only results."""

import io
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from netcenter._base.errors import NetcenterError
from netcenter._base.threads import ABANDONED_THREAD
from netcenter._cli.terminal import say

REJECTED = 1
CANNOT_RUN = 2
INTERNAL_ERROR = 3
INTERRUPTED = 130
PIPE_CLOSED = 141


class PlanRejectedError(Exception):
    """Raised once `verify` has said why it rejects a plan. Nothing else exits with its code."""


class StoppedError(Exception):
    """Raised when Ctrl-C has ended a solver and its best plan so far has been printed."""


def run_and_exit(command: Callable[[], object]) -> NoReturn:
    """Run the command with standard output kept for results, and exit with the fitting code."""
    _reserve_standard_output()
    code = _exit_code(command)
    is_busy = any(thread.name == ABANDONED_THREAD for thread in threading.enumerate())
    if (code == INTERRUPTED or is_busy) and sys.stdout is _results:
        os._exit(code)  # A solver's thread may still be running, and could spoil an orderly exit.
    if code in (CANNOT_RUN, PIPE_CLOSED) and _results is not None:
        with suppress(OSError):  # Python would try again to write what is left, and complain.
            _results.close()
    sys.exit(code)


def _exit_code(command: Callable[[], object]) -> int:
    """Run the command, report any error on standard error, and return the exit code."""
    try:
        try:
            command()
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except SystemExit as stop:
        # Rich exits with 1 when the reader of its output has gone.
        return PIPE_CLOSED if stop.code == 1 else int(stop.code or 0)
    except PlanRejectedError:
        return REJECTED
    except (KeyboardInterrupt, StoppedError):
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except NetcenterError as error:
        say("Error", error)
    except MemoryError:
        say("Error", "Out of memory. Use a smaller network, or a machine with more.")
    except OSError as error:
        target = error.filename or "standard output"
        say("Error", f"{target}: {error.strerror or error}. Check the disk and its permissions.")
    except BaseException as error:
        if os.environ.get("NETCENTER_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        say(
            "Error",
            f"A fault in netcenter: {error!r}. Please report it, with what the command prints "
            "when NETCENTER_TRACEBACK=1 is set.",
        )
        return INTERNAL_ERROR
    else:
        return 0
    return CANNOT_RUN


_results: io.TextIOWrapper | None = None


def _reserve_standard_output() -> None:
    """Move `sys.stdout` to a descriptor of its own, and send the usual one to the null device.

    HiGHS prints stray lines to the usual one.
    """
    global _results
    old = sys.stdout
    if old is not sys.__stdout__ or not isinstance(old, io.TextIOWrapper):
        return
    old.flush()
    descriptor = os.dup(old.fileno())
    sys.stdout = _results = open(descriptor, "w", encoding=old.encoding, errors="backslashreplace")  # noqa: SIM115
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), old.fileno())
