/* Priorities as words, and --weights, which says what each is worth. */
#ifndef IO_READ_TABLE_WEIGHT_WORDS_H
#define IO_READ_TABLE_WEIGHT_WORDS_H

#include "read/table/table.h"

bool weight_words_check_option(const char *list, Fault *fault);

/* False if --weights does not name the cell. */
bool weight_of_word(const ReadOptions *options, Span cell, double *weight);

/* From 1 for "lowest" upwards; 0 for a word that is no usual priority. */
int weight_word_rank(Span word);

typedef struct WeightAdvice {
    char text[400];
} WeightAdvice;

/* A value for --weights with all of the column's words, or "" if it holds numbers or too many. */
WeightAdvice weight_words_advice(const Table *table, const Column *column);

#endif
