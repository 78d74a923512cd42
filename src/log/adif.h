/* The syntax of ADIF's .adi form, on bytes in memory. Text is left in the encoding that it has. */
#ifndef LOG_ADIF_H
#define LOG_ADIF_H

#include "base/encoding.h"

#define ADIF_VALUE_SIZE 128

/* A field of the header. Each holds one line of the Cabrillo header that an import brought. */
#define ADIF_CABRILLO_LINE "APP_RIGCON_CABRILLO"

/* Bytes that are yet to be read: a whole file, or one record with its <EOR>. */
struct adif_span {
    const char *at;
    const char *end;
};

struct adif_field {
    const char *start; /* its '<' */
    const char *name;
    size_t name_length;
    const char *value;
    size_t length;
    char type;         /* NUL if it names none */
    bool wrong_length; /* its tag gives another */
};

struct adif_value {
    char text[ADIF_VALUE_SIZE];
};

enum adif_item {
    ADIF_FIELD,
    ADIF_END_OF_HEADER,
    ADIF_END_OF_RECORD,
    ADIF_END,
    ADIF_CUT, /* the bytes end inside the tag or value at `start` */
};

struct adif_span adif_span_of(const struct buf *bytes);

/* Reads the next item. A length may count bytes or characters, or be a little out, as it is after
 * a file has been edited by hand or saved in another encoding. */
enum adif_item adif_next(struct adif_span *span, struct adif_field *field);

/* `name` is in upper case, here and below. */
bool adif_is(const struct adif_field *field, const char *name);

/* The same for a literal, whose length settles most comparisons without a call. */
#define ADIF_IS(field, name) ((field)->name_length == sizeof(name) - 1 && adif_is(field, name))

/* The value as UTF-8 without padding, cut to fit; empty if the record lacks the field. */
struct adif_value adif_value_of(const struct adif_field *field);
struct adif_value adif_get(struct adif_span record, const char *name);

/* adif_get for up to 32 names, in one pass over the record. */
void adif_get_all(struct adif_span record, const char *const *names, size_t count,
                  struct adif_value *values);

/* Whether a file in this encoding can take the UTF-8 text. */
bool adif_can_hold(enum encoding encoding, const char *text);

/* Sets a field of `record`, and leaves every other byte alone. An empty value
 * removes the field. A record for a UTF-16 file is held as UTF-8. */
void adif_set(struct buf *record, enum encoding encoding, const char *name, const char *value);

/* Appends a field, unless its value is empty. */
void adif_add(struct buf *out, enum encoding encoding, const char *name, const char *value);

/* Appends the field with its exact length. False if the encoding lacks one of its characters. */
bool adif_add_clean(struct buf *out, enum encoding encoding, const struct adif_field *field);

/* Appends those fields of a header that belong with its contacts: USERDEF and our own. */
void adif_add_header_fields(struct buf *out, enum encoding encoding, struct adif_span header);

/* Appends our header, with those fields of an earlier one. */
void adif_add_header(struct buf *out, struct adif_span earlier);

#endif
