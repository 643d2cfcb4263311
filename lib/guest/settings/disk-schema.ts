import { z } from "zod";
import { isWithin } from "../../../templates/data-disks";
import { owner, record, text } from "./fields";

const paths = (list: string): string[] => list.trim().split(/\s+/);

/** Folders of the system, on any OS that we know, with all that is below them. */
const SYSTEM_TREES = paths(`
  /bin /boot /dev /efi /etc /lib /lib32 /lib64 /libx32 /libexec /proc /rescue /root /run /sbin /snap /sys /tmp /zroot
  /usr/bin /usr/include /usr/lib /usr/lib32 /usr/lib64 /usr/libdata /usr/libexec /usr/sbin /usr/share
  /usr/local/bin /usr/local/etc /usr/local/include /usr/local/lib /usr/local/lib64 /usr/local/libdata
  /usr/local/libexec /usr/local/sbin /usr/local/share
  /var/at /var/cron /var/empty /var/lock /var/run /var/tmp /var/spool/cron /var/log/audit /var/log/journal
  /var/db/entropy /var/db/etcupdate /var/db/freebsd-update /var/db/pkg /var/db/sudo /var/cache/apt /var/cache/dnf
  /var/lib/NetworkManager /var/lib/apt /var/lib/bootstrap /var/lib/cloud /var/lib/dbus /var/lib/dhcp /var/lib/dnf
  /var/lib/dpkg /var/lib/pam /var/lib/rpm /var/lib/selinux /var/lib/sudo /var/lib/systemd /var/lib/ucf`);

export const HOME_FOLDERS = ["/home", "/usr/home"];

/** Whether a mount there would lie among the system's files, or cover some. */
function isSystemPath(path: string): boolean {
  return (
    SYSTEM_TREES.some((tree) => isWithin(tree, path) || isWithin(path, tree)) ||
    HOME_FOLDERS.some((home) => isWithin(path, home))
  );
}

const mount = text(
  /^\/$|^(\/\w[\w.+@-]*)+\/?$/,
  "an absolute path of letters, digits, _, ., +, @ and -, such as /srv/data",
)
  .transform((path) => path.replace(/\/$/, ""))
  .superRefine((path, context) => {
    if (!isSystemPath(path)) return;
    const message = `is "${path || "/"}", where a disk would hide files of the system. Give a folder such as /srv/data.`;
    context.addIssue({ code: "custom", message });
  });

/** These would move the mount, or let a missing disk stop the boot. */
const OWN_OPTIONS =
  /^(mountpoint|canmount|noauto|nofail|failok|late|r?bind|move|remount|update|union|mountprog|x-systemd\.(required|wanted)-by)(=|$)/;

const option = text(/^[a-z][\w.:-]*(=[\w.:/@+-]+)?$/i, "one option, such as noatime or recordsize=16K").refine(
  (value) => !OWN_OPTIONS.test(value),
  {
    error: ({ input }) => `is ${JSON.stringify(input)}, but where and when a disk is mounted is no option. Remove it.`,
  },
);

export const disksSchema = z.record(
  z.string(),
  record({ mount, fileSystem: z.enum(["zfs", "ufs", "ext4", "xfs"]), owner, options: z.array(option) }).partial(),
);
