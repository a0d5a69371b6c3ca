/* Marks a static function whose loops gain from wider vectors. It is compiled twice, and the loader
 * picks the version that the processor can run. Both give the same bits, since the compiler neither
 * reorders sums nor fuses multiplications with additions. */
#ifndef SB_SUPPORT_VECTORISED_H
#define SB_SUPPORT_VECTORISED_H

#include <stdint.h> /* defines __GLIBC__, whose loader makes the choice */

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define SB_VECTORISED __attribute__((target_clones("avx2", "default")))
#endif
#endif

#ifndef SB_VECTORISED
#define SB_VECTORISED
#endif

#endif
