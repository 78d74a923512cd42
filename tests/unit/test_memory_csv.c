/* Memory files as CHIRP and people save them. */
#include "support/check.h"

#include "base/rng.h"
#include "base/text.h"
#include "station/memory_csv.h"

#define CHIRP_HEADER                                                                               \
    "Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,DtcsPolarity,"        \
    "RxDtcsCode,CrossMode,Mode,TStep,Skip,Power,Comment,URCALL,RPT1CALL,RPT2CALL,DVCODE\r\n"

#define CLEAN "Location,Name,Frequency,Mode\n1,C\u00F4te net,7.0305,CW\n2,FT8,14.074,USB\n"
#define CLEAN_READ "1|C\u00F4te net|7030500|CW 2|FT8|14074000|USB "

static struct buf result;

/* Each memory as "number|name|Hz|mode" and whatever else it has, then the remarks; or the error. */
static const char *read_bytes(const void *bytes, size_t length)
{
    struct memory_list list = {0};
    struct buf remarks = {0};
    struct error error;
    buf_truncate(&result, 0);
    if (!memory_csv_read(bytes, length, &list, &remarks, &error)) {
        assert_int_equal(list.count, 0);
        buf_add_text(&result, error.text);
    }
    for (size_t i = 0; i < list.count; i++) {
        const struct memory *m = &list.items[i];
        buf_printf(&result, "%d|%s|%lld|%s", m->number, memory_name(&list, m),
                   (long long)m->freq_hz, memory_modes[m->mode].name);
        if (m->filter_hz || m->duplex || m->tone_tenths_hz || m->skip || m->comment_at) {
            buf_printf(&result, "|%d|%c%lld|%d%s|%s|%s", m->filter_hz, "nshr"[m->duplex],
                       (long long)m -> duplex_hz, m -> tone_tenths_hz, m -> tone_squelch ? "q" : "",
                       m->skip ? "skip" : "", memory_comment(&list, m));
        }
        buf_add_char(&result, ' ');
    }
    buf_add_text(&result, buf_text(&remarks));
    buf_free(&remarks);
    memory_free(&list);
    return result.data;
}

static const char *read_text(const char *file)
{
    return read_bytes(file, strlen(file));
}

static void a_file_form_reads_like_the_clean_one(void **state)
{
    assert_string_equal(read_text(*state), CLEAN_READ);
}

#define FORM(title, file)                                                                          \
    {                                                                                              \
        .name = (title), .test_func = a_file_form_reads_like_the_clean_one,                        \
        .initial_state = (void *)(file)                                                            \
    }

static void windows_1252_reads_like_the_clean_one_and_says_so(void **state)
{
    (void)state;
    assert_contains(
        read_text("Location,Name,Frequency,Mode\n1,C\xF4te net,7.0305,CW\n2,FT8,14.074,USB"),
        CLEAN_READ " It was read as Windows-1252");
}

static void utf16_reads_like_the_clean_one(void **state)
{
    (void)state;
    for (int form = 0; form < 4; form++) {
        struct buf file = {0};
        bool big = form & 1;
        for (const char *at = form & 2 ? "\uFEFF" CLEAN : CLEAN; *at;) {
            uint32_t code = text_next_char(&at);
            buf_add_char(&file, (char)(big ? code >> 8 : code & 0xFF));
            buf_add_char(&file, (char)(big ? code & 0xFF : code >> 8));
        }
        assert_string_equal(read_bytes(file.data, file.length), CLEAN_READ);
        buf_free(&file);
    }
}

static const char chirp_file[] = CHIRP_HEADER
    "1,QRP 40,7.030000,,0.000000,,88.5,88.5,023,NN,023,Tone->Tone,CW,5.00,,5.0W,,,,,\r\n"
    "2,Rpt,29.620000,-,0.100000,TSQL,103.5,103.5,023,NN,023,Tone->Tone,NFM,5.00,S,5.0W,hill,,,,\r\n"
    "3,'=DX,14.195000,split,14.200000,,88.5,88.5,023,NN,023,Tone->Tone,DIG,5.00,,5.0W,"
    "[filter 2400] [mode PKTLSB],,,,\r\n"
    "4,Sat,137.500000,off,0.000000,Tone,67.0,67.0,023,NN,023,Tone->Tone,Auto,5.00,,5.0W,,,,,\r\n";

