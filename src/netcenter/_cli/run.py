"""The steps that commands share: read, solve each piece, write, print."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from netcenter._base import progress
from netcenter._base.errors import InputError, NetcenterError, counted, notice
from netcenter._cli.options import Reading, Solving, Writing
from netcenter._cli.terminal import working
from netcenter._model.network import Network
from netcenter._model.plan import Plan
from netcenter._write import summary
from netcenter._write.documents import to_json

FIGURES = (".png", ".svg", ".pdf")
_SUFFIXES = {
    "output": (".json", ".csv", ".geojson", ".gpkg"),
    "assignment": (".csv", ".parquet"),
    "plot": FIGURES,
    "report": (".html", ".htm"),
}

Solver = Callable[[Network, dict[str, Any]], Plan]


def probabilities(texts: Sequence[str]) -> list[str]:
    """Kept as text, so that an exact network reads 0.1 as 1/10."""
    try:
        return [str(Decimal(x.strip()[:-1]) / 100) if x.strip().endswith("%") else x for x in texts]
    except ArithmeticError:
        raise InputError(
            f"--failure takes a probability such as 0.05 or 5%; got {', '.join(texts)}."
        ) from None


def check_outputs(reading: Reading, writing: Writing, *other_inputs: str | None) -> None:
    taken = [Path(path) for path in (reading.path, reading.nodes, *other_inputs) if path]
    for name, suffixes in _SUFFIXES.items():
        if path := getattr(writing, name):
            from netcenter._read.formats.gdal import require_geo
            from netcenter._write.geopackage import check_replaceable
            from netcenter._write.saving import check_path

            check_path(path, f"--{name}", suffixes, taken)
            if path.suffix.lower() == ".gpkg":
                require_geo()
                check_replaceable(path)
            taken.append(path)
    if writing.plot or writing.report:
        import netcenter.draw  # noqa: F401  Fails now if the extra is missing.


def pieces(network: Network, component: str | None) -> list[Network]:
    """What `--component` selects."""
    if component is None:
        return [network]
    if component not in ("largest", "each"):
        raise InputError(f"--component takes 'largest' or 'each'; got {component!r}.")
    parts = network.components()
    if component == "largest":
        chosen, why = parts[:1], "smaller than the largest"
    else:
        chosen, why = [x for x in parts if x._totals["total_demand"]] or parts[:1], "without demand"
    if len(chosen) < len(parts):
        left = len(network._graph) - sum(len(part._graph) for part in chosen)
        lost = sum(part._totals["total_demand"] for part in parts[1:]) * (component == "largest")
        share = (
            f", {float(100 * lost / network._totals['total_demand']):.3g}% of the demand"
            if lost
            else ""
        )
        notice(
            f"Set aside {counted(len(parts) - len(chosen), 'piece')} {why} "
            f"({counted(left, 'vertex', 'vertices')}{share})."
        )
    return chosen


def refuse_each(component: str | None) -> None:
    if component == "each":
        raise InputError("This command takes one piece at a time. Use --component largest.")


def one_piece(reading: Reading, component: str | None) -> Network:
    refuse_each(component)
    return pieces(reading.read(), component)[0]


def saved_plans(path: str, reading: Reading, component: str | None) -> list[tuple[Network, Any]]:
    """Each plan in a file, with the piece of the network that it is for."""
    from netcenter._read.formats.graph_records import parse_json
    from netcenter._read.options import Options
    from netcenter._read.source import as_utf8, load

    file = load(path)
    document = parse_json(file.name, as_utf8(file, Options()))
    plans = document if isinstance(document, list) else [document]
    try:
        for saved in plans:
            Plan.from_dict(saved)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    parts = pieces(reading.read(), "each" if isinstance(document, list) else component)
    if len(parts) != len(plans):
        raise NetcenterError(
            f"{file.name} holds {counted(len(plans), 'plan')}, but the network has "
            f"{counted(len(parts), 'piece')} with demand."
        )
    progress.status("Verifying")
    return list(zip(parts, plans, strict=True))


def make_plans(
    solver: Solver, reading: Reading, component: str | None, solving: Solving, writing: Writing
) -> None:
    each = component == "each"
    with working():
        check_outputs(reading, writing, solving.candidates)
        if each and (writing.plot or writing.report):
            raise InputError(
                "--plot and --report show one plan. Use --component largest, or leave them out."
            )
        network = reading.read()
        save = _saver(network, writing, each)
        keywords, parts = _keywords(network, reading, solving), pieces(network, component)
        if component == "largest":
            _check_outside(parts[0], keywords["at"], keywords["existing"])
        plans = []
        shares = _shared_out(parts, keywords) if component else [keywords]
        for i, (part, share) in enumerate(zip(parts, shares, strict=True), 1):
            progress.status(f"Solving piece {i:,} of {len(parts):,}" if each else "Solving")
            plans.append(solver(part, share))
        save(parts, plans)
    if writing.json:
        print(to_json(_document(parts, plans, each)))
    else:
        print(summary.pieces_text([part._labels[0] for part in parts], plans) if each else plans[0])


def _keywords(network: Network, reading: Reading, solving: Solving) -> dict[str, Any]:
    at: str | list[str] = "vertices" if solving.at_vertices else "anywhere"
    if solving.candidates is not None:
        from netcenter._read.candidates import read_candidates
        from netcenter._read.options import Options
        from netcenter._read.source import load

        options = Options(encoding=reading.encoding, header=reading.header)
        at = read_candidates(load(solving.candidates), network, options)
        for message in options.notices:
            notice(message)
        network._labels.numbers(at, f"{solving.candidates}: candidate")
    existing = solving.existing or []
    network._labels.numbers(existing, "Existing site")
    return {
        "at": at,
        "existing": existing,
        "method": solving.method,
        "time_limit": solving.time_limit,
    }


def _shared_out(parts: Sequence[Network], keywords: dict[str, Any]) -> list[dict[str, Any]]:
    """Each piece takes the candidates and existing sites that lie in it."""
    own = [dict(keywords) for _ in parts]
    for key in "at", "existing":
        if isinstance(labels := keywords[key], list):
            piece_of = {x: i for i, part in enumerate(parts) for x in part._labels.values if labels}
            for each in own:
                each[key] = []
            for label in labels:
                if label in piece_of:
                    own[piece_of[label]][key].append(label)
    for part, each in zip(parts, own, strict=True):
        if not each["at"]:
            raise InputError(
                f"The piece with {part._labels[0]!r} has demand but no candidate site. Add one."
            )
    return own


def _check_outside(largest: Network, at: str | list[str], existing: list[str]) -> None:
    if None in (found := largest._labels.find(existing)):
        raise InputError(
            f"Existing site {existing[found.index(None)]!r} is not in the largest piece. "
            "Leave it out, or use --component each."
        )
    if isinstance(at, list) and (count := largest._labels.find(at).count(None)):
        notice(f"Set aside {counted(count, 'candidate')} outside the largest piece.")


def _document(parts: Sequence[Network], plans: Sequence[Plan], each: bool) -> Any:
    if not each:
        return plans[0].to_dict()
    return [
        {"component": part._labels[0], **plan.to_dict()}
        for part, plan in zip(parts, plans, strict=True)
    ]


def _saver(
    network: Network, writing: Writing, each: bool
) -> Callable[[list[Network], list[Plan]], None]:
    """Checks now what it can, and returns the function that writes the files."""
    import polars as pl

    from netcenter._write import tables as write

    output = writing.output
    kind = output and output.suffix.lower()
    crs = write.map_crs(output, network) if output and kind in (".geojson", ".gpkg") else None

    def save(parts: list[Network], plans: list[Plan]) -> None:
        def stacked(table_of: Callable[[Plan], pl.DataFrame]) -> pl.DataFrame:
            if not each:
                return table_of(plans[0])
            names = [pl.lit(part._labels[0]).alias("component") for part in parts]
            return pl.concat(
                table_of(plan).select(name, pl.all())
                for name, plan in zip(names, plans, strict=True)
            )

        progress.status("Writing")
        if output and kind == ".json":
            write.write_json(output, _document(parts, plans, each))
        elif output and kind == ".csv":
            write.write_table(output, stacked(write.site_table))
        elif output:
            write.write_map(output, stacked(write.site_table), crs)
        if writing.assignment:
            write.write_table(writing.assignment, stacked(Plan.assignment))
        if writing.plot:
            from netcenter.draw import plot_plan
            from netcenter.draw._canvas import save_figure

            save_figure(writing.plot, lambda ax: plot_plan(parts[0], plans[0], ax=ax))
        if writing.report:
            from netcenter.draw import write_report

            write_report(parts[0], plans[0], writing.report)

    return save
