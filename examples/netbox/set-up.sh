#!/bin/sh
# Makes what the files in this folder define, and prints the new tokens.
# Needs NETBOX_URL, and an administrator's token in NETBOX_TOKEN.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
set -- prepare --from "$here" --write "$@"

# In a clone, in the installed package, or else copied into a project.
if [ -f "$here/../../lib/cli/bin.ts" ]; then
  cd "$here/../.."
  exec npx --no-install tsx lib/cli/bin.ts "$@"
elif [ -f "$here/../../dist/lib/cli/bin.js" ]; then
  exec node "$here/../../dist/lib/cli/bin.js" "$@"
fi
exec npx --no-install netbox-vsphere "$@"
