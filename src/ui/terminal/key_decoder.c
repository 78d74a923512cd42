#include "ui/terminal/key_decoder.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define ESC '\033'
/* A sequence that has begun beyond doubt, or a paste, gets this long to go on. */
#define PATIENCE_US (1 * US_PER_S)

enum { LONGEST_SEQUENCE = 32, KEYPAD_LENGTH = 3 };

static const char paste_start[] = "\033[200~";
static const char paste_end[] = "\033[201~";

/* ECMA-48 and xterm keys, which most terminals send whatever their terminfo entry says. */
static const struct {
    char final;
    int number; /* before a '~' */
    const char *name;
} standard[] = {
    {'A', 0, "Up"},     {'B', 0, "Down"},   {'C', 0, "Right"},     {'D', 0, "Left"},
    {'H', 0, "Home"},   {'F', 0, "End"},    {'P', 0, "F1"},        {'Q', 0, "F2"},
    {'R', 0, "F3"},     {'S', 0, "F4"},     {'Z', 0, "Shift-Tab"}, {'~', 1, "Home"},
    {'~', 2, "Insert"}, {'~', 3, "Delete"}, {'~', 4, "End"},       {'~', 5, "PgUp"},
    {'~', 6, "PgDn"},   {'~', 7, "Home"},   {'~', 8, "End"},       {'~', 11, "F1"},
    {'~', 12, "F2"},    {'~', 13, "F3"},    {'~', 14, "F4"},       {'~', 15, "F5"},
    {'~', 17, "F6"},    {'~', 18, "F7"},    {'~', 19, "F8"},       {'~', 20, "F9"},
    {'~', 21, "F10"},   {'~', 23, "F11"},   {'~', 24, "F12"},
};

static const struct {
    const char *name;
    const char *bytes;
} for_readline[] = {
    {"Up", "\033[A"},      {"Down", "\033[B"},         {"Right", "\033[C"},
    {"Left", "\033[D"},    {"Home", "\033[H"},         {"End", "\033[F"},
    {"Delete", "\033[3~"}, {"Ctrl-Left", "\033[1;5D"}, {"Ctrl-Right", "\033[1;5C"},
    {"Enter", "\r"},       {"Alt-Left", "\033b"},      {"Alt-Right", "\033f"},
};

/* What the application keypad's sequence with this last byte types, or 0. */
static char keypad_character(char final)
{
    static const char finals[] = "pqrstuvwxynljkmoXM";
    static const char characters[] = "0123456789.,*+-/=\r";
    return characters[strchrnul(finals, final) - finals];
}

void key_decoder_learn(struct key_decoder *keys, const char *bytes, const char *name)
{
    keys->vt52_keypad |= text_starts(bytes, "\033?") && keypad_character(bytes[2]);
    struct known_sequence *known = &keys->known[keys->known_count];
    if (keys->known_count < COUNT_OF(keys->known) && bytes[0] == ESC && bytes[1] &&
        text_copy(known->bytes, sizeof known->bytes, bytes)) {
        text_copy(known->name, sizeof known->name, name);
        keys->known_count++;
    }
}

void key_decoder_feed(struct key_decoder *keys, const void *bytes, size_t length, int64_t now_us)
{
    if (keys->input.length == 0) {
        keys->first_us = now_us;
        /* An Esc that was given up on was the start of this sequence after all. */
        if (!keys->pasting && now_us - keys->escaped_us < PATIENCE_US &&
            *(const char *)bytes == '[') {
            buf_add_char(&keys->input, ESC);
        }
    }
    keys->escaped_us = 0;
    keys->last_us = now_us;
    buf_add(&keys->input, bytes, length);
}

static void consume(struct key_decoder *keys, size_t length)
{
    buf_consume(&keys->input, length);
    keys->first_us = keys->last_us;
}

static void name_standard(const char *sequence, size_t length, struct key *key)
{
    enum { SHIFT = 2, ALT = 3, CTRL = 5, CTRL_ALT = 7 };
    static const char *const modifiers[] = {
        "", "", [SHIFT] = "Shift-", [ALT] = "Alt-", [CTRL] = "Ctrl-", [CTRL_ALT] = "Ctrl-Alt-"};
    char *rest = NULL;
    char final = sequence[length - 1];
    long number = strtol(sequence + 2, &rest, 10);
    unsigned long modifier = *rest == ';' ? strtoul(rest + 1, NULL, 10) : 0;
    if (final == '$' || final == '^') { /* rxvt gives the modifier in place of the '~'. */
        modifier = final == '$' ? SHIFT : CTRL;
        final = '~';
    }
    for (size_t i = 0; i < COUNT_OF(standard); i++) {
        if (standard[i].final == final && (final != '~' || standard[i].number == number) &&
            modifier < COUNT_OF(modifiers) && modifiers[modifier]) {
            text_format(key->name, sizeof key->name, "%s%s", modifiers[modifier], standard[i].name);
        }
    }
}

