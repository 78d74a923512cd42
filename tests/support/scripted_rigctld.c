#include "support/check.h"

#include "support/scripted_rigctld.h"

#include "base/text.h"

enum { MOST_WORDS = 5, COMMAND_MS = 5 };

/* Every level and function that the driver has a name for. */
static const char dump[] =
    "1\n3073\n0\n30000.000000 74800000.000000 0x1dbf -1 -1 0x3 0x0\n0 0 0 0 0 0 0\n"
    "1810000.000000 29700000.000000 0x1be 2000 100000 0x3 0x1\n0 0 0 0 0 0 0\n0x1dbf 1\n0 0\n"
    "0xc0c 2400\n0xc0c 1800\n0xc0c 3000\n0x192 500\n0x192 250\n0x82 1200\n0x1 6000\n0 0\n"
    "9999\n9999\n1200\n0\n10 20 \n20 "
    "\n0xc101030e\n0xc101030e\n0xed7263787f\n0x600263787f\n0x0\n0x0\n"
    "vfo_ops=0x81f\nptt_type=0x5\n";

struct command {
    const char *name;
    const char *vfo; /* as given, or NULL */
    const char *arguments[MOST_WORDS];
    struct buf values;
};

static struct rigctld_setting *setting_of(struct scripted_rigctld *server, const char *name)
{
    static const struct rigctld_setting initial[] = {
        {"freq A", "14200000"},   {"freq B", "7100000"},    {"mode A", "USB"},
        {"mode B", "LSB"},        {"width A", "2400"},      {"width B", "2400"},
        {"cache", "500"},         {"level SWR", "1.2"},     {"level KEYSPD", "20"},
        {"level CWPITCH", "600"}, {"level RFPOWER", "0.5"},
    };
    struct rigctld_setting *setting = server->settings;
    if (!setting->name[0]) {
        memcpy(setting, initial, sizeof initial);
    }
    while (setting->name[0] && strcmp(setting->name, name) != 0) {
        assert_true(++setting < server->settings + COUNT_OF(server->settings));
    }
    if (!setting->name[0]) {
        text_copy(setting->name, sizeof setting->name, name);
        text_copy(setting->value, sizeof setting->value, "0");
    }
    return setting;
}

const char *scripted_rigctld_setting(struct scripted_rigctld *server, const char *name)
{
    return setting_of(server, name)->value;
}

/* Stores `value`; or if that is NULL, answers with the setting after `label`. */
static void use_setting(struct scripted_rigctld *server, struct command *command, const char *name,
                        const char *which, const char *value, const char *label)
{
    char whole[40];
    text_format(whole, sizeof whole, "%s%s%s", name, *which ? " " : "", which);
    struct rigctld_setting *setting = setting_of(server, whole);
    if (value) {
        text_copy(setting->value, sizeof setting->value, value);
    } else {
        buf_printf(&command->values, "%s%s\n", label, setting->value);
    }
}

static void use_vfo(struct scripted_rigctld *server, struct command *command, const char *subject)
{
    bool for_split = text_starts(subject, "split_");
    bool named = command->vfo && text_starts(command->vfo, "VFO");
    int vfo = named ? command->vfo[3] == 'B' : server->vfo != for_split;
    const char *letter = vfo ? "B" : "A";
    const char *width = command->arguments[1];
    if (text_contains(subject, "freq")) {
        use_setting(server, command, "freq", letter, command->arguments[0], "Frequency: ");
        return;
    }
    server->swaps_while_keyed += server->keyed && vfo != server->vfo && !server->kind.targetable;
    use_setting(server, command, "mode", letter, command->arguments[0], "Mode: ");
    if (!width || strcmp(width, "-1") != 0) {
        use_setting(server, command, "width", letter, width, "Passband: ");
    }
}

static void use_ptt(struct scripted_rigctld *server, struct command *command)
{
    if (!command->arguments[0]) {
        buf_printf(&command->values, "PTT: %d\n", server->keyed);
        return;
    }
    bool keyed = strcmp(command->arguments[0], "0") != 0;
    server->key_downs += keyed && !server->keyed;
    server->keyed = keyed;
}

static void obey(struct scripted_rigctld *server, struct command *command)
{
    const char *subject = command->name + strlen("get_");
    const char *first = command->arguments[0];
    if (strcmp(command->name, "dump_state") == 0) {
        buf_printf(&command->values, "%stargetable_vfo=0x%d\nrigctld_version=Hamlib %s\ndone\n",
                   dump, server->kind.targetable ? 3 : 0, server->kind.version);
    } else if (strcmp(subject, "ptt") == 0) {
        use_ptt(server, command);
    } else if (text_contains(subject, "freq") || text_contains(subject, "mode")) {
        use_vfo(server, command, subject);
    } else if (strcmp(subject, "vfo") == 0 && first) {
        server->swaps_while_keyed += server->keyed;
        server->vfo = strcmp(first, "VFOB") == 0;
    } else if (strcmp(subject, "vfo") == 0) {
        buf_printf(&command->values, "VFO: VFO%c\n", 'A' + server->vfo);
    } else if (strcmp(subject, "split_vfo") == 0 && first) {
        server->split = strcmp(first, "1") == 0;
    } else if (strcmp(subject, "split_vfo") == 0) {
        buf_printf(&command->values, "Split: %d\nTX VFO: VFOB\n", server->split);
    } else if (strcmp(subject, "vfo_opt") == 0 && first) {
        server->kind.vfo_mode = strcmp(first, "1") == 0;
    } else if (first && (strcmp(subject, "level") == 0 || strcmp(subject, "func") == 0)) {
        use_setting(server, command, subject, first, command->arguments[1], "");
    } else if (text_starts(command->name, "get_") || text_starts(command->name, "set_")) {
        use_setting(server, command, subject, "", first, "Value: ");
    }
}

