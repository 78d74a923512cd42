/* Turns each call of station/station.h, and some of station/host.h, into a struct station_request.
 */
#include "station/host.h"
#include "station/internal.h"
#include "station/station.h"

static bool accepted(struct station *station, const struct station_request *request,
                     struct error *error)
{
    return station->serve(station, request, error) == ASYNC_DONE;
}

/* For a request that cannot be refused. */
static void tell(struct station *station, const struct station_request *request)
{
    struct error ignored;
    station->serve(station, request, &ignored);
}

void station_connect(struct station *station, bool identify)
{
    tell(station, &(struct station_request){.verb = DO_CONNECT, .value = identify});
}

enum async_status station_ask(struct station *station, enum control control, int64_t since_us,
                              struct error *error)
{
    return station->serve(
        station,
        &(struct station_request){.verb = DO_ASK, .control = control, .since_us = since_us}, error);
}

enum async_status station_ask_tuning(struct station *station, unsigned parts, int64_t since_us,
                                     struct error *error)
{
    return station->serve(
        station,
        &(struct station_request){.verb = DO_ASK_TUNING, .value = parts, .since_us = since_us},
        error);
}

enum async_status station_ask_emission(struct station *station, int64_t since_us,
                                       struct error *error)
{
    return station->serve(
        station, &(struct station_request){.verb = DO_ASK_EMISSION, .since_us = since_us}, error);
}

bool station_set(struct station *station, enum control control, int64_t value, struct error *error)
{
    return accepted(station,
                    &(struct station_request){.verb = DO_SET, .control = control, .value = value},
                    error);
}

bool station_jump(struct station *station, int64_t hz, struct error *error)
{
    return accepted(station, &(struct station_request){.verb = DO_JUMP, .value = hz}, error);
}

bool station_go_to_band(struct station *station, const struct band *band, struct error *error)
{
    return accepted(station,
                    &(struct station_request){.verb = DO_GO_TO_BAND, .value = band - band_table},
                    error);
}

bool station_copy_vfo(struct station *station, bool swap, struct error *error)
{
    return accepted(station, &(struct station_request){.verb = DO_COPY_VFO, .value = swap}, error);
}

void station_take_filter_of_mode(struct station *station, enum mode left)
{
    tell(station, &(struct station_request){.verb = DO_TAKE_FILTER_OF_MODE, .value = left});
}

void station_set_transmit_preparer(struct station *station, struct transmit_preparer preparer)
{
    station->transmit_preparer = preparer;
}

static bool prepare_to_transmit(const struct station *station, struct error *error)
{
    const struct transmit_preparer *preparer = &station->transmit_preparer;
    return !preparer->prepare || preparer->prepare(preparer->context, error);
}

bool station_transmit(struct station *station, const struct tx_request *request,
                      struct error *error)
{
    return prepare_to_transmit(station, error) &&
           accepted(station, &(struct station_request){.verb = DO_TRANSMIT, .tx = request}, error);
}

bool station_retune(struct station *station, int64_t hz, struct error *error)
{
    return accepted(station, &(struct station_request){.verb = DO_RETUNE, .value = hz}, error);
}

bool station_send(struct station *station, const char *text, enum keyer_join join,
                  const struct tx_owner *owner, struct error *error)
{
    return prepare_to_transmit(station, error) &&
           accepted(station,
                    &(struct station_request){.verb = DO_SEND,
                                              .text = text,
                                              .value = join,
                                              .tx = &(struct tx_request){.owner = *owner}},
                    error);
}

bool station_unsend(struct station *station)
{
    struct error ignored;
    return accepted(station, &(struct station_request){.verb = DO_UNSEND}, &ignored);
}

void station_stop(struct station *station)
{
    tell(station, &(struct station_request){.verb = DO_STOP});
}

void station_escape(struct station *station)
{
    tell(station, &(struct station_request){.verb = DO_ESCAPE});
}

void station_unkey(struct station *station)
{
    tell(station, &(struct station_request){.verb = DO_UNKEY});
}

void station_force_off(struct station *station, const char *reason)
{
    tell(station, &(struct station_request){.verb = DO_FORCE_OFF, .text = reason});
}

enum async_status station_ask_stepping(struct station *station, int64_t since_us,
                                       struct error *error)
{
    return station->serve(
        station, &(struct station_request){.verb = DO_ASK_STEPPING, .since_us = since_us}, error);
}

bool station_scan(struct station *station, const struct scan_plan *plan,
                  const struct scan_point *points, size_t point_count, struct error *error)
{
    struct station_request request = {
        .verb = DO_SCAN, .scan = plan, .points = points, .value = (int64_t)point_count};
    return accepted(station, &request, error);
}

void station_stop_scan(struct station *station, bool stay)
{
    tell(station, &(struct station_request){.verb = DO_STOP_SCAN, .value = stay});
}

bool station_sweep(struct station *station, const struct sweep_plan *plan, struct error *error)
{
    struct sweep_plan plain = *plan;
    plain.kind = NULL;
    struct station_request request = {
        .verb = DO_SWEEP, .control = plan->kind->meter, .sweep = &plain};
    return accepted(station, &request, error);
}

void station_stop_sweep(struct station *station)
{
    tell(station, &(struct station_request){.verb = DO_STOP_SWEEP});
}

bool station_submit(struct station *station, struct job *job, const struct radio_op *op,
                    struct error *error)
{
    return accepted(station, &(struct station_request){.verb = DO_SUBMIT, .job = job, .op = op},
                    error);
}

void station_release_job(struct station *station, struct job *job)
{
    tell(station, &(struct station_request){.verb = DO_RELEASE_JOB, .job = job});
}

bool station_set_option(struct station *station, enum station_option option, int64_t value,
                        struct error *error)
{
    return accepted(
        station, &(struct station_request){.verb = DO_SET_OPTION, .option = option, .value = value},
        error);
}

void station_set_cut_digits(struct station *station, const char *digits)
{
    tell(station, &(struct station_request){.verb = DO_SET_CUT_DIGITS, .text = digits});
}

bool station_name_line(struct station *station, enum line_role role, const char *name,
                       struct error *error)
{
    return accepted(station,
                    &(struct station_request){.verb = DO_NAME_LINE, .value = role, .text = name},
                    error);
}

void station_set_linger(struct station *station, int64_t linger_us)
{
    tell(station, &(struct station_request){.verb = DO_SET_LINGER, .value = linger_us});
}

void station_reconnect(struct station *station)
{
    tell(station, &(struct station_request){.verb = DO_RECONNECT});
}

void station_suspend(struct station *station, const char *reason)
{
    tell(station, &(struct station_request){.verb = DO_SUSPEND, .text = reason});
}

void station_resume(struct station *station, const char *reason)
{
    tell(station, &(struct station_request){.verb = DO_RESUME, .text = reason});
}

void station_leave(struct station *station, bool by_quit)
{
    tell(station, &(struct station_request){.verb = DO_LEAVE, .value = by_quit});
}

void station_fail(struct station *station, const struct error *why)
{
    tell(station,
         &(struct station_request){.verb = DO_FAIL, .value = why->kind, .text = why->text});
}

void station_notice(struct station *station, enum notice_level level, const char *format, ...)
{
    struct buf text = {0};
    BUF_PRINT_ARGUMENTS(&text, format);
    tell(station, &(struct station_request){.verb = DO_NOTICE, .value = level, .text = text.data});
    buf_free(&text);
}
