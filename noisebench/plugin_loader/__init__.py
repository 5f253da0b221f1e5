"""Users' code: reading it, running it, and telling which version of it made a result."""

from noisebench.plugin_loader.bundle import Bundle, read_bundle
from noisebench.plugin_loader.errors import user_code_errors
from noisebench.plugin_loader.registry import (
    Definition,
    activate,
    code_of,
    deactivate,
    definitions,
    temporarily_registered,
)

__all__ = [
    "Bundle",
    "Definition",
    "activate",
    "code_of",
    "deactivate",
    "definitions",
    "read_bundle",
    "temporarily_registered",
    "user_code_errors",
]
