#!/bin/sh
# Creates the objects in this folder in NetBox 4.2 or later, and prints the two new tokens.
# Needs curl, jq, NETBOX_URL, and an administrator's token in NETBOX_TOKEN. Run it once.
set -eu
cd "$(dirname "$0")"
: "${NETBOX_URL:?}" "${NETBOX_TOKEN:?}"

# Posts stdin to an endpoint. The token goes through a descriptor, so that `ps` does not show it.
post() {
  answer=$(curl --silent --show-error --fail-with-body --header @/dev/fd/3 --header "Content-Type: application/json" \
    --data-binary @- "${NETBOX_URL%/}/api/$1/" 3<<HEADER
Authorization: Token $NETBOX_TOKEN
HEADER
  ) || { printf '%s: %s\n' "$1" "$answer" >&2; exit 1; }
  printf '%s\n' "$answer"
}

post extras/custom-fields <custom-fields.json >/dev/null
post extras/tags <tags.json >/dev/null
post extras/config-contexts <config-contexts.json >/dev/null

groups=$(post users/groups <groups.json)
jq --argjson groups "$groups" 'map(.groups |= map(.name as $name | $groups[] | select(.name == $name).id))' \
  permissions.json | post users/permissions >/dev/null

# A user for each group, with a password that nobody knows.
PASSWORD="Aa1$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"
export PASSWORD
printf '%s' "$groups" | jq 'map({username: .name, groups: [.id], password: env.PASSWORD})' | post users/users >/dev/null

tokens=$(post users/tokens <tokens.json)
printf '%s' "$tokens" |
  jq -r '.[] | "\(.user.username) \(if .version == 2 then "nbt_\(.key).\(.token)" else .token // .key end)"'
