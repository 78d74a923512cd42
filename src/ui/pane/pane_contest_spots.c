/* What the contest pane shows of the band map while its fields are empty: the station that is
 * offered, and the next on either side. */
#include <string.h>

#include "base/fingerprint.h"
#include "base/text.h"
#include "command/cmd/cmd_pounce.h"
#include "spots/hop.h"
#include "ui/pane/pane_contest.h"
#include "ui/pane/pane_map.h"
#include "ui/pane/phrases.h"
#include "ui/pane/refresh_pace.h"

enum side { BELOW, ABOVE, SIDE_COUNT };

struct judged_spot {
    struct spot spot; /* it has no call if there is none */
    struct spot_verdict verdict;
};

struct nearby_spots {
    struct judged_spot offered;
    struct judged_spot next[SIDE_COUNT];
    struct refresh_pace pace;
    uint64_t own_changes;
    bool unfinished; /* the search for the next must go on */
    uint64_t searches;
};

const struct feature contest_spots_feature = {"Screen", .state_size = sizeof(struct nearby_spots)};

static struct nearby_spots *nearby_of(const struct shell *shell)
{
    return table_context(&shell->table, &contest_spots_feature);
}

static bool shows_neighbours(const struct pounce *pounce)
{
    return !*pounce->op->entry.call.text && !pounce_is_running(pounce);
}

/* Changes with what the operator does, which is shown at once. */
static uint64_t own_changes_of(const struct pane_view *view)
{
    const struct pounce *pounce = cmd_pounce_state(view->shell);
    uint64_t hash =
        fingerprint_add(pounce->map->edits, spot_worth_revision(pounce->op->contest_log));
    hash = fingerprint_add(hash, (uint64_t)pounce_dial_hz(view->station));
    hash = fingerprint_add_text(hash, pounce->here.call.text);
    return hash;
}

static bool is_search_due(const struct pane_view *view, int64_t now_us)
{
    const struct pounce *pounce = cmd_pounce_state(view->shell);
    const struct nearby_spots *nearby = nearby_of(view->shell);
    return shows_neighbours(pounce) &&
           (nearby->unfinished || nearby->own_changes != own_changes_of(view) ||
            refresh_pace_is_due(&nearby->pace, pounce->map->revision, now_us));
}

static struct judged_spot judge(struct pounce *pounce, const struct spot *spot)
{
    return (struct judged_spot){*spot, pounce_verdict(pounce, spot)};
}

void pane_contest_update_spots(const struct pane_call *call)
{
    struct pounce *pounce = cmd_pounce_state(call->shell);
    struct nearby_spots *nearby = nearby_of(call->shell);
    if (operating_has_offer(pounce->op)) {
        nearby->offered = judge(pounce, &pounce->here);
    }
    if (!is_search_due(&call->view, call->now_us)) {
        return;
    }
    nearby->own_changes = own_changes_of(&call->view);
    nearby->unfinished = false;
    nearby->searches++;
    refresh_pace_note(&nearby->pace, pounce->map->revision, call->view.slow, call->now_us);
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        struct spot spot;
        enum async_status result = hop_find(pounce, side == ABOVE ? 1 : -1, WORTH_NEW, &spot);
        nearby->next[side] = result == ASYNC_DONE ? judge(pounce, &spot) : (struct judged_spot){0};
        nearby->unfinished |= result == ASYNC_WAIT;
    }
}

uint64_t pane_contest_spots_revision(const struct pane_view *view)
{
    const struct nearby_spots *nearby = nearby_of(view->shell);
    const struct operating *op = cmd_pounce_state(view->shell)->op;
    int64_t now_us = clock_now_us();
    uint64_t hash = fingerprint_add(is_search_due(view, now_us), operating_has_offer(op));
    hash = fingerprint_add_text(hash, op->offer.call.text);
    return fingerprint_add(hash,
                           nearby->unfinished && shows_neighbours(cmd_pounce_state(view->shell))
                               ? (uint64_t)now_us
                               : 0);
}

/* The shortest name of a key that now runs the line, or "". */
static const char *key_for(const struct pane_view *view, const char *line)
{
    const struct keymap *keymap = &view->shell->keymap;
    const char *key = "";
    for (size_t i = 0; i < keymap->count; i++) {
        const struct binding *binding = &keymap->bindings[i];
        if (strcmp(binding->line, line) == 0 && (!*key || strlen(binding->key) < strlen(key)) &&
            keymap_lookup(keymap, &view->key_contexts, binding->key) == binding) {
            key = binding->key;
        }
    }
    return key;
}

void pane_contest_offer(const struct pane_view *view, struct area area)
{
    const struct pounce *pounce = cmd_pounce_state(view->shell);
    const struct judged_spot *offered = &nearby_of(view->shell)->offered;
    const struct spot *spot = &offered->spot;
    const struct country *country = contest_log_country(pounce->op->contest_log, spot->call.text);
    struct phrases row = {0};
    phrases_add(&row, 5, STYLE_STRONG, "Space takes %s", spot->call.text);
    phrases_add(
        &row, 4, pane_map_worth_style(&offered->verdict), "%s",
        offered->verdict.worth == WORTH_NOTHING ? "" : pane_map_worth_text(&offered->verdict).text);
    phrases_add(&row, 2, STYLE_GOOD, "%s", offered->verdict.multipliers);
    if (spot->listens_hz) {
        const char *key = pounce->split.dial_hz ? "" : key_for(view, "pounce split");
        phrases_add(&row, 3, STYLE_WARNING, "listens %s%s%s%s",
                    pane_map_freq_text(spot->listens_hz).text, *key ? " (" : "", key,
                    *key ? " splits)" : "");
    }
    phrases_add(&row, 1, STYLE_PLAIN, "%s", country ? country->name : "");
    phrases_add(&row, 0, STYLE_FAINT, "%s ago", pane_map_age_text(spot).text);
    phrases_add(&row, -1, STYLE_FAINT, "%s", view->slow ? "" : spot->comment);
    phrases_draw(&row, area);
}

void pane_contest_neighbours(const struct pane_view *view, struct area area)
{
    static const char *const lines[] = {[BELOW] = "pounce down", [ABOVE] = "pounce up"};
    const struct nearby_spots *nearby = nearby_of(view->shell);
    struct phrases row = {0};
    if (!shows_neighbours(cmd_pounce_state(view->shell))) {
        return;
    }
    for (enum side side = 0; side < SIDE_COUNT; side++) {
        const struct judged_spot *next = &nearby->next[side];
        const char *key = view->focused ? key_for(view, lines[side]) : "";
        row.at_right = side == ABOVE;
        if (!*next->spot.call.text) {
            continue;
        }
        phrases_add(&row, 2, STYLE_ACCENT, "%s", key);
        phrases_add(&row, *key ? 0 : 2, STYLE_FAINT, "%s %s", side == ABOVE ? "up to" : "down to",
                    pane_map_freq_text(next->spot.freq_hz).text);
        phrases_add(&row, 3, STYLE_PLAIN, "%s", next->spot.call.text);
        if (next->verdict.worth == WORTH_MULTIPLIER) {
            phrases_add(&row, 1, STYLE_NEW, "%s", pane_map_worth_text(&next->verdict).text);
        }
    }
    phrases_draw(&row, area);
}
