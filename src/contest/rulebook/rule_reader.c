#include "contest/rulebook/rule_reader.h"

#include "base/text.h"
#include "contest/rulebook/scoring_reader.h"

static bool read_cabrillo(struct contest *contest, struct rule_words *words, struct error *error)
{
    bool good = true;
    for (size_t i = 0; good && words->count > 0 && i < CABRILLO_NAME_LIMIT; i++) {
        const char *word = rule_words_take(words);
        char *name = i == 0 ? contest->cabrillo : contest->other_names[i - 1];
        good =
            (contest_is_made_of(word, "-") && text_copy(name, sizeof contest->cabrillo, word)) ||
            FAIL(error, FAIL_INVALID,
                 "'%s' is not a Cabrillo name. Give up to 32 letters, digits and hyphens.", word);
        calls_make_upper(name);
    }
    return good;
}

static bool read_send(struct contest *contest, struct rule_words *words, struct error *error)
{
    contest->sent_count = 0;
    while (words->count > 0) {
        int part = 0;
        if (!rule_words_choose(words, contest_sent_names, &part, error)) {
            return false;
        }
        if (contest_sends(contest, (enum sent_part)part)) {
            return FAIL(error, FAIL_INVALID, "'%s' is sent twice. Name it once.", words->next[-1]);
        }
        contest->sent[contest->sent_count++] = (enum sent_part)part;
    }
    return true;
}

static bool read_field(struct contest *contest, struct rule_words *words, struct error *error)
{
    const char *label = rule_words_take(words);
    int kind = 0;
    if (words->count == 0) {
        return FAIL(error, FAIL_INVALID,
                    "The field has no kind. Usage: rule field LABEL KIND [ADIF-FIELD] [optional "
                    "[PLACEHOLDER]]");
    }
    if (!rule_words_choose(words, contest_kind_names, &kind, error)) {
        return false;
    }
    bool has_adif = words->count > 0 && !text_equal(*words->next, "optional");
    const char *adif = has_adif ? rule_words_take(words) : NULL;
    bool optional = rule_words_accept(words, "optional");
    if (!contest_add_field(contest, label, (enum field_kind)kind, adif, optional, error)) {
        return false;
    }
    struct contest_field *field = &contest->fields[contest->field_count - 1];
    const char *word = optional ? rule_words_take(words) : "";
    return !*word ||
           (contest_is_made_of(word, "-/.?") &&
            text_copy(field->placeholder, sizeof field->placeholder, word)) ||
           FAIL(error, FAIL_INVALID,
                "'%s' cannot stand for an empty field. Give up to 11 letters, digits or hyphens.",
                word);
}

static bool read_fallback(struct contest *contest, struct rule_words *words, struct error *error)
{
    size_t field = 0;
    if (!rule_words_field(words, contest, &field, error)) {
        return false;
    }
    size_t count = 0;
    do {
        if (!contest_take_adif_name(contest, rule_words_take(words),
                                    contest->fields[field].fallbacks[count++], error)) {
            return false;
        }
    } while (words->count > 0 && count < FALLBACK_LIMIT);
    return true;
}

static bool read_extra_source(const struct contest *contest, struct rule_words *words,
                              struct extra_field *extra, struct error *error)
{
    if (rule_words_accept(words, "exchange")) {
        extra->condition = EXTRA_WITH_EXCHANGE;
    } else if (rule_words_accept(words, "field")) {
        extra->condition = EXTRA_WITH_FIELD;
        return rule_words_field(words, contest, &extra->field, error);
    }
    return true;
}

static bool read_adif(struct contest *contest, struct rule_words *words, struct error *error)
{
    struct extra_field extra = {0};
    if (contest->extra_count == EXTRA_FIELD_LIMIT) {
        return FAIL(error, FAIL_INVALID, "A contest has at most %d of 'rule adif'.",
                    EXTRA_FIELD_LIMIT);
    }
    if (!contest_take_adif_name(contest, rule_words_take(words), extra.adif, error) ||
        !read_extra_source(contest, words, &extra, error)) {
        return false;
    }
    if (extra.condition == EXTRA_ALWAYS) {
        const char *text = rule_words_take(words);
        bool has_condition = rule_words_accept(words, "if");
        if (has_condition && !read_extra_source(contest, words, &extra, error)) {
            return false;
        }
        if (!contest_is_made_of(text, " /-.") || !text_copy(extra.text, sizeof extra.text, text) ||
            (has_condition && extra.condition == EXTRA_ALWAYS)) {
            return FAIL(error, FAIL_INVALID,
                        "Give 'exchange', 'field LABEL', or a text of up to %d letters and digits, "
                        "which 'if exchange' or 'if field LABEL' may follow.",
                        EXCHANGE_SIZE - 1);
        }
    }
    contest->extras[contest->extra_count++] = extra;
    return true;
}

static bool read_dupe(struct contest *contest, struct rule_words *words, struct error *error)
{
    int rule = 0;
    if (!rule_words_choose(words, contest_dupe_names, &rule, error)) {
        return false;
    }
    contest->dupe = (enum dupe_rule)rule;
    contest->dupe_daily = rule_words_accept(words, "day");
    for (contest->dupe_fields = 0; words->count > 0;) {
        size_t field = 0;
        if (!rule_words_field(words, contest, &field, error)) {
            return false;
        }
        contest->dupe_fields |= BIT(field);
    }
    return true;
}

static bool read_mode(struct contest *contest, struct rule_words *words, struct error *error)
{
    int mode = 0;
    uint32_t groups = 0;
    bool is_single = words->count <= 1;
    do {
        if (!rule_words_choose(words, contest_mode_names, &mode, error)) {
            return false;
        }
        groups |= mode == CONTACT_NO_MODE ? BIT(MODE_GROUP_COUNT) - 1
                                          : BIT(contest_mode_group((enum contact_mode)mode));
    } while (words->count > 0);
    contest->mode = is_single ? (enum contact_mode)mode : CONTACT_NO_MODE;
    contest->mode_groups = is_single ? 0 : groups;
    return true;
}

static const struct {
    const char *name;
    bool (*read)(struct contest *contest, struct rule_words *words, struct error *error);
} readers[] = {
    {"cabrillo", read_cabrillo},
    {"send", read_send},
    {"field", read_field},
    {"fallback", read_fallback},
    {"adif", read_adif},
    {"dupe", read_dupe},
    {"mode", read_mode},
    {"bands", scoring_reader_bands},
    {"countries", scoring_reader_countries},
    {"list", scoring_reader_list},
    {"check", scoring_reader_check},
    {"points", scoring_reader_points},
    {"multiplier", scoring_reader_multiplier},
    {"factor", scoring_reader_factor},
    {"bonus", scoring_reader_bonus},
};

bool rule_reader_add(struct contest *contest, struct rule_words words, struct error *error)
{
    const char *names[COUNT_OF(readers) + 1] = {0};
    int kind = 0;
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        names[i] = readers[i].name;
    }
    if (!rule_words_choose(&words, names, &kind, error) ||
        !readers[kind].read(contest, &words, error)) {
        return false;
    }
    return words.count == 0 ||
           FAIL(error, FAIL_INVALID,
                "'%s' does not belong there in 'rule %s'. rigcon-scoring(7) gives its form.",
                *words.next, names[kind]);
}
