# All that a method or a problem written in Cython cimports. kernels/compiled_search.pxd and
# kernels/neighbourhood.pxd explain the two classes, and docs/cython.md lists the members that
# stay from release to release.
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.compiled_search cimport CompiledSearch
from noisebench.kernels.neighbourhood cimport Attribute, Attributes, Move, Neighbourhood
from noisebench.kernels.random cimport Random, below, permute, uniform
