"""The installed Cython still writes what buildtools/glue.py looks for."""

import re
import subprocess
import sys

from buildtools.glue import with_cheap_glue

MODULE = """
cdef int kernel(int x) noexcept nogil:
    return x + 1

def plain(int x):
    return kernel(x)

def looping(int count):
    cdef int k, total = 0
    for k in range(count):
        total += kernel(k)
    return total
"""


def test_only_wrappers_and_bodies_without_loops_are_marked(tmp_path):
    (tmp_path / "m.pyx").write_text(MODULE)
    subprocess.run([sys.executable, "-m", "cython", "-3", tmp_path / "m.pyx"], check=True)
    code = with_cheap_glue((tmp_path / "m.c").read_text())
    marked = re.findall(r"^NB_GLUE static [^(]*__pyx_([a-z]+)_1m_\d*(\w+)\(", code, re.MULTILINE)
    assert sorted(marked) == [("pf", "plain"), ("pw", "looping"), ("pw", "plain")]
    assert code.rindex("__pyx_f_1m_kernel(int") < code.index('#pragma GCC optimize("O0"')


def test_code_of_another_layout_is_left_alone():
    code = "static PyObject *__pyx_pw_1m_1f(void) {\n  return 0;\n}\n"
    assert with_cheap_glue(code) == code