static void chirp_rows_are_read_and_written_to_the_byte(void **state)
{
    (void)state;
    assert_string_equal(read_text(chirp_file),
                        "1|QRP 40|7030000|CW 2|Rpt|29620000|NFM|0|s-100000|1035q|skip|hill "
                        "3|=DX|14195000|PKTLSB|2400|h14200000|0|| "
                        "4|Sat|137500000|Auto|0|r0|670|| ");
    struct memory_list list = {0};
    struct buf out = {0};
    struct error error;
    assert_true(memory_csv_read(chirp_file, strlen(chirp_file), &list, &out, &error));
    memory_csv_write(&list, &out);
    assert_string_equal(out.data, chirp_file);
    buf_free(&out);
    memory_free(&list);
}

static void other_columns_and_spellings_are_understood(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"Frequency\n7.03\n", "-1||7030000|Auto "},
        {"Frequency\n7,03\n", "-1||7030000|Auto "},
        {"Freq,Mode\n3.7,ssb\n14.2,SSB", "-1||3700000|LSB -1||14200000|USB "},
        {"RX Freq,TX Freq\n29.62,29.52\n7.1,7.1",
         "-1||29620000|Auto|0|h29520000|0|| -1||7100000|Auto "},
        {"Freq,Shift,Tone,Skip,Width\n29.62,-100,88.5,yes,2.4",
         "-1||29620000|Auto|2400|s-100000|885|skip| "},
        {"Freq,Duplex,Offset,Tone,rToneFreq\n145.5000,,0.600000,,88.5", "-1||145500000|Auto "},
        {"Location,Freq\n1,\n2,0.000000\n3,7.1", "3||7100000|Auto "},
        {"Freq,Mode,Comment\n7.1,CW,[mode PKTUSB]", "-1||7100000|CW "},
        {"Freq,Name\n7.1,\"a\nb\x1b\"", "-1|a b?|7100000|Auto "},
        {"Freq,Mdoe,Tone\n7.1,CW,DTCS", "-1||7100000|Auto  Columns not used: Mdoe. DCS and cross "
                                        "tones are not kept; rows with one: 1."},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_string_equal(read_text(pairs[i][0]), pairs[i][1]);
    }
}

static void a_doubtful_unit_is_settled_by_the_file_or_the_bands(void **state)
{
    (void)state;
    assert_contains(read_text("Freq\n475"), "|475000|");
    assert_contains(read_text("Freq\n145.5"), "|145500000|");
    assert_contains(read_text("Freq\n693\n7030"), "|693000|");
    assert_contains(read_text("Freq\n162.55\n7.03"), "|162550000|");
    assert_contains(read_text("Freq,cToneFreq\n137.5,88.5"), "|137500000|");
    assert_contains(read_text("Freq,cToneFreq\n1840,88.5\n7030,88.5"), "|1840000|");
}

