"""Finds methods by name: the built-in ones, and those that plug-ins define.

A built-in method is any `Method` that a module or a package directly under `methods` exports.
"""

import pkgutil
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

import noisebench.methods
from noisebench.errors import InputError, UnknownNameError, suggestion
from noisebench.methods.base.method import Method
from noisebench.plugin_loader import definitions

_built_in: dict[str, Method] = {}  # those of the modules that have been imported so far


@cache
def _modules() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(noisebench.methods.__path__)]


@cache
def _register(module: str) -> None:
    """Imports a module under `methods`, and notes the methods that it exports."""
    for member in vars(import_module(f"noisebench.methods.{module}")).values():
        if isinstance(member, Method):
            _built_in.setdefault(member.name, member)


@cache
def all_methods() -> dict[str, Method]:
    """The built-in methods by name, in alphabetical order."""
    for module in _modules():
        _register(module)
    for name in sorted(_built_in):
        _built_in[name] = _built_in.pop(name)
    return _built_in


def _built_in_method(name: str) -> Method | None:
    """The built-in method of that name. It imports modules until it is found, likely ones first."""
    for module in sorted(_modules(), key=lambda module: not name.startswith(module)):
        if name in _built_in:
            break
        _register(module)
    return _built_in.get(name)


def _name_of(member: Any) -> str | None:
    """The name of the method that a member of a plug-in defines, if it defines one."""
    added = isinstance(member, Method) and all_methods().get(member.name) is not member
    return member.name if added else None


def added_methods(*, installed: bool) -> dict[str, Method]:
    """The methods of the installed packages, or else those of the plug-in files in force."""
    methods = {}
    for name, (member, code, origin) in definitions(_name_of, installed=installed).items():
        if name.lower() not in all_methods():
            methods[name] = replace(member, code_hash=code)
        elif not installed:
            raise InputError(f"the method {name!r} is built in; choose another name", origin)
    return methods


def known_methods() -> dict[str, Method]:
    """All methods by name. A plug-in file comes before an installed package."""
    return all_methods() | added_methods(installed=True) | added_methods(installed=False)


def find_method(name: str) -> Method:
    """The method of that name. Installed packages are imported only as a last resort."""
    if found := _built_in_method(name.lower()) or added_methods(installed=False).get(name):
        return found
    methods = known_methods()
    if found := methods.get(name) or methods.get(name.lower()):
        return found
    raise UnknownNameError(f"unknown method {name!r}", suggestion(name, methods))
