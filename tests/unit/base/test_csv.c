/* The table reader and the cells that it writes. */
#include "support/check.h"

#include <stdio.h>

#include "base/csv.h"
#include "base/rng.h"

static const struct csv_column columns[] = {{"Size|Length", .required = true},
                                            {"Name", .free_text = true}};

/* Each row as "line:size/name ", or the error. It lasts until the next call. */
static const char *table(const char *file)
{
    static char result[600];
    struct buf text = {0};
    struct buf rows = {0};
    struct csv_reader reader;
    struct error error;
    enum csv_step step = CSV_BAD;
    assert_true(csv_decode(file, strlen(file), &text, &error));
    if (csv_open(&reader, &text, columns, COUNT_OF(columns), &error)) {
        while ((step = csv_next(&reader, &error)) == CSV_ROW) {
            buf_printf(&rows, "%d:%s%s/%s ", reader.line, csv_cell(&reader, 0), reader.units[0],
                       csv_cell(&reader, 1));
        }
    }
    snprintf(result, sizeof result, "%s", step == CSV_END ? buf_text(&rows) : error.text);
    csv_close(&reader);
    buf_free(&text);
    buf_free(&rows);
    return result;
}

static void columns_are_found_by_name(void **state)
{
    (void)state;
    assert_string_equal(table("name,other,SIZE\na,b,1"), "2:1/a ");
    assert_string_equal(table("Length,Size\n1,2\n"), "2:2/ ");
    assert_string_equal(table("\"Size\n(kHz)\";Name\n1,5;a\n"), "3:1,5kHz/a ");
    assert_string_equal(table("Size\n1,5\n"), "2:1,5/ ");
    assert_string_equal(table("Size\n\nSize|Name\n1|a\nsize|name\n2\n"), "4:1/a 6:2/ ");
}

static void quotes_hold_separators_and_lines(void **state)
{
    (void)state;
    assert_string_equal(table("Size,Name\n1, \"a,\"\"b\"\"\nc\" \n2,6\" nail\n3,\"Big\" net"),
                        "2:1/a,\"b\"\nc 4:2/6\" nail 5:3/\"Big\" net ");
}

static void a_hash_starts_a_comment_unless_it_starts_a_name(void **state)
{
    (void)state;
    assert_string_equal(table("# Size, Name\nSize,Name\n# a, \"b\n\"# c, d\"\n1,#2\n"), "5:1/#2 ");
    assert_string_equal(table("Name,Size\n# remark\n#1 net,7\n"), "3:7/#1 net ");
}

static void faults_name_the_line_and_the_cause(void **state)
{
    (void)state;
    assert_contains(table("Size,Name\n1,a\n2,\"b\n3,c\n"), "line 3: A quote is not closed");
    assert_contains(table("Size,Name\n1,\"a\n2,\"b\"\n"), "line 2: A quote is not closed");
    assert_contains(table("Size,Name\n1,5,a\n"),
                    "line 2: The row has 3 cells, but the header has 2");
    assert_contains(table("Title\nSize,size\n"), "line 2: Two columns are headed 'size'");
    assert_contains(table("Name,Sise\na,1\n"), "line 1: No column is headed 'Size'. Add it");
    assert_contains(table("1,a\n"), "needs a row of headings");
    assert_contains(table(""), "needs a row of headings");
}

static void whole_numbers_survive_a_spreadsheet(void **state)
{
    (void)state;
    static const struct {
        const char *cell;
        int64_t value;
    } good[] = {{"7", 7}, {"007", 7}, {"7.0", 7}, {"7,00", 7}, {"1,000", 1000}, {"12 345", 12345}};
    static const char *const bad[] = {"", "7.5", "-1", "x", "1e3", "1000000", "1,2,3"};
    int64_t value = 0;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        assert_true(csv_parse_int(good[i].cell, 0, 999999, &value));
        assert_int_equal(value, good[i].value);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(csv_parse_int(bad[i], 0, 999999, &value));
    }
}

static void formulas_are_disarmed(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"=1+1", "'=1+1"},  {"+x", "'+x"},           {"-x", "'-x"},  {"@x", "'@x"},
        {"'=x", "''=x"},    {"'tis", "'tis"},        {"a=b", "a=b"}, {"a;=b", "\"a;'=b\""},
        {"a,b", "\"a,b\""}, {"\"=x", "\"'\"\"=x\""},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct buf cell = {0};
        csv_add_text(&cell, pairs[i][0]);
        assert_string_equal(cell.data, pairs[i][1]);
        buf_free(&cell);
    }
}

static void any_text_comes_back_unchanged(void **state)
{
    (void)state;
    static const char alphabet[] = "a=+-@'\",;|# \t";
    struct rng rng = {7};
    for (int round = 0; round < 5000; round++) {
        char name[10] = "";
        int64_t length = rng_between(&rng, 1, 8);
        for (int64_t i = 0; i < length; i++) {
            bool inside = i > 0 && i + 1 < length;
            name[i] = alphabet[rng_between(&rng, 0, (int64_t)strlen(alphabet) - (inside ? 1 : 3))];
        }
        struct buf file = {0};
        struct buf back = {0};
        struct csv_reader reader;
        struct error error;
        buf_add_text(&file, "Size,Name\n1,");
        csv_add_text(&file, name);
        assert_true(csv_open(&reader, &file, columns, COUNT_OF(columns), &error));
        assert_int_equal(csv_next(&reader, &error), CSV_ROW);
        assert_null(strchr("=+-@", *csv_cell(&reader, 1)));
        csv_take_text(&back, csv_cell(&reader, 1));
        assert_string_equal(back.data, name);
        csv_close(&reader);
        buf_free(&file);
        buf_free(&back);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_are_found_by_name),
        cmocka_unit_test(quotes_hold_separators_and_lines),
        cmocka_unit_test(a_hash_starts_a_comment_unless_it_starts_a_name),
        cmocka_unit_test(faults_name_the_line_and_the_cause),
        cmocka_unit_test(whole_numbers_survive_a_spreadsheet),
        cmocka_unit_test(formulas_are_disarmed),
        cmocka_unit_test(any_text_comes_back_unchanged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
