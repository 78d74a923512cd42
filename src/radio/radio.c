#include "radio/radio.h"

#include <stdlib.h>
#include <string.h>

void radio_open(struct radio *radio, const struct radio_driver *driver, const int64_t *values,
                void (*emit)(void *context, const struct radio_event *event), void *context)
{
    *radio = (struct radio){
        .driver = driver,
        .state = must_alloc(driver->state_size),
        .values = values,
        .emit = emit,
        .context = context,
    };
    radio_reset(radio);
}

void radio_reset(struct radio *radio)
{
    size_t lasting = radio->driver->lasting_size;
    memset((char *)radio->state + lasting, 0, radio->driver->state_size - lasting);
    radio->caps =
        (struct radio_caps){.carrier_mode = MODE_UNKNOWN, .witnesses = {CTL_PTT, CTL_FREQ_A}};
    radio->driver->describe(&radio->caps);
}

void radio_close(struct radio *radio)
{
    free(radio->state);
    *radio = (struct radio){0};
}

bool radio_has(const struct radio *radio, enum control control)
{
    return radio->caps.controls[control].can != 0;
}

bool radio_can_read(const struct radio *radio, enum control control)
{
    return (radio->caps.controls[control].can & CAN_GET) && !radio->withdrawn[control];
}

void radio_report(struct radio *radio, enum control control, int64_t value)
{
    radio->emit(radio->context,
                &(struct radio_event){.kind = EVENT_VALUE, .control = control, .value = value});
}

void radio_answer(struct radio *radio, enum outcome outcome)
{
    radio_signal(radio, EVENT_ANSWER, outcome);
}

void radio_signal(struct radio *radio, enum radio_event_kind kind, int64_t value)
{
    radio->emit(radio->context, &(struct radio_event){.kind = kind, .value = value});
}

void radio_tell(struct radio *radio, enum radio_event_kind kind, const char *text)
{
    radio->emit(radio->context, &(struct radio_event){.kind = kind, .text = text});
}
