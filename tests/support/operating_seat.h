/* N0CALL operating a simulated Pegasus on 14025 kHz CW, on a simulated clock. Until another is
 * chosen, the contest has a report and a serial number. */
#ifndef SUPPORT_OPERATING_SEAT_H
#define SUPPORT_OPERATING_SEAT_H

#include "contest/entry/operating.h"
#include "support/rig.h"
#include "support/scratch.h"

struct operating_seat {
    struct loop loop;
    struct rig *rig;
    struct contest_log contest_log;
    struct operating op;
    struct error error;
    uint64_t seen;
};

extern struct operating_seat seat;

/* These need the scratch folder, which the next two also make and remove. */
bool seat_open(void);
void seat_close(void);

int seat_set_up(void **state);
int seat_tear_down(void **state);
#define seat_test(test) cmocka_unit_test_setup_teardown(test, seat_set_up, seat_tear_down)

/* A shipped contest, with the usual messages and the countries of contest_data.h. */
void seat_choose(const char *contest, const char *exchange);

void seat_pass_ms(int ms);
bool seat_finish_logging(void);
bool seat_press_enter(int64_t utc_s);

/* What has been given to the keyer since the last call. The second also waits until it is sent. */
const char *seat_queued(void);
const char *seat_sent(void);

/* Both must succeed, and return what was sent. */
const char *seat_enter(const char *typed);
const char *seat_play(const char *name);

size_t seat_logged(void);

#endif
