#ifndef CKKS_SCHEME_ROTATE_H
#define CKKS_SCHEME_ROTATE_H

#include "context/evaluator.h"
#include "keys/keys.h"

/* Applies a key to a ciphertext of two parts, but none from the sparse secret. With `add_input`,
 * out = in + the result, for no more work. */
CKKS_MUST_USE ckks_status apply_key(ckks_evaluator *evaluator, ckks_ciphertext *out,
                                    const ckks_ciphertext *in, const switching_key *key,
                                    bool add_input);
CKKS_MUST_USE ckks_status find_rotation_key(const ckks_evaluator *evaluator,
                                            const switching_key **key, const metadata *in,
                                            int64_t step);
/* The same for a caller that cannot use a key for a higher level. It still has to check that. */
CKKS_MUST_USE ckks_status find_own_level_rotation_key(const ckks_evaluator *evaluator,
                                                      const switching_key **key, const metadata *in,
                                                      int64_t step);

#endif
