#include "mincost/heuristics/chains.h"

enum { ENTRIES_TRIED = 12 };
static const double UNITS_A_LOOK = 45;

static double cost_of(const SbOption *entry) {
    return entry != NULL ? sb_option_cost(entry, entry->deadline) : 0;
}

/* The operations that overlap the entry. False if it does not lie within one stretch. */
static bool find_overlap(const SbSubschedule *part, const SbOption *entry, SbEdit *edit) {
    SbSequence *sequence = sb_sequence_at(part, entry->machine, entry->release);
    const SbOperation *operations = sequence->operations;
    int32_t from = sb_place_at(sequence, entry->release);
    int32_t to = from;
    for (; to <= sequence->count && entry->length > 0; to++) {
        if (sb_option_start(operations[to].option, operations[to].end) >= entry->deadline) {
            break;
        }
    }
    edit->sequence = sequence;
    edit->from = from;
    edit->to = to;
    return entry->length == 0 ||
           entry->deadline <= operations[sequence->count + 1].option->deadline;
}

static bool is_free(const SbSubschedule *part, const SbChain *chain, const SbOption *entry) {
    SbEdit edit;
    bool fits = find_overlap(part, entry, &edit);
    int32_t held = edit.to - edit.from;
    for (const SbLink *link = chain->links; fits && link < chain->links + chain->count; link++) {
        const SbOption *other = link->option;
        held -=
            link->sequence == edit.sequence && link->place >= edit.from && link->place < edit.to;
        fits = other == NULL || other->machine != entry->machine ||
               sb_max(other->release, entry->release) >= sb_min(other->deadline, entry->deadline);
    }
    return fits && held == 0;
}

static const SbOption *cheapest_free(SbSubschedule *part, SbRandom *random, const SbChain *chain,
                                     int32_t job, double most) {
    const SbCostModel *model = part->sequences.model;
    const SbOption *options = &model->options[model->first_option[job]];
    int32_t count = model->first_option[job + 1] - model->first_option[job];
    const SbOption *best = NULL;
    for (int32_t k = 0; k < count && k < ENTRIES_TRIED; k++) {
        const SbOption *entry =
            &options[count > ENTRIES_TRIED ? sb_random_below(random, count) : k];
        if (entry->is_fixed && cost_of(entry) <= most) {
            part->sequences.units += UNITS_A_LOOK;
            best = is_free(part, chain, entry) ? entry : best;
            most = best == entry ? cost_of(entry) : most;
        }
    }
    return best;
}

bool sb_draw_chain(SbSubschedule *part, SbRandom *random, SbLink first, double price, double limit,
                   SbChain *chain) {
    const SbCostModel *model = part->sequences.model;
    const SbOption *old = first.sequence != NULL ? first.sequence->operations[first.place].option
                                                 : part->aside[first.place].option;
    int32_t job = old != NULL ? old->job : part->aside[first.place].job;
    int32_t count = model->first_option[job + 1] - model->first_option[job];
    if (count == 0) {
        return false;
    }
    /* The cheaper of two, since most of a job's entries are poor. */
    const SbOption *one =
        &model->options[model->first_option[job] + sb_random_below(random, count)];
    const SbOption *other =
        &model->options[model->first_option[job] + sb_random_below(random, count)];
    first.option = one == old || (other != old && cost_of(other) < cost_of(one)) ? other : one;
    SbEdit edit;
    if (!first.option->is_fixed || !find_overlap(part, first.option, &edit) ||
        edit.to - edit.from >= SB_LONGEST_CHAIN) {
        return false;
    }
    *chain = (SbChain){{first},
                       1,
                       cost_of(first.option) - cost_of(old),
                       old == NULL ? sb_coverage_of(part, job) : 0};
    for (int32_t place = edit.to - 1; place >= edit.from; place--) {
        const SbOption *displaced = edit.sequence->operations[place].option;
        if (!displaced->is_fixed) {
            return false;
        }
        if (displaced != old) {
            chain->links[chain->count++] = (SbLink){edit.sequence, place, NULL};
            chain->cost -= cost_of(displaced);
        }
    }
    limit += price * chain->covered;
    for (SbLink *link = chain->links + 1;
         link < chain->links + chain->count && chain->cost <= limit; link++) {
        job = edit.sequence->operations[link->place].option->job;
        double coverage = sb_coverage_of(part, job);
        link->option =
            cheapest_free(part, random, chain, job, sb_min(limit - chain->cost, price * coverage));
        chain->cost += cost_of(link->option);
        chain->covered -= link->option == NULL ? coverage : 0;
    }
    return chain->cost <= limit;
}

SbMove sb_move_to_entry(const SbSubschedule *part, int32_t taken, const SbOption *option) {
    if (option->length == 0) {
        return (SbMove){.taken = taken, .put = {{option, option->job}}, .put_count = 1};
    }
    SbSequence *sequence = sb_sequence_at(part, option->machine, option->release);
    int32_t place = sb_place_at(sequence, option->release);
    return (SbMove){.edits = {{sequence, place, place, 1, {option}, {option->release}}},
                    .edit_count = 1,
                    .taken = taken};
}
