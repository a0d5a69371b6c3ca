/* The items of --columns that pick a column by its title or its number, as in p=run_time or p=5. */
#ifndef IO_READ_TABLE_PICKS_H
#define IO_READ_TABLE_PICKS_H

#include "read/table/titles.h"

typedef struct Pick {
    Title field; /* left of the equals sign; it may have a unit or a machine */
    Span title;
} Pick;

/* The list of picks in --columns; its text is NULL if there are none. */
Span picks_of(const ReadOptions *options);

/* Reads a field's name as --columns gives it. */
Title pick_name_read(Span name);

Pick pick_take(Span *list);

/* 2 if the title is the picked one to the letter; 1 if it is but for case, punctuation and unit. */
int pick_fit(const Pick *pick, const Title *title);

/* The column's number, from 1; 0 if the pick is no number. */
size_t pick_number(const Pick *pick);

bool picks_have_numbers(const ReadOptions *options);

/* Whether a table's first row is its header, for a user who picks columns by number. */
bool picks_find_header(const ReadOptions *options, const Span *cells, size_t count);

/* The field that a name in --columns stands for. */
Field named_field(const Title *name);

/* "-" and its like, for a column to pass over. */
bool is_placeholder(Span name);

#endif
