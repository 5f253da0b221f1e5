"""Noised and forgotten weights (Charon and Hudry 2001, §2.3, first and third kinds)."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint32_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport bits
from noisebench.kernels.weight cimport INT32, INT64, Matrix, matrix_of, weight

from noisebench.kernels.cpu import simd

cdef extern from "noised_weights.h" nogil:
    void nb_veil_i32(
        bint avx2, int kind, const int32_t* weights, int32_t* out, int size, uint32_t key,
        const uint32_t* keys, float scale, float amplitude, uint32_t bar,
    )
    void nb_veil_f64(
        bint avx2, int kind, const double* weights, int32_t* out, int size, uint32_t key,
        const uint32_t* keys, double scale, double amplitude, uint32_t bar,
    )

cdef dict _KINDS = {"noise": NB_NOISE, "edges": NB_EDGES, "vertices": NB_VERTICES}
cdef int _BATCH_CELLS = 1 << 17


@cython.final
cdef class NoisedWeights:
    """`kind` is noise, edges or vertices; `shape` is symmetric, antisymmetric or asymmetric."""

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
        """Draws afresh: noises uniform in ±rate, or data each forgotten with that probability."""
        cdef int k
        if not 0 <= rate < INFINITY:
            raise ValueError(f"a noise rate must be finite and not negative, but is {rate}")
        for k in range(self.n):
            self.row_keys[k] = bits(&self.random.rng) >> 32
        for k in range(self.n if self.column_keys != self.row_keys else 0):
            self.column_keys[k] = bits(&self.random.rng) >> 32
        if self.kind == NB_NOISE:
            self.amplitude = rate / 2147483648.0
        else:
            self.bar = <uint32_t>min(rate * 4294967296.0, <double>UINT32_MAX)

    def fill(self, weights, out, double scale, Clock clock not None, str path=None):
        """Writes the perturbed weights, times `scale`, as integers that must fit the type of `out`.

        Says whether it finished before the budget did. `path` can force "portable".
        """
        cdef Matrix source = matrix_of(weights), target = matrix_of(out)
        cdef bint vector = path != "portable" and simd() == "avx2"
        cdef int a, first = 0, last, n = self.n
        if source.n != n or target.n != n or out.dtype.kind != "i" or not out.flags.writeable:
            raise ValueError("perturbed weights need a writable integer matrix of the same size")
        while first < n:
            if first:
                clock.attend()
                if clock.over():
                    return False
            last = min(n, first + 1 + _BATCH_CELLS // n)
            with nogil:
                for a in range(first, last):
                    _cover_row(self, &source, &target, a, scale, vector)
            first = last
        return True


cdef void _cover_row(
    NoisedWeights veil, const Matrix* source, const Matrix* target, int a, double scale, bint vector
) noexcept nogil:
    cdef size_t row = <size_t>a * veil.n
    cdef int turn = a if veil.antisymmetric else 0
    if target.kind == INT32 and source.kind != INT64:
        _cover_fast(veil, source, <int32_t*>target.cells, a, 0, turn, scale, -1, vector)
        _cover_fast(veil, source, <int32_t*>target.cells, a, turn, veil.n, scale, 1, vector)
        (<int32_t*>target.cells)[row + a] = 0
    elif source.kind == INT32:
        _cover_plainly(veil, <int32_t*>source.cells + row, target, a, scale)
    elif source.kind == INT64:
        _cover_plainly(veil, <int64_t*>source.cells + row, target, a, scale)
    else:
        _cover_plainly(veil, <double*>source.cells + row, target, a, scale)


cdef inline void _cover_fast(
    NoisedWeights veil, const Matrix* source, int32_t* cells, int a, int first, int last, double scale,
    int sign, bint vector,
) noexcept nogil:
    # Rounding and truncation are even-handed about zero, so an antisymmetric matrix stays so.
    cdef size_t at = <size_t>a * veil.n + first
    cdef double amplitude = sign * veil.amplitude * scale
    if source.kind == INT32:
        nb_veil_i32(
            vector, veil.kind, <int32_t*>source.cells + at, cells + at, last - first,
            veil.row_keys[a], veil.column_keys + first, scale, amplitude, veil.bar,
        )
    else:
        nb_veil_f64(
            vector, veil.kind, <double*>source.cells + at, cells + at, last - first,
            veil.row_keys[a], veil.column_keys + first, scale, amplitude, veil.bar,
        )


cdef inline void _cover_plainly(
    NoisedWeights veil, const weight* weights, const Matrix* target, int a, double scale
) noexcept nogil:
    cdef size_t row = <size_t>a * veil.n
    cdef int64_t value
    cdef int b
    for b in range(veil.n):
        value = <int64_t>(veiled(veil, a, b, weights[b]) * scale) if b != a else 0
        if target.kind == INT32:
            (<int32_t*>target.cells)[row + b] = <int32_t>value
        else:
            (<int64_t*>target.cells)[row + b] = value
