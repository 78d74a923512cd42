#include "station/serve.h"

#include "base/text.h"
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

static void set_option(struct station_options *options, enum station_option option, int64_t value)
{
    switch (option) {
    case STATION_REGION:
        options->region = (enum region)value;
        break;
    case STATION_BAND_GUARD:
        options->band_guard = value;
        break;
    case STATION_NO_TX:
        options->no_tx = value;
        break;
    case STATION_TX_TIMEOUT_US:
        options->tx_timeout_us = value;
        break;
    case STATION_SWR_LIMIT:
        options->swr_limit = value;
        break;
    case STATION_PTT_LEAD_US:
        options->ptt_lead_us = value;
        break;
    case STATION_PTT_TAIL_US:
        options->ptt_tail_us = value;
        break;
    }
}

static void fail(struct station *station, enum failure kind, const char *text)
{
    struct error error;
    error_set(&error, kind, "%s", text);
    report_failure(station, &error);
}

static void stop_stepping(struct station *station)
{
    scanner_stop(station, false);
    sweeper_stop(station);
}

static bool start_sweep(struct station *station, const struct station_request *request,
                        struct error *error)
{
    struct sweep_plan plan = *request->sweep;
    plan.kind = request->control == sweep_swr.meter ? &sweep_swr : &sweep_scope;
    return sweeper_start(station, &plan, error);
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
        return result_of(tuning_set(station, request->control, request->value, error));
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
        return result_of(tx_gate_start(station, request->tx, error));
    case DO_RETUNE:
        return result_of(keydown_retune(station, request->value, error));
    case DO_SEND:
        return result_of(tx_gate_send(station, request->text, (enum keyer_join)request->value,
                                      &request->tx->owner, error));
    case DO_UNSEND:
        return result_of(keyer_queue_unsend(station));
    case DO_STOP:
        transmit_stop(station);
        break;
    case DO_ESCAPE:
        transmit_escape(station);
        break;
    case DO_UNKEY:
        transmit_unkey(station);
        break;
    case DO_FORCE_OFF:
        transmit_force_off(station, "%s", request->text);
        break;
    case DO_ASK_STEPPING:
        return dial_stepper_read(station, request->since_us, error);
    case DO_SCAN:
        stop_stepping(station);
        return result_of(
            scanner_start(station, request->scan, request->points, (size_t)request->value, error));
    case DO_STOP_SCAN:
        scanner_stop(station, request->value);
        break;
    case DO_SWEEP:
        stop_stepping(station);
        return result_of(start_sweep(station, request, error));
    case DO_STOP_SWEEP:
        sweeper_stop(station);
        break;
    case DO_SUBMIT:
        return result_of(job_submit(station, request->job, request->op, error));
    case DO_RELEASE_JOB:
        job_release(station, request->job);
        break;
    case DO_SET_OPTION:
        set_option(&station->state.options, request->option, request->value);
        break;
    case DO_SET_CUT_DIGITS:
        text_copy(station->state.options.cut_digits, sizeof station->state.options.cut_digits,
                  request->text);
        break;
    case DO_FAIL:
        fail(station, (enum failure)request->value, request->text);
        break;
    case DO_NOTICE:
        report_notice(station, (enum notice_level)request->value, "%s", request->text);
        break;
    }
    return ASYNC_DONE;
}
