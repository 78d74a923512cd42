/* Keeps an export from taking the place of a log. */
#ifndef LOG_EXPORT_CHECK_H
#define LOG_EXPORT_CHECK_H

#include "log/logbook.h"

/* Refuses `path` if it is an open log, or an ADIF log with a contact that `successor` lacks. With
 * no `successor`, what is to be written is not ADIF. It waits for the disk. */
bool export_check(const char *path, const struct logbook *successor, struct error *error);

#endif
