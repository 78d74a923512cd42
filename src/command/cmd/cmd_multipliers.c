#include "command/cmd/cmd_multipliers.h"

#include "base/text.h"
#include "command/cmd/cmd_score.h"
#include "contest/score/contest_score.h"
#include "contest/score/multiplier_table.h"

enum half { HALF_WORKED, HALF_MISSING, HALF_COUNT };

static const char *const half_names[] = {"worked", "missing", NULL};

/* What the words ask for, as BITs. Where none is set, all are wanted. */
struct selection {
    uint32_t kinds; /* by index among the contest's */
    uint32_t bands;
    uint32_t modes;
    uint32_t halves;
};

static bool is_wanted(uint32_t bits, size_t index)
{
    return bits == 0 || (bits & BIT(index));
}

static bool take_word(struct selection *selection, const struct contest_log *contest_log,
                      const char *word, struct error *error)
{
    const struct contest *contest = &contest_log->contest;
    for (size_t i = 0; i < contest->scoring.multiplier_count; i++) {
        if (text_equal(word, contest->scoring.multipliers[i].name)) {
            selection->kinds |= BIT(i);
            return true;
        }
    }
    const struct band *band = band_by_name(word);
    int mode = cmd_contest_choice(contest_mode_group_names, word);
    int half = cmd_contest_choice(half_names, word);
    if (band) {
        selection->bands |= BIT(band - band_table);
        return (score_bands(contest) & BIT(band - band_table)) ||
               FAIL(error, FAIL_INVALID, "%s is not held on %s. Name one of its bands.",
                    contest->name, band->name);
    }
    if (mode >= 0 || half >= 0) {
        selection->modes |= mode >= 0 ? BIT(mode) : 0;
        selection->halves |= half >= 0 ? BIT(half) : 0;
        return true;
    }
    struct buf kinds = {0};
    for (size_t i = 0; i < contest->scoring.multiplier_count; i++) {
        buf_printf(&kinds, "%s, ", contest->scoring.multipliers[i].name);
    }
    error_set(error, FAIL_INVALID,
              "%s has no multiplier '%s'. Use %sa band, cw, phone, digital, worked or missing.",
              contest->name, word, buf_text(&kinds));
    buf_free(&kinds);
    return false;
}

static void add_values(struct buf *out, const struct multiplier_sheet *sheet,
                       const struct multiplier_slot *slot, enum half half, bool json)
{
    const char *joint = "";
    for (size_t i = 0; i < sheet->list.count; i++) {
        const struct multiplier_status *status = &sheet->list.items[i];
        if (multiplier_table_is_worked(status, slot) != (half == HALF_WORKED)) {
            continue;
        }
        if (json) {
            buf_add_text(out, joint);
            text_add_json(out, status->value.text);
            joint = ",";
        } else {
            buf_printf(out, " %s", status->value.text);
        }
    }
}

static void print_json(struct call *call, const struct multiplier_sheet *sheet,
                       const struct multiplier_slot *slot, uint32_t halves)
{
    struct buf *out = &call->text;
    buf_truncate(out, 0);
    buf_add_text(out, "{\"kind\":");
    text_add_json(out, sheet->kind.name);
    if (slot->band) {
        buf_printf(out, ",\"band\":\"%s\"", slot->band->name);
    }
    if (slot->mode != MODE_GROUP_COUNT) {
        buf_printf(out, ",\"mode\":\"%s\"", contest_mode_group_names[slot->mode]);
    }
    for (enum half half = 0; half < HALF_COUNT; half++) {
        if (is_wanted(halves, half)) {
            buf_printf(out, ",\"%s\":[", half_names[half]);
            add_values(out, sheet, slot, half, true);
            buf_add_char(out, ']');
        }
    }
    call_print(call, "%s}", out->data);
}

static void print_text(struct call *call, const struct multiplier_sheet *sheet,
                       const struct multiplier_slot *slot, uint32_t halves)
{
    struct short_text name = multiplier_table_slot_name(slot);
    for (enum half half = 0; half < HALF_COUNT; half++) {
        if (is_wanted(halves, half)) {
            buf_truncate(&call->text, 0);
            add_values(&call->text, sheet, slot, half, false);
            call_print(call, "%s%s%s %s %zu:%s", sheet->kind.name, *name.text ? " " : "", name.text,
                       half_names[half],
                       half == HALF_WORKED ? slot->worked : sheet->list.count - slot->worked,
                       buf_text(&call->text));
        }
    }
}

static void print_sheet(struct call *call, const struct multiplier_sheet *sheet,
                        const struct selection *selection)
{
    for (size_t i = 0; i < sheet->slot_count; i++) {
        const struct multiplier_slot *slot = &sheet->slots[i];
        if ((!slot->band || is_wanted(selection->bands, (size_t)(slot->band - band_table))) &&
            (slot->mode == MODE_GROUP_COUNT || is_wanted(selection->modes, slot->mode))) {
            (call->shell->json ? print_json : print_text)(call, sheet, slot, selection->halves);
        }
    }
}

enum async_status cmd_multipliers_run(struct call *call)
{
    const struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    if (call->count == 0 && !call->scripted && shell_show(call->shell, "multipliers")) {
        return ASYNC_DONE;
    }
    enum async_status status = cmd_score_await(call);
    if (status != ASYNC_DONE) {
        return status;
    }
    if (contest_log->contest.scoring.multiplier_count == 0) {
        call_say(call, NOTICE_INFO, "%s has no multipliers.", contest_log->contest.name);
        return ASYNC_DONE;
    }
    struct selection selection = {0};
    for (size_t i = 0; i < call->count; i++) {
        if (!take_word(&selection, contest_log, call->words[i], &call->error)) {
            return ASYNC_FAILED;
        }
    }
    struct entrant entrant = contest_score_entrant(contest_log);
    struct multiplier_table table = {0};
    multiplier_table_fill(&table, &contest_log->score, &entrant);
    for (size_t i = 0; i < table.count; i++) {
        if (is_wanted(selection.kinds, table.sheets[i].index)) {
            print_sheet(call, &table.sheets[i], &selection);
        }
    }
    multiplier_table_free(&table);
    return ASYNC_DONE;
}

void cmd_multipliers_complete(struct completion *completion)
{
    const struct scoring_rules *scoring =
        &((struct contest_state *)completion->context)->contest_log.contest.scoring;
    for (size_t i = 0; i < scoring->multiplier_count; i++) {
        completion_offer(completion, scoring->multipliers[i].name);
    }
    for (size_t i = 0; completion->count > 0 && half_names[i]; i++) {
        completion_offer(completion, half_names[i]);
    }
}
