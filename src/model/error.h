#ifndef SB_MODEL_ERROR_H
#define SB_MODEL_ERROR_H

#include <stdarg.h>

#include "schedbound.h"

#define SB_PRINTF(format_index, first_argument)                                                    \
    __attribute__((format(printf, format_index, first_argument)))

/* Formats into SB_MESSAGE_SIZE bytes. A message that is too long is cut between characters. */
void sb_format_message(char *message, const char *format, va_list arguments) SB_PRINTF(2, 0);

/* Fills the error, if there is one, and returns the code. */
SbCode sb_error(SbError *error, SbCode code, const char *format, ...) SB_PRINTF(3, 4);

/* An id for use inside one statement, such as a message. */
#define SB_JOB_ID(instance, job) sb_id(&(instance)->job_ids, job, &(SbIdBuffer){{0}})
#define SB_MACHINE_ID(instance, index) sb_id(&(instance)->machine_ids, index, &(SbIdBuffer){{0}})
#define SB_ORDER_ID(instance, order) sb_id(&(instance)->order_ids, order, &(SbIdBuffer){{0}})

#endif
