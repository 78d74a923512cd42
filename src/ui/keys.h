/* Turns the terminal's bytes into keys without ever waiting, which wgetch does after an Esc. */
#ifndef UI_KEYS_H
#define UI_KEYS_H

#include "ui/pane.h"

enum keys_event {
    KEYS_NONE, /* call again when more bytes come, or at keys_deadline_us */
    KEYS_KEY,
    KEYS_PASTE, /* the text is in `paste`, on one line */
};

struct keys_sequence {
    char bytes[12];
    char name[KEY_NAME_SIZE];
};

struct keys {
    struct buf input;
    int64_t first_us; /* when the oldest unused byte came */
    int64_t last_us;
    int64_t alt_us;   /* a character this soon after Esc is Alt and that character */
    int64_t piece_us; /* how long the rest of a sequence may take */
    int64_t escaped_us;
    bool no_alt;             /* while transmitting, Esc and a letter must never hide the Esc */
    bool alt_doubles_escape; /* Alt puts one more Esc before a sequence, as rxvt does */
    bool vt52_keypad;        /* keypad keys begin with "ESC ?" as well as with "ESC O" */
    bool pasting;
    struct buf paste;
    struct keys_sequence known[64]; /* from terminfo */
    size_t known_count;
};

/* A sequence of the keypad stays a digit, whatever function key terminfo calls it. */
void keys_learn(struct keys *keys, const char *bytes, const char *name);
void keys_feed(struct keys *keys, const void *bytes, size_t length, int64_t now_us);

/* `bytes` gets the key as readline expects it; it is empty for a key that means nothing there. */
enum keys_event keys_next(struct keys *keys, int64_t now_us, struct key *key, struct buf *bytes);

int64_t keys_deadline_us(const struct keys *keys);

/* When a lone Esc that may yet begin a sequence came, or NEVER. */
int64_t keys_escape_since(const struct keys *keys);

void keys_flush(struct keys *keys);
void keys_free(struct keys *keys);

#endif
