import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { type ReleaseRecipe, writeReleaseKit } from "../../../lib/image/media";
import { FreeBsdSandbox } from "../../support/freebsd-sandbox";

const commit = "0123456789abcdef0123456789abcdef01234567";
const reproducible = { reproducible: true, packageRepository: { url: "https://pkg.example.org/release_5" } };

async function kit(recipe: Partial<ReleaseRecipe>, host = new FreeBsdSandbox({})) {
  await writeReleaseKit({ commit, ...recipe }, { output: host.path("kit"), baseFolder: host.root });
  return host;
}

test("make.conf carries what release.sh does not pass on", async () => {
  const host = await kit({ filesystem: "ufs", makeConf: { "CFLAGS+": "-DA=#1" }, srcConf: { WITHOUT_TESTS: "yes" } });
  expect(host.read("kit/make.conf")!.trimEnd().split("\n")).toEqual([
    "CFLAGS+=-DA=\\#1",
    "CLOUDWARE=VSPHERE",
    "VSPHERECONF=/tmp/vsphere.conf",
    "VSPHERE_FORMAT=raw",
    "VSPHERE_FSLIST=ufs",
    "VMFS=ufs",
    "NOPKG=yes",
  ]);
  expect(host.read("kit/src.conf")).toBe("WITHOUT_TESTS=yes\n");
});

test("a reproducible build pins its packages and drops build details", async () => {
  const host = await kit(reproducible);
  expect(host.read("kit/src.conf")).toBe("WITH_REPRODUCIBLE_BUILD=yes\n");
  expect(host.read("kit/make.conf")).toContain("PKG_REPOS_DIR=/tmp/frozen-repository\nPKG_REPO_NAME=frozen\n");
  expect(JSON.parse(host.read("kit/repository/frozen.conf")!.replace("frozen:", ""))).toEqual({
    url: "https://pkg.example.org/release_5",
    signature_type: "fingerprints",
    fingerprints: "/usr/share/keys/pkg",
    enabled: true,
  });
});

test("patches stay byte for byte, while a kernel configuration from Windows is made plain", async () => {
  const host = new FreeBsdSandbox({});
  const patch = Buffer.from("--- a/x\n+++ b/x\n@@ -1 +1 @@\n-caf\xe9\r\n+cafe\r\n", "latin1");
  writeFileSync(host.path("my fix.diff"), Buffer.concat([Buffer.from("\ufeff"), patch]));
  host.write("WEB", "\ufeffinclude GENERIC\r\n");
  await kit({ patches: ["my fix.diff"], kernelConfig: "WEB" }, host);
  expect(readFileSync(host.path("kit/patches/001-my_fix.diff"))).toEqual(patch);
  expect(host.read("kit/kernel/WEB")).toBe("include GENERIC\n");
  expect(host.read("kit/image-source")).toMatch(
    /\nkernel\/WEB sha256:\w{64}\npatches\/001-my_fix.diff sha256:\w{64}\n$/,
  );
});

test.each<[Partial<ReleaseRecipe>, string]>([
  [{ commit: "releng/14.5" }, "commit: must be all 40 digits"],
  [{ repository: "https://token@example.org/src.git" }, "credential helper"],
  [{ repository: "--upload-pack=id" }, "repository: must be a git URL"],
  [{ workFolder: "/" }, "workFolder: must be an absolute path"],
  [{ workFolder: "/scratch/../usr" }, "workFolder: must be an absolute path"],
  [{ reproducible: true }, "packageRepository: a reproducible build needs"],
  [{ ...reproducible, srcConf: { WITH_META_MODE: "yes" } }, "srcConf.WITH_META_MODE: defeats"],
  [{ makeConf: { CLOUDWARE: "EC2" } }, "makeConf.CLOUDWARE: is set by the build"],
  [{ makeConf: { A: "one\nB=two" } }, "makeConf.A: must be one line"],
  [{ patches: ["missing.diff"] }, "missing.diff: there is no such file"],
  [{ kernelConfig: "notes" }, "notes is no kernel configuration"],
  [{ patches: ["notes"] }, "notes is not a unified diff"],
])("refuses %j", async (recipe, message) => {
  const host = new FreeBsdSandbox({});
  host.write("notes", "no patch");
  await expect(kit(recipe, host)).rejects.toThrow(message);
  expect(existsSync(host.path("kit"))).toBe(false);
});

