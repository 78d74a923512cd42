/* Datagrams as WSJT-X writes them. */
#ifndef SUPPORT_WSJTX_DATAGRAM_H
#define SUPPORT_WSJTX_DATAGRAM_H

#include "base/buf.h"

/* The "Logged ADIF" message for the fields of one record. The caller frees it. */
struct buf wsjtx_datagram_logged(const char *fields);

#endif
