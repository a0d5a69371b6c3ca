/* Reads anyone's schedule: a table or a workbook, a list of jobs for each machine, or JSON. */
#ifndef IO_READ_SCHEDULE_READER_H
#define IO_READ_SCHEDULE_READER_H

#include "read/schedule/given.h"

/* Judges nothing: the pieces may break any rule. Free the schedule even after a failure. */
bool given_schedule_read(GivenSchedule *schedule, const char *path, const ScheduleReading *reading,
                         Fault *fault);
void given_schedule_free(GivenSchedule *schedule);

/* Only the pieces, into an empty buffer. The first rule of the request that they break is a fault.
 */
bool read_feasible_schedule(const char *path, const ScheduleReading *reading,
                            const SbRequest *request, Buffer *pieces, Fault *fault);

#endif
