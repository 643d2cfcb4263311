import { LOG_FILE, STATUS_FILE, type ScriptFiles } from "../bootstrap/script";
import type { Guest } from "../guest";
import { sh, type Shell } from "../shell";
import { sessionScript } from "./session";
import type { SyncSystem } from "./topic";

const LINES_OF_A_STEP = 10;
/** cloud-init reboots within moments, so a guest that has not by then never will. */
const REBOOT_SECONDS = 300;

/** Reports the status file as `state`, and as `log` the end of what each failed step last printed. */
export function reportSteps({ log, status }: ScriptFiles): Shell {
  return sh`
    state=$(cat ${status} 2>/dev/null || true)
    report state "$state"
    case $state in failed:*)
      awk -v steps="\${state#failed:}" '$2 == "running:" && NF == 3 { step = $3; count[step] = 0 }
        $2 != "failed:" { line[step, count[step]++ % ${LINES_OF_A_STEP}] = $0 }
        END {
          total = split(steps, name, " ")
          for (n = 1; n <= total; n++) {
            last = count[name[n]]
            for (i = (last > ${LINES_OF_A_STEP} ? last - ${LINES_OF_A_STEP} : 0); i < last; i++) print line[name[n], i % ${LINES_OF_A_STEP}]
          }
        }' ${log} | report_lines log
      ;;
    esac
  `;
}

/** Reports how the bootstrap went, `boot-finished` once cloud-init is done, and `reboot-due` until it has rebooted. */
export function statusScript(guest: Guest, { bootTime }: SyncSystem): Shell {
  const rebootDue = sh`
    if [ "$state" = ok ]; then
      ended=$(date -r ${STATUS_FILE} +%s)
      if [ "$ended" -gt "$(${bootTime})" ] && [ $(($(date +%s) - ended)) -lt ${REBOOT_SECONDS} ]; then report reboot-due; fi
    fi
  `;
  const body = sh`
    [ ! -e /var/lib/cloud/instance/boot-finished ] || report boot-finished
    ${reportSteps({ log: LOG_FILE, status: STATUS_FILE })}
    ${guest.settings.reboot === true && rebootDue}
  `;
  return sessionScript(guest, body);
}
