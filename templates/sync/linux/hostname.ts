import { step } from "../../bootstrap/script";
import { LINUX_HOST_NAME_MAX } from "../../cloud-config";
import type { Guest } from "../../guest";
import { sh } from "../../shell";
import type { Topic } from "../topic";

const CLOUD_CONFIG = "/etc/cloud/cloud.cfg.d/99-netbox-vsphere-hostname.cfg";
const FILES = ["/etc/hostname", "/etc/hosts", CLOUD_CONFIG];
const OWN_CHOICES = ["hostname", "fqdn", "preserve_hostname", "prefer_fqdn_over_hostname", "manage_etc_hosts"];

/**
 * Names the guest as cloud-init would: by its whole name where the distribution prefers that, else by the short one,
 * which /etc/hosts completes. Absent where the user's own cloud-config decides.
 */
export function linuxHostnameTopic({ hostname, fqdn, settings }: Guest, prefersFqdn: boolean): Topic | undefined {
  if (OWN_CHOICES.some((key) => settings.cloudConfig?.[key] !== undefined)) return undefined;
  const name = prefersFqdn && fqdn.length <= LINUX_HOST_NAME_MAX ? fqdn : hostname;
  const survey = sh`
    { uname -n; ${!prefersFqdn && sh`awk '$1 == "127.0.1.1" { print $2; exit }' /etc/hosts;`} } | uniq >"$work/has"
    printf '%s\n' ${name} ${!prefersFqdn && fqdn} | uniq >"$work/wants"
    compare "$work/has" "$work/wants"
  `;
  const hosts = sh`
    awk -v line=${`127.0.1.1 ${fqdn} ${hostname}`} '$1 != "127.0.1.1"; END { print line }' /etc/hosts >"$work/hosts"
    cat "$work/hosts" >/etc/hosts
  `;
  const change = sh`
    echo 'preserve_hostname: true' >${CLOUD_CONFIG}
    echo ${name} >/etc/hostname
    ${!prefersFqdn && hosts}
    hostname ${name}
  `;
  const save = sh`
    save hostname ${FILES}
    uname -n >"$pending/hostname"
  `;
  const undo = sh`
    restore hostname ${FILES}
    hostname "$(cat "$pending/hostname")"
  `;
  return {
    name: "hostname",
    survey: step("hostname", survey),
    save: step("hostname", save),
    change: [step("hostname", change)],
    undo: step("hostname", undo),
  };
}
