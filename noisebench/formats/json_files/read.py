"""Parses JSON, and decides which kind of instance it holds."""

import json
import re
from typing import Any

from noisebench.errors import InputError
from noisebench.formats.source import Source
from noisebench.problems import Instance
from noisebench.problems.code.instance import CodeProblem, code_instance

FORMAT = 1

_COMMENT = re.compile(r"(?m)^[^\S\n]*(?:#|//).*")
_START = re.compile(r'\s*(?:\[\s*)?\{\s*["}]|\s*\[\s*\[')


def read_json(text: str, source: Source) -> Instance | None:
    """The instance in a JSON text, or None if the text is no JSON."""
    if not (start := _START.match(_COMMENT.sub("", text[:4096]))):
        return None
    text = _COMMENT.sub("", text)  # no JSON string spans lines, so this cuts into none
    try:
        content = _parsed(text)
    except json.JSONDecodeError as error:
        if "{" not in start[0] and not re.match(r"\s*\[\s*\[[^],]*,", text):
            return None  # such as an array that NumPy printed
        raise InputError(f"this is not valid JSON: {error.msg}", line=error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("this JSON is nested too deeply, or has too long a number") from None
    source.account.format = "JSON"
    try:
        return _instance(content, source)
    except RecursionError:
        raise InputError("this JSON is nested too deeply") from None


def _parsed(text: str) -> Any:
    """The content of a JSON text. One with an object on each line gives the list of those."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        lines = [line for line in text.split("\n") if line.strip()]
        if error.msg != "Extra data" or not all(re.fullmatch(r"\s*\{.*\}\s*", s) for s in lines):
            raise
    return json.loads("[" + re.sub(r"\}(?=\s*\n\s*\{)", "},", text) + "]")


def _instance(content: Any, source: Source) -> Instance:
    from noisebench.formats.json_files import geojson, routing
    from noisebench.formats.json_files.records import read_records, records_in

    if isinstance(content, dict) and content.get("problem") == "code":
        return _code(content, source)
    if geojson.recognises(content):
        return geojson.read(content, source)
    if source.sheet is None and (instance := routing.read(content, source)):
        return instance
    routing.refuse_error(content)
    if isinstance(content, dict) and "solution" in content:
        raise InputError("this is a solution, not an instance")
    if (records := records_in(content, source)) is None:
        raise InputError(
            "this JSON holds no matrix under a key such as durations or distances, "
            "and no list of points or of edges"
        )
    return read_records(records, source)


def _code(content: dict[str, Any], source: Source) -> CodeProblem:
    """The code problem that an object with the keys q, n, m and d states."""
    source.account.layout = "the parameters of a code"
    source.require("code", "these parameters")
    if content.get("format", FORMAT) != FORMAT:
        raise InputError(f"format {content['format']} needs a newer noisebench")
    if strays := content.keys() - {"format", "problem", "q", "n", "m", "d"}:
        raise InputError(f"unknown key {min(strays)!r}; a code has q, n, m and d")
    if missing := {"n", "d"} - content.keys():
        raise InputError(f"a code needs the key {min(missing)!r}")
    return code_instance(content.get("q", 2), content["n"], content.get("m"), content["d"])


def render_code(code: CodeProblem) -> str:
    """The JSON text of a code problem's parameters."""
    content = {"format": FORMAT, "problem": "code", "q": code.q, "n": code.n}
    return json.dumps(content | {"m": code.m, "d": code.d}) + "\n"
