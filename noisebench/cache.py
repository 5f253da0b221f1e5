"""The folder in which noisebench caches files for the user."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """Where downloads and compiled plug-ins are kept: NOISEBENCH_CACHE, or the system's place."""
    if folder := os.environ.get("NOISEBENCH_CACHE"):
        return Path(folder).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("noisebench", appauthor=False)