static void what_is_ambiguous_or_wrong_names_line_and_cause(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"Freq\n693", "line 2, Frequency: '693' could be MHz or kHz"},
        {"Freq\n7030\n909", "line 3, Frequency: '909' could be MHz or kHz"},
        {"Freq\n7.03\n1840", "line 3, Frequency: '1840' could be MHz or kHz"},
        {"kHz\n145,500", "line 2, Frequency: '145,500' could be 145.5 kHz or 145500 kHz"},
        {"Name,Freq\na,7,03", "line 2: The row has 3 cells"},
        {"Name,Freq\na,7.1\nb,", "line 3, Frequency: '' is not a frequency"},
        {"Freq,Name\n#N/A,a", "line 2, Frequency: '#N/A' is not a frequency"},
        {"Freq\n-7.1", "'-7.1' is not a frequency"},
        {"Freq\n-7.100000", "'-7.100000' is not a frequency"},
        {"Freq\n99999999999999999999999999999999999999999999999", "is not a frequency"},
        {"No,Freq\n5,7.1\n\n5,7.2", "line 4, Location: 5 is on line 2 too"},
        {"No,Freq\n1000000,7.1", "line 2, Location: '1000000' is not a whole number"},
        {"Freq,Mode\n7.1,XYZ", "line 2, Mode: 'XYZ' is not a mode"},
        {"Freq,Offset\n29.62,0.1", "line 2, Offset: '0.1' is not signed"},
        {"Freq,Offset\n7.1,-10", "line 2, Offset: '-10' is not less than the frequency"},
        {"Freq,Duplex\n7.1,up", "line 2, Duplex: 'up'"},
        {"Freq,Tone\n7.1,885", "line 2, Tone: '885' is not a CTCSS tone"},
        {"Freq,Skip\n7.1,maybe", "line 2, Skip: 'maybe'"},
        {"Freq,Filter\n7.1,wide", "line 2, Filter: 'wide'"},
        {"PK\3\4", "workbook"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_contains(read_text(pairs[i][0]), pairs[i][1]);
    }
}

/* Whatever is accepted must also survive being saved, or the list could not be read again. */
static void damaged_files_are_refused_or_survive_a_round_trip(void **state)
{
    (void)state;
    static const char bytes[] = ",;\"'\n\r =-+.0159#[]kS\xE9";
    struct rng rng = {11};
    int accepted = 0;
    for (int round = 0; round < 1500; round++) {
        char file[sizeof chirp_file];
        memcpy(file, chirp_file, sizeof file);
        for (int64_t i = rng_between(&rng, 1, 3); i > 0; i--) {
            file[rng_between(&rng, 0, sizeof file - 2)] =
                bytes[rng_between(&rng, 0, sizeof bytes - 2)];
        }
        struct memory_list rows = {0};
        struct memory_list list = {0};
        struct memory_tally tally;
        struct buf saved = {0};
        struct error error;
        if (memory_csv_read(file, sizeof file - 1, &rows, &saved, &error)) {
            assert_true(memory_merge(&list, &rows, &tally, &error));
            memory_free(&rows);
            buf_truncate(&saved, 0);
            memory_csv_write(&list, &saved);
            assert_true(memory_csv_read(saved.data, saved.length, &rows, &result, &error));
            assert_true(memory_merge(&list, &rows, &tally, &error));
            assert_int_equal(tally.unchanged, list.count);
            accepted++;
        }
        memory_free(&rows);
        memory_free(&list);
        buf_free(&saved);
    }
    assert_in_range(accepted, 300, 1400);
}

static struct memory_tally merge(struct memory_list *list, const char *file)
{
    struct memory_list rows = {0};
    struct memory_tally tally;
    struct error error;
    assert_true(memory_csv_read(file, strlen(file), &rows, &result, &error));
    assert_true(memory_merge(list, &rows, &tally, &error));
    memory_free(&rows);
    return tally;
}

