import { debianRoot, newerDebianRoot } from "../../../rig/debian";
import { runInRoot } from "../../../rig/guest-tools";
import { stepScript } from "../../../templates/bootstrap/script";
import { trustCacheStep } from "../../../templates/bootstrap/trust-cache";
import { checkDatasource } from "../../../templates/image/freebsd-repairs";
import { sh, Shell } from "../../../templates/shell";
import { renderGuest } from "../../support/guests";
import { nodesOf } from "../../support/manual";

/** Gives the script copies of these folders, which vanish with it. */
const scratch = (...folders: string[]) => sh`
  for folder in ${folders}; do
    copy=$(mktemp -d); cp -a "$folder/." "$copy"; mount --bind "$copy" "$folder"
  done
`;

describe.each([
  ["Debian 12", debianRoot],
  ["Debian 13", newerDebianRoot],
])("the cloud-init of %s", (_, rootOf) => {
  const inRoot = async (script: Shell, input = "") =>
    runInRoot(await rootOf(), ["sh", "-ec", script.toString()], input);

  test("keeps its instance when guestinfo is missing or forged, even with another Python", async () => {
    const script = sh`
      ${scratch("/var/log", "/etc/cloud")}
      mount -t tmpfs none /var/lib
      mount -t tmpfs none /proc; echo '1.0 1.0' >/proc/uptime; : >/proc/cmdline
      echo 'datasource_list: [ VMware, None ]' >/etc/cloud/cloud.cfg.d/zz.cfg
      printf '%s\n' 'network: {config: disabled}' 'preserve_hostname: true' >>/etc/cloud/cloud.cfg.d/zz.cfg
      boot() {
        rm -rf /run/cloud-init*
        env "$@" cloud-init init --local >/dev/null 2>&1 || true
        basename "$(readlink /var/lib/cloud/instance)"
      }
      boot_as() { boot VMX_GUESTINFO=true VMX_GUESTINFO_METADATA="{\"instance-id\": \"$1\"}"; }
      boot_as earlier
      boot_as ours
      sh -c ${stepScript({ log: "/tmp/log", status: "/tmp/status" }, [trustCacheStep]).toString()}
      boot
      boot_as forged
      printf 2.7 >/var/lib/cloud/data/python-version
      boot_as forged
      # Without the link, the marker alone does not hold.
      rm /var/lib/cloud/data/python-version
      printf 2.7 >/var/lib/cloud/data/python-version
      boot_as forged
    `;
    expect((await inRoot(script)).trim().split("\n")).toEqual(["earlier", "ours", "ours", "ours", "ours", "forged"]);
  });

  test("sets up chrony on Rocky, for which it may have neither a template nor the service's name", async () => {
    const program = `
import json, sys
from unittest import mock
from cloudinit import cloud, distros, helpers
from cloudinit.config import cc_ntp
paths = helpers.Paths({"templates_dir": "/tmp"})
rocky = distros.fetch("rocky")("rocky", {}, paths)
config = json.load(sys.stdin)
config["ntp"].setdefault("config", {})["confpath"] = "/tmp/chrony.conf"
logger = [mock.Mock()] if cc_ntp.handle.__code__.co_argcount == 5 else []
with mock.patch("cloudinit.subp.subp") as run, mock.patch("cloudinit.subp.which"), \\
        mock.patch.object(type(rocky), "uses_systemd", return_value=True), \\
        mock.patch.dict(cc_ntp.DISTRO_CLIENT_CONFIG, {"rocky": {}}):
    cc_ntp.handle("ntp", config, cloud.Cloud(None, paths, {}, rocky, None), *logger, [])
print(open("/tmp/chrony.conf").read(), *run.call_args.args[0])`;
    const { cloudConfig } = renderGuest({ ntpServers: ["ntp.example.org", "192.0.2.123"] }, { os: "rocky8" });
    expect(await inRoot(sh`python3 -c ${program}`, JSON.stringify(cloudConfig))).toMatch(
      /^server ntp.example.org iburst\nserver 192.0.2.123 iburst\ndriftfile [^]* systemctl \S*re\S+ chronyd\n$/,
    );
  });

  test("probes no OVF environment on a template that is prepared as the manual says", async () => {
    const block = (await nodesOf("docs/reference/own-template.md")).find(({ value }) =>
      value?.includes("echo 'datasource_list"),
    )!;
    const pin = block.value!.split("\n").filter((line) => line.startsWith("echo"));
    const script = sh`
      ${scratch("/etc/cloud")}
      echo 'datasource_list: [ OVF, VMware, None ]' >/etc/cloud/cloud.cfg.d/99_installer.cfg
      ${Shell.verbatim(pin.join("\n"))}
      python3 -c 'from cloudinit import stages; print(*stages.Init().cfg["datasource_list"])'
    `;
    expect(await inRoot(script)).toBe("VMware None\n");
  });
});

describe("an image build, where FreeBSD's netstat refuses Linux's flags", () => {
  const check = async (status: number) => {
    const script = sh`
      netinfo=/usr/lib/python3/dist-packages/cloudinit/netinfo.py
      cp "$netinfo" /tmp/before; cp "$netinfo" /tmp/after; mount --bind /tmp/after "$netinfo"
      mkdir /tmp/bin && ln -s /usr/bin/sed /usr/bin/cloud-init /tmp/bin
      printf '#!/bin/sh\nexit %s\n' ${status} >/tmp/bin/netstat && chmod +x /tmp/bin/netstat
      PATH=/tmp/bin /bin/sh -euc ${checkDatasource.toString()} 2>/tmp/errors && echo passed || tail -1 /tmp/errors
      cmp -s /tmp/before /tmp/after || echo mended
    `;
    return runInRoot(await newerDebianRoot(), ["sh", "-ec", script.toString()], "");
  };

  test("leaves cloud-init alone on status 1", async () => expect(await check(1)).toBe("passed\n"));
  test("mends it on status 64", async () => expect(await check(64)).toBe("passed\nmended\n"));
  test("fails on any other", async () => expect(await check(3)).toContain("no clone would be set up"));
});
