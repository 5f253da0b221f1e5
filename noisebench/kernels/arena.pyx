"""An arena allocator for the C arrays of kernels."""

cimport cython
from libc.stdlib cimport calloc, free

cdef extern from *:
    """
    #ifdef __SANITIZE_ADDRESS__
    #include <sanitizer/asan_interface.h>
    #else
    #define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)0)
    #define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)0)
    #endif
    """
    void forbid "ASAN_POISON_MEMORY_REGION"(void* start, size_t bytes)
    void allow "ASAN_UNPOISON_MEMORY_REGION"(void* start, size_t bytes)

cdef enum:
    CACHE_LINE = 64
    # Unused entries after each array, so that a small overrun corrupts no other memory. No kernel
    # may rely on them: AddressSanitizer is told to report any access outside the array itself.
    GUARD = 16


@cython.final
cdef class Arena:
    """Memory that lives as long as this object. See arena.pxd."""

    cdef void* take(self, size_t count, size_t size) except NULL:
        # calloc maps a large block lazily, so rows that a run never uses cost it no time.
        cdef size_t total = (count + GUARD) * size + CACHE_LINE
        cdef void** block = <void**>calloc(total, 1)
        if block == NULL:
            raise MemoryError(f"a kernel could not get {count * size} bytes")
        block[0] = self.newest
        self.newest = block
        cdef char* array = <char*>block + CACHE_LINE - <size_t>block % CACHE_LINE
        forbid(block, total)
        allow(array, count * size)
        return array

    def __dealloc__(self):
        cdef void** block
        while self.newest != NULL:
            block = self.newest
            allow(block, sizeof(void*))
            self.newest = <void**>block[0]
            free(block)
