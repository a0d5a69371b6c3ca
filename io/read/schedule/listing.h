/* What a schedule's file lists, in whatever form, before the missing times are worked out. */
#ifndef IO_READ_SCHEDULE_LISTING_H
#define IO_READ_SCHEDULE_LISTING_H

#include <math.h>

#include "read/parse.h"
#include "read/schedule/given.h"
#include "read/schedule/names.h"

/* NaN for what the file does not say. */
typedef struct RowTimes {
    double start, end, length, position;
} RowTimes;

#define SETUP_WORDS "setup setups changeover"
#define NO_TIMES ((RowTimes){NAN, NAN, NAN, NAN})

typedef struct Listed {
    int32_t job;
    int32_t machine; /* until listing_settle_machines, -1 - k for the k-th unknown name */
    uint64_t line;
    RowTimes times;
} Listed;

typedef struct Listing {
    const ScheduleReading *reading;
    GivenSchedule *schedule;
    const Parse *parse; /* of the text that is being read */
    Names jobs, machines;
    IdTable unknown_machines;
    Buffer rows;         /* Listed */
    const char *counted; /* lines are counted up to here */
    uint64_t line;
    bool has_warned; /* of an id that is not exact */
    bool has_setup_rows;
} Listing;

/* Call listing_free even after a failure. */
bool listing_open(Listing *listing, const ScheduleReading *reading, GivenSchedule *schedule);
void listing_free(Listing *listing);

void listing_start_text(Listing *listing, const Parse *parse);

/* Whether the title is one such as `kind`, whose cells may say that a row is a setup. */
bool titles_kind_of_row(Span title);

/* Whether the text calls its row a setup. Such a row is passed over, since the order of the jobs
 * gives the setups. */
bool listing_skips_setup(Listing *listing, Span text);

/* The machine may be empty if the job can use only one. */
bool listing_add(Listing *listing, const char *place, Span job, Span machine, RowTimes times);

/* Adds the jobs in a cell such as "a", "a b c" or "[3, 1, 2]". */
bool listing_add_sequence(Listing *listing, const char *place, Span jobs, Span machine);

/* Takes the first id off such a cell; empty if there is none. */
Span listing_take_job(const Listing *listing, Span *jobs);

/* Leaves only rows with a machine of the instance. */
void listing_settle_machines(Listing *listing);

#endif
