/* port_add_adapter and port_add_lasting_name: which radio a port leads to, from run to run. */
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "base/path.h"
#include "port/host.h"
#include "port/serial/adapter_id.h"
#include "port/transport.h"

void port_add_adapter(struct buf *out, const char *name)
{
    struct adapter_id identity = adapter_id_recall(name);
    struct device_lock node;
    struct error ignored;
    struct host host;
    if (identity.text[0] == '\0' && port_is_device(name) &&
        device_lock_find(&node, name, &ignored)) {
        identity = adapter_id_of(&node);
    }
    if (identity.text[0] != '\0' && !port_is_device(name) && host_split(name, &host)) {
        const char *user_end = strrchr(host.text, '@');
        buf_printf(out, "%s:", user_end ? user_end + 1 : host.text);
    }
    buf_add_text(out, identity.text);
}

/* The folder is resolved and the last part is not, since a link is what lasts. */
void port_add_lasting_name(struct buf *out, const char *name)
{
    struct path folder = path_expand(name);
    struct path last = folder;
    struct path resolved;
    if (!port_is_device(name) || !realpath(dirname(folder.text), resolved.text)) {
        buf_add_text(out, name);
    } else if (strcmp(resolved.text, "/dev/pts") == 0) {
        buf_add_text(out, "pty"); /* Its number is another in each run. */
    } else {
        buf_printf(out, "%s/%s", resolved.text, basename(last.text));
    }
}
