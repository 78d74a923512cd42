/* The station: one radio's state, and everything that decides what is sent to it. Screen, scripts
 * and servers are frontends on it, and this is the only header of station/ that they include. They
 * read station/state.h, ask station/questions.h, and change it only by the requests below. */
#ifndef STATION_STATION_H
#define STATION_STATION_H

#include "station/listener.h"
#include "station/questions.h"
#include "station/request.h"

/* Brings the station's time forward. Call it before acting on a frontend's input. */
void station_clock(struct station *station, int64_t now_us);

/* Connecting. */

/* Asks for the port to be opened and, with `identify`, for the radio to be identified. */
void station_connect(struct station *station, bool identify);

/* Closes the port and opens it again at once; ssh may then use the terminal, and an adapter that
 * was refused as another is accepted. */
void station_reconnect(struct station *station);

/* Asking. Call again, with the same time, on each later turn for as long as it waits. */

/* Done when the value is no older than `since_us` (0 for any age) or is a set on its way. */
enum async_status station_ask(struct station *station, enum control control, int64_t since_us,
                              struct error *error);

/* Asks for the VFO selection, and then for those of the enum tuning_part that the radio has. Only
 * the frequency is vital: a mode that is not reported is MODE_UNKNOWN, and such a filter 0. */
enum async_status station_ask_tuning(struct station *station, unsigned parts, int64_t since_us,
                                     struct error *error);

/* Asks for all that decides where the radio would transmit. */
enum async_status station_ask_emission(struct station *station, int64_t since_us,
                                       struct error *error);

/* Setting. A set that is accepted shows in the state at once; if the radio then ignores it, that is
 * a station failure. */

/* Checks, rounds and queues a set, replacing one that is still queued. */
bool station_set(struct station *station, enum control control, int64_t value, struct error *error);

/* Tunes the VFO in use; on entering another band in SSB, also takes that band's sideband. */
bool station_jump(struct station *station, int64_t hz, struct error *error);

/* Goes back to the frequency, mode and filter last used on the band. */
bool station_go_to_band(struct station *station, const struct band *band, struct error *error);

/* Copies the frequency and mode of the VFO in use to the other, and with `swap` those of the other
 * back. The radio must have CTL_FREQ_B, and the values must have been asked for. */
bool station_copy_vfo(struct station *station, bool swap, struct error *error);

/* After a change of mode that has left the filter as it was: keeps that one for the mode `left`,
 * and sets the one last used in the new mode, or its usual one. */
void station_take_filter_of_mode(struct station *station, enum mode left);

/* Transmitting and sending. */

void station_set_transmit_preparer(struct station *station, struct transmit_preparer preparer);

/* Refuses at once what can be judged at once. Otherwise the key-down follows the sets before it,
 * and a later refusal is a station failure. TX_CW is asked for through station_send. */
bool station_transmit(struct station *station, const struct tx_request *request,
                      struct error *error);

/* Changes the `freq_hz` of the transmission under way. */
bool station_retune(struct station *station, int64_t hz, struct error *error);

/* Checks the whole text and the transmit rules, then queues it as Morse. */
bool station_send(struct station *station, const char *text, enum keyer_join join,
                  const struct tx_owner *owner, struct error *error);

/* Takes back the last symbol, if it has not begun. */
bool station_unsend(struct station *station);

/* Stopping. An unkey goes ahead of all queued work, whoever keyed, and is repeated until the radio
 * confirms it. */

/* Unkeys, and ends whatever repeats: scans, sweeps, copies and automatic CQ. */
void station_stop(struct station *station);

/* The same, for a key that also has other uses: a transmitter whose unkey means standby is left
 * alone if it turns out to be silent. */
void station_escape(struct station *station);

/* station_escape for a client: scripts, scans and copies go on. It counts as a stop only if it cuts
 * short what the operator is sending, so that whatever repeats that does not key again. */
void station_unkey(struct station *station);

/* Unkeys as a station failure, whose reason stays on the screen. Does nothing when idle. */
void station_force_off(struct station *station, const char *reason);

/* Scanning and sweeping. The station runs one at a time, and the state tells how it goes. A stop, a
 * failure, a transmission or another's tuning ends it. station_stop_scan and station_stop_sweep
 * leave alone one that another console began. */

/* Asks for every setting that a scan or sweep may borrow. It must be done before either starts. */
enum async_status station_ask_stepping(struct station *station, int64_t since_us,
                                       struct error *error);

/* The points are those to visit, or in a range those to pass over. A scan that runs to its end goes
 * back to where it began; one that is stopped stays where it is. */
bool station_scan(struct station *station, const struct scan_plan *plan,
                  const struct scan_point *points, size_t point_count, struct error *error);
void station_stop_scan(struct station *station, bool stay);

/* The plan's grid comes from its kind's `lay_out`. However it ends, the settings are put back. */
bool station_sweep(struct station *station, const struct sweep_plan *plan, struct error *error);
void station_stop_sweep(struct station *station);

/* The radio's other operations. */

/* Queues `op`, first releasing whatever the job held. Refuses what the radio lacks, what would
 * transmit, and nearly everything while the radio is keyed. `op->text` must outlive the job. */
bool station_submit(struct station *station, struct job *job, const struct radio_op *op,
                    struct error *error);

/* Takes the job out of the queue and frees its results. One already on the wire runs on unseen. */
void station_release_job(struct station *station, struct job *job);

/* Options. */

/* An attached console's options bind only its own transmissions. It is refused one that would
 * loosen a limit of the station's. */
bool station_set_option(struct station *station, enum station_option option, int64_t value,
                        struct error *error);
void station_set_cut_digits(struct station *station, const char *digits);

/* Names a keying line as DEVICE:dtr or DEVICE:rts, or a WinKeyer as winkeyer_parse_name takes it.
 * With "" it removes that. */
bool station_name_line(struct station *station, enum line_role role, const char *name,
                       struct error *error);
void station_set_linger(struct station *station, int64_t linger_us);

/* Telling the operator, and the trace. */

/* Counts as a station failure. */
void station_fail(struct station *station, const struct error *why);

void station_notice(struct station *station, enum notice_level level, const char *format, ...)
    PRINTF_LIKE(3);

#endif
