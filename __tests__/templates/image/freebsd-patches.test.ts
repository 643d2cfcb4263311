import { freeBsdSteps } from "../../../templates/image/freebsd";
import { FreeBsdSandbox } from "../../support/freebsd-sandbox";

const steps = freeBsdSteps({ version: "14.5", firmware: "bios" });

/** As freebsd-update(8) has it: no fetch without a terminal unless told, and status 2 for nothing to install. */
const FREEBSD_UPDATE = `
[ "$1 $3 $5 $PAGER" = '-f -d --not-running-from-cron cat' ] && [ -d "$4" ] || exit 1
cp "$2" "$ROOT/used.conf"
case $6 in
fetch) echo "\${FETCH_SAYS:-}"; [ -z "\${FETCH_SAYS:-}" ] ;;
install) exit "\${INSTALL_STATUS:-0}" ;;
esac`;

function patch(env: Record<string, string> = {}) {
  const guest = new FreeBsdSandbox({
    "freebsd-update": FREEBSD_UPDATE,
    "freebsd-version": 'echo "${VERSION:-14.5-RELEASE}"',
    pkg: '[ -n "${PKGBASE:-}" ] && [ "$ASSUME_ALWAYS_YES" = yes ]',
  });
  guest.write("etc/freebsd-update.conf", "Components src world kernel\n# BackupKernel yes\n# CreateBootEnv yes\n");
  const script = guest.confine(`set -eu\n${steps.patchBase!.toString()}`).replace("=/var/", `=${guest.root}/var/`);
  const { status, stderr } = guest.run(script, env);
  const updates = guest.calls().flatMap((call) => /^pkg upgrade.*|(?<=cron )\w+$/.exec(call) ?? []);
  return { guest, status, stderr, updates };
}

test("a release is patched, and keeps no copy of the unpatched system", () => {
  const { guest, ...outcome } = patch();
  expect(outcome).toMatchObject({ status: 0, updates: ["fetch", "install"] });
  expect(guest.read("used.conf")).toBe("Components src world kernel\nBackupKernel no\nCreateBootEnv no\n");
  expect(guest.run("ls var/db/freebsd-update")).toMatchObject({ status: 0, stdout: "" });
});

test.each<[string, Record<string, string>, string[]]>([
  ["a base system of packages", { PKGBASE: "yes" }, ["pkg upgrade -r FreeBSD-base"]],
  ["a release with no patches yet", { INSTALL_STATUS: "2" }, ["fetch", "install"]],
  ["an old release", { FETCH_SAYS: "WARNING: FreeBSD 14.2 HAS PASSED ITS END-OF-LIFE DATE." }, ["fetch", "install"]],
  ["a snapshot", { VERSION: "15.1-STABLE" }, []],
])("%s gets what there is", (_, env, updates) => expect(patch(env)).toMatchObject({ status: 0, updates }));

test.each<Record<string, string>>([{ FETCH_SAYS: "No mirrors remaining, giving up." }, { INSTALL_STATUS: "1" }])(
  "with %j the build fails, and says how to opt out",
  (env) => expect(patch(env)).toMatchObject({ status: 1, stderr: expect.stringContaining("--no-patch-base") }),
);

test("the sealed guest stops without rc.shutdown, which would save entropy", () => {
  expect(steps.powerOff.toString()).toBe("fasthalt -l -p");
});
