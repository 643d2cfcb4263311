import { posix } from "node:path";
import { sh, type Shell } from "../shell";
import type { UfsLayout, UfsPartition, ZfsLayout } from "./installer-recipe";

const DEFAULT_PARTITIONS: readonly UfsPartition[] = [{ mount: "swap", size: "2G" }, { mount: "/" }];
const REQUIRED_DATASETS = { "/tmp": { exec: "on", setuid: "off" }, "/var/tmp": { setuid: "off" } };
export const DEFAULT_POOL = "zroot";

/** The part of the preamble that chooses the disks and tells bsdinstall how to lay them out. */
export function diskPreamble(layout: ZfsLayout | UfsLayout, eraseDisks: boolean): Shell {
  const named = layout.filesystem === "zfs" ? layout.disks?.join(" ") : layout.disk;
  return sh`
    attached=$(sysctl -n kern.disks | tr ' ' '\n' | sed '/^cd[0-9]/d' | xargs)
    ${named ? namedDisks(named) : onlyDisk}
    ${eraseDisks ? forgetOldPools : requireBlank}

    ${layout.filesystem === "zfs" ? zfs(layout) : ufs(layout)}
  `;
}

const onlyDisk = sh`
  disks=$attached
  case $disks in
    "" | *" "*) refuse "The recipe names no disk, so there must be exactly one. Found: \${disks:-none}." ;;
  esac
`;

function namedDisks(disks: string): Shell {
  return sh`
    disks=${disks}
    for disk in $disks; do
      case " $attached " in
        *" $disk "*) ;;
        *) refuse "The recipe names the disk $disk. Found: \${attached:-none}." ;;
      esac
    done
  `;
}

// It also ends the loop of a machine that boots the installer again after installing.
const requireBlank = sh`
  for disk in $disks; do
    if gpart show "$disk" >/dev/null 2>&1 || fstyp -u "/dev/$disk" >/dev/null 2>&1; then
      refuse "$disk is not blank. Detach this ISO, or set eraseDisks in the recipe."
    fi
  done
`;

// bsdinstall would stop to ask for another name if it found a pool of the same one.
const forgetOldPools = sh`
  for disk in $disks; do
    for device in "/dev/$disk" "/dev/$disk"[ps][0-9]*; do
      zpool labelclear -f "$device" 2>/dev/null || true
    done
  done
`;

function zfs({ vdev = "stripe", pool = DEFAULT_POOL, swap = "2G", datasets }: ZfsLayout): Shell {
  return sh`
    export nonInteractive=YES
    export ZFSBOOT_DISKS="$disks"
    export ZFSBOOT_VDEV_TYPE=${vdev}
    export ZFSBOOT_POOL_NAME=${pool}
    export ZFSBOOT_SWAP_SIZE=${swap || "0"}
    export ZFSBOOT_BOOT_TYPE=BIOS+UEFI
    ${datasets && sh`export ZFSBOOT_DATASETS=${datasetTable(datasets)}`}
  `;
}

/** bsdinstall creates datasets in the order given, creates no parents, and gives the pool no mount point to inherit. */
function datasetTable(datasets: NonNullable<ZfsLayout["datasets"]>): string {
  const wanted: typeof datasets = { ...REQUIRED_DATASETS, ...datasets };
  const paths = [...new Set(Object.keys(wanted).flatMap(withParents))].sort();
  const rows = paths.map((path) => {
    const mount = posix.dirname(path) === "/" && { mountpoint: path };
    // An added parent is never mounted, so that its files stay in the boot environment.
    const properties = Object.entries({ ...mount, ...(wanted[path] ?? { canmount: "off" }) });
    return `${path} ${properties.map(([name, value]) => `${name}=${value}`).join(",")}`.trimEnd();
  });
  return ["/ROOT mountpoint=none", "/ROOT/default mountpoint=/", ...rows].join("\n");
}

function withParents(path: string): string[] {
  return path === "/" ? [] : [...withParents(posix.dirname(path)), path];
}

function ufs({ partitions = DEFAULT_PARTITIONS }: UfsLayout): Shell {
  const table = partitions.map(({ mount, size = "auto" }) =>
    mount === "swap" ? `${size} freebsd-swap` : `${size} freebsd-ufs ${mount}`,
  );
  return sh`export PARTITIONS="$disks"${` GPT { ${table.join(", ")} }`}`;
}

/** bsdinstall writes device names to fstab, which are wrong once the disk is on another kind of controller. */
export const mountByLabel = sh`
  swaps=0
  while read -r device mount type rest; do
    case $device in
      /dev/*/*) ;;
      /dev/*[0-9]p[0-9]*)
        index=\${device##*p}
        disk=\${device#/dev/}
        disk=\${disk%p*}
        case $type:$mount in
          swap:*) label=swap$swaps swaps=$((swaps + 1)) ;;
          msdosfs:*) label=efiboot0 ;;
          *:/) label=rootfs && gpart set -a bootme -i "$index" "$disk" >&2 ;;
          *) label=$(printf '%.30s' "\${mount#/}" | tr / -)-$index ;;
        esac
        gpart modify -i "$index" -l "$label" "$disk" >&2
        device=/dev/gpt/$label
        ;;
    esac
    printf '%s\t%s\t%s\t%s\n' "$device" "$mount" "$type" "$rest"
  done </etc/fstab >/etc/fstab.new
  mv /etc/fstab.new /etc/fstab
`;