describe("the image configuration", () => {
  const CLOUD = "image/usr/local/etc/cloud";

  /** Sources the configuration and calls its hooks as mk-vmimage.sh does, ignoring what they return. */
  async function makeImage(recipe: Partial<ReleaseRecipe>, { metalog = "", installed = true } = {}) {
    const host = await kit(
      recipe,
      new FreeBsdSandbox({
        pkg: "echo py311-cloud-init 25.1",
        pw: "",
        stat: 'echo "$2" | sed "s/%Mp/0/; s/%Lp/644/"',
        makefs: "",
        mkimg: "",
      }),
    );
    for (const file of ["image/etc/resolv.conf", `${CLOUD}/cloud.cfg`, `${CLOUD}/cloud.cfg.d/README`, "image/tmp/x"]) {
      host.write(file, "");
    }
    if (installed) for (const tool of ["cloud-init", "vmtoolsd"]) host.write(`image/usr/local/bin/${tool}`, "", 0o755);
    if (metalog) host.write("image/METALOG", metalog);
    host.write("tmp/image-source", "the record");
    host.write("tmp/frozen-repository/frozen.conf", "");
    const script = `
      vm_extra_install_base() { :; }
      vm_extra_pkg_rmcache() { :; }
      metalog_add_data() { echo "$1 mode=$2" >>"$DESTDIR/METALOG"; }
      ${host.confine(host.read("kit/vsphere.conf")!)}
      vm_extra_install_base
      ls image/tmp
      vm_extra_pre_umount
      vm_extra_pkg_rmcache
      makefs -t zfs && mkimg -s gpt`;
    return { host, ...host.run(script, { DESTDIR: host.path("image"), SOURCE_DATE_EPOCH: "1700000000" }) };
  }

  test("adds the user's packages and services to those that vSphere needs", async () => {
    const host = await kit({ packages: ["sudo"], services: ["ntpd", "sshd"], size: "12G", swap: false });
    expect(host.variablesOf(". ./kit/vsphere.conf")).toEqual({
      VM_EXTRA_PACKAGES: "net/cloud-init open-vm-tools-nox11 sudo",
      VM_RC_LIST: "cloudinit growfs sshd vmware_guestd vmware_guest_vmmemctl ntpd",
      VMSIZE: "12g",
      NOSWAP: "yes",
    });
  });

  test("leaves the image sealed", async () => {
    const { host, status } = await makeImage({});
    expect(status).toBe(0);
    expect(host.read(`${CLOUD}/cloud.cfg.d/99_vsphere.cfg`)).toBe("datasource_list: [ VMware, None ]\n");
    expect(host.read("image/etc/rc.conf")).toBe('growfs_swap_size="0"\n');
    expect(host.read("image/firstboot")).toBe("");
    expect(host.read("image/etc/image-source")).toBe("the record");
    expect(host.read("image/etc/resolv.conf")).toBeUndefined();
    expect(host.read("image/METALOG")).toBeUndefined();
    expect(host.read("tmp/vsphere.packages")).toBe("py311-cloud-init 25.1\n");
    expect(host.calls().slice(1)).toEqual([
      `pw -R ${host.path("image")} usermod root -h -`,
      "makefs -t zfs",
      "mkimg -s gpt",
    ]);
  });

  test("lists each new file once in a rootless build's METALOG, with the mode as the tree spells it", async () => {
    const { host } = await makeImage({}, { metalog: "./usr/local/etc/cloud/cloud.cfg.d/README type=file\n" });
    expect(host.read("image/METALOG")!.trimEnd().split("\n").slice(1)).toEqual([
      "./etc/image-source mode=0644",
      "./firstboot mode=0644",
      "./usr/local/etc/cloud/cloud.cfg mode=0644",
      "./usr/local/etc/cloud/cloud.cfg.d/99_vsphere.cfg mode=0644",
    ]);
  });

  test("makes no disk if the packages did not install", async () => {
    const { host, status } = await makeImage({}, { installed: false });
    expect([status, host.calls()]).toEqual([1, []]);
  });

  test("in reproducible mode fixes times and ids, and only lends the image its repository", async () => {
    const { host, stdout } = await makeImage(reproducible);
    expect(host.calls().slice(-2)).toEqual(["makefs -T 1700000000 -t zfs", "mkimg -y -s gpt"]);
    expect(stdout).toContain("frozen-repository");
    expect(existsSync(host.path("image/tmp/frozen-repository"))).toBe(false);
  });
});
