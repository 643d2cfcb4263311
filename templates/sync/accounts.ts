import { step, type Step } from "../bootstrap/script";
import type { Guest } from "../guest";
import { sh, Shell } from "../shell";
import { wantedGrants } from "./grants";
import { HOME } from "./session";
import type { FirstBoot, Topic } from "./topic";

/** What we have given to users. Nothing else is ever taken from them. */
const GRANTS_FILE = `${HOME}/grants`;

/** How one OS keeps accounts. The commands find `$user` set. */
export interface AccountCommands {
  /** Where cloud-init writes its rules. */
  readonly sudoers: string;
  readonly passwords: string;
  readonly defaultShell: string;
  /** Takes a command after it. */
  readonly asUser: Shell;
  /** With `$shell`, as `changeShell`. */
  readonly addUser: Shell;
  readonly changeShell: Shell;
  /** These three find the group or the hash in `$value`. */
  readonly joinGroup: Shell;
  readonly leaveGroup: Shell;
  readonly setPassword: Shell;
}

/** Keys are read and written as their user, who may have made the file a link to one of root's. */
function reading({ sudoers, passwords, asUser }: AccountCommands): Shell {
  return sh`
    as_user() { if [ "$user" = root ]; then "$@"; else ${asUser} "$@"; fi; }
    passwd_field() { getent passwd "$user" | cut -d: -f"$1"; }
    read_keys() {
      keys=$work/keys.$user
      [ ! -e "$keys" ] || return 0
      as_user sh -c '[ ! -e "$1" ] || awk 1 "$1"' sh "$(passwd_field 6)/.ssh/authorized_keys" >"$keys" </dev/null ||
        fail "$user cannot read their own authorized_keys"
    }
    with_key() {
      blob=AAAA\${value#*[[:space:]]AAAA}
      awk -v blob="\${blob%%[[:space:]]*}" -v wanted="$1" '{ found = 0 }
        !/^[ \t]*#/ { for (i = 1; i <= NF; i++) if ($i == blob) found = 1 } found == wanted' "$keys"
    }
    is_held() {
      getent passwd "$user" >/dev/null || return 1
      case $kind in
      shell) [ "$(passwd_field 7)" = "$value" ] ;;
      group) id -Gn "$user" | tr ' ' '\n' | grep -qxF -e "$value" ;;
      sudo) grep -qsxF -e "$user $value" ${sudoers} ;;
      password) [ "$(password)" = "$value" ] ;;
      key) read_keys; if [ "$1" = grant ]; then grep -qxF -e "$value" "$keys"; else [ -n "$(with_key 1)" ]; fi ;;
      esac
    }
    password() { awk -F: -v user="$user" '$1 == user { print $2 }' ${passwords}; }
    describe() {
      case $kind in
      user) echo "the account $user" ;;
      password) echo "the password of $user" ;;
      key) echo "a key of $user: $(echo "$value" | sed 's/AAAA[^[:space:]]*\([^[:space:]]\{12\}\)/...\1/')" ;;
      *) echo "$kind of $user: $value" ;;
      esac
    }
  `;
}

