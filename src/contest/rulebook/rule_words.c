#include "contest/rulebook/rule_words.h"

#include "base/text.h"

const char *rule_words_take(struct rule_words *words)
{
    if (words->count == 0) {
        return "";
    }
    words->count--;
    return *words->next++;
}

bool rule_words_accept(struct rule_words *words, const char *word)
{
    bool is_next = words->count > 0 && text_equal(*words->next, word);
    if (is_next) {
        rule_words_take(words);
    }
    return is_next;
}

bool rule_words_choose(struct rule_words *words, const char *const *names, int *choice,
                       struct error *error)
{
    const char *word = rule_words_take(words);
    struct buf list = {0};
    for (int i = 0; names[i]; i++) {
        if (text_equal(names[i], word)) {
            *choice = i;
            buf_free(&list);
            return true;
        }
        buf_printf(&list, " %s", names[i]);
    }
    if (*word) {
        error_set(error, FAIL_INVALID, "'%s' is not one of:%s.", word, buf_text(&list));
    } else {
        error_set(error, FAIL_INVALID, "The rule ends too soon. Add one of:%s.", buf_text(&list));
    }
    buf_free(&list);
    return false;
}

bool rule_words_field(struct rule_words *words, const struct contest *contest, size_t *field,
                      struct error *error)
{
    const char *label = rule_words_take(words);
    for (*field = 0; *field < contest->field_count; ++*field) {
        if (text_equal(contest->fields[*field].label, label)) {
            return true;
        }
    }
    return FAIL(error, FAIL_INVALID,
                "There is no field '%s'. Give the label of a 'rule field' that comes before this.",
                label);
}
