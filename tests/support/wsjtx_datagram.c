#include "support/wsjtx_datagram.h"

struct buf wsjtx_datagram_logged(const char *fields)
{
    static const char start[] = "\xAD\xBC\xCB\xDA\0\0\0\2\0\0\0\x0C\0\0\0\6WSJT-X";
    struct buf text = {0};
    struct buf datagram = {0};
    buf_printf(&text, "\n<adif_ver:5>3.1.0\n<programid:6>WSJT-X\n<EOH>\n%s <EOR>", fields);
    buf_add(&datagram, start, sizeof start - 1);
    for (int shift = 24; shift >= 0; shift -= 8) {
        buf_add_char(&datagram, (char)(text.length >> shift));
    }
    buf_add(&datagram, text.data, text.length);
    buf_free(&text);
    return datagram;
}
