#include "run/start.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "run/result.h"

void sb_start_free(SbCheckedStart *start) {
    free(start->memory);
    *start = (SbCheckedStart){0};
}

static char *append(char *to, const void *from, size_t bytes) {
    return bytes == 0 ? to : (char *)memcpy(to, from, bytes) + bytes;
}

static bool copy_offer(const SbResult *offer, SbCheckedStart *start) {
    SbCertificate proof = offer->certificate.kind != NULL ? offer->certificate : (SbCertificate){0};
    size_t piece_bytes = offer->piece_count * sizeof(SbPiece);
    size_t value_bytes = proof.count * sizeof(double);
    size_t kind_bytes = proof.kind != NULL ? strlen(proof.kind) + 1 : 0;
    start->memory = malloc(piece_bytes + value_bytes + kind_bytes + 1);
    if (start->memory == NULL) {
        return false;
    }
    char *values = append(start->memory, offer->pieces, piece_bytes);
    char *kind = append(values, proof.values, value_bytes);
    append(kind, proof.kind, kind_bytes);
    start->result.pieces = start->memory;
    start->result.piece_count = offer->piece_count;
    start->result.certificate =
        (SbCertificate){proof.kind != NULL ? kind : NULL, (const void *)values, proof.count};
    return true;
}

/* The offer's own figures are kept if they hold for this request. */
static SbCode derive_bound(const SbInstance *given, const SbUnits *units, const SbRequest *request,
                           const SbResult *offer, SbCheckedStart *start, SbError *error) {
    SbResult claimed = start->result;
    claimed.lower_bound = offer->lower_bound;
    if (offer->guarantee > 0) {
        claimed.relaxation = offer->relaxation;
        claimed.guarantee = offer->guarantee;
    }
    SbVerdict verdict;
    if (sb_verify(given, request, &claimed, &verdict, NULL) == SB_OK) {
        start->result = claimed;
    } else if (sb_verify(given, request, &start->result, &verdict, error) != SB_OK) {
        return error->code;
    }
    double bound = (double)sb_presolved_cost(units, verdict.bound);
    start->bound = fmax(units->is_whole ? nearbyint(bound) : bound, 0);
    return SB_OK;
}

SbCode sb_check_start(const SbInstance *given, const SbUnits *units, const SbRequest *request,
                      const SbResult *offer, SbCheckedStart *start, SbError *error) {
    SbCheckedStart new = {.is_set = true, .result = sb_blank_result(SB_FEASIBLE)};
    SbResult *result = &new.result;
    if (!copy_offer(offer, &new)) {
        return sb_error(error, SB_NO_MEMORY, "out of memory");
    }
    sb_sort_pieces(result->pieces, result->piece_count);
    SbError fault;
    SbCode code = sb_check_pieces(given, request->algorithm->problem, units, result->pieces,
                                  result->piece_count, &new.value, &fault);
    result->objective = sb_given_cost(units, new.value.cost);
    result->covered = new.value.covered;
    result->lower_bound = 0;
    if (code == SB_OK) {
        code = sb_check_demand(request, &new.value, result->objective, &fault);
    }
    if (code == SB_OK && result->certificate.kind != NULL) {
        code = derive_bound(given, units, request, offer, &new, &fault);
    }
    if (code != SB_OK) {
        sb_start_free(&new);
        return sb_error(error, code, "the start is refused: %s", fault.message);
    }
    sb_start_free(start);
    *start = new;
    return SB_OK;
}

void sb_presolve_start(SbWork *work, const SbCheckedStart *start) {
    const SbPiece *given = start->result.pieces;
    size_t count = start->result.piece_count;
    work->start = given;
    if (count > 0 && !sb_units_are_given(&work->units)) {
        SbPiece *pieces = SB_NEW(work, SbPiece, count);
        for (size_t k = 0; pieces != NULL && k < count; k++) {
            pieces[k] = (SbPiece){given[k].job, given[k].machine,
                                  (double)sb_presolved_instant(&work->units, given[k].start),
                                  (double)sb_presolved_instant(&work->units, given[k].end)};
        }
        work->start = pieces;
    }
    work->start_count = work->start != NULL ? count : 0;
}
