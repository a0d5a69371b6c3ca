/* Depth-first search for a schedule that keeps to the windows of a limit, or the proof that there
 * is none. It remembers the partial schedules that have failed, and skips those that are no better
 * (Demeulemeester and Herroelen 1992). */
#ifndef SB_EXACT_GENERAL_SEQUENCES_H
#define SB_EXACT_GENERAL_SEQUENCES_H

#include "toolkit/effort.h"
#include "verify/general/maximum/windows.h"

/* Its values are the limit and the way. Where the way takes prices, the grain and prices of tours.h
 * stand between them; they are ignored if they do not suit. */
#define SB_SEQUENCES_PROOF "general-sequences"
/* No search takes more, so no replay takes more than a few minutes. */
#define SB_SEQUENCES_MOST_UNITS 2e11

typedef enum SbWay { SB_FORWARD, SB_BACKWARD, SB_BY_MACHINE } SbWay;
typedef enum SbAnswer { SB_UNDECIDED, SB_REFUTED, SB_MET } SbAnswer;

typedef struct SbSequences SbSequences;

/* Filling one machine after another needs a shop without precedence. */
bool sb_way_suits(const SbShop *shop, SbWay way);

/* Of a certificate. */
size_t sb_sequences_count(const SbShop *shop, SbWay way);

/* NULL if the run has failed. */
SbSequences *sb_sequences_new(SbWork *work, SbWindows windows, SbWay way);
/* The values are a certificate's, and must stay as they are. */
void sb_sequences_start(SbSequences *search, const double *values);

/* Goes on until it has an answer, the effort ends, or its units since the start reach `most`. */
SbAnswer sb_sequences_run(SbSequences *search, SbEffort *effort, double most);
double sb_sequences_units(const SbSequences *search);

/* After SB_MET, in a shop of at most SB_SMALL_JOBS: a piece for each job, in the shop's ticks. */
void sb_sequences_schedule(const SbSequences *search, SbPiece *pieces);

#endif
