"""Lowers the optimisation of the Python glue in Cython's output, which shortens the build.

Most of a generated C file creates the module, parses arguments and converts objects. GCC spends
more time on that than on the kernel itself. So the file is compiled at full optimisation, but for:

- the code that runs once, on import, which is not optimised at all;
- Cython's helper functions, the wrappers of `def` functions, and the bodies of those that have no
  loop, which get -Og.

`cdef` functions and all loops are untouched. A module whose `def` functions are called once a
trial, or that calls Python once a trial, keeps its glue fast with this line at the top:

    # distutils: define_macros = NB_FAST_GLUE=1

Other compilers ignore all this. So would GCC if Cython changed the comments that head its sections
or the prefixes of its functions: the build would be longer, but no less right.
"""

import re

_SECTION = "/* #### Code section: {} ### */\n"
_GCC = "defined(__GNUC__) && !defined(__clang__)"
_REDUCED = f"{_GCC} && !defined(NB_FAST_GLUE)"
# Before version 12, GCC forgets the command line's -ffp-contract under an `optimize` attribute.
_LEVEL = '"Og", "fp-contract=off"'

_ATTRIBUTE = f"""#if {_REDUCED}
#define NB_GLUE __attribute__((optimize({_LEVEL})))
#else
#define NB_GLUE
#endif
"""
_ON_IMPORT = f"""#if {_GCC}
#pragma GCC push_options
#pragma GCC optimize("O0", "fp-contract=off")
#endif
"""
_HELPERS = f"""#if {_GCC}
#pragma GCC pop_options
#endif
#if {_REDUCED}
#pragma GCC optimize({_LEVEL})
#endif
"""

# A `def` function is a wrapper, __pyx_pw_..., and a body, __pyx_pf_.... A wrapper's parameters span
# several lines, but no declaration has a semicolon before its brace.
_DEFINITION = re.compile(
    r"^static (?=[^\n(]*__pyx_p(?P<part>[wf])_)[^;{]*\{\n.*?^\}$", re.MULTILINE | re.DOTALL
)
_LOOP = re.compile(r"^\s*(for|while) \(", re.MULTILINE)


def with_cheap_glue(code: str) -> str:
    """The text of a C file that Cython generated, with its glue marked for less optimisation."""
    sections = [
        _SECTION.format(name) for name in ("module_code", "init_module", "utility_code_def")
    ]
    if not all(section in code for section in sections):
        return code
    for section, addition in zip(sections, (_ATTRIBUTE, _ON_IMPORT, _HELPERS), strict=True):
        code = code.replace(section, section + addition)
    return _DEFINITION.sub(_marked, code)


def _marked(definition: re.Match[str]) -> str:
    has_loop = definition["part"] == "f" and _LOOP.search(definition[0])
    return definition[0] if has_loop else f"NB_GLUE {definition[0]}"
