"""The `noisebench` command, and the one place where errors become messages and exit statuses."""

import io
import os
import pkgutil
import signal
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from noisebench._version import VERSION
from noisebench.errors import InputError
from noisebench.experiment.execution.signals import exit_status, stopping_on_signals
from noisebench.messages import say, say_if_possible


class _Commands(click.Group):
    """The group of all commands, which are found in `commands/` and imported when needed.

    Each module there defines `command`. It imports heavy libraries only inside that function,
    because `--help` imports every module.
    """

    def list_commands(self, ctx: click.Context) -> list[str]:
        """The names of the modules in `commands/`."""
        folder = Path(__file__).with_name("commands")
        return sorted(module.name for module in pkgutil.iter_modules([str(folder)]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """The command of that name, with the option --debug added, or None if there is none."""
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"noisebench.cli.commands.{cmd_name}").command
        command.name = cmd_name
        if not any(parameter.name == "debug" for parameter in command.params):
            _debug_option(command)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Parses the options that come before the command's name."""
        with _usage_errors_said(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        """Runs a command, and turns its warnings, errors and signals into messages and statuses."""
        if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
            sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the locale
        try:
            with warnings.catch_warnings(), stopping_on_signals(), _usage_errors_said(ctx):
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except (click.exceptions.Exit, click.Abort):
            raise
        except KeyboardInterrupt as stop:
            ctx.exit(exit_status(stop))
        except BrokenPipeError:
            # Python flushes standard output once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(128 + signal.SIGPIPE)
        except Exception as error:
            if ctx.meta.get("debug"):
                sys.excepthook = _show_traceback
                raise
            message, status = _explained(error)
            say(f"error: {message}")
            ctx.exit(status)


@contextmanager
def _usage_errors_said(ctx: click.Context) -> Iterator[None]:
    """A context that prints click's own errors like any other, since they quote arguments."""
    try:
        yield
    except click.ClickException as error:
        error.show(text := io.StringIO())
        say(text.getvalue().removesuffix("\n"))
        ctx.exit(error.exit_code)


def _explained(error: Exception) -> tuple[str, int]:
    """The message and the exit status for an error: 2 if the input is at fault, else 1."""
    if isinstance(error, InputError):
        return str(error), 2
    if isinstance(error, OSError) and error.strerror:
        return str(InputError(error.strerror, error.filename or None)), 2
    return f"{type(error).__name__}: {error} (--debug shows the traceback)", 1


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say_if_possible(f"warning: {message}")


def _show_traceback(_: type[BaseException], error: BaseException, __: object) -> None:
    say("".join(traceback.format_exception(error)).rstrip("\n"))


def _remember_debug(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        ctx.meta["debug"] = True


_debug_option = click.option(
    "--debug",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_remember_debug,
    help="Show tracebacks.",
)


@click.group("noisebench", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="noisebench")
@_debug_option
def main() -> None:
    """Run and compare the noising methods and their rivals."""
