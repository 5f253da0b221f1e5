"""Noised and forgotten weights, for the noising methods that perturb the data.

These are the first and third kinds of noise in Charon and Hudry 2001, "The noising methods: a
generalization of some metaheuristics", §2.3.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint32_t

from noisebench.kernels.arrays cimport matrix_of
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport use_avx2
from noisebench.kernels.noise cimport check_rate
from noisebench.kernels.random cimport bits
from noisebench.kernels.weight cimport INT32, INT64, Matrix, weight

cdef extern from "noised_weights.h" nogil:
    void nb_noised_row_i32(
        bint avx2, int kind, const int32_t* weights, int32_t* out, int size, uint32_t key,
        const uint32_t* keys, float scale, float amplitude, uint32_t forget_below,
    )
    void nb_noised_row_f64(
        bint avx2, int kind, const double* weights, int32_t* out, int size, uint32_t key,
        const uint32_t* keys, double scale, double amplitude, uint32_t forget_below,
    )

cdef dict _KINDS = {"noise": NB_NOISE, "edges": NB_EDGES, "vertices": NB_VERTICES}
cdef int _BATCH_CELLS = 1 << 17


@cython.final
cdef class NoisedWeights:
    """A random perturbation of a matrix of weights, which can be drawn again and again.

    Args:
        n: The number of items.
        kind: "noise" adds a uniform noise to each weight. "edges" forgets some weights, and
            "vertices" all the weights of some items; a forgotten weight counts as 0.
        shape: "symmetric" gives both directions of a pair the same noise, "antisymmetric" opposite
            noises, and "asymmetric" independent ones.
        random: The stream from which the keys are drawn.
    """

    def __init__(self, int n, str kind, str shape, Random random not None):
        if kind not in _KINDS or shape not in ("symmetric", "antisymmetric", "asymmetric"):
            raise ValueError(f"there is no {shape} perturbation of kind {kind!r}")
        self.n, self.kind, self.random = n, _KINDS[kind], random
        self.antisymmetric = shape == "antisymmetric"
        self.arena = Arena()
        self.row_keys = self.column_keys = <uint32_t*>self.arena.take(n, sizeof(uint32_t))
        if shape == "asymmetric" and kind != "vertices":
            self.column_keys = <uint32_t*>self.arena.take(n, sizeof(uint32_t))

    def draw(self, double rate):
        """Draws a new perturbation.

        Args:
            rate: Noises are uniform within ±rate; or each datum is forgotten with this probability.
        """
        cdef int k
        check_rate(rate)
        for k in range(self.n):
            self.row_keys[k] = bits(&self.random.rng) >> 32
        for k in range(self.n if self.column_keys != self.row_keys else 0):
            self.column_keys[k] = bits(&self.random.rng) >> 32
        if self.kind == NB_NOISE:
            self.amplitude = rate / 2147483648.0
        else:
            self.forget_below = <uint32_t>min(rate * 4294967296.0, <double>UINT32_MAX)

    def fill(self, weights, out, double scale, Clock clock not None, str path=None):
        """Writes the perturbed weights, scaled and truncated to integers, with a zero diagonal.

        Args:
            weights: The true n × n matrix.
            out: An int32 or int64 matrix, in whose type the results must fit.
            scale: The factor from a perturbed weight to its integer.
            clock: The budget, which can stop the filling of a large matrix.
            path: "portable" turns the vector code off, which changes no result.

        Returns:
            Whether the whole matrix was written.
        """
        cdef Matrix source = matrix_of(weights), target = matrix_of(out)
        cdef bint vector = use_avx2(path)
        cdef int a, first = 0, last, n = self.n
        if source.n != n or target.n != n or out.dtype.kind != "i" or not out.flags.writeable:
            raise ValueError("perturbed weights need a writable integer matrix of the same size")
        while first < n:
            if first:
                clock.poll_signals()
                if clock.over():
                    return False
            last = min(n, first + 1 + _BATCH_CELLS // n)
            with nogil:
                for a in range(first, last):
                    _fill_row(self, &source, &target, a, scale, vector)
            first = last
        return True


cdef void _fill_row(
    NoisedWeights noised, const Matrix* source, const Matrix* target, int a, double scale,
    bint vector,
) noexcept nogil:
    """Writes row a of the target, by the fastest loop that the two types allow."""
    cdef size_t row = <size_t>a * noised.n
    cdef int sign_change = a if noised.antisymmetric else 0
    if target.kind == INT32 and source.kind != INT64:
        _fill_vectorised(
            noised, source, <int32_t*>target.cells, a, 0, sign_change, scale, -1, vector
        )
        _fill_vectorised(
            noised, source, <int32_t*>target.cells, a, sign_change, noised.n, scale, 1, vector
        )
        (<int32_t*>target.cells)[row + a] = 0
    elif source.kind == INT32:
        _fill_plainly(noised, <int32_t*>source.cells + row, target, a, scale)
    elif source.kind == INT64:
        _fill_plainly(noised, <int64_t*>source.cells + row, target, a, scale)
    else:
        _fill_plainly(noised, <double*>source.cells + row, target, a, scale)


cdef inline void _fill_vectorised(
    NoisedWeights noised, const Matrix* source, int32_t* cells, int a, int first, int last,
    double scale, int sign, bint vector,
) noexcept nogil:
    """Writes columns [first, last) of row a as int32, with the noise multiplied by `sign`."""
    # Rounding and truncation treat x and -x alike, so an antisymmetric matrix stays so.
    cdef size_t at = <size_t>a * noised.n + first
    cdef double amplitude = sign * noised.amplitude * scale
    if source.kind == INT32:
        nb_noised_row_i32(
            vector, noised.kind, <int32_t*>source.cells + at, cells + at, last - first,
            noised.row_keys[a], noised.column_keys + first, scale, amplitude, noised.forget_below,
        )
    else:
        nb_noised_row_f64(
            vector, noised.kind, <double*>source.cells + at, cells + at, last - first,
            noised.row_keys[a], noised.column_keys + first, scale, amplitude, noised.forget_below,
        )


cdef inline void _fill_plainly(
    NoisedWeights noised, const weight* weights, const Matrix* target, int a, double scale
) noexcept nogil:
    """Writes row a one weight at a time, when the source or the target has 64-bit integers."""
    cdef size_t row = <size_t>a * noised.n
    cdef int64_t value
    cdef int b
    for b in range(noised.n):
        value = <int64_t>(noised_weight(noised, a, b, weights[b]) * scale) if b != a else 0
        if target.kind == INT32:
            (<int32_t*>target.cells)[row + b] = <int32_t>value
        else:
            (<int64_t*>target.cells)[row + b] = value
