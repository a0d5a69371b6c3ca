#include "toolkit/incumbent.h"

#include <math.h>
#include <string.h>

#include "check/claims.h"

SbIncumbent sb_incumbent(SbWork *work) {
    return (SbIncumbent){.work = work, .cost = INFINITY};
}

static void announce(const SbIncumbent *incumbent, const char *method) {
    SbWork *work = incumbent->work;
    if (work->steering != NULL && work->steering->incumbent == incumbent) {
        sb_announce(work, incumbent->cost, incumbent->bound, method);
    }
}

void sb_incumbent_attach(SbIncumbent *incumbent, SbDeliver *deliver, void *context) {
    SbWork *work = incumbent->work;
    sb_deliver_by(work, deliver, context);
    work->steering->incumbent = incumbent;
    announce(incumbent, isinf(incumbent->cost) ? incumbent->certificate.kind : incumbent->method);
}

bool sb_incumbent_offer_cost(SbIncumbent *incumbent, double cost) {
    bool is_better = cost < incumbent->cost && !sb_failed(incumbent->work);
    if (is_better) {
        incumbent->cost = cost;
        announce(incumbent, incumbent->method);
    }
    return is_better;
}

double *sb_incumbent_raise(SbIncumbent *incumbent, double bound, const char *kind, size_t count) {
    SbWork *work = incumbent->work;
    if (!(bound > incumbent->bound) || sb_failed(work)) {
        return NULL;
    }
    double *values = sb_resize(work, incumbent->values, count, sizeof *values);
    if (values != NULL) {
        incumbent->values = values;
        incumbent->bound = sb_round_bound_up(work, bound);
        incumbent->certificate = (SbCertificate){kind, values, count};
        announce(incumbent, kind);
    }
    return values;
}

bool sb_incumbent_offer_bound(SbIncumbent *incumbent, double bound, SbCertificate certificate) {
    double *values = sb_incumbent_raise(incumbent, bound, certificate.kind, certificate.count);
    if (values != NULL && certificate.count > 0) {
        memcpy(values, certificate.values, certificate.count * sizeof *values);
    }
    return values != NULL;
}

bool sb_incumbent_is_final(const SbIncumbent *incumbent) {
    return sb_failed(incumbent->work) || incumbent->work->is_ending || isinf(incumbent->bound) ||
           sb_proves_optimal(incumbent->work, incumbent->bound, incumbent->cost);
}

void sb_incumbent_report(const SbIncumbent *incumbent, SbResult *result) {
    result->lower_bound = incumbent->bound;
    result->certificate = incumbent->certificate;
}
