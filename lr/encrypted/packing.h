#ifndef LR_ENCRYPTED_PACKING_H
#define LR_ENCRYPTED_PACKING_H

#include "encrypted/layout.h"

/* With h the most curvature that a row can bring to a column, that column's slot of an owner's
 * curvature holds curvature / h + i·BOUND_GAIN / h. So the real part is at most the owner's rows,
 * whatever the units of the table. The gain lifts the imaginary part above a public key's noise. */
enum { BOUND_GAIN = 256 };

/* A step vector with the same entry in every column. */
CKKS_MUST_USE ckks_status encode_even_step(ckks_evaluator *evaluator, ckks_plaintext *plain,
                                           const ckks_lr_plan *plan, double step, int32_t level,
                                           double scale);

#endif
