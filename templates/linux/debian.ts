import type { PackageManager } from "../bootstrap/packages";
import { sh, type Shell } from "../shell";
import { listedLocale, type Distribution } from "./distribution";

const aptGet = sh`apt-get -qy -o DPkg::Lock::Timeout=300 -o Dpkg::Options::=--force-confold`;

const apt: PackageManager = {
  prepare: sh`export DEBIAN_FRONTEND=noninteractive UCF_FORCE_CONFFOLD=1 NEEDRESTART_SUSPEND=1`,
  // Without the option, a mirror that cannot be reached is only a warning.
  refresh: sh`apt-get -q -o APT::Update::Error-Mode=any update`,
  install: sh`${aptGet} install`,
  upgrade: sh`retry ${aptGet} --with-new-pkgs upgrade`,
  useProxy: (url) => sh`
    printf 'Acquire::%s::Proxy "%s";\n' http ${url} https ${url} >/etc/apt/apt.conf.d/90bootstrap-proxy
  `,
};

/** Debian and Ubuntu. */
export const debianFamily: Distribution = {
  packageManager: apt,
  sshdUnit: "ssh",
  usesNetworkManager: false,
  setKeyboard: (layout) => sh`
    ${installUnlessPresent("setupcon", "console-setup")}
    printf '%s\n' XKBMODEL=pc105 XKBLAYOUT=${layout} BACKSPACE=guess >/etc/default/keyboard
    setupcon --force --keyboard-only --save
  `,
  // Debian's locale-gen takes no arguments; it makes what /etc/locale.gen lists.
  setLocale: (locale) => sh`
    ${installUnlessPresent("locale-gen", "locales")}
    if ! locale -a | grep -qxF ${listedLocale(locale)}; then
      awk -v name=${locale} '$1 == name' /usr/share/i18n/SUPPORTED >>/etc/locale.gen
      locale-gen
    fi
    update-locale LANG=${locale}
  `,
};

function installUnlessPresent(program: string, name: string): Shell {
  return sh`
    if ! command -v ${program}; then
      ${apt.prepare}
      retry ${apt.refresh}
      retry ${apt.install} ${name}
    fi
  `;
}
