/* Call history files, as N1MM, spreadsheets and hands write them. */
#include "support/check.h"

#include "contest/reference/call_history.h"
#include "support/scratch.h"

static struct call_history history;
static struct error error;

static bool parse(const char *text)
{
    call_history_free(&history);
    return call_history_parse(&history, scratch_text("%s", text), &error);
}

static const char *value(const char *call, enum history_column column)
{
    return call_history_find(&history, call).values[column];
}

static void one_table_in_many_spellings(void **state)
{
    (void)state;
    static const char *const files[] = {
        "# A list\n!!Order!!,Call,Name,State,\nN0XXA,Tom,MN,\nN0XXB,,IA,\n",
        "!!order!!; STATE ;Unknown; call;name\n\n;;;\nMN;x; n0xxa ;Tom\nIA;;N0XXB",
        "N0XXA,Tom,,,,MN,-1,1900-01-01,,,,0,0,\nN0XXB,,,,,IA\n",
        "Our club\nCall\tName\tState\nN0XXA\tTom\tMN\nN0XXB\t\tIA\nTotal\t2\n",
        "\"!!Order!!\",\"Call\",\"UserText\",\"Name\",\"State\"\n\"N0XXA\",\"a, "
        "\"\"b\"\"\",Tom,MN\n"
        "N0XXB,\"open,,IA\n",
        "Call,UserText,Name,State\nN0XXA,\"see\nN0XXC,,,WI\n\",Tom,MN\nN0XXB,\"a,\n\nb\",,IA",
        "Call,UserText,Name,State\nN0XXB,\"open,,IA\nN0XXA,\",b\",Tom,MN\n",
        "!!MapStateToSect!!\n!!Order!!,Call,Name\nN0XXA,Tim\nN0XXA,Tom\n!!Order!!,Call,State,Name\n"
        "N0XXA,MN,\n #N0XXB,WI\nN0XXB,IA\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_true(parse(files[i]));
        assert_string_equal(value("N0XXA", HISTORY_NAME), "Tom");
        assert_string_equal(value("N0XXA", HISTORY_STATE), "MN");
        assert_string_equal(value("N0XXA", HISTORY_CK), "");
        assert_string_equal(value("N0XXA", HISTORY_CQ_ZONE), "");
        assert_string_equal(value("N0XXB", HISTORY_NAME), "");
        assert_string_equal(value("N0XXB", HISTORY_STATE), "IA");
        assert_string_equal(value("N0XXC", HISTORY_STATE), "");
    }
    call_history_free(&history);
}

static void other_files_are_refused_with_the_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "It has no calls."},
        {"N0XXA\nN0XXB\n", "'call-file'"},
        {"#\n!!Order!!,Name,State\nTom,MN\n", "line 2: No column is named Call"},
        {"!!Order!!,Call,Name\nTom,N0XXA\n", "line 2: There is no call in the column named Call"},
        {"N0XXA,\"a\nb\"\n!!Order!!,Name\n", "line 3: No column is named Call"},
        {"<CALL:5>N0XXA <EOR>\n", "line 1: There is no call at its start"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(parse(cases[i][0]));
        assert_contains(error.text, cases[i][1]);
        assert_int_equal(history.calls.count, 0);
    }
}

static void the_limit_is_named(void **state)
{
    (void)state;
    struct buf text = {0};
    for (int i = 0; i < CALL_HISTORY_LIMIT; i++) {
        buf_printf(&text, "K%dX,%d\n", i, i);
    }
    assert_true(parse(text.data));
    assert_string_equal(value("K199999X", HISTORY_NAME), "199999");
    buf_add_text(&text, "N0XXA,Tom\n");
    assert_false(parse(text.data));
    assert_contains(error.text, "at most 200000 calls");
    buf_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_table_in_many_spellings),
        cmocka_unit_test(other_files_are_refused_with_the_cause),
        cmocka_unit_test(the_limit_is_named),
    };
    return cmocka_run_group_tests(tests, scratch_setup, scratch_teardown);
}
