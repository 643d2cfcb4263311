import { sh } from "../shell";
import { type FrozenRepository, InChroot, type ReleaseBuild } from "./release-recipe";

const FROZEN = "frozen";

/** What release.sh reads. The driver checks the source out itself, since release.sh takes only a branch or a tag. */
export function releaseConf({ workFolder, kernel = "GENERIC", reproducible, packageRepository }: ReleaseBuild): string {
  const conf = `${workFolder}/conf`;
  const frozen = packageRepository !== undefined;
  return `${sh`
    # shellcheck shell=sh disable=SC2034
    CHROOTDIR=${`${workFolder}/chroot`}
    SRC_UPDATE_SKIP=yes
    NOPORTS=yes
    NOSRC=yes
    NOPKGBASE=yes
    TARGET=amd64
    TARGET_ARCH=amd64
    KERNEL=${kernel}
    MAKE_CONF=${`${conf}/make.conf`}
    SRC_CONF=${`${conf}/src.conf`}
    WITH_CLOUDWARE=yes
    ${frozen && sh`export REPOS_DIR=${InChroot.repositories}`}
    ${reproducible && repeatableEnvironment}

    buildenv_setup() {
      cp ${`${conf}/vsphere.conf`} "$CHROOTDIR"${InChroot.imageConf}
      cp ${`${conf}/image-source`} "$CHROOTDIR"${InChroot.sourceRecord}
      ${frozen && sh`cp -R ${`${conf}/repository`} "$CHROOTDIR"${InChroot.repositories}`}
      chroot "$CHROOTDIR" env ASSUME_ALWAYS_YES=yes pkg bootstrap
    }
  `.toString()}\n`;
}

const repeatableEnvironment = sh`
  SOURCE_DATE_EPOCH=$(git -C "$CHROOTDIR/usr/src" log -1 --format=%ct)
  export SOURCE_DATE_EPOCH PKG_INSTALL_EPOCH="$SOURCE_DATE_EPOCH" TZ=UTC LC_ALL=C SRC_ENV_CONF=/dev/null
  unset NO_CLEAN WITHOUT_CLEAN META_MODE WITH_META_MODE MAKEFLAGS
`;

/** release.sh passes none of the image's settings on to make, whatever release(7) says, so they go here. */
export function imageMakeVariables({
  filesystem,
  packageRepository,
}: Pick<ReleaseBuild, "filesystem" | "packageRepository">): Record<string, string> {
  return {
    CLOUDWARE: "VSPHERE",
    VSPHERECONF: InChroot.imageConf,
    VSPHERE_FORMAT: "raw",
    VSPHERE_FSLIST: filesystem,
    VMFS: filesystem,
    NOPKG: "yes",
    ...(packageRepository && { PKG_REPOS_DIR: InChroot.repositories, PKG_REPO_NAME: FROZEN }),
  };
}

export function makeConf(build: ReleaseBuild): string {
  return assignments({ ...build.makeConf, ...imageMakeVariables(build) });
}

export function srcConf(build: ReleaseBuild): string {
  return assignments({ ...build.srcConf, ...(build.reproducible && { WITH_REPRODUCIBLE_BUILD: "yes" }) });
}

function assignments(variables: Readonly<Record<string, string>>): string {
  return Object.entries(variables)
    .map(([name, value]) => `${name}=${value.replaceAll("#", "\\#")}\n`)
    .join("");
}

/** The files that point pkg at a frozen repository, by name. */
export function repositoryFiles({ url, publicKey }: FrozenRepository): Record<string, string> {
  const trust = publicKey
    ? { signature_type: "pubkey", pubkey: `${InChroot.repositories}/key.pem` }
    : { signature_type: "fingerprints", fingerprints: "/usr/share/keys/pkg" };
  return {
    [`${FROZEN}.conf`]: `${FROZEN}: ${JSON.stringify({ url, ...trust, enabled: true }, undefined, 2)}\n`,
    ...(publicKey && { "key.pem": publicKey }),
  };
}

/** Goes into the image as /etc/image-source, so that every clone can tell what it was built from. */
export function sourceRecord({ repository, commit, inputs }: ReleaseBuild): string {
  return Object.entries({ repository, commit, ...inputs })
    .map(([name, value]) => `${name} ${value}\n`)
    .join("");
}
