"""The command line. Each command is a file in `commands/`, which parses, calls and prints."""

from noisebench.cli.main import main

__all__ = ["main"]
