import { MFSROOT_LOADER_CONF, rescueLoaderConf, rescueScript } from "../../../templates/media/rescue";
import { FreeBsdSandbox } from "../../support/freebsd-sandbox";
import { PASSWORD_HASH, rescueRecipe, AWKWARD_KEY } from "../../support/media-recipes";

const original = `${MFSROOT_LOADER_CONF}\nmfsbsd.autodhcp="YES"\n  mfsbsd.rootpw="mfsroot"\n`;

function loaderVariables(label?: string, recipe = rescueRecipe) {
  const lines = rescueLoaderConf(original, recipe, PASSWORD_HASH, label).trimEnd().split("\n");
  // The loader takes no quote in a value and expands $; the kernel drops values of 128 characters or more.
  return Object.fromEntries(lines.map((line) => /^([\w.]+)="([^"$]{1,127})"$/.exec(line)!.slice(1)));
}

/** A VM whose NICs came up in the other order. */
function boot(recipe = rescueRecipe) {
  const machine = new FreeBsdSandbox({
    ifconfig: `case $1 in
      -l) echo vmx0 vmx1 ;;
      vmx0) echo "	ether 00:50:56:00:00:02" ;;
      vmx1) echo "	ether 00:50:56:00:00:01" ;;
    esac`,
    mount_cd9660: 'cp "$ROOT/cd/rescue.sh" "$2"',
    umount: "",
  });
  machine.write("cd/rescue.sh", machine.confine(rescueScript(recipe)));
  machine.write("etc/ssh/ssh_host_ed25519_key", "published");
  // As mfsBSD hands a MAC from the loader to its interfaces service.
  const hook = loaderVariables("MFSBSD", recipe)[`mfsbsd.ifconfig_nic${recipe.host.interfaces.length}_mac`];
  const start = () => machine.variablesOf(machine.confine(`mac="${hook}"`));
  return { machine, start, started: start() };
}

test("the loader alone sets the password and the main addresses", () => {
  expect(loaderVariables()).toEqual({
    mfs_load: "YES",
    mfs_type: "mfs_root",
    mfs_name: "/mfsroot",
    "vfs.root.mountfrom": "ufs:/dev/ufs/mfsroot",
    zfs_load: "YES",
    "mfsbsd.rootpwhash": PASSWORD_HASH.replaceAll("$", "%"),
    "mfsbsd.autodhcp": "NO",
    "mfsbsd.hostname": "db1.example.org",
    "mfsbsd.nameservers": "192.0.2.53 2001:db8::53",
    "mfsbsd.defaultrouter": "192.0.2.1",
    "mfsbsd.mac_interfaces": "nic0 nic1",
    "mfsbsd.ifconfig_nic0_mac": "00:50:56:00:00:01",
    "mfsbsd.ifconfig_nic0": "inet 192.0.2.12/24",
    "mfsbsd.ifconfig_nic1_mac": "00:50:56:00:00:02",
    "mfsbsd.ifconfig_nic1": "SYNCDHCP mtu 9000",
  });
});

test.each([
  ["X".repeat(32), `/dev/iso9660/${"X".repeat(32)}`],
  ['my "disc"', "/dev/cd0"],
])("finds the ISO labelled %s", (label, device) => {
  expect(loaderVariables(label)["mfsbsd.ifconfig_nic2_mac"]).toContain(`mount_cd9660 ${device} /media`);
});

test("the hook runs the script, frees the CD and stands for no NIC", () => {
  const { machine, started } = boot();
  expect(started).toEqual({ mac: "" });
  expect(machine.calls().at(-1)).toBe(`umount ${machine.path("media")}`);
});

test("the script configures each NIC by its MAC", () => {
  const { machine } = boot();
  expect(machine.variablesOf(". ./etc/rc.conf.d/network; . ./etc/rc.conf.d/routing")).toEqual({
    ifconfig_vmx1: "inet 192.0.2.12/24",
    ifconfig_vmx1_ipv6: "inet6 2001:db8::12/64",
    ifconfig_vmx1_alias0: "inet 192.0.2.13/24",
    ifconfig_vmx1_alias1: "inet6 2001:db8::13/64",
    ifconfig_vmx0: "SYNCDHCP mtu 9000",
    ifconfig_vmx0_ipv6: "inet6 accept_rtadv",
    vlans_vmx0: "30",
    ifconfig_vmx0_30: "inet 198.51.100.12/24",
    ipv6_defaultrouter: "fe80::1%vmx1",
    ipv6_static_routes: "r0",
    ipv6_route_r0: "-net 2001:db8:1::/48 fe80::2%vmx0",
    static_routes: "r1",
    route_r1: "-net 203.0.113.0/24 198.51.100.1",
  });
});

test("a missing NIC does not stop the others", () => {
  const interfaces = [{ name: "gone", mac: "00:50:56:00:00:09" }, ...rescueRecipe.host.interfaces];
  const { machine } = boot({ host: { ...rescueRecipe.host, interfaces } });
  expect(machine.read("etc/rc.conf.d/network")).toContain('ifconfig_vmx1="inet 192.0.2.12/24"');
});

test("with keys, SSH takes no password", () => {
  const { machine } = boot();
  expect(machine.read("root/.ssh/authorized_keys")).toBe(`${AWKWARD_KEY}\n`);
  expect(machine.read("etc/rc.conf.d/sshd")).toBe('sshd_flags="-o PermitRootLogin=prohibit-password"\n');
  expect(boot({ host: rescueRecipe.host }).machine.read("etc/rc.conf.d/sshd")).toBeUndefined();
});

test("drops mfsBSD's published host keys, but only once", () => {
  const { machine, start } = boot();
  expect(machine.read("etc/ssh/ssh_host_ed25519_key")).toBeUndefined();
  machine.write("etc/ssh/ssh_host_ed25519_key", "new");
  start();
  expect(machine.read("etc/ssh/ssh_host_ed25519_key")).toBe("new");
});
