/* The fuzz targets. Each feeds one parser and asserts what must hold for any input. None opens a
 * port, a socket or a file for writing. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include "base/util.h"

struct target {
    const char *name; /* also its folder under inputs/ */
    void (*run)(const uint8_t *bytes, size_t length);
};

/* Ended by a row without a name. */
extern const struct target target_table[];

void target_replies(const uint8_t *bytes, size_t length);
void target_commands(const uint8_t *bytes, size_t length);
void target_rigctld(const uint8_t *bytes, size_t length);
void target_cwdaemon(const uint8_t *bytes, size_t length);
void target_winkeyer(const uint8_t *bytes, size_t length);
void target_attachment(const uint8_t *bytes, size_t length);
void target_mirror(const uint8_t *bytes, size_t length);
void target_wsjtx(const uint8_t *bytes, size_t length);
void target_csv(const uint8_t *bytes, size_t length);
void target_adif(const uint8_t *bytes, size_t length);
void target_import(const uint8_t *bytes, size_t length);
void target_country(const uint8_t *bytes, size_t length);
void target_history(const uint8_t *bytes, size_t length);
void target_cluster(const uint8_t *bytes, size_t length);
void target_spots(const uint8_t *bytes, size_t length);

#endif
