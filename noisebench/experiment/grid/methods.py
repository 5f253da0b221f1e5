"""The entries under `methods`."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from msgspec import inspect

from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.fields import Sweep, known_fields, text_of, with_settings
from noisebench.experiment.grid.node import Node, scalar
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import Params
from noisebench.methods.registry import find_method
from noisebench.parameters import Parameter, convert, parameters

# A parameter of any other type takes free text.
_NOT_TEXT = (
    inspect.BoolType,
    inspect.CollectionType,
    inspect.FloatType,
    inspect.IntType,
    inspect.LiteralType,
)


class Setting(NamedTuple):
    """A method with one value for each parameter."""

    method: Method
    params: Params
    written: dict[str, Any]
    label: str


class MethodEntry:
    """One entry under `methods`: a method with an optional label and parameters.

    Lists of values make it stand for several settings, and `count` says how many. `method` is None
    if the entry names no known method, which is noted in `faults`.
    """

    def __init__(self, node: Node, faults: Faults) -> None:
        self.line = node.line
        self.method: Method | None = None
        self._faults = faults
        is_mapping = isinstance(node.value, dict)
        own = ("method", "label")
        fields = known_fields(node, own, faults, others=True) if is_mapping else {"method": node}
        if "method" not in fields:
            name = next(iter(fields), "sa")
            example = f"{{method: {'sa' if name in ('name', 'label') else name}, ...}}"
            faults.add(node.line, f"this entry names no method: write {example}")
        elif name := text_of(fields, "method", faults) or "":
            with faults.at(fields["method"].line):
                self.method = find_method(name)
        self._label = text_of(fields, "label", faults)
        self._known = parameters(self.method.params) if self.method else {}
        rest = Node({key: value for key, value in fields.items() if key not in own}, node.line)
        self._fields = known_fields(rest, self._known, faults, others=True)
        lists = [name for name, parameter in self._known.items() if parameter.takes_list]
        self._sweep = Sweep(self._fields, faults, lists)
        self.count = self._sweep.count

    def line_of(self, parameter: str | None) -> int:
        """The line on which a parameter is written, or else that of the entry."""
        return self._fields[parameter].key_line if parameter in self._fields else self.line

    def settings(self) -> Iterator[Setting]:
        """The entry's valid settings. The faults of the others are noted."""
        if self.method is None:
            return
        for chosen in self._sweep:
            written = {key: value_for(node, self._known.get(key)) for key, node in chosen.items()}
            params, faults = convert(self.method.params, written)
            for key, cause in faults:
                line = chosen[key].line if key in self._sweep.swept else self.line_of(key)
                self._faults.add(line, f"{self.method.name}: {cause}")
            if params is not None:
                shown = {key: written[key] for key in self._sweep.swept} if self._label else written
                label = with_settings(self._label or self.method.name, shown)
                yield Setting(self.method, params, written, label)


def value_for(node: Node, parameter: Parameter | None) -> Any:
    """The node's value, as text or as a number according to what the parameter takes."""
    types = parameter.alternatives if parameter else []
    if len(types) == 1 and _is_list_of_words(types[0]) and isinstance(node.value, list):
        return [item.plain() if item.text is None else item.text for item in node.value]
    if parameter is None or node.text is None or node.value is None:
        return node.plain()
    takes_text = [not isinstance(each, _NOT_TEXT) for each in types]
    if takes_text == [True]:
        return node.text
    if isinstance(node.value, str) and not any(takes_text):
        if node.text in parameter.choices:
            return node.text
        folded = node.text.lower()
        return folded if folded in parameter.choices else scalar(node.text)
    return node.value


def _is_list_of_words(info: inspect.Type) -> bool:
    return isinstance(info, inspect.CollectionType) and isinstance(info.item_type, inspect.StrType)
