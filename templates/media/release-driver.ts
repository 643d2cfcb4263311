import { sh, Shell } from "../shell";
import { InChroot, type ReleaseBuild } from "./release-recipe";

/** The script that runs release.sh on the FreeBSD host and collects the disk. */
export function releaseDriver(build: ReleaseBuild): string {
  const parts = [
    preliminaries(build),
    removeChroot,
    buildDisk(build),
    claimWorkFolder,
    sh`build_disk "$draft/$disk"`,
    build.reproducible && buildAgainAndCompare,
    deliver,
  ];
  return `${Shell.join(parts, "\n\n").toString()}\n`;
}

function preliminaries({ name, commit, workFolder, reproducible }: ReleaseBuild): Shell {
  return sh`
    #!/bin/sh
    # Usage, as root on FreeBSD: sh build.sh [output folder]
    set -eu

    kit=$(cd "$(dirname "$0")" && pwd)
    output=\${1:-$kit/output}
    output=\${output%/}
    disk=${`${name}.raw`}
    commit=${commit}
    work=${workFolder}
    chroot=$work/chroot
    src=$chroot/usr/src
    draft=$work/draft

    fail() {
      echo "build.sh: $1" >&2
      exit 1
    }

    [ "$(uname -s)" = FreeBSD ] || fail "release.sh runs only on FreeBSD. Copy this folder to a FreeBSD host."
    [ "$(id -u)" -eq 0 ] || fail "release.sh needs root."
    command -v git >/dev/null || fail "git is missing. Run: pkg install git"
    ${reproducible && sh`command -v diffoscope >/dev/null || fail "diffoscope is missing. Run: pkg install sysutils/py-diffoscope"`}
    [ ! -e "$output" ] || fail "$output exists. Move it, or name another folder."
    mkdir -p "$(dirname "$output")"
  `;
}

const removeChroot = sh`
  remove_chroot() {
    [ -e "$chroot" ] || return 0
    mounted=$(mount -p | awk -v root="$(realpath "$chroot")/" 'index($2 "/", root) == 1 { print $2 }')
    [ -z "$mounted" ] || fail "Unmount what is left of an earlier build: $mounted"
    chflags -R noschg "$chroot"
    rm -rf "$chroot"
  }
`;

function buildDisk({ repository, filesystem, kernel, inputs }: ReleaseBuild): Shell {
  const patches = Object.keys(inputs).filter((path) => path.startsWith("patches/"));
  const applied = patches.map(
    (patch) => sh`git -C "$src" apply "$work/conf/"${patch} || fail ${`${patch} does not apply to this commit.`}`,
  );
  const zfsCheck = sh`grep -q VMFSLIST "$src/release/Makefile.vm" || fail "This source builds no ZFS images. Choose ufs."`;
  return sh`
    build_disk() {
      remove_chroot
      git init -q "$src"
      git -C "$src" fetch -q --depth 1 ${repository} "$commit" || fail "Cannot fetch the commit $commit."
      git -C "$src" checkout -q FETCH_HEAD
      [ "$(git -C "$src" rev-parse HEAD)" = "$commit" ] || fail "$commit is a tag's id. Give the commit's."
      ${Shell.join(applied)}
      ${kernel !== undefined && sh`cp "$work/conf/kernel/"${kernel} "$src/sys/amd64/conf/"`}
      ${filesystem === "zfs" && zfsCheck}

      sh "$src/release/release.sh" -c "$work/conf/release.conf" || fail "release.sh failed. Its work is in $chroot."

      # The name has the file system in it from FreeBSD 14 on. Some trees report success without a disk.
      built=$chroot${`${InChroot.objects}/vsphere.${filesystem}.raw`}
      [ -e "$built" ] || built=$chroot${`${InChroot.objects}/vsphere.raw`}
      [ -s "$built" ] || fail "release.sh made no disk. Look for an error of makefs or mkimg above, and at the recipe's size."
      mv "$built" "$1"
    }
  `;
}

const claimWorkFolder = sh`
  # Folders in $work are deleted, so it must be this script's own.
  mkdir -p "$work"
  [ -e "$work/.netbox-vsphere" ] || [ -z "$(ls -A "$work")" ] || fail "$work holds other files. Choose another workFolder."
  touch "$work/.netbox-vsphere"
  case $(realpath "$kit")/ in
    "$(realpath "$work")"/*) fail "Move this folder out of $work." ;;
  esac
  mkdir "$work/lock" 2>/dev/null || fail "Another build is using $work. If none is, remove $work/lock."
  trap 'rmdir "$work/lock"' EXIT
  trap 'exit 130' HUP INT TERM
  rm -rf "$work/conf" "$draft"
  mkdir "$work/conf" "$draft"
  for part in release.conf make.conf src.conf vsphere.conf image-source kernel patches repository; do
    if [ -e "$kit/$part" ]; then cp -R "$kit/$part" "$work/conf/"; fi
  done
`;

const buildAgainAndCompare = sh`
  # At the same path, which ends up in the binaries.
  build_disk "$draft/second.raw"
  if ! cmp -s "$draft/$disk" "$draft/second.raw"; then
    mv "$draft/$disk" "$draft/first.raw"
    diffoscope --text "$draft/differences.txt" "$draft/first.raw" "$draft/second.raw" || true
    mv "$draft" "$output"
    fail "The two builds differ. Both disks and diffoscope's differences.txt are in $output."
  fi
  rm "$draft/second.raw"
  echo "Both builds gave the same disk."
`;

const deliver = sh`
  cp "$chroot"${InChroot.packageList} "$draft/$disk.packages"
  cp "$work/conf/image-source" "$draft/"
  version=$(sed -n 's/^REVISION="\(.*\)"$/\1/p' "$src/sys/conf/newvers.sh")
  (cd "$draft" && sha256 "$disk" >CHECKSUM.SHA256)
  mv "$draft" "$output"
  echo "Wrote $output/$disk. Pack it, in that folder or a copy of it, with:"
  echo "  netbox-vsphere image build $disk --checksum CHECKSUM.SHA256 --os freebsd --os-version $version --sealed"
  remove_chroot
`;