/* Returns the length of the sequence at `in`, 0 if it is unfinished, or -1 if none begins. */
static int match_sequence(const struct key_decoder *keys, const char *in, size_t length,
                          struct key *key)
{
    bool begun = length == 1;
    for (size_t i = 0; i < keys->known_count; i++) {
        size_t whole = strlen(keys->known[i].bytes);
        if (memcmp(in, keys->known[i].bytes, whole < length ? whole : length) != 0) {
            continue;
        }
        if (whole <= length) {
            text_copy(key->name, sizeof key->name, keys->known[i].name);
            return (int)whole;
        }
        begun = true;
    }
    if (in[1] != '[' && in[1] != 'O') {
        return begun ? 0 : -1;
    }
    size_t end = 2 + (in[1] == '[' ? strspn(in + 2, "0123456789;:<=>?") : 0);
    if (begun || (end == length && end < LONGEST_SEQUENCE)) {
        return 0;
    }
    if (end == length || in[end] < ' ' || in[end] > '~') {
        return in[1] == 'O' ? -1 : (int)end; /* Cut short; what follows is a key of its own. */
    }
    name_standard(in, end + 1, key);
    return in[1] == 'O' && !key->name[0] ? -1 : (int)end + 1;
}

int64_t key_decoder_deadline_us(const struct key_decoder *keys)
{
    const struct buf *input = &keys->input;
    if (keys->pasting) {
        return keys->last_us + PATIENCE_US;
    }
    if (input->length == 0) {
        return NEVER;
    }
    bool doubtful = input->data[0] == ESC && input->data[1] != '[';
    return keys->last_us + (doubtful ? keys->piece_us : PATIENCE_US);
}

int64_t key_decoder_escape_since(const struct key_decoder *keys)
{
    bool lone = keys->input.length > 0 && keys->input.data[0] == ESC && keys->input.data[1] != '[';
    return lone && !keys->pasting ? keys->first_us : NEVER;
}

static void add_pasted(struct key_decoder *keys, char c)
{
    struct buf *paste = &keys->paste;
    bool blank = (uint8_t)c <= ' ' || c == 0x7F;
    if (blank && c != ' ' && (paste->length == 0 || paste->data[paste->length - 1] == ' ')) {
        return;
    }
    if (paste->length <= LINE_LIMIT) {
        buf_add_char(paste, (char)(blank ? ' ' : c));
    }
}

static enum key_decoder_event continue_paste(struct key_decoder *keys, int64_t now_us)
{
    const struct buf *input = &keys->input;
    const size_t marker = sizeof paste_end - 1;
    size_t at = 0;
    for (; at < input->length; at++) {
        size_t left = input->length - at;
        if (memcmp(input->data + at, paste_end, left < marker ? left : marker) == 0) {
            break;
        }
        add_pasted(keys, input->data[at]);
    }
    bool ended = input->length - at >= marker;
    consume(keys, ended ? at + marker : at);
    keys->pasting = !ended && now_us < key_decoder_deadline_us(keys);
    if (!ended && !keys->pasting) {
        key_decoder_flush(keys); /* Half an end marker. */
    }
    return keys->pasting ? KEYS_NONE : KEYS_PASTE;
}

static void name_byte(char c, struct key *key)
{
    static const char *const names[128] = {
        ['\b'] = "Backspace", ['\t'] = "Tab",  ['\n'] = "Enter",    ['\r'] = "Enter",
        [ESC] = "Esc",        [' '] = "Space", [0x7F] = "Backspace"};
    if (names[(uint8_t)c]) {
        text_copy(key->name, sizeof key->name, names[(uint8_t)c]);
    } else if (c < ' ') {
        text_format(key->name, sizeof key->name, "Ctrl-%c", c + '@');
    } else {
        key->name[0] = c;
    }
    key->text[0] = (char)(c >= ' ' && c <= '~' ? c : '\0');
}

