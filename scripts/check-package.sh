#!/bin/sh
# Checks that the crates hold every file that the compiler read for the command, without building
# them again. The argument is the list of those files that cargo wrote beside the command.
set -eu

read_files=$(tr ' ' '\n' <"$1" | grep -v ':$' | grep -F "/crates/" | sed 's|.*/crates/||')
status=0
for crate in gridharden gridharden-cli; do
    packaged=$(cargo package --list --quiet --locked --allow-dirty --package "$crate")
    needed=$(echo "$read_files" | sed -n "s|^$crate/||p")
    [ -n "$needed" ] || { echo "$1 names no file of $crate" >&2; exit 1; }
    if echo "$needed" | grep -vxF "$packaged" >&2; then
        echo "the package $crate lacks the files above; link to them from its folder" >&2
        status=1
    fi
done
exit $status
