# Hints to the compiler and to the processor. They change no result.
cdef extern from * nogil:
    """
    #define nb_usually(condition) __builtin_expect(!!(condition), 1)
    #define nb_rarely(condition) __builtin_expect(!!(condition), 0)
    /* GCC drops a call to a function that only prefetches, unless it seems to do more. */
    #define nb_prefetch(address) ({ __builtin_prefetch(address); __asm__ volatile(""); })
    """
    # With these two, the compiler lays out the usual case without a jump.
    bint usually "nb_usually"(bint condition)
    bint rarely "nb_rarely"(bint condition)
    # Asks for a cache line that will soon be read.
    void prefetch "nb_prefetch"(const void* address)
