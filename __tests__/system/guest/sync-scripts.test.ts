import { familyOf } from "../../../lib/guest/os-family";
import { FirstBootPayload } from "../../../lib/sync/first-boot";
import { newerDebianRoot } from "../../../rig/debian";
import { runInRoot } from "../../../rig/guest-tools";
import { attempt } from "../../../rig/run";
import { stepScript } from "../../../templates/bootstrap/script";
import { sh } from "../../../templates/shell";
import { debianFamily } from "../../../templates/linux/debian";
import { enterpriseFamily } from "../../../templates/linux/enterprise";
import { freebsdSync } from "../../../templates/sync/freebsd/system";
import { linuxSync } from "../../../templates/sync/linux/system";
import { savingFunctions } from "../../../templates/sync/topic";
import { statusScript } from "../../../templates/sync/status";
import { surveyScript } from "../../../templates/sync/survey";
import { startScript, verdictScript } from "../../../templates/sync/transaction";
import { BACK, FRONT, renderGuest, ELABORATE_INTERFACES, ELABORATE_SETTINGS } from "../../support/guests";

const SYSTEMS = { freebsd: freebsdSync, debian: linuxSync(debianFamily), enterprise: linuxSync(enterpriseFamily) };
/** Scripts share their functions, and none calls them all. A survey leaves `$pending` unset, so that it cannot write. */
const UNCALLED = "SC2034,SC2154";

test.each(["freebsd14", "debian12", "rocky9"])("the scripts of a sync on %s pass shellcheck", async (name) => {
  const { guest, payload, os } = renderGuest(ELABORATE_SETTINGS, { os: name, interfaces: ELABORATE_INTERFACES });
  const system = SYSTEMS[familyOf(os)!];
  const topics = system.topics(guest, FirstBootPayload.of(payload).toFirstBoot({})).flatMap((topic) => topic ?? []);
  const transaction = { id: "id", topics, confirmSeconds: 10 };
  const steps = (all: any[]) => stepScript({ log: "log", status: "status" }, [{ call: sh`pending=pending` }, ...all]);
  const scripts = [
    statusScript(guest, system),
    surveyScript(guest, topics, { disks: system.diskSteps(guest) }),
    startScript(guest, system, transaction),
    verdictScript(guest, transaction, true),
    steps(topics.map(({ save }) => save)),
    steps(topics.flatMap(({ change }) => change)),
    steps(topics.map(({ undo }) => undo)),
  ];
  for (const script of scripts) {
    const args = ["--norc", "--shell=sh", "--severity=warning", `--exclude=${UNCALLED}`, "-"];
    expect(await attempt("shellcheck", args, { input: script.toString() })).toEqual({
      code: 0,
      stdout: "",
      stderr: "",
    });
  }
});

test.each([
  ["key files", "NetworkManager/system-connections", "cloud-init-gone.nmconnection", "cloud-init-back.nmconnection"],
  ["ifcfg files", "sysconfig/network-scripts", "ifcfg-gone", "ifcfg-back"],
])("on Rocky, a real cloud-init replaces its own %s, and the undo brings them back", async (_, folder, old, added) => {
  const { guest } = renderGuest({}, { os: "rocky9", interfaces: [FRONT, BACK] });
  const topic = SYSTEMS.enterprise.topics(guest, { grants: [], network: [] }).find((one) => one?.name === "network")!;
  const common = sh`pending=/tmp/pending; ip() { :; }; nmcli() { echo "nmcli $*"; }`;
  const script = (step: any) =>
    stepScript({ log: "/tmp/log", status: "/tmp/status" }, [
      { functions: savingFunctions, call: common },
      step,
    ]).toString();
  const run = (step: any) => sh`sh -c ${script(step)} || { cat /tmp/log >&2; exit 1; }; echo $(ls)`;
  // The root is shared, so this works on a copy of its /etc.
  const test = sh`
    cp -a /etc /tmp/etc; mount --bind /tmp/etc /etc
    mkdir -p /tmp/pending /etc/udev/rules.d /etc/${folder}; cd /etc/${folder}
    echo '# Created by cloud-init' >${old}; : >ifcfg-theirs
    ${run(topic.save)} >/dev/null
    ${run(topic.change[0])}
    grep -c 198.51.100.41 ${added}; grep -c ${`connection up filename /etc/${folder}/${added}`} /tmp/log
    ${run(topic.undo)}
  `;
  const [changed, ...rest] = (await runInRoot(await newerDebianRoot(), ["sh", "-e"], `${test}\n`))
    .trimEnd()
    .split("\n");
  expect(changed.split(" ")).toEqual(expect.arrayContaining([added, "ifcfg-theirs"]));
  expect(changed).not.toContain(old);
  expect(rest).toEqual(["1", "1", `${old} ifcfg-theirs`]);
});
