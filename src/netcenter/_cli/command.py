"""Builds Click commands from functions, whose annotated parameters are the options."""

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
    """A Click group with one command for each function, built only when it is asked for."""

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
        """Find the command that the first argument names, or fail and suggest a close match."""
        typed = args[0]
        if typed not in self.functions and not typed.startswith("-"):
            near = get_close_matches(typed.lower(), self.functions, n=1)
            ctx.fail(f"No such command {typed!r}." + "".join(f" Did you mean {x!r}?" for x in near))
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List each command with its summary in the help, without building any."""
        with formatter.section("Commands"):
            formatter.write_dl([(name, _summary(each)) for name, each in self.functions.items()])

    def run(self) -> None:
        """Parse `sys.argv` and run the command that it names.

        Unlike Click's `main`, this leaves Ctrl-C and a closed pipe to the caller.
        """
        try:
            with self.make_context("netcenter", sys.argv[1:]) as context:
                self.invoke(context)
        except click.ClickException as error:
            error.show()
            sys.exit(error.exit_code)
        except click.exceptions.Exit as stop:
            sys.exit(stop.exit_code)


def _summary(function: Function) -> str:
    """Return the first paragraph of the function's docstring, as one line."""
    return " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())


class _Command(click.Command):
    """A Click command that takes its options and its help from a function."""

    def __init__(self, name: str, function: Function) -> None:
        self.function = function
        self.shows_all = False
        self.function_parameters = list(_flat_parameters(function))
        help_all = click.Option(
            ["--help-all"], is_flag=True, is_eager=True, expose_value=False, callback=self._show_all
        )
        params = [*map(_click_parameter, self.function_parameters), help_all]
        super().__init__(name, params=params, callback=self._call)

    def _call(self, **given: Any) -> None:
        """Call the command's function with the values that Click parsed.

        A repeatable option is passed as a list, or as its default if it was not given.
        """
        for each in self.function_parameters:
            if isinstance(given[each.name], tuple):
                given[each.name] = list(given[each.name]) or each.default
        self.function(**_arguments(self.function, given))

    def _show_all(self, context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
        """Print the help with every option and exit, if --help-all was given."""
        if is_wanted:
            self.shows_all = True
            click.echo(context.get_help())
            context.exit()

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the function's docstring as help, without wrapping the example that ends it."""
        *text, example = (inspect.getdoc(self.function) or "").split("\n\n")
        formatter.write_paragraph()
        formatter.write_text("\n\n".join(text))
        formatter.write(f"\n{example}\n")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the options under their sections: the common ones, or all for --help-all."""
        for section in Section:
            rows = [
                (" ".join(filter(None, [_flag(each), _help(each).metavar])), _help(each).text)
                for each in self.function_parameters
                if _help(each).section == section and (self.shows_all or _help(each).is_common)
            ]
            if rows:
                with formatter.section(section.value):
                    formatter.write_dl(rows, col_max=20)
        if not self.shows_all:
            formatter.write(
                "\n--help-all lists every option, such as those for columns and maps.\n"
            )


def _flat_parameters(function: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    """Yield the function's parameters, with each that is a dataclass replaced by its fields."""
    for each in inspect.signature(function).parameters.values():
        yield from _flat_parameters(each.annotation) if _is_group(each) else [each]


def _arguments(function: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    """Return the function's keyword arguments, building its dataclasses from the flat values."""
    return {
        name: each.annotation(**_arguments(each.annotation, given))
        if _is_group(each)
        else given[name]
        for name, each in inspect.signature(function).parameters.items()
    }


def _is_group(parameter: inspect.Parameter) -> bool:
    """Tell whether the parameter is a dataclass, which stands for a group of options."""
    return is_dataclass(parameter.annotation)


def _help(parameter: inspect.Parameter) -> Help:
    """Return the `Help` record in the parameter's `Annotated` type."""
    found: Help = get_args(parameter.annotation)[1]
    return found


def _flag(parameter: inspect.Parameter) -> str:
    """Return the parameter's spelling on the command line, such as "--time-limit".

    An option that may be true, false or left open has a flag for each answer.
    """
    name = parameter.name.replace("_", "-")
    has_opposite = get_args(parameter.annotation)[0] == bool | None
    return _help(parameter).flag or (f"--{name}/--no-{name}" if has_opposite else f"--{name}")


def _click_parameter(parameter: inspect.Parameter) -> click.Parameter:
    """Return the Click option or argument that matches the parameter's type and default."""
    value_type = get_args(parameter.annotation)[0]
    names = [parameter.name, _flag(parameter)]
    if not names[1].startswith("-"):
        return click.Argument([parameter.name], metavar=names[1])
    if get_origin(value_type) in (Union, UnionType):
        value_types = set(get_args(value_type)) - {NoneType}
        value_type = (
            str if str in value_types else value_types.pop()
        )  # Where text will do, it is passed as typed.
    is_required = parameter.default is parameter.empty
    settings: dict[str, Any] = {"required": True} if is_required else {"default": parameter.default}
    if value_type is bool:
        return click.Option(names, is_flag=True, **settings)
    if get_origin(value_type) is list or _help(parameter).may_repeat:
        return click.Option(names, multiple=True, required=is_required)
    is_choice = get_origin(value_type) is Literal
    return click.Option(
        names, type=click.Choice(get_args(value_type)) if is_choice else value_type, **settings
    )
