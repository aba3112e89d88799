/* The exact functions that the polynomials stand in for. */
#ifndef LR_BASE_LOGISTIC_H
#define LR_BASE_LOGISTIC_H

#include <math.h>

static inline double logistic(double x) {
    return 1 / (1 + exp(-x));
}

/* log(logistic(x)), with no overflow. */
static inline double log_logistic(double x) {
    return fmin(x, 0) - log1p(exp(-fabs(x)));
}

#endif
