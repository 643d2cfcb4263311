import { STATUS_FILE, type Step } from "../bootstrap/script";
import type { Guest } from "../guest";
import { sh, Shell } from "../shell";
import { PENDING, sessionScript } from "./session";
import type { Topic } from "./topic";

/** In place of the bootstrap's own: `changing` says no, nothing is tried twice, and nothing is logged. */
const previewing = sh`
  work=$(mktemp -d) failed=''
  trap 'rm -rf "$work"' EXIT
  log() { :; }
  fail() { echo "$*"; exit 1; }
  retry() { "$@"; }
  notice() { report notice "$*"; }
  changing() { report change "$topic $*"; return 1; }
  compare() {
    awk 'FILENAME == ARGV[1] { if (NF) has[$0]; next } { wants[$0] } NF && !($0 in has) { print "+", $0 }
      END { while ((getline line <ARGV[1]) > 0) if (line in has && !(line in wants)) print "-", line }' "$1" "$2" |
      while IFS= read -r difference; do changing "$difference" || true; done
  }
  step() {
    current=$1
    shift
    set +e
    (set -e; "$@") >"$work/output" 2>&1 </dev/null
    code=$?
    set -e
    if [ "$code" = 0 ]; then return; fi
    failed="$failed $current"
    report "$trouble" "$current: $(tail -n 1 "$work/output")"
  }
`;

/**
 * Reports each `change` that a sync would make, under its topic, and writes nothing.
 * An `obstacle` forbids every change. A `fault` of one of the lasting steps stops nothing else.
 */
export function surveyScript(
  guest: Guest,
  topics: readonly Topic[],
  lasting: Readonly<Record<string, readonly (Step | undefined)[]>>,
): Shell {
  const section = (topic: string, trouble: string, steps: readonly (Step | undefined)[]): Shell =>
    Shell.join([sh`topic=${topic} trouble=${trouble}`, ...steps.flatMap((each) => [each?.functions, each?.call])]);
  const body = sh`
    cat /etc/ssh/ssh_host_*_key.pub | cut -d' ' -f1,2 | report_lines host-key
    [ ! -e ${PENDING} ] || report obstacle ${`another sync is under way. If it never ends, remove ${PENDING}.`}
    grep -qsE '^(ok|failed)' ${STATUS_FILE} || [ -e /var/lib/cloud/instance/boot-finished ] ||
      report obstacle 'its first boot has not ended.'
    ${previewing}
    ${Shell.join(topics.map(({ name, survey }) => section(name, "obstacle", [survey])))}
    ${Shell.join(Object.entries(lasting).map(([topic, steps]) => section(topic, "fault", steps)))}
  `;
  return sessionScript(guest, body);
}
