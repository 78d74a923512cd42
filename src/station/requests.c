/* What frontends read from a station, and ask of it. */
#include "station/station.h"
#include "station/transmit/emission.h"

const struct station_state *station_state(const struct station *station)
{
    return &station->state;
}

const struct radio_caps *station_caps(const struct station *station)
{
    return &station->state.radio.caps;
}

int64_t station_value(const struct station *station, enum control control)
{
    return station->state.values.now[control];
}

bool station_knows(const struct station *station, enum control control)
{
    return station->state.values.slots[control].known;
}

bool station_is_setting(const struct station *station, enum control control)
{
    return station->state.values.slots[control].state != SLOT_SETTLED;
}

enum async_status station_ask(struct station *station, enum control control, int64_t since_us,
                              struct error *error)
{
    return values_read(station, control, since_us, error);
}

enum async_status station_ask_optional(struct station *station, enum control control,
                                       int64_t since_us, struct error *error)
{
    return values_read_optional(station, control, since_us, error);
}

enum async_status station_ask_tuning(struct station *station, unsigned parts, int64_t since_us,
                                     struct error *error)
{
    return tuning_read(station, parts, since_us, error);
}

enum async_status station_ask_emission(struct station *station, int64_t since_us,
                                       struct error *error)
{
    return emission_read(station, since_us, error);
}

bool station_set(struct station *station, enum control control, int64_t value, struct error *error)
{
    return tuning_set(station, control, value, error);
}

bool station_jump(struct station *station, int64_t hz, struct error *error)
{
    return tuning_jump(station, hz, error);
}

bool station_transmit(struct station *station, const struct tx_request *request,
                      struct error *error)
{
    return transmit_start(station, request, error);
}

bool station_send(struct station *station, const char *text, enum keyer_join join,
                  const struct tx_owner *owner, struct error *error)
{
    return keyer_send(station, text, join, owner, error);
}

bool station_unsend(struct station *station)
{
    return keyer_unsend(station);
}

void station_stop(struct station *station)
{
    transmit_stop(station);
}

void station_escape(struct station *station)
{
    transmit_escape(station);
}

bool station_submit(struct station *station, struct job *job, const struct radio_op *op,
                    struct error *error)
{
    return job_submit(station, job, op, error);
}

void station_release_job(struct station *station, struct job *job)
{
    job_release(station, job);
}

void station_connect(struct station *station, bool identify)
{
    link_want(station, identify);
}
