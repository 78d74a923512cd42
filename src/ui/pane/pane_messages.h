/* What the console has said, and the pane that shows it. */
#ifndef UI_PANE_PANE_MESSAGES_H
#define UI_PANE_PANE_MESSAGES_H

#include "ui/pane/pane.h"

#define PANE_MESSAGES_KEPT 500

struct shown_message {
    char *text;
    enum style style;
    int64_t utc_us;
};

/* The state of messages_pane. */
struct message_log {
    struct shown_message ring[PANE_MESSAGES_KEPT];
    size_t total;
    int scroll; /* rows back from the newest */
    int page_rows;
};

void pane_messages_add(struct message_log *messages, enum style style, const char *text);

/* 0 is the newest. NULL if there are not so many. */
const struct shown_message *pane_messages_back(const struct message_log *messages, size_t back);

#endif
