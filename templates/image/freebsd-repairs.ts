import { sh } from "../shell";

/**
 * Installs the release's security and errata patches. No boot environment or copy of the old files stays behind.
 * For a release past its end of life, `fetch` gets what there is and then fails.
 */
export const patchBase = sh`
  unpatched() {
    echo 'The base system could not be patched. To build without its patches, pass --no-patch-base.' >&2
    exit 1
  }
  export ASSUME_ALWAYS_YES=yes IGNORE_OSVERSION=yes PAGER=cat
  if pkg -N 2>/dev/null && pkg info -e FreeBSD-runtime; then
    pkg upgrade -r FreeBSD-base || unpatched
    exit
  fi
  case $(freebsd-version -u) in
  *-RELEASE* | *-RC* | *-BETA*) ;;
  *) echo 'Only releases have patches.'; exit ;;
  esac

  work=/var/db/freebsd-update/build
  mkdir -p "$work/files"
  sed -E 's/^#? *CreateBootEnv .*/CreateBootEnv no/; s/^#? *BackupKernel .*/BackupKernel no/' /etc/freebsd-update.conf |
    awk '!/^(CreateBootEnv|BackupKernel) / || !seen[$1]++' >"$work/conf"
  update() { freebsd-update -f "$work/conf" -d "$work" --not-running-from-cron "$@"; }
  update fetch >"$work/fetch" 2>&1 && fetched=yes || fetched=no
  cat "$work/fetch"
  [ "$fetched" = yes ] || grep -q 'HAS PASSED ITS END-OF-LIFE DATE' "$work/fetch" || unpatched
  # It ends with 2 where there is nothing to install.
  update install || [ $? = 2 ] || unpatched
  rm -rf "$work"
`;

/**
 * The VMware datasource lists routes with the flags of Linux's netstat, and tolerates status 1 alone. Where netstat
 * ends with 64 instead, every clone would fail before it has read its user data.
 */
export const checkDatasource = sh`
  python=$(sed -n '1s/^#! *//p' "$(command -v cloud-init)")
  in_cloud_init() { $python -B -c "from cloudinit import netinfo; $1"; }
  if in_cloud_init 'netinfo.route_info()' 2>/dev/null; then exit; fi

  file=$(in_cloud_init 'print(netinfo.__file__)')
  mended=$(sed 's/rcs=\[0, 1\]/rcs=[0, 1, 64]/' "$file")
  printf '%s\n' "$mended" >"$file"
  if ! in_cloud_init 'netinfo.route_info()'; then
    echo 'This cloud-init cannot list routes, so no clone would be set up. Install a later one with a script.' >&2
    exit 1
  fi
`;
