#include "station/serve.h"

#include <string.h>

#include "base/text.h"
#include "station/consoles.h"
#include "station/cw/keyer_queue.h"
#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/link.h"
#include "station/report.h"
#include "station/sweep/dial_stepper.h"
#include "station/sweep/scanner.h"
#include "station/sweep/sweeper.h"
#include "station/transmit/keydown.h"
#include "station/transmit/transmit.h"
#include "station/transmit/tx_gate.h"
#include "station/transmit/tx_values.h"
#include "station/tuning.h"
#include "station/values.h"

static enum async_status result_of(bool accepted)
{
    return accepted ? ASYNC_DONE : ASYNC_FAILED;
}

static void fail(struct station *station, enum failure kind, const char *text)
{
    struct error error;
    error_set(&error, kind, "%s", text);
    report_failure(station, &error);
}

/* The radio's own inhibit follows only the host's no-tx, so it does not hold back another's VOX. */
static bool set_control(struct station *station, const struct station_request *request,
                        struct error *error)
{
    if (request->console != CONSOLE_HOST && station->state.options.no_tx &&
        control_lets_radio_key(request->control, request->value)) {
        return FAIL(error, FAIL_REFUSED, "'%s on' lets the radio transmit, and no-tx is on.",
                    control_table[request->control].name);
    }
    return tuning_set(station, request->control, request->value, error);
}

static enum async_status start_transmission(struct station *station,
                                            const struct station_request *request,
                                            struct error *error)
{
    struct tx_request tx = *request->tx;
    tx.owner.console = request->console;
    return result_of(request->verb == DO_SEND
                         ? tx_gate_send(station, request->text, (enum keyer_join)request->value,
                                        &tx.owner, error)
                         : tx_gate_start(station, &tx, error));
}

/* Whatever repeats at the console that is cut short must learn of it, and only a stop tells it. */
static void unkey(struct station *station, int console)
{
    const struct transmit *tx = &station->state.tx;
    station->tx.for_operator |= tx->phase != PHASE_IDLE && tx->request.owner.console != console;
    transmit_unkey(station);
}

/* Otherwise an operator's transmission would end for no reason that they can see. */
static void tell_who_stops(struct station *station, int console)
{
    const struct transmit *tx = &station->state.tx;
    if (tx->phase != PHASE_IDLE && tx->request.owner.console != console) {
        report_notice(station, NOTICE_STATUS, "%s has stopped the transmission.",
                      sharing_console_name(station, console));
    }
}

static bool take_stepper(struct station *station, int console, struct error *error)
{
    consoles_stop_stepping(station, console);
    const struct stepper_status *scan = &station->state.scan.stepper;
    const struct stepper_status *sweep = &station->state.sweep.stepper;
    return (!scan->running && !sweep->running) ||
           FAIL(error, FAIL_REFUSED, "%s is %s. Wait, or type 'stop'.",
                sharing_console_name(station, (scan->running ? scan : sweep)->console),
                scan->running ? "scanning" : "sweeping");
}

static bool start_scan(struct station *station, const struct station_request *request,
                       struct error *error)
{
    return take_stepper(station, request->console, error) &&
           scanner_start(station, request->console, request->scan, request->points,
                         (size_t)request->value, error);
}

static bool start_sweep(struct station *station, const struct station_request *request,
                        struct error *error)
{
    struct sweep_plan plan = *request->sweep;
    plan.kind = request->control == sweep_swr.meter ? &sweep_swr : &sweep_scope;
    return take_stepper(station, request->console, error) &&
           sweeper_start(station, request->console, &plan, error);
}

static bool name_line(struct station *station, enum line_role role, const char *name,
                      struct error *error)
{
    struct station_options *options = &station->state.options;
    if (!transmit_require_silence(station, error)) {
        return false;
    }
    struct winkeyer_name parsed;
    if (role == LINE_WINKEYER && *name && !winkeyer_parse_name(name, &parsed, error)) {
        return false;
    }
    if (role == LINE_WINKEYER && strcmp(name, options->line_names[role]) == 0) {
        return true; /* Opening it again would restart a clone. */
    }
    if (role != LINE_WINKEYER && *name &&
        strcmp(name, options->line_names[role == LINE_KEY ? LINE_PTT : LINE_KEY]) == 0) {
        return FAIL(error, FAIL_INVALID,
                    "%s cannot be both key and PTT. Use DTR for one and RTS for the other.", name);
    }
    if (station->hooks.name_line &&
        !station->hooks.name_line(station->hooks.context, role, name, error)) {
        return false;
    }
    text_copy(options->line_names[role], LINE_NAME_SIZE, name);
    options->has_line[role] = *name != '\0';
    if (role == LINE_WINKEYER) {
        winkeyer_link_named(station);
    }
    return true;
}

