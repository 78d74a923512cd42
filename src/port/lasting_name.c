/* Names for a port that stay the same from run to run, under which its settings are kept. */
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "base/path.h"
#include "port/host_name.h"
#include "port/serial/adapter_id.h"
#include "port/transport.h"

void port_add_adapter(struct buf *out, const char *name)
{
    struct adapter_id identity = adapter_id_recall(name);
    struct device_node node;
    struct error ignored;
    struct host_name host;
    if (identity.text[0] == '\0' && port_is_device(name) &&
        device_node_find(&node, name, &ignored)) {
        identity = adapter_id_of(&node);
    }
    if (identity.text[0] != '\0' && !port_is_device(name) && host_name_split(name, &host)) {
        const char *user_end = strrchr(host.text, '@');
        buf_printf(out, "%s:", user_end ? user_end + 1 : host.text);
    }
    buf_add_text(out, identity.text);
}

/* Only the folder is resolved, because a link keeps its name when its target changes. */
void port_add_lasting_name(struct buf *out, const char *name)
{
    struct path folder = path_expand(name);
    struct path last = folder;
    struct path resolved;
    if (!port_is_device(name) || !realpath(dirname(folder.text), resolved.text)) {
        buf_add_text(out, name);
    } else if (strcmp(resolved.text, "/dev/pts") == 0) {
        buf_add_text(out, "pty"); /* Its number differs from run to run. */
    } else {
        buf_printf(out, "%s/%s", resolved.text, basename(last.text));
    }
}
