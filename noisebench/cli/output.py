"""Prints a report on standard output."""

import os
import shutil
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from noisebench.reporting.document import Block

PICTURE_FORMATS = ("pdf", "svg", "png")


def show(blocks: Iterable["Block"]) -> None:
    """Prints a report on standard output, fitted to the terminal and coloured if there is one."""
    from noisebench.reporting.writers.terminal import as_terminal

    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    colour = bool(width) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    # A terminal that lacks a character gets a question mark in its place.
    encoding = sys.stdout.encoding or "utf-8"
    text = as_terminal(blocks, width, colour).encode(encoding, "replace").decode(encoding)
    click.echo(text, nl=False)
