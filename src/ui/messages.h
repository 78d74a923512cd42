/* What the console has said, and the pane that shows it. */
#ifndef UI_MESSAGES_H
#define UI_MESSAGES_H

#include "ui/pane.h"

#define MESSAGES_KEPT 500

struct message {
    char *text;
    enum style style;
    int64_t utc_us;
};

struct messages {
    struct message ring[MESSAGES_KEPT];
    size_t total;
    int scroll; /* rows back from the newest */
    int page_rows;
};

/* Its feature's context is a struct messages. */
extern const struct pane messages_pane;

void messages_add(struct messages *messages, enum style style, const char *text);

/* 0 is the newest. NULL if there are not so many. */
const struct message *messages_back(const struct messages *messages, size_t back);

#endif
