/* Turns the terminal's bytes into keys without ever waiting, which wgetch does after an Esc. */
#ifndef UI_TERMINAL_KEY_DECODER_H
#define UI_TERMINAL_KEY_DECODER_H

#include "ui/pane/pane.h"

enum key_decoder_event {
    KEYS_NONE, /* call again when more bytes come, or at key_decoder_deadline_us */
    KEYS_KEY,
    KEYS_PASTE, /* the text is in `paste`, on one line */
};

struct known_sequence {
    char bytes[12];
    char name[KEY_NAME_SIZE];
};

struct key_decoder {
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
    struct known_sequence known[64]; /* from terminfo */
    size_t known_count;
};

/* A sequence of the keypad stays a digit, whatever function key terminfo calls it. */
void key_decoder_learn(struct key_decoder *keys, const char *bytes, const char *name);
void key_decoder_feed(struct key_decoder *keys, const void *bytes, size_t length, int64_t now_us);

/* `bytes` gets the key as readline expects it; it is empty for a key that means nothing there. */
enum key_decoder_event key_decoder_next(struct key_decoder *keys, int64_t now_us, struct key *key,
                                        struct buf *bytes);

int64_t key_decoder_deadline_us(const struct key_decoder *keys);

/* When a lone Esc that may yet begin a sequence came, or NEVER. */
int64_t key_decoder_escape_since(const struct key_decoder *keys);

void key_decoder_flush(struct key_decoder *keys);
void key_decoder_free(struct key_decoder *keys);

#endif
