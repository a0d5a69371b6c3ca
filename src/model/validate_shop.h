/* The rules for what only `general` reads, on an instance whose counts and lists agree. */
#ifndef SB_MODEL_VALIDATE_SHOP_H
#define SB_MODEL_VALIDATE_SHOP_H

#include "schedbound.h"

/* The jobs' families, and the machines and families of the listed setups. */
SbCode sb_validate_families(const SbInstance *instance, SbError *error);
SbCode sb_validate_calendars(const SbInstance *instance, SbError *error);
SbCode sb_validate_precedence(const SbInstance *instance, SbError *error);

#endif