static void suspend(struct station *station, const struct station_request *request)
{
    if (request->console == CONSOLE_HOST) {
        transmit_break(station, request->text);
    } else {
        consoles_end_transmission(station, request->console, request->text);
    }
}

static void resume(struct station *station, const char *reason)
{
    transmit_may_key(station);
    /* A transmission goes on if the pause was too short for the guard to end it. */
    if (station->state.tx.phase == PHASE_IDLE) {
        transmit_break(station, reason);
    }
}

static void leave(struct station *station, int console)
{
    if (console == CONSOLE_HOST) {
        scanner_stop(station, false);
        sweeper_stop(station);
        link_leave(station);
        return;
    }
    consoles_stop_stepping(station, console);
    if (sharing_console_transmits(station, console)) {
        transmit_stop(station);
    }
}

enum async_status serve_request(struct station *station, const struct station_request *request,
                                struct error *error)
{
    switch (request->verb) {
    case DO_CONNECT:
        link_want(station, request->value);
        break;
    case DO_ASK:
        return values_read(station, request->control, request->since_us, error);
    case DO_ASK_TUNING:
        return tuning_read(station, (unsigned)request->value, request->since_us, error);
    case DO_ASK_EMISSION:
        return tx_values_read(station, request->since_us, error);
    case DO_SET:
        return result_of(set_control(station, request, error));
    case DO_JUMP:
        return result_of(tuning_jump(station, request->value, error));
    case DO_GO_TO_BAND:
        return result_of(tuning_band(station, &band_table[request->value], error));
    case DO_COPY_VFO:
        return result_of(tuning_copy_vfo(station, request->value, error));
    case DO_TAKE_FILTER_OF_MODE:
        tuning_take_filter_of_mode(station, (enum mode)request->value);
        break;
    case DO_TRANSMIT:
    case DO_SEND:
        return start_transmission(station, request, error);
    case DO_RETUNE: /* From afar it may come when the transmission is over. */
        return result_of(!sharing_console_transmits(station, request->console) ||
                         keydown_retune(station, request->value, error));
    case DO_UNSEND:
        return result_of(station->state.tx.request.owner.console == request->console &&
                         keyer_queue_unsend(station));
    case DO_STOP:
        tell_who_stops(station, request->console);
        transmit_stop(station);
        break;
    case DO_ESCAPE:
        tell_who_stops(station, request->console);
        transmit_escape(station);
        break;
    case DO_UNKEY:
        tell_who_stops(station, request->console);
        unkey(station, request->console);
        break;
    case DO_FORCE_OFF:
        transmit_force_off(station, "%s", request->text);
        break;
    case DO_ASK_STEPPING:
        return dial_stepper_read(station, request->since_us, error);
    case DO_SCAN:
        return result_of(start_scan(station, request, error));
    case DO_STOP_SCAN:
        if (station->state.scan.stepper.console == request->console) {
            scanner_stop(station, request->value);
        }
        break;
    case DO_SWEEP:
        return result_of(start_sweep(station, request, error));
    case DO_STOP_SWEEP:
        if (station->state.sweep.stepper.console == request->console) {
            sweeper_stop(station);
        }
        break;
    case DO_SUBMIT:
        return result_of(job_submit(station, request->job, request->op, error));
    case DO_RELEASE_JOB:
        job_release(station, request->job);
        break;
    case DO_SET_OPTION:
        return result_of(
            options_choose(station, request->console, request->option, request->value, error));
    case DO_SET_CUT_DIGITS:
        options_choose_cut_digits(station, request->console, request->text);
        break;
    case DO_NAME_LINE:
        return result_of(name_line(station, (enum line_role)request->value, request->text, error));
    case DO_SET_LINGER:
        station->state.options.linger_us = request->value;
        break;
    case DO_RECONNECT:
        if (station->hooks.reconnect) {
            station->hooks.reconnect(station->hooks.context);
        }
        break;
    case DO_FAIL:
        fail(station, (enum failure)request->value, request->text);
        break;
    case DO_NOTICE:
        report_to_host(station, (enum notice_level)request->value, request->text);
        break;
    case DO_SUSPEND:
        suspend(station, request);
        break;
    case DO_RESUME:
        resume(station, request->text);
        break;
    case DO_LEAVE:
        leave(station, request->console);
        break;
    }
    return ASYNC_DONE;
}