/** Whatever is written is first noted in `$pending`: a user's keys whole, and other values in a journal. */
function writing(commands: AccountCommands): Shell {
  const { sudoers } = commands;
  return sh`
    write_keys() {
      as_user sh -ec 'umask 077; mkdir -p "$1"; cd "$1"; cat >authorized_keys.new; mv authorized_keys.new authorized_keys' \
        sh "$(passwd_field 6)/.ssh" <"$1"
    }
    set_key() {
      read_keys
      [ -e "$pending/keys.$user" ] || cp "$keys" "$pending/keys.$user"
      if [ "$1" = grant ]; then cat "$keys"; printf '%s\n' "$value"; else with_key 0; fi >"$work/keys"
      write_keys "$work/keys"
      mv "$work/keys" "$keys"
    }
    set_sudo() {
      { grep -svxF -e "$user $value" ${sudoers} || true; [ "$1" = revoke ] || echo "$user $value"; } >"$work/sudoers"
      visudo -cqf "$work/sudoers"
      cp "$work/sudoers" ${sudoers}.new
      chmod 440 ${sudoers}.new
      mv -f ${sudoers}.new ${sudoers}
    }
    set_user() { shell=${commands.defaultShell}; ${commands.addUser}; }
    set_group() { if [ "$1" = grant ]; then ${commands.joinGroup}; else ${commands.leaveGroup}; fi; }
    set_password() { [ "$1" = grant ] || value='*'; ${commands.setPassword}; }
    set_shell() { if [ "$1" = grant ]; then shell=$value; else shell=${commands.defaultShell}; fi; ${commands.changeShell}; }
    journal() {
      case $1:$kind in
      grant:group) echo "revoke group $user $value" ;;
      revoke:group) echo "grant group $user $value" ;;
      *:password) echo "grant password $user $(password)" ;;
      *:shell) echo "grant shell $user $(passwd_field 7)" ;;
      esac >>"$pending/journal"
    }
  `;
}

/** An account is never removed, so its data stays. It only loses the ways in that we gave it. */
const reconciling = sh`
  reconcile() {
    while read -r kind user value <&4; do
      if [ "$kind" = shell ] && [ "\${value##*/}" != nologin ]; then
        value=$(command -v "$value") || { [ "$1" = revoke ] || notice "the shell of $user is not installed"; continue; }
      fi
      if [ "$1" = grant ]; then
        if is_held grant || ! changing "+ $(describe)"; then continue; fi
      else
        case $kind in user) continue ;; password | shell) if grep -q "^$kind $user " "$work/wanted"; then continue; fi ;; esac
        if ! is_held revoke || ! changing "- $(describe)"; then continue; fi
      fi
      journal "$1"
      "set_$kind" "$1"
    done 4<"$2"
  }
`;

const undoing = (sudoers: string): Shell => sh`
  restore accounts ${sudoers} ${GRANTS_FILE}
  for file in "$pending"/keys.*; do
    [ ! -e "$file" ] || { user=\${file#"$pending/keys."}; write_keys "$file"; }
  done
  awk '{ line[NR] = $0 } END { for (i = NR; i > 0; i--) print line[i] }' "$pending/journal" >"$work/journal"
  while read -r action kind user value <&4; do
    if [ "$action" = grant ] || is_held revoke; then "set_$kind" "$action"; fi
  done 4<"$work/journal"
`;

/** cloud-init sets users up only once, and takes nothing away, so this is the one topic with commands of its own. */
export function accountsTopic(guest: Guest, { grants }: FirstBoot, commands: AccountCommands): Topic {
  const functions = Shell.join([reading(commands), writing(commands), reconciling]);
  const body = sh`
    printf '%s\n' ${wantedGrants(guest.settings)} >"$work/wanted"
    cat ${GRANTS_FILE} >"$work/ours" 2>/dev/null || printf '%s\n' ${grants} >"$work/ours"
    awk 'NR == FNR { wanted[$0]; next } NF && !($0 in wanted)' "$work/wanted" "$work/ours" >"$work/unwanted"
    reconcile revoke "$work/unwanted"
    reconcile grant "$work/wanted"
  `;
  const save = sh`
    save accounts ${commands.sudoers} ${GRANTS_FILE}
    : >"$pending/journal"
  `;
  const reconcile = step("accounts", body, functions);
  return {
    name: "accounts",
    survey: reconcile,
    save: step("accounts", save),
    change: [reconcile, noteGrantsStep(guest)],
    undo: step("accounts", undoing(commands.sudoers), functions),
  };
}

/** From now on, what the settings give is ours to take away. */
export function noteGrantsStep({ settings }: Guest): Step {
  const body = sh`
    umask 077
    mkdir -p ${HOME}
    printf '%s\n' ${wantedGrants(settings)} >${GRANTS_FILE}.new
    mv ${GRANTS_FILE}.new ${GRANTS_FILE}
  `;
  return step("grants", body);
}
