import { stringify } from "yaml";
import { type Shell, sh } from "../shell";
import { BUILD_TAG, dropLines, emptyLogs, type GuestSteps, pinDatasource } from "./guest-steps";

/** Debian and Ubuntu. */
export const aptSteps: GuestSteps = linuxSteps({
  install: (packages) => sh`
    export DEBIAN_FRONTEND=noninteractive
    apt-get -o Acquire::Retries=3 update
    apt-get -o Acquire::Retries=3 -o DPkg::Lock::Timeout=600 -o Dpkg::Options::=--force-confold \
      install --yes --no-install-recommends cloud-init open-vm-tools ${packages}
  `,
  listPackages: sh`
    dpkg-query --show --showformat=${"${db:Status-Status} ${Package}\\t${Version}\\n"} | sed -n 's/^installed //p'
  `,
  toolsService: "open-vm-tools",
  // The kernel's last console is its main one.
  preferVideoConsole: sh`
    mkdir -p /etc/default/grub.d
    echo "GRUB_CMDLINE_LINUX_DEFAULT=\"\$GRUB_CMDLINE_LINUX_DEFAULT console=tty0\"" \
      >/etc/default/grub.d/zz-netbox-vsphere.cfg
    update-grub
  `,
  dropPackageCache: sh`apt-get clean`,
});

/** Rocky Linux and its relatives. */
export const dnfSteps: GuestSteps = linuxSteps({
  install: (packages) => sh`
    dnf install --assumeyes --setopt=install_weak_deps=False cloud-init open-vm-tools ${packages}
  `,
  listPackages: sh`rpm --query --all --queryformat '%{NAME}\t%{EVR}\n'`,
  toolsService: "vmtoolsd",
  preferVideoConsole: sh`grubby --update-kernel=ALL --remove-args=console --args=console=tty0`,
  dropPackageCache: sh`dnf clean all`,
});

interface Distribution extends Pick<GuestSteps, "install" | "listPackages"> {
  readonly toolsService: string;
  /** Cloud images expect a serial port, which a vSphere VM lacks. */
  readonly preferVideoConsole: Shell;
  readonly dropPackageCache: Shell;
}

function linuxSteps(distribution: Distribution): GuestSteps {
  return {
    seed,
    awaitBoot: sh`until [ -e /run/cloud-init/result.json ]; do sleep 1; done`,
    install: distribution.install,
    listPackages: distribution.listPackages,
    seal: seal(distribution),
    powerOff: sh`systemctl poweroff`,
  };
}

function seed(publicKey: string): string {
  // Naming only root keeps the image's default account from being made.
  const config = {
    users: ["root"],
    disable_root: false,
    ssh_authorized_keys: [publicKey],
    ssh_genkeytypes: ["ed25519"],
    preserve_hostname: true,
  };
  return `#cloud-config\n${stringify(config, { lineWidth: 0 })}`;
}

function seal({ toolsService, preferVideoConsole, dropPackageCache }: Distribution): Shell {
  return sh`
    systemctl enable ${toolsService}
    rm -f /etc/cloud/cloud-init.disabled
    ${pinDatasource("/etc/cloud/cloud.cfg.d")}
    ${preferVideoConsole}
    ${dropPackageCache}

    # These would write their state back while shutting down. Not every image has them.
    systemctl stop systemd-random-seed.service || true
    systemctl stop syslog.socket rsyslog.service || true
    journalctl --relinquish-var || true

    # Identity. An empty machine-id is filled in at boot, where a missing one may start a dialogue.
    cloud-init clean --logs --machine-id
    rm -f /etc/machine-id /var/lib/dbus/machine-id /etc/ssh/ssh_host_*
    install -m 444 /dev/null /etc/machine-id
    rm -f /var/lib/systemd/random-seed /var/lib/systemd/credential.secret /var/lib/NetworkManager/secret_key

    # The build's network.
    rm -f /etc/netplan/50-cloud-init.yaml /etc/network/interfaces.d/50-cloud-init* \
      /etc/systemd/network/10-cloud-init-* /etc/NetworkManager/system-connections/cloud-init-* \
      /etc/udev/rules.d/70-persistent-net.rules /var/lib/dhcp/*.leases /var/lib/dhcpcd/* \
      /var/lib/dhclient/* /var/lib/NetworkManager/*.lease
    for file in /etc/sysconfig/network-scripts/ifcfg-*; do
      if grep -qs 'Created by cloud-init' "$file"; then rm "$file"; fi
    done
    [ -L /etc/resolv.conf ] || : >/etc/resolv.conf

    # The build's way in.
    ${dropLines("/root/.ssh/authorized_keys", BUILD_TAG)}
    usermod --password '*' root

    rm -rf /var/log/journal/* /root/.bash_history
    ${emptyLogs}
    sync
    fstrim --all || true
  `;
}
