/* The questions that a station answers from its state alone. They change nothing, and work as well
 * on a copy of the state. Frontends get this through station/station.h. */
#ifndef STATION_QUESTIONS_H
#define STATION_QUESTIONS_H

#include "station/state.h"

/* How things stand: state/status.c. */

/* "Pegasus", or "radio" when none is chosen. */
const char *station_title(const struct station *station);

bool station_can(const struct station *station, enum op_kind kind);

/* Whether the operation needs only an open port, and no identified radio. */
bool job_is_service(const struct station *station, enum op_kind kind);

/* Whether that value has been read or set. */
bool station_knows(const struct station *station, enum control control);

/* Whether a set of it is on its way to the radio. */
bool station_is_setting(const struct station *station, enum control control);

/* Whether every set, key-down and unkey asked for so far has been confirmed, or has failed. */
bool station_settled(const struct station *station);

/* Whether any set is queued or unconfirmed. */
bool values_pending(const struct station *station);

bool values_borrowed(const struct station *station, enum borrower borrower);

/* The value as it would be with every loan returned. */
int64_t values_own(const struct station *station, enum control control);

/* Whether the control is withdrawn, and has not been set or reported by other means since. Never
 * true of CTL_PTT, which is then presumed. */
bool withdrawal_hides(const struct station *station, enum control control);

bool link_ready(const struct station *station);

/* Whether it is ready and the radio is answering in good time. */
bool link_lively(const struct station *station);

/* Fails, with the cause, unless the link is ready. */
bool link_require(const struct station *station, struct error *error);

/* Says that the radio does not answer, and what to check. */
void link_explain_silence(const struct station *station, struct error *error);

/* Whether a transmission of ours has got as far as its key-down, and has not been ended. */
bool transmit_keyed(const struct station *station);

/* Whether a transmission of ours is asked for, under way or not yet wound up. */
bool transmit_busy(const struct station *station);

/* Whether the radio is, or may be, transmitting, whoever keyed it. */
bool transmit_on_air(const struct station *station);

/* Either of those. */
bool transmit_active(const struct station *station);

/* Refuses what must wait until neither holds. */
bool transmit_require_silence(const struct station *station, struct error *error);

/* Whether the dial has been, or is about to be, moved for a transmission and is not yet put back.
 * Tuning now would move the signal, and be undone after the unkey. */
bool transmit_holds_dial(const struct station *station);

/* Whether a message is waiting or going out. */
bool keyer_busy(const struct station *station);

/* The frequency being keyed in, or "" when there is none. */
const char *keypad_entry(const struct station *station);

/* The consoles: state/sharing.c. */

/* Returns NULL for one that has gone. */
const struct console_entry *sharing_console(const struct station *station, int id);
const char *sharing_console_name(const struct station *station, int id);

/* Whether the console that asks began the latest transmission, for its operator or for a client. */
bool sharing_owns_transmission(const struct station *station);

/* Whether it began the latest scan, or sweep. */
bool sharing_owns_stepper(const struct station *station, const struct stepper_status *stepper);

/* Whether that console has the transmitter, or has an SWR sweep that will key it again. */
bool sharing_console_transmits(const struct station *station, int id);

/* Values as text: state/value_text.c. */

/* As scripts print it: "USB", "on", "7.50", "14025000". */
struct short_text values_text(enum control control, int64_t value);

/* A word, an unambiguous start of one, or a number with or without its unit. No range check. */
bool values_parse(enum control control, const char *text, int64_t *value);

/* An S-meter reading as "S7.5" or "S9+20". */
struct short_text values_smeter_text(int64_t level);

/* The VFOs, modes and bands: state/vfo.c. */

enum mode_class tuning_class(enum mode mode);

/* The filter that suits the mode, before rounding to the radio's table. */
int64_t tuning_usual_filter(enum mode mode);

/* The controls behind `freq` and `mode`. They depend on CTL_VFO: see station_ask_tuning. */
enum control tuning_freq_control(const struct station *station);
enum control tuning_mode_control(const struct station *station);

/* Whether the radio has a split, and it is on in `values`: the station's, or a changed copy. */
bool tuning_in_split(const struct station *station, const int64_t *values);

/* Those of the VFO that transmits, by `values`. Without a CTL_FREQ_B, split cannot be followed. */
enum control tuning_tx_freq_control(const struct station *station, const int64_t *values);
enum control tuning_tx_mode_control(const struct station *station, const int64_t *values);

