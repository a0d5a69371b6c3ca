/* Marks a static function whose loops gain from wider vectors. It is compiled twice, and the loader
 * picks the version that the processor can run. Both give the same bits, since the compiler neither
 * reorders sums nor fuses multiplications with additions. */
#ifndef SB_TOOLKIT_VECTORISED_H
#define SB_TOOLKIT_VECTORISED_H

#include <stdint.h> /* defines __GLIBC__, whose loader makes the choice */

/* Clang 14 exports the chooser of a static function, so that equal names clash when linking.
 * Under ThreadSanitizer the chooser runs before the sanitizer has started, and crashes. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 6 && !defined(__clang__) &&           \
    !defined(__SANITIZE_THREAD__)
#define SB_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define SB_VECTORISED
#endif

#endif
