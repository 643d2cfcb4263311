import type { PackageManager } from "../bootstrap/packages";
import { sh } from "../shell";
import { listedLocale, type Distribution } from "./distribution";

const dnf: PackageManager = {
  refresh: sh`dnf -y makecache`,
  install: sh`dnf -y install`,
  upgrade: sh`retry dnf -y upgrade`,
  useProxy: (url) => sh`
    awk -v url=${url} '!/^proxy *=/; /^\[main\]/ { print "proxy=" url }' /etc/dnf/dnf.conf >"$work/dnf"
    cat "$work/dnf" >/etc/dnf/dnf.conf
  `,
};

const CHRONY_CONF = `## template:jinja
{% for pool in pools %}pool {{ pool }} iburst
{% endfor %}{% for server in servers %}server {{ server }} iburst
{% endfor %}{% for peer in peers %}peer {{ peer }}
{% endfor %}{% for network in allow %}allow {{ network }}
{% endfor %}driftfile /var/lib/chrony/drift
makestep 1.0 3
rtcsync
logdir /var/log/chrony
`;

/** RHEL and its rebuilds, from release 8 on. */
export const enterpriseFamily: Distribution = {
  packageManager: dnf,
  sshdUnit: "sshd",
  usesNetworkManager: true,
  // On Rocky 8, cloud-init knows neither. It moves chrony.conf away before it finds that out.
  ntp: { ntp_client: "chrony", config: { service_name: "chronyd", template: CHRONY_CONF } },
  // A policy module, because cloud images lack semanage and the network may be down.
  openPort: (port) => sh`
    if selinuxenabled; then
      echo '(portcon tcp ${port} (system_u object_r ssh_port_t ((s0) (s0))))' >"$work/bootstrap_sshd.cil"
      semodule -i "$work/bootstrap_sshd.cil" || log 'SELinux may not let sshd use port ${port}'
    fi
    if systemctl -q is-active firewalld; then
      firewall-cmd --add-port=${port}/tcp
      firewall-cmd --permanent --add-port=${port}/tcp
    fi
  `,
  setKeyboard: (layout) => sh`localectl set-keymap ${layout}`,
  setLocale: (locale) => sh`
    locale -a | grep -qxF ${listedLocale(locale)} || retry ${dnf.install} glibc-langpack-${locale.split(/[_.@]/)[0]}
    localectl set-locale LANG=${locale}
  `,
};
