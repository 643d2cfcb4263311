import { sh } from "../shell";
import type { Step } from "./script";

/**
 * Adds each module of cloud-init that has failed in this boot to the status, as `cloud-init:<module>`. Only its log
 * knows of the stage that is still running. They are added as the script ends, however it does, so that a module
 * which does no harm by failing holds back none of the user's own steps.
 */
export const failedModulesStep: Step = {
  functions: sh`
    add_failed_modules() {
      [ -r /var/log/cloud-init.log ] || return 0
      modules=$(awk '/Cloud-init v\. .* running .init-local. at / { names = "" }
        /\[WARNING\]: Running module [A-Za-z0-9_-]+ .* failed$/ {
          sub(/.*\]: Running module /, "")
          names = names " cloud-init:" $1
        }
        END { print names }' /var/log/cloud-init.log) || return 0
      for module in $modules; do
        log "running: $module"
        log 'error: this module of cloud-init failed. See /var/log/cloud-init.log.'
      done
      failed=$modules$failed
    }
  `,
  call: sh`trap 'add_failed_modules; finish' EXIT`,
};
