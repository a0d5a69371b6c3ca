/* Decides what each column of a schedule holds: by the user's word, its title, or its cells. */
#ifndef IO_READ_SCHEDULE_ROLES_H
#define IO_READ_SCHEDULE_ROLES_H

#include "read/schedule/listing.h"
#include "read/table/table.h"

typedef enum Role {
    ROLE_JOB,
    ROLE_MACHINE,
    ROLE_START,
    ROLE_END,
    ROLE_LENGTH,
    ROLE_POSITION,
    ROLE_START_DATE, /* beside a start that is a number or a time of day */
    ROLE_END_DATE,
    ROLE_UNIT,
    ROLE_NONE
} Role;

typedef struct RoleMatch {
    Role role;
    int rank; /* the surer, the higher */
} RoleMatch;

RoleMatch role_titled(Span text);

typedef struct Roles {
    Column *of[ROLE_NONE]; /* NULL if there is none */
    const Column *kind;    /* likewise; it may call a row a setup */
} Roles;

/* Also gives the columns their fields, for the survey of their notation. */
bool schedule_roles_find(const Listing *listing, Table *table, Roles *roles);

#endif
