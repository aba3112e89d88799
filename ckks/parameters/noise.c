#include "parameters/noise.h"

#include "arith/real.h"
#include "ring/sample.h"

#include <math.h>

double rounding_variance(const ckks_chain *chain, size_t parts) {
    const double norm = chain_secret_norm(chain);
    return (1 + (parts > 1 ? norm : 0) + (parts > 2 ? 2 * norm * norm : 0)) / 12;
}

/* The noise is u·e + e₀ + e₁·s, for a uniform ternary u and the key's error e. */
double public_encryption_variance(const ckks_chain *chain) {
    const double u_norm = ldexp(2.0 / 3, (int32_t)chain->log_n);
    return ERROR_VARIANCE * (u_norm * chain_parties(chain) + 1 + chain_secret_norm(chain));
}

double key_switch_variance(const ckks_chain *chain, key_shape shape) {
    const double terms = ldexp(digit_count(chain, shape), (int32_t)chain->log_n);
    return terms * ERROR_VARIANCE * chain_parties(chain) / 12 *
           real_exp2(-2 * key_shape_margin(chain, shape));
}
