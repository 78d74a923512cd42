#include "spots/spot_comment.h"

#include <string.h>

#include "base/text.h"

/* A larger number beside "up" is a report, such as 59, or a frequency. */
#define WIDEST_SPLIT_HZ 50000
#define HZ_PER_MHZ 1000000

enum { TOKEN_LIMIT = 40 };

/* A run of letters, or a number. */
struct token {
    char word[12];       /* empty for a number, and for a word too long to mean anything here */
    int64_t millionths;  /* -1 for a word */
    bool follows_letter; /* with nothing between, as the 8 of FT8 does */
    bool follows_dash;
    bool in_call; /* a word that is part of one, as in DN1AA and K1UP */
};

/* There is an empty word before the first and two after the last. */
struct tokens {
    struct token at[TOKEN_LIMIT + 3];
    size_t end;
};

/* Whether the word at `at` lies in a call sign or a locator. UP2KHZ is neither. */
static bool lies_in_call(const char *text, const char *at)
{
    while (at > text && (text_is_letter(at[-1]) || text_is_digit(at[-1]))) {
        at--;
    }
    char whole[CALL_SIZE] = "";
    size_t length = 0;
    for (; length + 1 < sizeof whole && (text_is_letter(*at) || text_is_digit(*at)); at++) {
        whole[length++] = *at;
    }
    bool is_square = length == 4 && text_starts(whole, "DN") && text_is_digit(whole[2]) &&
                     text_is_digit(whole[3]);
    return is_square || (calls_is_complete(whole) && !text_contains(whole, "kHz"));
}

/* The point of "up .5" does, and that of "up.5" only ends a word. */
static bool starts_fraction(const char *text, const char *at)
{
    return *at == '.' && text_is_digit(at[1]) && (at == text || at[-1] == ' ');
}

static void cut_up(const char *text, struct tokens *tokens)
{
    for (size_t i = 0; i < COUNT_OF(tokens->at); i++) {
        tokens->at[i] = (struct token){.millionths = -1};
    }
    tokens->end = 1;
    for (const char *at = text; *at && tokens->end <= TOKEN_LIMIT;) {
        struct token *token = &tokens->at[tokens->end];
        const char *start = at;
        if (text_is_letter(*at)) {
            while (text_is_letter(*at)) {
                at++;
            }
            if ((size_t)(at - start) < sizeof token->word) {
                memcpy(token->word, start, (size_t)(at - start));
            }
            token->in_call = lies_in_call(text, start);
        } else if (text_is_digit(*at) || starts_fraction(text, at)) {
            at = number_scan(start, 6, &token->millionths);
            if (!at) {
                token->millionths = -1;
                at = start + strspn(start, "0123456789.");
            }
        } else {
            at++;
            continue;
        }
        token->follows_letter = start > text && text_is_letter(start[-1]);
        token->follows_dash = start > text && start[-1] == '-';
        tokens->end++;
    }
}

static bool is_among(const struct token *token, const char *const *words)
{
    while (*words && !text_equal(*words, token->word)) {
        words++;
    }
    return *words != NULL;
}

static enum contact_mode mode_named(const struct token *token)
{
    static const struct {
        const char *word;
        enum contact_mode mode;
        bool numbered; /* it is that mode only with a number attached */
    } modes[] = {
        {"CW", CONTACT_CW},         {"WPM", CONTACT_CW},        {"SSB", CONTACT_PHONE},
        {"USB", CONTACT_PHONE},     {"LSB", CONTACT_PHONE},     {"RTTY", CONTACT_RTTY},
        {"PSK", CONTACT_DATA},      {"BPSK", CONTACT_DATA},     {"BPS", CONTACT_RTTY},
        {"FT", CONTACT_DATA, true}, {"JT", CONTACT_DATA, true}, {"JS", CONTACT_DATA, true},
    };
    /* JT65 is a mode, and FT1000 a radio. */
    bool numbered = token[1].follows_letter && token[1].millionths <= 65 * (int64_t)1000000;
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        if (text_equal(modes[i].word, token->word) && (!modes[i].numbered || numbered)) {
            return modes[i].mode;
        }
    }
    return CONTACT_NO_MODE;
}

/* A number of kHz that can be a split, in Hz; or 0. */
static int64_t offset_hz(const struct token *number)
{
    static const char *const other_units[] = {"dB", "wpm", "min", "mins", "minutes", "W", NULL};
    if (number->millionths <= 0 || is_among(number + 1, other_units)) {
        return 0;
    }
    int64_t hz = number->millionths / (text_equal(number[1].word, "Hz") ? 1000000 : 1000);
    return hz <= WIDEST_SPLIT_HZ ? hz : 0;
}

/* For "up 2" and "2 up". Of a range such as 1-3 it takes the start. */
static int64_t offset_beside(const struct token *direction)
{
    if (direction[1].millionths >= 0) {
        return offset_hz(direction + 1);
    }
    const struct token *before = direction - 1;
    if (before->millionths >= 0 && before->follows_dash && before[-1].millionths >= 0) {
        before--;
    }
    return before->follows_letter ? 0 : offset_hz(before);
}

static bool is_on_band_of(int64_t hz, int64_t freq_hz)
{
    return hz != freq_hz && band_at(hz) && band_at(hz) == band_at(freq_hz);
}

/* In kHz, in MHz, or as the kHz after the spot's own MHz. */
static int64_t named_hz(const struct token *number, int64_t freq_hz)
{
    int64_t as_khz = number->millionths / 1000;
    bool may_be_short = as_khz > WIDEST_SPLIT_HZ && as_khz < HZ_PER_MHZ;
    const int64_t readings[] = {as_khz, number->millionths % HZ_PER_MHZ ? number->millionths : 0,
                                may_be_short ? freq_hz - freq_hz % HZ_PER_MHZ + as_khz : 0};
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        if (is_on_band_of(readings[i], freq_hz)) {
            return readings[i];
        }
    }
    return 0;
}

static int64_t listens_hz(const struct token *token, int64_t freq_hz)
{
    static const char *const down[] = {"dn", "dwn", "down", NULL};
    static const char *const listening[] = {"QSX", "listening", "lsn", NULL};
    if (is_among(token, listening)) {
        return named_hz(token + 1, freq_hz);
    }
    int64_t sign = text_equal(token->word, "up") - is_among(token, down);
    int64_t hz = sign ? freq_hz + sign * offset_beside(token) : freq_hz;
    return is_on_band_of(hz, freq_hz) ? hz : 0;
}

struct spot_comment spot_comment_read(const char *text, int64_t freq_hz)
{
    static const char *const beacon[] = {"BEACON", "BCN", "NCDXF", NULL};
    struct spot_comment comment = {0};
    struct tokens tokens;
    cut_up(text, &tokens);
    for (const struct token *token = &tokens.at[1]; token < &tokens.at[tokens.end]; token++) {
        if (!*token->word || token->in_call) {
            continue;
        }
        comment.mode = comment.mode ? comment.mode : mode_named(token);
        comment.listens_hz = comment.listens_hz ? comment.listens_hz : listens_hz(token, freq_hz);
        comment.beacon |= is_among(token, beacon);
    }
    return comment;
}
