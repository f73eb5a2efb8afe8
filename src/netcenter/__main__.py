"""Starts the command."""

import gc


def start() -> None:
    """Imports make many objects and little garbage, so the collector is kept from them."""
    gc.set_threshold(200_000)
    from netcenter._cli.main import main

    gc.freeze()
    main()


if __name__ == "__main__":
    start()
