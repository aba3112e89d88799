/* The noise model. Variances are those of one coefficient, in units of the integers. */
#ifndef CKKS_PARAMETERS_NOISE_H
#define CKKS_PARAMETERS_NOISE_H

#include "parameters/key_shape.h"

/* A slot's noise is a product of two Gaussians, with exponential tails: the worst of 2^16 slots
 * lies near 7 times the root mean square, and rarely past this. */
#define WORST_SLOT_FACTOR 12.0

/* Each part is rounded by up to 1/2, and part k is multiplied by s^k. */
double rounding_variance(const ckks_chain *chain, size_t parts);
double public_encryption_variance(const ckks_chain *chain);
/* Of the key's errors times the digits, over P; the rounding comes on top. */
double key_switch_variance(const ckks_chain *chain, key_shape shape);

#endif
