import { afterSuccess, stepScript, type Step } from "../bootstrap/script";
import type { Guest } from "../guest";
import { sh, Shell } from "../shell";
import { HOME, PENDING, sessionScript, SYNC_LOG } from "./session";
import { reportSteps } from "./status";
import { savingFunctions, type SyncSystem, type Topic } from "./topic";

/** How long the steps of a change may take before they count as failed. */
export const CHANGE_SECONDS = 600;

export const UNDO_LOG = "/var/log/guest-sync-undo.log";
/** Holds the id of the last change, and how it ended. */
const OUTCOME = `${HOME}/outcome`;
const WATCHDOG = `${PENDING}/watchdog.sh`;
const LOG_LINES = 12;

/** One change of one guest. */
export interface Transaction {
  readonly id: string;
  readonly topics: readonly Topic[];
  /** How long the guest waits for a new login, once it has changed. */
  readonly confirmSeconds: number;
}

/**
 * Makes the change, and takes it back unless it is confirmed. The verdict is a link, since only one of two who make it
 * at once can succeed. Started a second time, as after a reboot, it only takes back.
 */
function watchdog({ id, confirmSeconds }: Transaction, { removeWatchdog }: SyncSystem): Shell {
  return sh`
    export PATH=/sbin:/bin:/usr/sbin:/usr/bin:/usr/local/sbin:/usr/local/bin
    cd /
    pending=${PENDING}
    await() {
      left=$1
      shift
      until "$@"; do
        [ "$left" -gt 0 ] || return 1
        left=$((left - 1))
        sleep 1
      done
    }
    if mkdir "$pending/started" 2>/dev/null; then
      sh "$pending/change.sh" &
      await ${CHANGE_SECONDS} grep -qsE '^(ok|failed)' "$pending/change.status" || kill -9 $!
      if grep -qsx ok "$pending/change.status"; then await ${confirmSeconds} test -L "$pending/verdict"; fi
    fi
    ln -s undo "$pending/verdict" 2>/dev/null
    if [ "$(readlink "$pending/verdict")" = keep ]; then
      outcome=kept
    elif ! sh "$pending/undo.sh"; then
      outcome=stuck
    elif grep -qsx ok "$pending/change.status"; then
      outcome=unconfirmed
    else
      outcome=failed
    fi
    echo ${id} "$outcome" >${OUTCOME}
    sync
    ${removeWatchdog}
    rm -rf ${HOME}/previous
    mv "$pending" ${HOME}/previous
  `;
}

function scriptOf(name: string, log: string, steps: readonly (Step | undefined)[]): Shell {
  const common = { functions: Shell.join([savingFunctions, sh`notice() { log "$*"; }`]), call: sh`pending=${PENDING}` };
  const script = stepScript({ log, status: `${PENDING}/${name}.status` }, [common, ...steps]);
  return sh`printf '%s\n' ${script.toString()} >${PENDING}/${name}.sh`;
}

/** Saves what the topics will change, and hands over to the watchdog. It reports `busy`, `unsaved` or `running`. */
export function startScript(guest: Guest, system: SyncSystem, transaction: Transaction): Shell {
  const { id, topics } = transaction;
  const began = ({ name }: Topic): string => `${PENDING}/${name}.began`;
  const saves = topics.map(({ save }) => save);
  const changes = topics
    .flatMap((topic) => [{ call: sh`: >${began(topic)}; sync` }, ...topic.change])
    .map((each) => each && afterSuccess(each));
  const undos = topics.map((topic) => ({ ...topic.undo, call: sh`[ ! -e ${began(topic)} ] || ${topic.undo.call}` }));
  const body = sh`
    umask 077
    mkdir -p ${HOME}
    mkdir ${PENDING} || { report state busy; report end; exit; }
    trap '[ -e ${PENDING}/started ] || rm -rf ${PENDING}' EXIT
    trap '' HUP PIPE
    echo ${id} >${PENDING}/id
    ${scriptOf("save", SYNC_LOG, saves)}
    ${scriptOf("change", SYNC_LOG, changes)}
    ${scriptOf("undo", UNDO_LOG, undos)}
    printf '%s\n' ${watchdog(transaction, system).toString()} >${WATCHDOG}
    if sh ${PENDING}/save.sh; then
      umask 022
      ${system.startWatchdog(WATCHDOG)}
      trap - EXIT
      report state running
    else
      report state unsaved
      tail -n ${LOG_LINES} ${SYNC_LOG} | report_lines log
    fi
  `;
  return sessionScript(guest, body);
}

/**
 * Reports the `state` of a change: `running`, `waiting`, `undoing`, then `kept`, `failed`, `unconfirmed` or `stuck`.
 * With `confirm` it keeps one that is waiting. Send that only over a login that began after `waiting` was seen.
 */
export function verdictScript(guest: Guest, { id }: Transaction, confirm: boolean): Shell {
  const body = sh`
    state=unknown
    if grep -qsx ${id} ${PENDING}/id; then
      state=running
      if grep -qsx ok ${PENDING}/change.status; then
        state=waiting
        ${confirm && sh`if ln -s keep ${PENDING}/verdict; then sync; sleep 2; fi`}
      fi
      case $(readlink ${PENDING}/verdict || true) in keep) state=kept ;; undo) state=undoing ;; esac
    fi
    if grep -qs ${`^${id} `} ${OUTCOME}; then state=$(cut -d' ' -f2 ${OUTCOME}); fi
    report state "$state"
    case $state in
    failed) tail -n ${LOG_LINES} ${SYNC_LOG} | report_lines log ;;
    stuck) tail -n ${LOG_LINES} ${UNDO_LOG} | report_lines log ;;
    esac
  `;
  return sessionScript(guest, body);
}

/** Runs the steps that are not undone, and reports the `state` in which they ended. */
export function lastingScript(guest: Guest, steps: readonly (Step | undefined)[]): Shell {
  const files = { log: SYNC_LOG, status: `${HOME}/lasting.status` };
  const body = sh`
    (umask 077; mkdir -p ${HOME})
    rm -f ${files.status}
    (eval ${stepScript(files, steps).toString()}) 3>&- &
    wait $! || true
    ${reportSteps(files)}
  `;
  return sessionScript(guest, body);
}
