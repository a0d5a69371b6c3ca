/* Shaving (Carlier and Pinson 1994; Martin and Shmoys 1996) cuts from each job's window the ends at
 * which the tests of partial.h fail. So the delays at several bottlenecks in a row add up. */
#ifndef SB_EXACT_GENERAL_SHAVING_H
#define SB_EXACT_GENERAL_SHAVING_H

#include "exact/general/partial.h"

/* For a whole small shop without setups or closed periods. Backwards it raises the heads. Returns
 * whether a window has shrunk. `small` is scratch. */
bool sb_shave(SbWork *work, SbWindows *windows, bool is_backward, SbSmallShop *small,
              SbOutlook *outlook);

#endif