static void parse(const struct scripted_rigctld *server, char *line, struct command *command)
{
    char *rest = NULL;
    command->name = strtok_r(line, " ", &rest);
    char spaced[40];
    text_format(spaced, sizeof spaced, " %s ", command->name);
    if (server->kind.vfo_mode &&
        !strstr(" chk_vfo dump_state get_vfo set_vfo set_vfo_opt get_cache set_cache ", spaced)) {
        command->vfo = strtok_r(NULL, " ", &rest);
        assert_true(command->vfo && text_contains(command->vfo, "VFO"));
    }
    for (size_t i = 0; i + 1 < MOST_WORDS; i++) {
        command->arguments[i] = strtok_r(NULL, " ", &rest);
    }
}

static bool is_spoilt(struct scripted_rigctld *server, const struct command *command)
{
    bool by_argument = text_contains(command->name, "_level") ||
                       text_contains(command->name, "_func") ||
                       text_equal(command->name, "set_ptt");
    char name[48];
    char line[sizeof name + 2];
    text_format(name, sizeof name, "%s%s%s", command->name, by_argument ? " " : "",
                by_argument ? command->arguments[0] : "");
    text_format(line, sizeof line, "\n%s\n", name);
    if (!strstr(buf_text(&server->seen), line)) {
        buf_add_text(&server->seen, line + (server->seen.length > 0));
    }
    /* Having reopened its port, a rigctld takes the last frequency for a fresh one. */
    bool from_memory =
        server->fault.reopen_ms > 0 && strstr("\nchk_vfo\ndump_state\nget_cache\nget_freq\n", line);
    return server->spoilt && (*server->spoilt ? strcmp(server->spoilt, name) == 0 : !from_memory) &&
           (server->keyed || !server->only_while_keyed);
}

static void add_heading(struct scripted_rigctld *server, const struct command *command)
{
    bool vfo_mode = server->kind.vfo_mode;
    buf_printf(&server->reply, "%s:", command->name);
    if (vfo_mode) {
        buf_printf(&server->reply, " %s", command->vfo ? command->vfo : "currVFO");
    }
    for (size_t i = 0; command->arguments[i]; i++) {
        buf_printf(&server->reply, "%c%s", vfo_mode && i == 0 ? server->kind.vfo_joint : ' ',
                   command->arguments[i]);
    }
    buf_add_char(&server->reply, '\n');
}

static void add_values(struct buf *reply, const char *values, const struct rigctld_fault *fault)
{
    for (const char *at = values; *at && fault->shape != REPLY_NO_VALUES; at++) {
        buf_add(reply, fault->shape == REPLY_NO_NUMBERS && text_is_digit(*at) ? "X" : at, 1);
    }
    buf_printf(reply, "%sRPRT %d\n", fault->shape == REPLY_EXTRA_VALUE ? "7\n" : "", fault->code);
}

static void take_line(struct scripted_rigctld *server, char *line, int64_t now_us)
{
    if (!text_starts(line, "+\\")) {
        /* The driver's panic bytes, or its goodbye. */
        server->keyed &= strcmp(line, server->kind.vfo_mode ? "T currVFO 0" : "T 0") != 0;
        return;
    }
    struct command command = {0};
    parse(server, line + 2, &command);
    bool spoilt = is_spoilt(server, &command);
    struct rigctld_fault fault = spoilt ? server->fault : (struct rigctld_fault){0};
    server->times_spoilt += spoilt;
    server->reply_us = now_us + (COMMAND_MS + fault.delay_ms) * US_PER_MS;
    server->free_us = server->reply_us + fault.reopen_ms * US_PER_MS;
    if (fault.shape == REPLY_NONE) {
        return;
    }
    if (strcmp(command.name, "chk_vfo") == 0) {
        buf_printf(&server->reply, "ChkVFO: %d\n", server->kind.vfo_mode);
        return;
    }
    add_heading(server, &command);
    if (fault.shape != REPLY_ONLY_HEADING) {
        if (fault.code == 0) {
            obey(server, &command);
        }
        add_values(&server->reply, buf_text(&command.values), &fault);
    }
    buf_free(&command.values);
}

int64_t scripted_rigctld_run(struct scripted_rigctld *server, int64_t now_us, struct buf *out)
{
    for (;;) {
        if (server->reply.length > 0 && now_us < server->reply_us) {
            return server->reply_us;
        }
        buf_add_text(out, buf_text(&server->reply));
        buf_truncate(&server->reply, 0);
        char *end = strchr(buf_text(&server->input), '\n');
        if (!end || now_us < server->free_us) {
            return end ? server->free_us : NEVER;
        }
        *end = '\0';
        take_line(server, server->input.data, now_us);
        buf_consume(&server->input, (size_t)(end + 1 - server->input.data));
    }
}

void scripted_rigctld_free(struct scripted_rigctld *server)
{
    buf_free(&server->seen);
    buf_free(&server->input);
    buf_free(&server->reply);
}