/* Returns the bytes used, or 0 for an unfinished character. */
static size_t match_character(const struct key_decoder *keys, bool late, struct key *key,
                              struct buf *bytes)
{
    const char *in = keys->input.data;
    const char *end = in;
    uint8_t lead = (uint8_t)*in;
    if (lead < 0x80) {
        name_byte(*in, key);
        buf_add(bytes, in, *in != '\0');
        return 1;
    }
    if (text_next_char(&end) == TEXT_INVALID) {
        size_t needed = 2U + (lead >= 0xE0) + (lead >= 0xF0);
        bool continuing = keys->input.length == 1 || (uint8_t)in[keys->input.length - 1] >= 0x80;
        bool may_lead = lead >= 0xC2 && lead <= 0xF4;
        return may_lead && keys->input.length < needed && continuing && !late ? 0 : 1;
    }
    memcpy(key->text, in, (size_t)(end - in));
    buf_add_text(bytes, key->text);
    return (size_t)(end - in);
}

static bool match_keypad(const struct key_decoder *keys, struct key *key, struct buf *bytes)
{
    const char *in = keys->input.data;
    bool begun = in[1] == 'O' || (in[1] == '?' && keys->vt52_keypad);
    if (!begun || !keypad_character(in[2])) {
        return false;
    }
    name_byte(keypad_character(in[2]), key);
    buf_add_char(bytes, keypad_character(in[2]));
    return true;
}

static bool may_be_alt(const struct key_decoder *keys)
{
    return !keys->no_alt && keys->last_us - keys->first_us <= keys->alt_us;
}

/* Returns the length of an Esc and a whole sequence that stand for Alt and that key, or 0. */
static int match_doubled_escape(const struct key_decoder *keys, struct key *key)
{
    const char *rest = keys->input.data + 1;
    struct key plain = {0};
    if (!keys->alt_doubles_escape || *rest != ESC || !may_be_alt(keys)) {
        return 0;
    }
    int length = match_sequence(keys, rest, keys->input.length - 1, &plain);
    if (length <= 0 || !plain.name[0]) {
        return 0;
    }
    text_format(key->name, sizeof key->name, "Alt-%s", plain.name);
    return length + 1;
}

static size_t match_escape(struct key_decoder *keys, int64_t now_us, struct key *key,
                           struct buf *bytes)
{
    const char *in = keys->input.data;
    if (match_keypad(keys, key, bytes)) {
        return KEYPAD_LENGTH;
    }
    int length = match_doubled_escape(keys, key);
    if (length == 0) {
        length = match_sequence(keys, in, keys->input.length, key);
    }
    if (length > 0) {
        for (size_t i = 0; i < COUNT_OF(for_readline); i++) {
            if (strcmp(for_readline[i].name, key->name) == 0) {
                buf_add_text(bytes, for_readline[i].bytes);
            }
        }
        return (size_t)length;
    }
    if (length == 0 && now_us < key_decoder_deadline_us(keys)) {
        return 0;
    }
    bool character = keys->input.length > 1 && in[1] > ' ' && in[1] != '[' && in[1] != 'O';
    if (character && may_be_alt(keys)) {
        text_format(key->name, sizeof key->name, "Alt-%c", in[1]);
        buf_add(bytes, in, 2);
        return 2;
    }
    keys->escaped_us = keys->input.length == 1 ? now_us : 0;
    name_byte(ESC, key);
    return in[1] == '[' ? keys->input.length : 1;
}

enum key_decoder_event key_decoder_next(struct key_decoder *keys, int64_t now_us, struct key *key,
                                        struct buf *bytes)
{
    *key = (struct key){0};
    buf_truncate(bytes, 0);
    if (!keys->pasting && text_starts(buf_text(&keys->input), paste_start)) {
        consume(keys, sizeof paste_start - 1);
        buf_truncate(&keys->paste, 0);
        keys->pasting = true;
    }
    if (keys->pasting) {
        return continue_paste(keys, now_us);
    }
    if (keys->input.length == 0) {
        return KEYS_NONE;
    }
    size_t used = keys->input.data[0] == ESC
                      ? match_escape(keys, now_us, key, bytes)
                      : match_character(keys, now_us >= key_decoder_deadline_us(keys), key, bytes);
    if (used == 0) {
        return KEYS_NONE;
    }
    consume(keys, used);
    return KEYS_KEY;
}

void key_decoder_flush(struct key_decoder *keys)
{
    buf_truncate(&keys->input, 0);
    keys->pasting = false;
}

void key_decoder_free(struct key_decoder *keys)
{
    buf_free(&keys->input);
    buf_free(&keys->paste);
}
