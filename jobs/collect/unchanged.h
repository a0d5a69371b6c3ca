/* Tells when an attempt has nothing to add to the result file, which then stays as it is. */
#ifndef JOBS_COLLECT_UNCHANGED_H
#define JOBS_COLLECT_UNCHANGED_H

#include "collect/summary.h"
#include "plan/ledger.h"

/* Whether the result file, which is source 0, already has the rows that writing the ledger would
 * give it. If so, the summary is that of the plan's runs. Reads no schedule or instance data. */
bool file_is_up_to_date(const Plan *plan, const Ledger *ledger, Shard shard, Sources *sources,
                        Summary *summary);

/* Whether the file has all the plan's runs, in whatever order, and others besides. If so, the
 * summary is that of the plan's runs. */
bool file_is_wider(const Plan *plan, const Ledger *ledger, Sources *sources, Summary *summary);

#endif
