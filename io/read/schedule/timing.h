/* Makes pieces of a listing's rows, with the times that the file leaves out. */
#ifndef IO_READ_SCHEDULE_TIMING_H
#define IO_READ_SCHEDULE_TIMING_H

#include "read/schedule/listing.h"

bool timing_make_pieces(Listing *listing);

#endif
