# All that a problem written in Cython cimports. kernels/neighbourhood.pxd explains the base class,
# and docs/extending.md lists the members that stay from release to release.
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport Move, Neighbourhood
from noisebench.kernels.random cimport Random, below, permute, uniform
