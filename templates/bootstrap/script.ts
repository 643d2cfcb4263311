import type { Guest } from "../guest";
import { sh, Shell } from "../shell";

export const LOG_FILE = "/var/log/bootstrap.log";
/** Holds `running: <step>`, `failed: <steps>` or `ok`. */
export const STATUS_FILE = "/var/log/bootstrap.status";

/** One topic of the bootstrap. */
export interface Step {
  /** The shell functions that `call` needs. */
  readonly functions?: Shell;
  readonly call: Shell;
}

/**
 * A step that is safe to repeat. It runs even if an earlier one failed, so that no fault costs the access to a guest.
 * Its body stops at the first command that fails.
 */
export function step(name: string, body: Shell, functions?: Shell): Step {
  const definition = sh`
    step_${name}() {
      ${body}
    }
  `;
  return { functions: Shell.join([functions, definition]), call: sh`step ${name} step_${name}` };
}

/** Keeps a step from running again once it has succeeded. */
export function once({ functions, call }: Step): Step {
  return { functions, call: sh`once ${call}` };
}

/** Ends the script before this step if any has failed. */
export function afterSuccess({ functions, call }: Step): Step {
  return { functions, call: Shell.join([sh`[ -z "$failed" ] || exit 1`, call]) };
}

/** Where a script logs its steps, and where it says how they ended. */
export interface ScriptFiles {
  readonly log: string;
  readonly status: string;
}

// A step's subshell is never tested by `if` or `||`, which would turn off `set -e` inside it. A hang-up is ignored,
// since restarting the network may end the session of whoever runs the script again. Markers lie in cloud-init's
// folder for this instance, so that a clone does not inherit them. A step asks `changing` before it writes: it fails
// in the preview of `guest sync`.
const prologue = (files: ScriptFiles): Shell => sh`
  #!/bin/sh
  # shellcheck disable=SC2016
  set -eu
  export PATH=/sbin:/bin:/usr/sbin:/usr/bin:/usr/local/sbin:/usr/local/bin
  umask 077
  exec >>${files.log} 2>&1 </dev/null
  umask 022
  current=start failed='' work=$(mktemp -d)

  log() { printf '%s %s\n' "$(date +%Y-%m-%dT%H:%M:%S%z)" "$*"; }
  fail() { log "error: $*"; exit 1; }
  status() { log "$*"; echo "$*" >${files.status}; }
  changing() { log "$*"; }
  finish() {
    rm -rf "$work"
    failed=$failed\${current:+ $current}
    if [ -n "$failed" ]; then status "failed:$failed"; exit 1; fi
    status ok
  }
  trap finish EXIT
  trap 'exit 1' INT TERM
  trap '' HUP
  step() {
    current=$1
    shift
    status "running: $current"
    set +e
    (set -e; "$@")
    code=$?
    set -e
    if [ "$code" != 0 ]; then log "error: $current ended with $code"; failed="$failed $current"; fi
    current=''
  }
  once() {
    marker=/var/lib/cloud/instance/bootstrap-$2.done
    if [ -e "$marker" ]; then log "already done: $2"; return; fi
    "$@"
    if [ "$code" = 0 ]; then : >"$marker"; fi
  }
  retry() {
    for pause in 2 5 15 30; do
      if "$@"; then return; fi
      log "trying again in $pause s: $*"
      sleep "$pause"
    done
    "$@"
  }
`;

const bootstrapPrologue = prologue({ log: LOG_FILE, status: STATUS_FILE });

/** A POSIX sh script that runs the steps in order, logs them and records how they ended. */
export function stepScript(files: ScriptFiles, steps: readonly (Step | undefined)[]): Shell {
  return assemble(prologue(files), steps);
}

/** The script of a guest's first boot. */
export function bootstrapScript({ name, os }: Guest, steps: readonly (Step | undefined)[]): Shell {
  return assemble(bootstrapPrologue, [{ call: sh`log setting up ${name} as ${os}` }, ...steps]);
}

function assemble(start: Shell, steps: readonly (Step | undefined)[]): Shell {
  const calls = Shell.join(steps.map((each) => each?.call));
  return Shell.join([start, ...steps.map((each) => each?.functions), calls], "\n\n");
}