static void rows_replace_by_number_or_by_name_and_frequency(void **state)
{
    (void)state;
    struct memory_list list = {0};
    struct error error;
    merge(&list, "No,Name,Freq\n4,Net,7.1\n1,Net two,7.2\n2,DX,14.2");
    struct memory_tally tally = merge(
        &list, "No,Name,Freq,Mode\n,Net,7.1,LSB\n,New,3.6,\n2,DX,14.2,\n,Net,7.1,LSB\n3,X,7,");
    assert_int_equal(tally.added, 3);
    assert_int_equal(tally.replaced, 1);
    assert_int_equal(tally.unchanged, 1);
    assert_string_equal(memory_modes[memory_at(&list, 4)->mode].name, "LSB");
    assert_int_equal(memory_find(&list, "new", &error)->number, 5);
    assert_int_equal(memory_find(&list, "net t", &error)->number, 1);
    assert_null(memory_find(&list, "Net", &error));
    assert_contains(error.text, "'Net' fits 2 memories, such as 4 'Net' and 6 'Net'");
    assert_null(memory_find(&list, "9", &error));
    assert_true(memory_matches(&list, memory_at(&list, 4), "40m lsb 7.1 710 ne"));
    assert_false(memory_matches(&list, memory_at(&list, 4), "net 20m"));
    memory_free(&list);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FORM("clean", CLEAN),
        FORM("byte-order mark", "\uFEFF" CLEAN),
        FORM("CR LF",
             "Location,Name,Frequency,Mode\r\n1,C\u00F4te net,7.0305,CW\r\n2,FT8,14.074,USB\r\n"),
        FORM("CR", "Location,Name,Frequency,Mode\r1,C\u00F4te net,7.0305,CW\r2,FT8,14.074,USB\r"),
        FORM("semicolons",
             "Location;Name;Frequency;Mode\n1;C\u00F4te net;7.0305;CW\n2;FT8;14.074;USB"),
        FORM("tabs",
             "Location\tName\tFrequency\tMode\n1\tC\u00F4te net\t7.0305\tCW\n2\tFT8\t14.074\tUSB"),
        FORM("decimal commas",
             "sep=;\nLocation;Name;Frequency;Mode\n1;C\u00F4te net;7,0305;CW\n2;FT8;14,074;USB"),
        FORM("quoted decimal commas",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,\"7,0305\",CW\n2,FT8,\"14,074\",USB"),
        FORM("letter case",
             "LOCATION,name,FREQUENCY,mode\n1,C\u00F4te net,7.0305,cw\n2,FT8,14.074,Usb"),
        FORM("padding", " Location , Name , Frequency , Mode,,\n 1 , C\u00F4te net\u00A0,\t7.0305 "
                        ", CW ,,\n2,FT8,14.074,USB,,,,"),
        FORM("quotes", "\"Location\",\"Name\",\"Frequency\",\"Mode\"\n\"1\",\"C\u00F4te "
                       "net\",\"7.0305\",\"CW\"\n\"2\",\"FT8\",\"14.074\",\"USB\""),
        FORM("empty rows", "\n,,,\nLocation,Name,Frequency,Mode\n\n1,C\u00F4te net,7.0305,CW\n , "
                           ",,\n2,FT8,14.074,USB\n\n"),
        FORM("a title", "Frequency list; \"club\", 2026,,\nName,my radio\n\n" CLEAN),
        FORM("column order",
             "Mode,Frequency,Name,Location\nCW,7.0305,C\u00F4te net,1\nUSB,14.074,FT8,2"),
        FORM("kHz", "Location,Name,Frequency,Mode\n1,C\u00F4te net,7030.5,CW\n2,FT8,14074,USB"),
        FORM("kHz in the heading",
             "Location;Name;Frequency (kHz);Mode\n1;C\u00F4te net;7.030,5;CW\n2;FT8;14.074;USB"),
        FORM("units in the cells",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,7030.5 kHz,CW\n2,FT8,14.074MHz,USB"),
        FORM("Hz",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,7 030 500,CW\n2,FT8,14.074.000,USB"),
        FORM("exponents",
             "Location,Name,Frequency,Mode\n1,C\u00F4te net,7.0305E+06,CW\n2,FT8,1.4074e1,USB"),
        cmocka_unit_test(windows_1252_reads_like_the_clean_one_and_says_so),
        cmocka_unit_test(utf16_reads_like_the_clean_one),
        cmocka_unit_test(chirp_rows_are_read_and_written_to_the_byte),
        cmocka_unit_test(other_columns_and_spellings_are_understood),
        cmocka_unit_test(a_doubtful_unit_is_settled_by_the_file_or_the_bands),
        cmocka_unit_test(what_is_ambiguous_or_wrong_names_line_and_cause),
        cmocka_unit_test(damaged_files_are_refused_or_survive_a_round_trip),
        cmocka_unit_test(rows_replace_by_number_or_by_name_and_frequency),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    buf_free(&result);
    return failed;
}
