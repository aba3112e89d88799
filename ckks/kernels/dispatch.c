/* Which kernels serve a prime on this CPU. */
#include "arith/primes.h"
#include "base/memory.h"
#include "kernels/kernels.h"

#include <stdlib.h>
#include <string.h>

const char *backend_name(backend which) {
    static const char *const names[] = {"portable", "avx2", "avx512"};
    return names[which];
}

bool backend_available(backend which) {
    return which == BACKEND_PORTABLE;
}

ckks_status backend_choose(backend *chosen, const char *name) {
    if (!name) name = getenv("CKKS_BACKEND");
    const bool forced = name && *name;
    for (int32_t candidate = BACKEND_AVX512; candidate >= BACKEND_PORTABLE; candidate--) {
        *chosen = (backend)candidate;
        if (forced && strcmp(name, backend_name(*chosen)) != 0) continue;
        if (backend_available(*chosen)) return ckks_ok();
        if (forced)
            return ckks_fail(CKKS_INVALID_ARGUMENT, "this CPU cannot run the %s back end", name);
    }
    return ckks_fail(CKKS_INVALID_ARGUMENT, "unknown back end \"%s\": use portable, avx2 or avx512",
                     name);
}

static const kernels *kernels_for(backend which, const modulus *q, size_t degree) {
    (void)which, (void)q, (void)degree;
    return &portable_kernels;
}

static void fill_powers(uint64_t *powers, const modulus *q, uint64_t root, size_t degree) {
    const uint32_t bits = bit_length(degree) - 1;
    uint64_t power = 1;
    for (uint32_t k = 0; k < degree; k++) {
        powers[bit_reverse(k, bits)] = power;
        power = mod_multiply(q, power, root);
    }
}

ckks_status prime_init(prime *p, uint64_t q, size_t degree, backend which) {
    *p = (prime){.q = modulus_make(q), .degree = degree};
    p->root = primitive_root(&p->q, degree);
    p->run = kernels_for(which, &p->q, degree);
    p->tables = memory_allocate(p->run->table_words(degree) * sizeof(uint64_t));
    uint64_t *powers = malloc(2 * degree * sizeof *powers);
    const bool allocated = p->tables && powers;
    if (allocated) {
        fill_powers(powers, &p->q, p->root, degree);
        fill_powers(powers + degree, &p->q, mod_inverse(&p->q, p->root), degree);
        p->run->fill_tables(p, powers, powers + degree);
    }
    free(powers);
    return allocated ? ckks_ok() : out_of_memory("NTT tables");
}

void prime_release(prime *p) {
    free(p->tables);
    p->tables = NULL;
}
