/* Vectors of NB_WIDTH lanes, in the notation that GCC and Clang share. See each_simd.h.
 *
 * Arithmetic works lane by lane. A comparison gives a mask: -1 where it holds, and 0 elsewhere. A
 * cast keeps the bits, and NB_CONVERT the values. A pointer to a vector needs no alignment.
 */
#define NB_VECTOR(type, lanes) \
    type __attribute__((vector_size((lanes) * sizeof(type)), aligned(1), may_alias))
#define NB_CONVERT __builtin_convertvector

#define nb_ints NB_NAME(nb_ints)
#define nb_bits NB_NAME(nb_bits)
#define nb_floats NB_NAME(nb_floats)
#define nb_words NB_NAME(nb_words)
typedef NB_VECTOR(uint64_t, NB_WIDTH / 2) nb_words;
typedef NB_VECTOR(int32_t, NB_WIDTH) nb_ints;
typedef NB_VECTOR(uint32_t, NB_WIDTH) nb_bits;
typedef NB_VECTOR(float, NB_WIDTH) nb_floats;

/* The lanes of `yes` where a mask holds, and those of `no` elsewhere. */
#define NB_SELECT(mask, yes, no)                                   \
    ((__typeof__(yes))(((mask) & (__typeof__(mask))(yes)) |        \
                       (~(mask) & (__typeof__(mask))(no))))

/* A mask as an integer with one bit a lane. */
#undef nb_lane_bits
#if NB_WIDTH == 16
#define nb_lane_bits(mask) (unsigned)__builtin_ia32_cvtd2mask512(mask)
#elif NB_WIDTH == 8
#define nb_lane_bits(mask) (unsigned)__builtin_ia32_movmskps256((nb_floats)(mask))
#else
#define nb_lane_bits(mask)                                    \
    ({                                                        \
        nb_ints bits_ = (mask) & (nb_ints){1, 2, 4, 8};       \
        (unsigned)(bits_[0] | bits_[1] | bits_[2] | bits_[3]); \
    })
#endif

/* NB_WIDTH narrow integers from memory, as 32-bit ones. GCC makes one instruction of this, but four
 * of NB_CONVERT. */
#define nb_widened(p)                                                   \
    ({                                                                  \
        NB_VECTOR(int16_t, NB_WIDTH) v_ = *(__typeof__(v_) *)(p);       \
        (nb_ints){NB_LANES_OF(v_)};                                     \
    })
#define NB_FOUR_OF(v, k) v[k], v[k + 1], v[k + 2], v[k + 3]
#undef NB_LANES_OF
#if NB_WIDTH == 16
#define NB_LANES_OF(v) NB_FOUR_OF(v, 0), NB_FOUR_OF(v, 4), NB_FOUR_OF(v, 8), NB_FOUR_OF(v, 12)
#elif NB_WIDTH == 8
#define NB_LANES_OF(v) NB_FOUR_OF(v, 0), NB_FOUR_OF(v, 4)
#else
#define NB_LANES_OF(v) NB_FOUR_OF(v, 0)
#endif

/* The lower and the higher of two vectors of integers, the higher of two of 16-bit integers, and
 * the products of the low halves of two vectors of words. GCC does not see that each is one
 * instruction. */
#undef nb_lower
#undef nb_higher
#undef nb_higher_16
#undef nb_products
#if NB_WIDTH > 4
#define NB_INSTRUCTION(name, a, b)                                         \
    ({                                                                     \
        __auto_type result_ = (a);                                         \
        __asm__(name " %2, %1, %0" : "=v"(result_) : "v"(result_), "v"(b)); \
        result_;                                                           \
    })
#define nb_lower(a, b) NB_INSTRUCTION("vpminsd", a, b)
#define nb_higher(a, b) NB_INSTRUCTION("vpmaxsd", a, b)
#define nb_higher_16(a, b) NB_INSTRUCTION("vpmaxsw", a, b)
#define nb_products(a, b) NB_INSTRUCTION("vpmuludq", a, b)
#else
#define nb_lower(a, b) NB_SELECT((a) < (b), a, b)
#define nb_higher(a, b) NB_SELECT((a) > (b), a, b)
#define nb_higher_16 nb_higher
#define nb_products(a, b) (((a) & UINT32_MAX) * ((b) & UINT32_MAX))
#endif

/* The numbers of the lanes, from 0. */
#define nb_lane_numbers \
    (*(const nb_ints *)(const int32_t[]){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})

#define NB_PARTS (16 / NB_WIDTH) /* the vectors in a row of 16 lanes */
#define NB_EACH_PART(p) _Pragma("GCC unroll 4") for (int p = 0; p < NB_PARTS; p++)
/* Goes before a loop of a few turns, which GCC would otherwise unroll rather than vectorise. */
#define NB_VECTOR_LOOP _Pragma("GCC unroll 1")
