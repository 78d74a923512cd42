/* The texts that a TX136 or TX500 sends as Morse. The radio keeps them in Latin-1. */
#ifndef RADIO_JUMA_TX136_TEXT_H
#define RADIO_JUMA_TX136_TEXT_H

#include "radio/juma/tx136_link.h"

/* The longest text of the RAM message, which "=BT" sends. */
size_t tx136_text_message_limit(const struct radio_caps *caps);

bool tx136_text_inspect(const struct radio *radio, const char *text, struct text_facts *facts,
                        struct error *error);
bool tx136_text_knows_symbol(const struct radio *radio, const char *text);

/* Between UTF-8 that has passed tx136_text_inspect and the radio's own form, of TX136_TEXT_SIZE. */
void tx136_text_to_wire(const struct radio_caps *caps, const char *text, char *wire);
void tx136_text_from_wire(const char *wire, char *text, size_t size);

/* Whether a text has the escape with this upper-case letter. */
bool tx136_text_has_escape(const char *text, char letter);

/* Makes a RAM message from as many symbols as fit, ending with a whole word if it can, and returns
 * their number. `speed` is the radio's at the start, or 0 if that is not known. */
size_t tx136_text_from_symbols(const struct radio_caps *caps, const struct radio_symbol *symbols,
                               size_t count, int64_t speed, char *wire);

#endif
