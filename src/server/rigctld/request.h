/* One rigctld command on its way through: what it is, and what its handlers have in common. */
#ifndef SERVER_RIGCTLD_REQUEST_H
#define SERVER_RIGCTLD_REQUEST_H

#include "radio/hamlib/names.h"
#include "server/rigctld/session.h"

enum { REQUEST_WORDS = 3, REQUEST_WORD_SIZE = 48 };

/* How long a command waits for the radio; a Hamlib client gives up after 10 s. */
#define REQUEST_PATIENCE_US (3 * US_PER_S)

enum verb_flag {
    VERB_VFO = 1 << 0,     /* the name of a VFO may come first */
    VERB_LINE = 1 << 1,    /* takes the rest of the line */
    VERB_LISTS = 1 << 2,   /* "?" as its first word is its only one */
    VERB_OFFLINE = 1 << 3, /* runs while the radio is unreachable */
    VERB_URGENT = 1 << 4,  /* does not even wait for the radio to connect */
    VERB_PATIENT = 1 << 5, /* waits for as long as the station takes */
    VERB_RPRT = 1 << 6,    /* ends with RPRT even in the plain form */
    VERB_BARE = 1 << 7,    /* has neither heading nor RPRT even in the extended form */
    VERB_OTHER = 1 << 8,   /* works on the VFO that transmits in split */
};

struct request;

struct verb {
    const char *name;
    uint8_t letter; /* 0 for none */
    uint8_t words;
    unsigned flags;
    /* With RPRT_LATER it is called again on a later turn, and what it has said is dropped. */
    enum rprt (*run)(struct request *request);
};

struct request {
    const struct verb *verb; /* NULL for an unknown one */
    char separator;          /* '\0' in the plain form */
    char vfo[REQUEST_WORD_SIZE];
    char words[REQUEST_WORDS][REQUEST_WORD_SIZE];
    const char *line; /* with VERB_LINE; not terminated */
    size_t line_length;

    struct session *session;
    struct station *station;
    size_t offset; /* in the session's input */
    bool lists;    /* it has answered a "?", which is followed by RPRT */
    struct error error;
};

/* Adds one line to the answer. `label` is for the extended form, and may be NULL. */
void request_say(struct request *request, const char *label, const char *format, ...)
    PRINTF_LIKE(3);
enum rprt request_say_number(struct request *request, const char *label, int64_t number);

/* Answers a "?" with the names that `list` appends. */
enum rprt request_say_list(struct request *request,
                           void (*list)(const struct station *station, struct buf *out));

/* RPRT_OK, or the code for the request's `error`. */
enum rprt request_result(const struct request *request, bool good);

/* Makes sure that the station's value is the radio's. */
enum rprt request_read(struct request *request, enum control control);

/* The same, for a control that the radio may lack. */
enum rprt request_read_any(struct request *request, enum control control);

/* The same, for one that the command can do without: it fails only if the radio is unreachable. */
enum rprt request_read_minor(struct request *request, enum control control);

/* Waits until the radio has taken or refused the set of `changed`, and has then reported
 * `affected`. Like request_read_minor, it gives up quietly. */
enum rprt request_await_effect(struct request *request, enum control changed,
                               enum control affected);

bool request_is_late(const struct request *request);

/* Returns `code`, and shows the operator why, since the protocol has no words for it. */
enum rprt request_refuse(struct request *request, enum rprt code, const char *format, ...)
    PRINTF_LIKE(3);

enum rprt request_set(struct request *request, enum control control, int64_t value);

/* A key-down waits for all sets, so a stream of them would keep it waiting for ever. */
bool request_sets_must_wait(const struct request *request);

#endif
