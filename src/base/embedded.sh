#!/bin/sh
# Prints the C source of the table in embedded.h for the files named.
set -eu

echo '#include "base/embedded.h"'
index=0
for path; do
    echo "static const unsigned char file_${index}[] = {"
    od -An -v -tu1 "$path" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    index=$((index + 1))
done
echo 'const struct embedded_file embedded_files[] = {'
index=0
for path; do
    folder=${path%/*}
    echo "{\"${folder##*/}\", \"${path##*/}\", (const char *)file_$index},"
    index=$((index + 1))
done
echo '{0, 0, 0}};'
