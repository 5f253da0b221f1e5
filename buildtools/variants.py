"""The three ways to build the kernels: normal, checked and sanitised."""

from collections.abc import Mapping
from dataclasses import dataclass

# No fused multiply-add: a seed must give the same run on every instruction set.
_ARITHMETIC = ("-ffp-contract=off", "-fno-math-errno", "-fno-wrapv")
# A float that does not fit the integer it is cast to gives different results on x86 and on ARM.
_SANITIZERS = ("-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all")


@dataclass(frozen=True)
class Variant:
    """One set of options for Cython and the C compiler.

    Args:
        name: The folder under build/kernels/ that keeps its compiled modules.
        compile_flags: Options for the C compiler.
        link_flags: Options for the linker.
        checks: Whether Cython checks indices and initialisation, where it can.
    """

    name: str
    compile_flags: tuple[str, ...]
    link_flags: tuple[str, ...] = ()
    checks: bool = False

    @property
    def directives(self) -> dict[str, object]:
        """Cython's compiler directives."""
        return {
            "language_level": 3,
            "boundscheck": self.checks,
            "initializedcheck": self.checks,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            # Plain built-in functions need less support code than Cython's own, and are called
            # faster. Their signatures go into the docstrings, where `inspect` finds them.
            "binding": False,
            "embedsignature": True,
            "embedsignature.format": "clinic",
            "emit_code_comments": self.checks,
        }


NORMAL = Variant("normal", ("-O3", "-g0", *_ARITHMETIC))
CHECKED = Variant("checked", ("-O1", "-g", *_ARITHMETIC), checks=True)
SANITISED = Variant(
    "sanitised",
    ("-O1", "-g1", "-fno-omit-frame-pointer", *_ARITHMETIC, *_SANITIZERS),
    _SANITIZERS,
    checks=True,
)


def chosen_variant(environment: Mapping[str, str]) -> Variant:
    """The variant that NOISEBENCH_SANITIZE=1 or NOISEBENCH_CHECKED=1 asks for, else the normal."""
    if environment.get("NOISEBENCH_SANITIZE") == "1":
        return SANITISED
    return CHECKED if environment.get("NOISEBENCH_CHECKED") == "1" else NORMAL
