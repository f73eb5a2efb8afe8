"""Makes a command from a function: its annotated parameters are the options."""

import inspect
import sys
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import click

from netcenter._base.help import Help, Section

Function = Callable[..., None]


class Commands(click.Group):
    """Each is built only when it is asked for."""

    def __init__(self, functions: list[Function], **keywords: Any) -> None:
        super().__init__(**keywords)
        self.functions = {each.__name__.replace("_", "-"): each for each in functions}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.functions)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        function = self.functions.get(cmd_name)
        return None if function is None else _Command(cmd_name, function)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        typed = args[0]
        if typed not in self.functions and not typed.startswith("-"):
            near = get_close_matches(typed.lower(), self.functions, n=1)
            ctx.fail(f"No such command {typed!r}." + "".join(f" Did you mean {x!r}?" for x in near))
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, _summary(each)) for name, each in self.functions.items()])

    def run(self) -> None:
        """Unlike `main`, this leaves Ctrl-C and a closed pipe to the caller."""
        try:
            with self.make_context("netcenter", sys.argv[1:]) as context:
                self.invoke(context)
        except click.ClickException as error:
            error.show()
            sys.exit(error.exit_code)
        except click.exceptions.Exit as stop:
            sys.exit(stop.exit_code)


def _summary(function: Function) -> str:
    return " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())


class _Command(click.Command):
    def __init__(self, name: str, function: Function) -> None:
        self.function, self.shows_all = function, False
        self.own = list(_flattened(function))
        everything = click.Option(
            ["--help-all"], is_flag=True, is_eager=True, expose_value=False, callback=self._show_all
        )
        params = [*map(_for_click, self.own), everything]
        super().__init__(name, params=params, callback=self._call)

    def _call(self, **given: Any) -> None:
        for each in self.own:
            if isinstance(given[each.name], tuple):
                given[each.name] = list(given[each.name]) or each.default
        self.function(**_arguments(self.function, given))

    def _show_all(self, context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
        if is_wanted:
            self.shows_all = True
            click.echo(context.get_help())
            context.exit()

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """The docstring's last line is an example, which is not wrapped."""
        *text, example = (inspect.getdoc(self.function) or "").split("\n\n")
        formatter.write_paragraph()
        formatter.write_text("\n\n".join(text))
        formatter.write(f"\n{example}\n")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for section in Section:
            rows = [
                (" ".join(filter(None, [_flag(each), _help(each).metavar])), _help(each).text)
                for each in self.own
                if _help(each).section == section and (self.shows_all or _help(each).is_common)
            ]
            if rows:
                with formatter.section(section.value):
                    formatter.write_dl(rows, col_max=20)
        if not self.shows_all:
            formatter.write(
                "\n--help-all lists every option, such as those for columns and maps.\n"
            )


def _flattened(function: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    """A parameter that is a dataclass stands for its fields."""
    for each in inspect.signature(function).parameters.values():
        yield from _flattened(each.annotation) if _is_group(each) else [each]


def _arguments(function: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    return {
        name: each.annotation(**_arguments(each.annotation, given))
        if _is_group(each)
        else given[name]
        for name, each in inspect.signature(function).parameters.items()
    }


def _is_group(parameter: inspect.Parameter) -> bool:
    return is_dataclass(parameter.annotation)


def _help(parameter: inspect.Parameter) -> Help:
    found: Help = get_args(parameter.annotation)[1]
    return found


def _flag(parameter: inspect.Parameter) -> str:
    """An option that may be true, false or left open has a flag for each answer."""
    name = parameter.name.replace("_", "-")
    has_opposite = get_args(parameter.annotation)[0] == bool | None
    return _help(parameter).flag or (f"--{name}/--no-{name}" if has_opposite else f"--{name}")


def _for_click(parameter: inspect.Parameter) -> click.Parameter:
    kind, names = get_args(parameter.annotation)[0], [parameter.name, _flag(parameter)]
    if not names[1].startswith("-"):
        return click.Argument([parameter.name], metavar=names[1])
    if get_origin(kind) in (Union, UnionType):
        kinds = set(get_args(kind)) - {NoneType}
        kind = str if str in kinds else kinds.pop()  # Where text will do, it is passed as typed.
    is_required = parameter.default is parameter.empty
    settings: dict[str, Any] = {"required": True} if is_required else {"default": parameter.default}
    if kind is bool:
        return click.Option(names, is_flag=True, **settings)
    if get_origin(kind) is list or _help(parameter).may_repeat:
        return click.Option(names, multiple=True, required=is_required)
    is_choice = get_origin(kind) is Literal
    return click.Option(names, type=click.Choice(get_args(kind)) if is_choice else kind, **settings)
