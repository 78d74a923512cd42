#include "support/contest_data.h"

#include "support/check.h"

#include "base/embedded.h"
#include "base/text.h"
#include "command/lexer.h"
#include "contest/rulebook/rule_reader.h"

const char contest_data_countries[] =
    "USA:           05: 08: NA:  38.0:   92.0:   5.0: K:\n"
    "    AA,K,N,W,K0(4)[7],N0(4)[7],W0(4)[7],K6(3)[6],N6(3)[6],W6(3)[6],KD9(4);\n"
    "Canada:        05: 09: NA:  44.0:   79.0:   5.0: VE:\n    VA,VE,VO,VE7(3)[2];\n"
    "Alaska:        01: 01: NA:  61.0:  149.0:   8.0: KL:\n    KL;\n"
    "Mexico:        06: 10: NA:  21.0:  100.0:   6.0: XE:\n    XE;\n"
    "Puerto Rico:   08: 11: NA:  18.0:   67.0:   4.0: KP4:\n    KP4,NP4;\n"
    "Dominican Republic: 08: 11: NA: 19.0: 71.0: 4.0: HI:\n    HI;\n"
    "British Virgin Islands: 08: 11: NA: 18.0: 65.0: 4.0: VP2V:\n    VP2V;\n"
    "Cuba:          08: 11: NA:  21.5:   80.0:   5.0: CM:\n    CM,CO;\n"
    "Belgium:       14: 27: EU:  51.0:   -5.0:  -1.0: ON:\n    ON;\n"
    "Brazil:        11: 15: SA: -10.0:   53.0:   3.0: PY:\n    PY;\n"
    "Argentina:     13: 14: SA: -33.0:   62.0:   3.0: LU:\n    LU;\n"
    "England:       14: 27: EU:  53.0:    1.0:   0.0: G:\n    2E,G,M;\n"
    "Germany:       14: 28: EU:  51.0:  -10.0:  -1.0: DL:\n    DK,DL;\n"
    "Romania:       20: 28: EU:  46.0:  -25.0:  -2.0: YO:\n    YO;\n"
    "Italy:         15: 28: EU:  43.0:  -13.0:  -1.0: I:\n    I;\n"
    "Sicily:        15: 28: EU:  37.5:  -14.0:  -1.0: *IT9:\n    IT9;\n"
    "Austria:       15: 28: EU:  47.0:  -13.0:  -1.0: OE:\n    OE,=4U1XX;\n"
    "Vienna Centre: 15: 28: EU:  48.0:  -16.0:  -1.0: *4U1V:\n    =4U1XX;\n"
    "South Africa:  38: 57: AF: -29.0:  -23.0:  -2.0: ZS:\n    ZS;\n"
    "Canary Islands: 33: 36: AF: 28.0:   16.0:   0.0: EA8:\n    EA8;\n"
    "Japan:         25: 45: AS:  36.0: -138.0:  -9.0: JA:\n    JA,JH;\n"
    "China:         24: 44: AS:  36.0: -102.0:  -8.0: BY:\n    BA,BY;\n"
    "Australia:     30: 59: OC: -24.0: -132.0: -10.0: VK:\n    VK;\n"
    "Hawaii:        31: 61: OC:  21.0:  157.0:  10.0: KH6:\n    KH6;\n"
    "Midway:        31: 61: OC:  28.0:  177.0:  11.0: KH4:\n    KH4;\n";

bool contest_data_try_rules(struct contest *contest, const char *text, struct error *error)
{
    char *copy = must_copy(text);
    char *rest = copy;
    bool good = true;
    for (const char *line = NULL; good && (line = text_next_line(&rest));) {
        struct statement statement = {0};
        lexer_next(&line, &statement);
        if (statement.count > 1 && text_equal(statement.words[0], "rule")) {
            good = rule_reader_add(
                contest, (struct rule_words){statement.words + 1, statement.count - 1}, error);
        }
        lexer_free(&statement);
    }
    free(copy);
    return good;
}

void contest_data_shipped(struct contest *contest, const char *name)
{
    const char *text = embedded_find("rules", name);
    struct error error;
    assert_non_null(text);
    text_copy(contest->name, sizeof contest->name, name);
    if (!contest_data_try_rules(contest, text, &error)) {
        fail_msg("%s: %s", name, error.text);
    }
}

void contest_data_record(struct buf *record, const char *line, int64_t utc_s)
{
    char *copy = must_copy(line);
    char *rest = copy;
    int64_t hz = 0;
    assert_true(number_parse(strsep(&rest, " "), 3, &hz));
    buf_add_text(record, "<EOR>");
    contact_set_time(record, utc_s);
    contact_set_freq(record, hz);
    contact_set(record, "MODE", strsep(&rest, " "));
    contact_set(record, "CALL", strsep(&rest, " "));
    contact_set(record, "SRX_STRING", rest ? rest : "");
    free(copy);
}
