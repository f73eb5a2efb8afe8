"""The entry point of the `netcenter` command."""

import gc


def start() -> None:
    """Import and run the command line, with the garbage collector tuned for a quick start.

    Imports make many objects and little garbage, so the collector is kept from them.
    """
    gc.set_threshold(200_000)
    from netcenter._cli.main import main

    gc.freeze()
    main()


if __name__ == "__main__":
    start()
