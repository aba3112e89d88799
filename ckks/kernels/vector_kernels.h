/* All the kernels, over the lanes and the arithmetic included before. WIDE_ROW_KERNELS names the
 * table that takes over a `combine` whose rows are too wide for that arithmetic. */
#ifndef CKKS_KERNELS_VECTOR_KERNELS_H
#define CKKS_KERNELS_VECTOR_KERNELS_H

#include "kernels/vector_chacha.h"
#include "kernels/vector_loops.h"
#include "kernels/vector_ntt.h"
#include "kernels/vector_products.h"
#include "kernels/vector_tensor.h"

#define VECTOR_KERNELS(label)                                                                      \
    {                                                                                              \
        .name = (label), .table_words = table_words, .fill_tables = fill_tables, .ntt = ntt,       \
        .inverse_ntt = inverse_ntt, .add = add, .subtract = subtract, .add_scalar = add_scalar,    \
        .dot = dot, .tensor = tensor, .combine = combine, .lift = lift,                            \
        .add_fractions = add_fractions, .permute = permute, .pack = pack, .unpack = unpack,        \
        .key_stream = key_stream                                                                   \
    }

#endif
