/* Numbers as people type them in options. */
#ifndef JOBS_STUDY_QUANTITIES_H
#define JOBS_STUDY_QUANTITIES_H

#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"

/* A finite decimal, or a fraction such as 1/3, with nothing after it. */
bool parse_number(const char *text, double *value);

/* In these, `option` names the place for the message. */
bool parse_count(const char *option, const char *text, uint64_t *count, Fault *fault);
bool parse_threads(const char *option, const char *text, int *threads, Fault *fault);
/* A share from 0 to 1, or a percentage. */
bool parse_gap(const char *option, const char *text, double *gap, Fault *fault);
/* Seconds, a number with s, m or h, or H:MM:SS. Above 0. */
bool parse_duration(const char *option, const char *text, double *seconds, Fault *fault);
/* A number with K, M, G or T. As in Slurm, these are powers of 1024 and the default is M. */
bool parse_memory(const char *option, const char *text, size_t *bytes, Fault *fault);

#endif
