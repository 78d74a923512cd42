#include "station/remote/protocol.h"

#include <string.h>

#include "base/text.h"

#define GREETING "\nrigcon station, protocol "
#define VERSION_DIGITS 6

void protocol_add_greeting(struct buf *out)
{
    buf_printf(out, GREETING "%d\n", PROTOCOL_VERSION);
}

enum greeting_result protocol_take_greeting(struct buf *in, int *version)
{
    const size_t length = strlen(GREETING);
    const char *found = memmem(buf_text(in), in->length, GREETING, length);
    if (!found) {
        buf_consume(in, in->length > length ? in->length - length : 0);
        return GREETING_AWAITED;
    }
    buf_consume(in, (size_t)(found - in->data));
    size_t end = length;
    for (*version = 0; text_is_digit(in->data[end]) && end < length + VERSION_DIGITS; end++) {
        *version = *version * 10 + (in->data[end] - '0');
    }
    if (end == in->length) {
        return GREETING_AWAITED;
    }
    buf_consume(in, end + 1);
    return *version == PROTOCOL_VERSION ? GREETING_FOUND : GREETING_OTHER_VERSION;
}

void protocol_code_hello(struct codec *codec, struct hello *hello)
{
    codec_i64(codec, &hello->token, 0, INT64_MAX);
    codec_text(codec, hello->name, sizeof hello->name);
    codec_bool(codec, &hello->scripted);
    codec_bool(codec, &hello->tracing);
    codec_bool(codec, &hello->may_start);
    codec_size(codec, &hello->setting_count, HELLO_SETTING_LIMIT);
    for (size_t i = 0; i < hello->setting_count; i++) {
        codec_text(codec, hello->settings[i].name, sizeof hello->settings[i].name);
        codec_text(codec, hello->settings[i].value, sizeof hello->settings[i].value);
    }
}

bool protocol_carries_setting(const char *name)
{
    static const char *const names[] = {"station",  "radio",  "port",     "baud",
                                        "demo",     "no-tx",  "region",   "tx-timeout",
                                        "key-port", "linger", "ptt-port", "winkeyer"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(names[i], name) == 0) {
            return true;
        }
    }
    return false;
}

const char *const protocol_line_settings[LINE_COUNT] = {
    [LINE_KEY] = "key-port", [LINE_PTT] = "ptt-port", [LINE_WINKEYER] = "winkeyer"};

static size_t setting_index(const struct hello *hello, const char *name)
{
    size_t index = 0;
    while (index < hello->setting_count && strcmp(hello->settings[index].name, name) != 0) {
        index++;
    }
    return index;
}

const char *protocol_setting(const struct hello *hello, const char *name)
{
    size_t index = setting_index(hello, name);
    return index < hello->setting_count ? hello->settings[index].value : NULL;
}

bool protocol_put_setting(struct hello *hello, const char *name, const char *value)
{
    size_t index = setting_index(hello, name);
    if (index == HELLO_SETTING_LIMIT) {
        return false;
    }
    hello->setting_count += index == hello->setting_count;
    struct hello_setting *setting = &hello->settings[index];
    return text_copy(setting->name, sizeof setting->name, name) &&
           text_copy(setting->value, sizeof setting->value, value);
}

void protocol_code_goodbye(struct codec *codec, struct error *why, bool *ended)
{
    codec_error(codec, why);
    codec_bool(codec, ended);
    codec->bad |= why->kind == FAIL_NONE;
}

void protocol_add_goodbye(struct buf *out, const struct error *why, bool ended)
{
    struct buf fields = {0};
    struct error copy = *why;
    protocol_code_goodbye(&(struct codec){.out = &fields}, &copy, &ended);
    record_add(out, MESSAGE_GOODBYE, &fields);
    buf_free(&fields);
}
