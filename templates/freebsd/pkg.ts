import type { PackageManager } from "../bootstrap/packages";
import { sh } from "../shell";

export const pkg: PackageManager = {
  // Also answers the question that pkg asks before it installs itself.
  prepare: sh`export ASSUME_ALWAYS_YES=yes`,
  refresh: sh`pkg update`,
  install: sh`pkg install`,
  // Where the base system is made of packages, a bare upgrade would replace the kernel too.
  upgrade: sh`
    if pkg info -e FreeBSD-runtime; then
      case $(uname -r) in 1[34].*) set -- -r FreeBSD ;; *) set -- -r FreeBSD-ports ;; esac
    fi
    retry pkg upgrade "$@"
  `,
  useProxy: (url) => sh`
    touch /usr/local/etc/pkg.conf
    sed '/# bootstrap$/d' /usr/local/etc/pkg.conf >"$work/pkg"
    echo ${`pkg_env { http_proxy: "${url}", https_proxy: "${url}" } # bootstrap`} >>"$work/pkg"
    cat "$work/pkg" >/usr/local/etc/pkg.conf
  `,
};
