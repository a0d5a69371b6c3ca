#include "orders/rounds.h"

#include <stdio.h>
#include <string.h>

#include "exact/orders/exact.h"
#include "verify/general/sidney/poset.h"
#include "verify/proofs.h"

typedef struct Context {
    SbOrdersRun *run;
    SbOrdersRound round;
    uint64_t seed;
} Context;

/* What follows in the message. Ranks do not share addresses, so the kind goes by name. */
typedef struct News {
    double plan_cost;
    size_t piece_count;
    double bound;
    size_t value_count;
    char kind[32];
} News;

static void send_news(const SbOrdersRun *run, const SbOrdersRun *own, SbMessage *message) {
    SbWork *work = run->work;
    const SbCertificate *certificate = &own->incumbent.certificate;
    News news = {own->best.cost < run->best.cost ? own->best.cost : INFINITY,
                 own->pieces.count,
                 own->incumbent.bound,
                 certificate->count,
                 {0}};
    (void)snprintf(news.kind, sizeof news.kind, "%s", certificate->kind ? certificate->kind : "");
    sb_message_write(work, message, &news, sizeof news);
    if (isfinite(news.plan_cost)) {
        sb_message_write(work, message, own->best.on,
                         (size_t)run->model->instance->job_count * sizeof *own->best.on);
        sb_message_write(work, message, own->best.sequence,
                         (size_t)run->model->counted_jobs * sizeof *own->best.sequence);
    }
    sb_message_write(work, message, own->pieces.pieces, news.piece_count * sizeof(SbPiece));
    sb_message_write(work, message, certificate->values, news.value_count * sizeof(double));
}

static void run_task(void *opaque, int task, SbEffort *effort, SbMessage *message) {
    const Context *context = opaque;
    const SbOrdersRun *run = context->run;
    SbWork *work = run->work;
    SbOrdersRun own = sb_orders_run(work, run->model);
    if (!sb_failed(work)) {
        own.random = sb_random(context->seed, (uint64_t)task);
        own.incumbent.cost = run->incumbent.cost;
        own.incumbent.bound = run->incumbent.bound;
        sb_orders_plan_copy(run->model, &run->best, &own.best);
        effort->spent += 0.05 * sb_orders_pass_units(run->model);
        context->round.run(context->round.context, &own, task, effort, message);
        /* What was found before time or memory ran out still counts. */
        if (context->round.merge == NULL &&
            (work->failure.code == SB_OUT_OF_TIME || work->failure.code == SB_NO_MEMORY)) {
            sb_recover(work);
            effort->spent = isfinite(effort->allowed) ? effort->allowed : effort->spent;
        }
        send_news(run, &own, message);
    }
    sb_orders_plan_free(work, &own.best);
    sb_orders_plan_free(work, &own.trial);
    SB_RELEASE(work, own.incumbent.values, own.pieces.pieces);
}

static const char *known_kind(const char *name) {
    const SbProofKind *kind = SB_ORDERS_PROOFS;
    while (kind->name != NULL && strcmp(kind->name, name) != 0) {
        kind++;
    }
    return kind->name != NULL                   ? kind->name
           : strcmp(name, SB_SIDNEY_PROOF) == 0 ? SB_SIDNEY_PROOF
                                                : SB_ORDERS_EXACT;
}

static void merge_task(void *opaque, int task, SbMessage *message) {
    const Context *context = opaque;
    SbOrdersRun *run = context->run;
    if (context->round.merge != NULL) {
        context->round.merge(context->round.context, task, message);
    }
    const News *news = sb_message_read(message, sizeof *news);
    if (isfinite(news->plan_cost)) {
        size_t size = (size_t)run->model->instance->job_count * sizeof *run->trial.on;
        memcpy(run->trial.on, sb_message_read(message, size), size);
        size = (size_t)run->model->counted_jobs * sizeof *run->trial.sequence;
        memcpy(run->trial.sequence, sb_message_read(message, size), size);
    }
    if (news->plan_cost < run->best.cost) {
        sb_offer_trial(run);
    }
    const SbPiece *pieces = sb_message_read(message, news->piece_count * sizeof *pieces);
    SbPieceList list = {0};
    for (size_t k = 0; k < news->piece_count; k++) {
        sb_append_piece(run->work, &list, pieces[k]);
    }
    if (news->piece_count > 0) {
        sb_offer_pieces(run, list);
    }
    const double *values = sb_message_read(message, news->value_count * sizeof *values);
    if (news->kind[0] != '\0') {
        sb_incumbent_offer_bound(
            &run->incumbent, news->bound,
            (SbCertificate){known_kind(news->kind), values, news->value_count});
    }
}

bool sb_run_orders_round(SbOrdersRun *run, SbEffort *effort, SbOrdersRound round) {
    Context context = {run, round, sb_random_bits(&run->random)};
    return sb_run_round(run->work, effort,
                        &(SbRound){round.count, round.units, run_task, merge_task, &context}) &&
           !sb_incumbent_is_final(&run->incumbent);
}
