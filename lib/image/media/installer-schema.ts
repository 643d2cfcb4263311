import { z } from "zod";
import type { InstallerRecipe, UfsLayout, ZfsLayout } from "../../../templates/media/installer-recipe";
import {
  hostname,
  matching,
  packageName,
  partitionSize,
  passwordHash,
  publicUrl,
  scriptText,
  sshKey,
  swapSize,
} from "./recipe-fields";

// bsdinstall splits, and even evaluates, what it is given, so quoting cannot protect these values: they are kept plain.
const disk = matching(/^[a-z]+\d+$/, "a device name, such as da0");
const PATH = String.raw`(?:/\w[\w.-]*)+`;

const MINIMUM_DISKS = { stripe: 1, mirror: 2, raid10: 4, raidz1: 3, raidz2: 4, raidz3: 5 } as const;

const property = z.union([matching(/^[\w.:/@+-]+$/, "a value without spaces, commas or quotes"), z.number()]);

const zfsLayout = z
  .strictObject({
    filesystem: z.literal("zfs"),
    disks: z.array(disk).min(1).optional(),
    vdev: z.enum(["stripe", "mirror", "raid10", "raidz1", "raidz2", "raidz3"]).optional(),
    pool: matching(/^(?!mirror|raidz|draid|spare|log$)[a-z][\w.-]*$/i, "a name for a pool, such as zroot").optional(),
    swap: swapSize.optional(),
    datasets: z.record(z.string(), z.record(z.string(), property)).optional(),
  })
  .superRefine((layout, context) => zfsProblems(layout).forEach((message) => context.addIssue(message)));

/** Given a wrong number of disks, an unattended bsdinstall asks again for ever. */
function zfsProblems({ disks = [], vdev = "stripe", datasets = {} }: ZfsLayout): string[] {
  const count = Math.max(disks.length, 1);
  const paths = Object.keys(datasets).filter((path) => !new RegExp(`^(?!/ROOT\\b)${PATH}$`).test(path));
  const names = Object.values(datasets).flatMap((properties) => Object.keys(properties));
  return [
    count < MINIMUM_DISKS[vdev] && `${vdev} needs at least ${MINIMUM_DISKS[vdev]} disks. Name them in disks.`,
    vdev === "raid10" && count % 2 === 1 && "raid10 needs an even number of disks.",
    new Set(disks).size < disks.length && "disks names a disk twice.",
    datasets["/tmp"]?.exec === "off" && "bsdinstall runs its script from /tmp. Set exec=off in postInstall instead.",
    ...paths.map(
      (path) => `the dataset "${path}" must be a plain mount point other than / and /ROOT, such as /var/db.`,
    ),
    ...names.filter((name) => !/^[a-z][\w.:-]*$/.test(name)).map((name) => `"${name}" is no ZFS property.`),
  ].filter((problem) => problem !== false);
}

const partition = z.strictObject({
  mount: matching(new RegExp(`^(?:swap|/|${PATH})$`), "swap or a plain mount point, such as /var"),
  size: partitionSize.optional(),
});

const ufsLayout = z
  .strictObject({ filesystem: z.literal("ufs"), disk: disk.optional(), partitions: z.array(partition).optional() })
  .superRefine((layout, context) => ufsProblems(layout).forEach((message) => context.addIssue(message)));

function ufsProblems({ partitions }: UfsLayout): string[] {
  if (!partitions) return [];
  const mounts = partitions.map(({ mount }) => mount).filter((mount) => mount !== "swap");
  const unsized = partitions.slice(0, -1).filter((entry) => entry.size === undefined);
  return [
    ...(mounts.includes("/") ? [] : ["one of the partitions must mount /."]),
    ...mounts.filter((mount, index) => mounts.indexOf(mount) < index).map((mount) => `${mount} is mounted twice.`),
    ...unsized.map(({ mount }) => `${mount} needs a size: only the last partition can take the rest of the disk.`),
  ];
}

export const installerSchema: z.ZodType<InstallerRecipe> = z.strictObject({
  layout: z.discriminatedUnion("filesystem", [zfsLayout, ufsLayout], "must be zfs or ufs").optional(),
  eraseDisks: z.boolean().optional(),
  distributions: z.array(matching(/^[a-z][\w.-]*$/, "a distribution set, such as lib32")).optional(),
  distributionSite: publicUrl.optional(),
  hostname: hostname.optional(),
  sshKeys: z.array(sshKey).optional(),
  rootPasswordHash: passwordHash.optional(),
  packages: z.array(packageName).optional(),
  postInstall: scriptText.optional(),
});