/* "freq" or "mode" for the controls of the VFO in use; otherwise the control's own name. */
const char *tuning_command_name(const struct station *station, enum control control);

int64_t tuning_freq(const struct station *station);

/* CW on a radio that has no modes; MODE_UNKNOWN before the radio has said. */
enum mode tuning_mode(const struct station *station);

struct freq_range tuning_range(const struct station *station);
bool tuning_covers(const struct station *station, const struct band *band);

/* The next band above (1) or below (-1) that the radio covers, going round; NULL if none. */
const struct band *tuning_next_band(const struct station *station, int direction);

bool tuning_require_unlocked(const struct station *station, struct error *error);

/* Refuses while the dial is locked or the radio is transmitting. */
bool tuning_may_step(const struct station *station, struct error *error);

/* What can be done with each control, by the radio or by the host for it: state/controls.c. */

/* With `min`, `max` and `step` always filled in, and the present mode's `values`. */
struct control_caps controls_of(const struct station *station, enum control control);

bool controls_has(const struct station *station, enum control control);

/* Fails by name when the radio lacks the control. */
bool controls_require(const struct station *station, enum control control, struct error *error);

/* The index'th value of a control whose `values` is a list; filters are scaled for the mode. */
int64_t controls_choice(const struct station *station, enum control control, size_t index);

/* Rounds `*value` as the radio would, or refuses it with the range. */
bool controls_fit(const struct station *station, enum control control, int64_t *value,
                  struct error *error);

/* The value `count` notches up or down from `from`, held to the range. */
int64_t controls_nudge(const struct station *station, enum control control, int64_t from,
                       int64_t count);

/* Whether the control can take this one of its words. */
bool controls_has_word(const struct station *station, enum control control, int64_t value);

/* Appends what can be set, such as "0 to 100 %" or "slow, medium or fast". */
void controls_describe(const struct station *station, enum control control, struct buf *out);

/* The control's unit on this radio: an uncalibrated meter reads in percent of its scale. */
const char *controls_unit(const struct station *station, enum control control);

/* Whether the link is up and the radio has confirmed the value. */
bool values_confirmed(const struct station *station, enum control control);

/* cw/morse.c. */

/* Reads up to and including the next symbol, and advances `*text`. */
enum morse_result morse_next(const char **text, struct morse_style *style,
                             struct morse_symbol *symbol, struct error *error);

/* Dots and dashes; NULL for a character without a code. Letters must be in upper case. */
const char *morse_code_of(uint32_t character);

/* cw/winkeyer_protocol.c. */

bool winkeyer_parse_name(const char *text, struct winkeyer_name *name, struct error *error);

/* The ways of sending Morse: cw/keyer_backend.c. */

bool keyer_can_send(const struct station *station);

/* Whether the last `count` symbols are still here, and so can be taken back unless begun. */
bool keyer_can_unsend(const struct station *station, size_t count);

/* How long before it is keyed a symbol can no longer be taken back. */
int64_t keyer_unsend_margin_us(const struct station *station);

/* Whether a key line or a WinKeyer works the radio's key jack. */
bool keyer_on_key_jack(const struct station *station);

/* Fails, with the cause, if a WinKeyer is named and is known to be out of order. */
bool winkeyer_require(const struct station *station, struct error *error);

/* Whether the back end in use can send the symbol. */
bool keyer_backend_knows(const struct station *station, const struct morse_symbol *symbol);

/* Whether PTT can be held around Morse without being a carrier or shutting out the keyer. */
bool keyer_backend_suits_ptt(const struct station *station);

/* What the radio would put on the air: transmit/emission.c. */

/* The mode in which the radio would transmit. */
enum mode emission_mode(const struct station *station, const int64_t *values);

/* Has the driver check a beacon text, and say what it will do. */
bool emission_inspect_text(const struct station *station, const char *text,
                           struct text_facts *facts, struct error *error);

/* The same, and checks every frequency that the text moves to against the bands. */
bool emission_check_text(const struct station *station, const char *text, struct text_facts *facts,
                         struct error *error);

/* Whether there is a means of keying, by command or by a line: transmit/tx_rules.c. */
bool tx_rules_can_ptt(const struct station *station);
bool tx_rules_can_tune(const struct station *station);

#endif
