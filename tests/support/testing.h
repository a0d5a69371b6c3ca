/* CMocka, and assertions that many tests need. */
#ifndef TESTS_SUPPORT_TESTING_H
#define TESTS_SUPPORT_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* Unlike CMocka's assertions, this tells the static analyser that a failure does not return. */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define assert_near(value, expected, tolerance)                                                    \
    require(fabs((double)(value) - (double)(expected)) <= (tolerance), "%s is %.17g, not %.17g",   \
            #value, (double)(value), (double)(expected))

/* Allows for rounding error of one part in 10^9. */
#define assert_at_most(value, limit)                                                               \
    require((double)(value) <= (double)(limit) + 1e-9 * fabs((double)(limit)),                     \
            "%s is %.17g, above %s = %.17g", #value, (double)(value), #limit, (double)(limit))

#define assert_contains(text, part)                                                                \
    require(strstr(text, part) != NULL, "'%s' is not in '%s'", part, text)

#endif
