#include "server/rigctld/verbs.h"

#include <string.h>

#include "server/rigctld/client_vfo.h"
#include "server/rigctld/verbs_dump.h"
#include "server/rigctld/verbs_level.h"
#include "server/rigctld/verbs_mode.h"
#include "server/rigctld/verbs_ptt.h"
#include "server/rigctld/verbs_split.h"
#include "server/rigctld/verbs_vfo.h"

static enum rprt quit(struct request *request)
{
    request->session->quit = true;
    return RPRT_OK;
}

static enum rprt check_vfo_mode(struct request *request)
{
    return request_say_number(request, "ChkVFO", request->session->vfo_mode);
}

static enum rprt set_vfo_mode(struct request *request)
{
    int64_t on = 0;
    if (!number_parse_int(request->words[0], 0, 1, &on)) {
        return RPRT_INVALID;
    }
    request->session->vfo_mode = on;
    return RPRT_OK;
}

/* Not the dial lock: on a 1, Hamlib drops mode changes without a word. */
static enum rprt get_lock_mode(struct request *request)
{
    return request_say_number(request, "Locked", 0);
}

static enum rprt get_power_status(struct request *request)
{
    request->session->asked_power = true;
    return request_say_number(request, "Power Status", 1);
}

static enum rprt set_power_status(struct request *request)
{
    return strcmp(request->words[0], "1") == 0 ? RPRT_OK : RPRT_UNAVAILABLE;
}

static enum rprt get_info(struct request *request)
{
    const struct radio_facts *radio = &station_state(request->station)->radio;
    request_say(request, "Info", "%s%s%s", radio->caps.title, radio->firmware[0] ? " " : "",
                radio->firmware);
    return RPRT_OK;
}

static const struct verb verbs[] = {
    {"get_freq", 'f', 0, VERB_VFO, verbs_vfo_get_freq},
    {"set_freq", 'F', 1, VERB_VFO, verbs_vfo_set_freq},
    {"get_mode", 'm', 0, VERB_VFO, verbs_mode_get},
    {"set_mode", 'M', 2, VERB_VFO | VERB_LISTS, verbs_mode_set},
    {"get_vfo", 'v', 0, 0, client_vfo_get},
    {"set_vfo", 'V', 1, 0, client_vfo_set},
    {"get_ptt", 't', 0, VERB_VFO, verbs_ptt_get_ptt},
    {"set_ptt", 'T', 1, VERB_VFO | VERB_URGENT | VERB_PATIENT, verbs_ptt_set_ptt},
    {"get_split_vfo", 's', 0, VERB_VFO, verbs_split_get},
    {"set_split_vfo", 'S', 2, VERB_VFO, verbs_split_set},
    {"get_split_freq", 'i', 0, VERB_VFO | VERB_OTHER, verbs_vfo_get_freq},
    {"set_split_freq", 'I', 1, VERB_VFO | VERB_OTHER, verbs_vfo_set_freq},
    {"get_split_mode", 'x', 0, VERB_VFO | VERB_OTHER, verbs_mode_get},
    {"set_split_mode", 'X', 2, VERB_VFO | VERB_OTHER | VERB_LISTS, verbs_mode_set},
    {"get_split_freq_mode", 'k', 0, VERB_VFO | VERB_OTHER, verbs_vfo_get_both},
    {"set_split_freq_mode", 'K', 3, VERB_VFO | VERB_OTHER, verbs_vfo_set_both},
    {"get_vfo_info", 0xF3, 0, VERB_VFO, verbs_vfo_get_info},
    {"vfo_op", 'G', 1, VERB_VFO, verbs_vfo_operate},
    {"get_rit", 'j', 0, VERB_VFO, verbs_level_get_rit},
    {"set_rit", 'J', 1, VERB_VFO, verbs_level_set_rit},
    {"get_xit", 'z', 0, VERB_VFO, verbs_level_get_xit},
    {"set_xit", 'Z', 1, VERB_VFO, verbs_level_set_xit},
    {"get_ts", 'n', 0, VERB_VFO, verbs_level_get_step},
    {"set_ts", 'N', 1, VERB_VFO, verbs_level_set_step},
    {"get_level", 'l', 1, VERB_VFO, verbs_level_get_level},
    {"set_level", 'L', 2, VERB_VFO | VERB_LISTS, verbs_level_set_level},
    {"get_func", 'u', 1, VERB_VFO, verbs_level_get_function},
    {"set_func", 'U', 2, VERB_VFO | VERB_LISTS, verbs_level_set_function},
    {"get_dcd", 0x8B, 0, VERB_VFO, verbs_level_get_carrier},
    {"power2mW", '2', 3, VERB_VFO, verbs_level_to_milliwatts},
    {"mW2power", '4', 3, VERB_VFO, verbs_level_from_milliwatts},
    {"send_morse", 'b', 0, VERB_LINE | VERB_PATIENT, verbs_ptt_send_morse},
    {"stop_morse", 0xBB, 0, VERB_VFO | VERB_URGENT, verbs_ptt_stop_morse},
    {"wait_morse", 0xBC, 0, VERB_VFO | VERB_PATIENT, verbs_ptt_wait_morse},
    {"get_info", '_', 0, 0, get_info},
    {"get_powerstat", 0x88, 0, 0, get_power_status},
    {"set_powerstat", 0x87, 1, 0, set_power_status},
    {"get_lock_mode", 0, 0, VERB_URGENT | VERB_RPRT, get_lock_mode},
    {"chk_vfo", 0xF0, 0, VERB_URGENT | VERB_BARE, check_vfo_mode},
    {"set_vfo_opt", 0xF2, 1, VERB_URGENT | VERB_VFO, set_vfo_mode},
    {"dump_state", 0x8F, 0, VERB_OFFLINE, verbs_dump_state},
    {"dump_caps", '1', 0, VERB_OFFLINE | VERB_RPRT, verbs_dump_caps},
    {"quit", 'q', 0, VERB_URGENT | VERB_BARE, quit},
    {"quit", 'Q', 0, VERB_URGENT | VERB_BARE, quit},
};

const struct verb *verbs_by_letter(uint8_t letter)
{
    for (size_t i = 0; letter && i < COUNT_OF(verbs); i++) {
        if (verbs[i].letter == letter) {
            return &verbs[i];
        }
    }
    return NULL;
}

const struct verb *verbs_by_name(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (strcmp(verbs[i].name, name) == 0) {
            return &verbs[i];
        }
    }
    return NULL;
}
