"""Reads YAML into nodes that remember their line and their spelling.

PyYAML only parses. Values are built here, so that no tag builds an object, `no` and `010` stay
text, and aliases are counted without being expanded.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import yaml

from noisebench.errors import InputError
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.node import Node, scalar

MAX_CHARACTERS = 4_000_000
MAX_DEPTH = 32
MAX_VALUES = 2_000_000  # with every alias expanded

_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "seq", "map"))}
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def parse(text: str, faults: Faults) -> Node:
    """Parses a YAML document, and returns its root.

    Args:
        text: The document.
        faults: Names the file, and collects the faults after which reading can go on.

    Raises:
        InputError: If the text is not YAML, holds several documents, or exceeds a limit.
    """
    if len(text) > MAX_CHARACTERS:
        raise faults.error(0, f"a grid may have {MAX_CHARACTERS:,} characters at most")
    text = _tidied(text)
    events = yaml.parse(text, _Loader)
    try:
        composer = _Composer(events, faults)
        documents = [
            composer.node(next(events), 0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, faults) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise InputError(f"not valid YAML: {error.reason}", faults.file, line) from None
    documents = [document for document in documents if document.value is not None]
    if len(documents) > 1:
        cause = "a second YAML document starts here; join grids with `experiments`"
        raise InputError(cause, faults.file, documents[1].line)
    return documents[0] if documents else Node(None, 1, "")


def _tidied(text: str) -> str:
    """The text without what editors and web pages add and YAML forbids.

    That is code fences, no-break spaces and tabs for indentation. Lines keep their numbers.
    """
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    text = re.sub(r"(?m)(^[ \t\xa0-]+|[:,]\xa0+)", lambda m: m[0].replace("\xa0", " "), text)
    # A tab is one level, as wide as the file's other levels.
    level = min(map(len, re.findall(r"(?m)^( {2,})[^\s#]", text)), default=2)
    return re.sub(r"(?m)^[ \t-]+", lambda m: m[0].expandtabs(min(level, 8)), text)


def _syntax_error(error: yaml.MarkedYAMLError, text: str, faults: Faults) -> InputError:
    lines = text.split("\n")
    line = min(error.problem_mark.line + 1 if error.problem_mark else 1, len(lines))
    cause = f"not valid YAML: {error.problem}"
    if error.context and error.context_mark:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    if re.search(r"[\s\[]\*[^\w]", lines[line - 1]):
        cause += "; put quotes around a pattern that starts with *"
    return faults.error(line, cause)


class _Composer:
    """Builds nodes from PyYAML's events, within the limits on depth and size."""

    def __init__(self, events: Iterator[Any], faults: Faults) -> None:
        self.events = events
        self.faults = faults
        self.anchors: dict[str, Node] = {}
        self.values = 0

    def node(self, event: Any, depth: int) -> Node:
        """The node that starts with this event, `depth` levels below the root."""
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"*{event.anchor} refers to no anchor that is complete above it"
                raise self.faults.error(line, cause)
            node = self.anchors[event.anchor]
            self._count(node.size, depth + node.depth, line)
            return node
        self._count(1, depth, line)
        if event.tag not in _PLAIN_TAGS:
            tag = event.tag.replace("tag:yaml.org,2002:", "!!")
            self.faults.add(line, f"the tag {tag} is not allowed: a grid holds plain values")
        if isinstance(event, yaml.ScalarEvent):
            unquoted = not event.style and event.tag is None
            text = event.value.strip() if unquoted else event.value
            node = Node(scalar(text) if unquoted else text, line, text)
        else:
            children = []
            while not isinstance(inner := next(self.events), yaml.CollectionEndEvent):
                children.append(self.node(inner, depth + 1))
            is_list = isinstance(event, yaml.SequenceStartEvent)
            node = Node(children if is_list else self._mapping(children), line)
            node.size += sum(child.size for child in children)
            node.depth = 1 + max((child.depth for child in children), default=0)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _count(self, values: int, depth: int, line: int) -> None:
        """Adds values to the document's total, and refuses it if it is too large or too deep."""
        self.values += values
        if depth > MAX_DEPTH:
            cause = f"the grid is nested more than {MAX_DEPTH} levels deep"
            raise self.faults.error(line, cause)
        if self.values > MAX_VALUES:
            cause = f"with its aliases expanded, the grid holds more than {MAX_VALUES:,} values"
            raise self.faults.error(line, cause)

    def _mapping(self, children: list[Node]) -> dict[str, Node]:
        """A mapping from alternating keys and values, with YAML's merge key `<<` applied."""
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for key, value in zip(children[::2], children[1::2], strict=True):
            if key.text is None:
                self.faults.add(key.line, f"a key must be a word, not {key.shown()}")
            elif key.text == "<<":
                for source in value.items():
                    if isinstance(source.value, dict):
                        merged |= {k: v for k, v in source.value.items() if k not in merged}
                    else:
                        self.faults.add(key.line, f"<< merges mappings, not {source.shown()}")
            elif key.text in own:
                first = own[key.text].key_line
                self.faults.add(key.line, f"the key {key.text!r} is repeated from line {first}")
            else:
                own[key.text] = Node(
                    value.value, value.line, value.text, key.line, value.size, value.depth
                )
        return merged | own
