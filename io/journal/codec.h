/* The bytes of a journal's records. docs/result-file.md gives the layout. */
#ifndef IO_JOURNAL_CODEC_H
#define IO_JOURNAL_CODEC_H

#include "base/buffer.h"
#include "store/stored.h"

void encode_instance(Buffer *buffer, const StoredInstance *instance);
void encode_run(Buffer *buffer, const StoredRun *run);

/* Texts, pieces and values point into the bytes, which must be aligned to 8. The instance's
 * legend replaces the one that is given. */
bool decode_instance(void *bytes, size_t size, Detail detail, StoredInstance *instance,
                     Legend *legend, Fault *fault);
bool decode_run(void *bytes, size_t size, StoredRun *run, Fault *fault);

/* The first half of a run's record, which says what work it is. */
void encode_task(Buffer *buffer, Digest instance_key, const SbRequest *request);
bool decode_task(void *bytes, size_t size, Digest *instance_key, SbRequest *request, Fault *fault);

#endif
