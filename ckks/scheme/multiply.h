#ifndef CKKS_SCHEME_MULTIPLY_H
#define CKKS_SCHEME_MULTIPLY_H

#include "scheme/sum.h"

/* Evaluates a sum, relinearises it if it has three parts, and rescales it. */
CKKS_MUST_USE ckks_status sum_and_rescale(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                          const sum *terms);

#endif
