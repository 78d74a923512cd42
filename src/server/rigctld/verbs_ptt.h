/* The rigctld commands for PTT, tuner and Morse. Each is answered once its outcome is known, so
 * that a client never starts its audio into a refused key-down, and a `t` that follows tells the
 * truth. */
#ifndef SERVER_RIGCTLD_VERBS_PTT_H
#define SERVER_RIGCTLD_VERBS_PTT_H

#include "server/rigctld/request.h"

/* If a command further back in the input unkeys, does that now and cancels what it overtakes. */
void verbs_ptt_overtake(struct request *request);

enum rprt verbs_ptt_get_ptt(struct request *request);
enum rprt verbs_ptt_set_ptt(struct request *request);
enum rprt verbs_ptt_run_tuner(struct request *request);
enum rprt verbs_ptt_send_morse(struct request *request);
enum rprt verbs_ptt_stop_morse(struct request *request);
enum rprt verbs_ptt_wait_morse(struct request *request);

#endif
