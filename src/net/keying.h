/* The rigctld commands for PTT, tuner and Morse. Each is answered once its outcome is known, so
 * that a client never starts its audio into a refused key-down, and a `t` that follows tells the
 * truth. */
#ifndef NET_KEYING_H
#define NET_KEYING_H

#include "net/request.h"

/* If a command further back in the input unkeys, does that now and voids what it overtakes. */
void keying_overtake(struct request *request);

enum rprt keying_get_ptt(struct request *request);
enum rprt keying_set_ptt(struct request *request);
enum rprt keying_run_tuner(struct request *request);
enum rprt keying_send_morse(struct request *request);
enum rprt keying_stop_morse(struct request *request);
enum rprt keying_wait_morse(struct request *request);

#endif
