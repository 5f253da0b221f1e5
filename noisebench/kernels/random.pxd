# Random numbers for kernels. Every function draws from an `Rng`, the state of one stream.
cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

# Takes a number from 0 to size - 1 out of 64 random bits, and leaves the rest in `word`. The word,
# read as a fraction, is multiplied by `size`. The whole part is the result, and the fractional part
# is still uniform. So one draw can pick a move and then its noise.
cdef extern from * nogil:
    """
    #include <stdint.h>
    static inline int nb_take_below(uint64_t *word, int size) {
        __uint128_t product = (__uint128_t)*word * (uint32_t)size;
        *word = (uint64_t)product;
        return (int)(product >> 64);
    }
    #define nb_scaled_word(word, size) (int64_t)((__uint128_t)(word) * (uint64_t)(size) >> 64)
    """
    int64_t scaled_word "nb_scaled_word"(uint64_t word, int64_t size)  # for any size; keeps no rest
    int take_below "nb_take_below"(uint64_t* word, int size)

# The state of the generator xoshiro256++ (Blackman and Vigna 2021, "Scrambled linear pseudorandom
# number generators"). A hot loop works on a local copy, which the compiler keeps in registers, and
# writes it back.
cdef struct Rng:
    uint64_t a, b, c, d


@cython.final
cdef class Random:
    # A stream of random numbers as a Python object, so that methods and kernels can share it.
    cdef Rng rng


cdef double exponential(Rng* rng) noexcept nogil  # mean 1
cdef double normal(Rng* rng) noexcept nogil  # mean 0, standard deviation 1
cdef double normal_beyond(Rng* rng, double edge) noexcept nogil  # given that it exceeds edge > 0
cdef double uniform_sum(Rng* rng, int terms) noexcept nogil  # of so many uniforms in ]-1, 1[
cdef void permute(Rng* rng, int* entries, int size) noexcept nogil  # a random order of 0..size-1


cdef inline uint64_t bits(Rng* rng) noexcept nogil:
    """The next 64 random bits."""
    cdef uint64_t total = rng.a + rng.d, shifted = rng.b << 17
    cdef uint64_t result = (total << 23 | total >> 41) + rng.a
    rng.c ^= rng.a
    rng.d ^= rng.b
    rng.b ^= rng.c
    rng.a ^= rng.d
    rng.c ^= shifted
    rng.d = rng.d << 45 | rng.d >> 19
    return result


cdef inline double uniform(Rng* rng) noexcept nogil:
    """A uniform number in ]0, 1[."""
    return <int64_t>(bits(rng) >> 11 | 1) * (1.0 / 9007199254740992.0)


cdef inline double signed_uniform(Rng* rng) noexcept nogil:
    """A uniform number in ]-1, 1[."""
    return (<int64_t>bits(rng) >> 11 | 1) * (1.0 / 4503599627370496.0)


cdef inline int scaled(uint32_t half, int size) noexcept nogil:
    """Turns 32 random bits into a number from 0 to size - 1. Each chance is exact to 2^-32."""
    return <int>(<uint64_t>half * <uint32_t>size >> 32)


cdef inline int below(Rng* rng, int size) noexcept nogil:
    """A uniform whole number from 0 to size - 1."""
    return scaled(<uint32_t>(bits(rng) >> 32), size)
