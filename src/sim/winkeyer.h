/* The state that the two halves of the simulated WinKeyer share: winkeyer.c reads the host's
 * commands, and winkeyer_sender.c keys the buffer. */
#ifndef SIM_WINKEYER_H
#define SIM_WINKEYER_H

#include "sim/model.h"

#define SIM_WINKEYER_BUFFER 128
#define SIM_WINKEYER_SENT 4096

enum { WK_MERGE = 0x1B, WK_QUEUED_SPEED = 0x1C, WK_END_QUEUED_SPEED = 0x1E, WK_QUEUED_PTT = 0x18 };

/* What the sender is waiting for the end of. */
enum sim_winkeyer_phase { WK_IDLE, WK_LEAD, WK_MARK, WK_ELEMENT_GAP, WK_LETTER_GAP };

struct sim_winkeyer {
    int64_t version, k3ng, echo_prosigns, test_while_open, force_xoff, deaf_ms;
    struct sim_fault lose_echo;
    int64_t host_open, wk2_mode, wpm, queued_wpm, weight, lead_ms, tail_ms, outputs, mode;
    int64_t knob_slowest, knob_range, knob_percent;
    int64_t key_held, ptt_held, paddling, aborts, most_buffered;

    int64_t deaf_until_us;
    bool owes_version; /* it is sent once the keyer hears again */
    uint8_t buffer[SIM_WINKEYER_BUFFER];
    size_t count;
    bool xoff;
    uint8_t reported; /* the last status */

    enum sim_winkeyer_phase phase;
    int64_t phase_end_us;
    char characters[3]; /* being sent; empty once they have been echoed */
    char code[20];
    size_t element;
    bool auto_ptt;
    int64_t ptt_off_us;

    char sent[SIM_WINKEYER_SENT];
};

/* Adds bytes to the buffer, and starts sending. */
void sim_winkeyer_queue(struct sim *sim, const uint8_t *bytes, size_t length);

/* Empties the buffer and lifts the key in the middle of a character. */
void sim_winkeyer_clear(struct sim *sim);

/* The operator sends the text by hand. */
void sim_winkeyer_paddle(struct sim *sim, const char *text);

/* Sends the status if it has changed, or if it was `asked` for. */
void sim_winkeyer_report(struct sim *sim, bool asked);

int64_t sim_winkeyer_knob_wpm(const struct sim_winkeyer *keyer);
int64_t sim_winkeyer_deadline_us(const struct sim *sim);
void sim_winkeyer_wake(struct sim *sim);
void sim_winkeyer_settle(struct sim *sim);

#endif
