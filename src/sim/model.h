/* The inside of a simulator: what each model of radio supplies, and what it may use. */
#ifndef SIM_MODEL_H
#define SIM_MODEL_H

#include "base/rng.h"
#include "sim/adapter.h"
#include "sim/field.h"
#include "sim/meter.h"
#include "sim/sim.h"
#include "sim/spoil.h"
#include "sim/wire.h"

#define SIM_FRAME_SIZE 320
#define SIM_TOP_HZ 30000000

enum { SIM_VFO_A = 0, SIM_VFO_B = 1 };

static inline int64_t sim_model_other_vfo(int64_t vfo)
{
    return vfo == SIM_VFO_A ? SIM_VFO_B : SIM_VFO_A;
}

/* The VFO that a command names by 'A' or 'B'. */
static inline int64_t sim_model_vfo_by_letter(int letter)
{
    return letter == 'B' ? SIM_VFO_B : SIM_VFO_A;
}

/* A control line that does more than set a value. A table ends with a row without a name. */
struct sim_action {
    const char *name;
    const char *usage;
    const char *help;
    bool (*run)(struct sim *sim, const char *argument, struct buf *reply, struct error *error);
};

struct sim_model {
    const char *name;
    int baud;
    uint32_t modes; /* a bit for each that the panel offers */
    size_t size;    /* of the model's own state, `sim->radio` */
    const struct sim_field *fields[5];
    /* Optional: for a device that is no radio, the only common fields that it has. Ends with NULL.
     */
    const char *const *common_names;
    const struct sim_action *actions;
    size_t queue_size; /* bytes kept while the firmware is stalled; 0 for any number */
    bool ends_in_cr;   /* no other byte draws a reply, so no other is worth waking for */
    bool opcode_last;  /* frames have no delimiter, and end with the byte that names the command */
    const char *refusal; /* what firmware that lacks a command might answer */

    /* Sets up the state that the field tables do not. */
    void (*create)(struct sim *sim);
    /* Takes a byte. Calls sim_model_heard for each whole frame. */
    void (*receive)(struct sim *sim, uint8_t byte);
    /* Works out the common readings from the model's state, after anything has happened. */
    void (*settle)(struct sim *sim);
    /* Sends the banner, if any, when a power-up or restart is complete. */
    void (*boot)(struct sim *sim);
    /* Forgets what the radio does not keep without power. */
    void (*power_off)(struct sim *sim);
    /* Optional: a host has opened the port, which shows only when its first bytes come. */
    void (*port_opened)(struct sim *sim);
    /* Optional: the operator chooses the filter nearest to a width. */
    void (*choose_filter)(struct sim *sim, int64_t hz);
    /* Optional: when the radio next acts by itself, or NEVER, and what it does then. */
    int64_t (*deadline_us)(const struct sim *sim);
    void (*wake)(struct sim *sim);
};

struct sim_vfo {
    int64_t hz;
    int64_t mode;
};

struct sim_fault {
    int64_t count; /* the next so many */
    int64_t percent;
};

struct sim {
    const struct sim_model *model;
    void *radio;
    struct sim_slot *slots;
    size_t slot_count;
    size_t slot_capacity;
    sim_logger *logger;
    void *logger_context;
    struct buf log_line;

    int64_t now_us;
    int64_t given_us;       /* when the host handed over the byte being handled; otherwise now_us */
    int64_t last_byte_us;   /* when the one before it arrived */
    int64_t boot_us;        /* when a restart will be complete, or NEVER */
    int64_t stall_until_us; /* input and replies wait until then */
    int64_t quiet_since_us; /* the last command, or the start of the transmission if later */

    struct sim_adapter adapter;
    struct sim_spoil spoil;
    struct sim_wire input;
    struct sim_wire output;
    size_t bytes_after_hang_up; /* bytes in `input` from a host that has hung up */
    size_t held;                /* bytes that waited for the last stall to end */
    bool heard;                 /* the byte being handled completed a frame */
    bool panel_disabled;        /* no front panel, or one that is disabled */
    bool matched;               /* a tuner hides the antenna's SWR */
    bool has_host;              /* bytes have come since the last hang-up */
    bool was_keyed;
    bool was_transmitting;
    uint8_t frame[SIM_FRAME_SIZE]; /* for the model to collect bytes in */
    size_t frame_length;
    struct buf reply;
    struct rng rng;
    struct sim_agc agc;

    /* The common fields, which common_fields.c describes. */
    int64_t baud, seed, latency_us, restart_ms, frame_timeout_ms;
    int64_t noise, fading, agc_settle_ms, force_smeter, force_swr;
    struct sim_fault lose, late, garble, ignore;
    int64_t late_ms, reply_gap_ms, half_duplex;
    int64_t cts, usb_latency_ms, spoil_keyed_only, spoiled;
    struct sim_vfo vfos[2];
    int64_t vfo, split, mic_ptt;
    int64_t powered, freq_hz, tx_freq_hz, mode, tx_mode, filter_hz;
    int64_t ptt, transmitting, keyed, beacon;
    int64_t restarts, key_downs, forbidden, flash_writes, watchdog_trips, frames, overruns;
};

extern const struct sim_model sim_pegasus, sim_jupiter, sim_argonaut;
extern const struct sim_model sim_trx2_kenwood, sim_trx2_yaesu, sim_tx136, sim_tx500;
extern const struct sim_model sim_winkeyer;

/* Starts bytes on their way to the radio. */
void sim_model_put_on_wire(struct sim *sim, const void *bytes, size_t length);

/* Counts and logs a whole frame from the host. */
void sim_model_heard(struct sim *sim, const uint8_t *frame, size_t length);

/* Adds to the reply, which is sent when the event is over. "%c" may give any byte. */
void sim_model_say(struct sim *sim, const char *format, ...) PRINTF_LIKE(2);

/* Whether a fault occurs this time. */
bool sim_model_fault_occurs(struct sim *sim, struct sim_fault *fault, const char *name);

/* Whether the set command being handled is to have no effect. */
bool sim_model_ignores(struct sim *sim);

/* These count and log something that no host should send, and a write to flash or EEPROM. */
void sim_model_forbid(struct sim *sim, const char *what);
void sim_model_write_flash(struct sim *sim, const char *what);

/* Unkeys, and hears nothing until `boot` is called, `restart-ms` from now. */
void sim_model_restart(struct sim *sim);

/* Fills in the frequencies and modes of a radio that tunes by its two VFOs. */
void sim_model_follow_vfos(struct sim *sim, int64_t rx_vfo, int64_t tx_vfo);

/* The middle of a filter that starts 200 Hz into the sideband, or else is centred on the dial. */
int64_t sim_model_centre_hz(const struct sim *sim, int64_t pbt_hz);

/* The index, below `count`, whose width is nearest to `hz`; the lower one in a tie. */
int64_t sim_model_nearest(int64_t (*width_hz)(int64_t index), int64_t count, int64_t hz);

#endif
