import { sh, Shell } from "../shell";
import { InChroot, type ReleaseBuild } from "./release-recipe";

const PACKAGES = ["net/cloud-init", "open-vm-tools-nox11"];
const SERVICES = ["cloudinit", "growfs", "sshd", "vmware_guestd", "vmware_guest_vmmemctl"];

/** What mk-vmimage.sh reads. The image never boots before it is cloned, so it has no host key or id to remove. */
export function imageConf(build: ReleaseBuild): string {
  const words = (standard: string[], added: readonly string[]): string =>
    [...new Set([...standard, ...added])].join(" ");
  const frozen = build.packageRepository !== undefined;
  const settings = sh`
    # shellcheck shell=sh
    export VM_EXTRA_PACKAGES=${words(PACKAGES, build.packages)}
    export VM_RC_LIST=${words(SERVICES, build.services)}
    export VMSIZE=${build.size.toLowerCase()}
    ${build.swap ? sh`export SWAPSIZE=${build.swap.toLowerCase()}` : sh`export NOSWAP=yes`}
  `;
  const parts = [settings, build.reproducible && repeatableTools, frozen && lendRepository, register, finish];
  return `${Shell.join(parts, "\n\n").toString()}\n`;
}

const repeatableTools = sh`
  # File times and partition ids would differ from build to build.
  makefs() { command makefs -T "$SOURCE_DATE_EPOCH" "$@"; }
  mkimg() { command mkimg -y "$@"; }
`;

const lendRepository = sh`
  # Before FreeBSD 15, pkg runs inside the image.
  vm_extra_install_base() {
    cp -R ${InChroot.repositories} "$DESTDIR"${InChroot.repositories}
  }

  # The repository's catalogue goes too: it records when it was fetched.
  vm_extra_pkg_rmcache() {
    rm -rf "\${DESTDIR:?}"${InChroot.repositories} "$DESTDIR"/var/cache/pkg/* "$DESTDIR"/var/db/pkg/repo*
  }
`;

const register = sh`
  # From FreeBSD 15 on, the image holds only the files that its METALOG lists.
  register() {
    [ -f "$DESTDIR/METALOG" ] || return 0
    if ! cat "$DESTDIR"/METALOG* | cut -d ' ' -f 1 | grep -Fqx "$1"; then
      # Four digits, as the tree writes them: it lists /firstboot again, and merges only lines that are equal.
      metalog_add_data "$1" "$(stat -f %Mp%Lp "$DESTDIR/$1")"
    fi
  }
`;

const finish = sh`
  prepare_for_vsphere() {
    set -e
    cd "$DESTDIR"
    test -x usr/local/bin/cloud-init
    test -x usr/local/bin/vmtoolsd
    pkg -o PKG_DBDIR="$DESTDIR/var/db/pkg" query '%n %v' >${InChroot.packageList}

    echo 'datasource_list: [ VMware, None ]' >usr/local/etc/cloud/cloud.cfg.d/99_vsphere.cfg
    echo 'growfs_swap_size="0"' >>etc/rc.conf
    pw -R "$DESTDIR" usermod root -h -
    cp ${InChroot.sourceRecord} etc/image-source
    touch firstboot
    rm -f etc/resolv.conf

    # pkg lists no file that it made from a .sample.
    find ./firstboot ./etc/image-source ./usr/local/etc -type f | sort | while read -r file; do
      register "$file"
    done
  }

  vm_extra_pre_umount() {
    # Older trees ignore what a hook returns, and "|| exit" here would switch set -e off.
    (prepare_for_vsphere)
    status=$?
    [ "$status" -eq 0 ] || exit "$status"
  }
`;
