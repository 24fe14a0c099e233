from libc.stdint cimport int64_t, uint64_t

cdef extern from *:
    """
    static const uint64_t MERSENNE = (1ULL << 61) - 1;
    static inline uint64_t times(uint64_t a, uint64_t b) {
        unsigned __int128 product = (unsigned __int128)a * b;
        uint64_t folded = (uint64_t)(product >> 61) + ((uint64_t)product & MERSENNE);
        return folded >= MERSENNE ? folded - MERSENNE : folded;
    }
    """
    # Arithmetic modulo the prime 2^61 - 1, which is too large for chance or torsion to matter.
    const uint64_t MERSENNE
    uint64_t times(uint64_t a, uint64_t b) noexcept nogil


cdef inline uint64_t plus(uint64_t a, uint64_t b) noexcept nogil:
    return a + b - MERSENNE if a + b >= MERSENNE else a + b


cdef inline uint64_t negative(uint64_t a) noexcept nogil:
    return MERSENNE - a if a else 0


cdef inline uint64_t residue(int64_t a) noexcept nogil:
    return <uint64_t>a % MERSENNE if a >= 0 else negative(<uint64_t>(-a) % MERSENNE)


cdef inline uint64_t inverse(uint64_t a) noexcept nogil:
    cdef uint64_t power = 1, exponent = MERSENNE - 2
    if a == 1 or a == MERSENNE - 1:
        return a
    while exponent:
        if exponent & 1:
            power = times(power, a)
        a, exponent = times(a, a), exponent >> 1
    return power
