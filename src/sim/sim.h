/* A simulated radio, without I/O and on the caller's clock, which must never run backwards.
 * rigcon-sim(1) describes the control language, the names and the log. */
#ifndef SIM_SIM_H
#define SIM_SIM_H

#include "base/buf.h"
#include "base/clock.h"
#include "base/error.h"

/* The values of `mode`, `mode-a`, `mode-b` and `tx-mode` on every radio. The control language shows
 * these numbers, and the first five are also Ten-Tec's codes. */
enum sim_mode { SIM_AM = 0, SIM_USB = 1, SIM_LSB = 2, SIM_CW = 3, SIM_FM = 4, SIM_TUNE = 5 };

struct sim;

/* Gets one line of the log, without its line ending. */
typedef void sim_logger(void *context, const char *line);

/* The radios that sim_create takes; NULL past the last. It also takes "winkeyer". */
const char *sim_radio_name(size_t index);

/* A radio that was switched on some time ago, so that its banner has gone by. */
struct sim *sim_create(const char *radio, int64_t now_us, struct error *error);
void sim_destroy(struct sim *sim);

void sim_set_logger(struct sim *sim, sim_logger *logger, void *context);

/* Puts bytes on the wire to the radio, which gets them one by one at the baud rate. Those beyond
 * sim_room are lost and counted in `overruns`. */
void sim_receive(struct sim *sim, const void *bytes, size_t length, int64_t now_us);
size_t sim_room(const struct sim *sim);

/* While the host has RTS/CTS on and the switch `cts` is low, its bytes are held back in the
 * adapter, from where it may discard them. */
void sim_set_handshake(struct sim *sim, bool on, int64_t now_us);
size_t sim_held_back(const struct sim *sim);
void sim_discard_held_back(struct sim *sim);

/* Lets time pass, and returns the bytes from the radio that have arrived by now. */
size_t sim_transmit(struct sim *sim, void *out, size_t size, int64_t now_us);

/* When to call sim_transmit next, or NEVER. */
int64_t sim_deadline_us(const struct sim *sim);

/* The host has closed the port. What it sent still takes effect, but draws no replies. */
void sim_hang_up(struct sim *sim);

/* Runs one control line, such as "lose 2" or "mode cw". `reply` may be NULL. */
bool sim_command(struct sim *sim, const char *line, int64_t now_us, struct buf *reply,
                 struct error *error);

/* A value as of the last call that gave the time. False if this radio has no such name. */
bool sim_get(const struct sim *sim, const char *name, int64_t *value);

#endif
