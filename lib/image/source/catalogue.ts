import { closest } from "fastest-levenshtein";
import { UserError } from "../../user-error";
import type { ImageSignature } from "../download/signature";
import type { ImageOs } from "../image-os";

/** An image that its project publishes. */
export interface OfficialImage {
  readonly name: string;
  readonly os: ImageOs;
  readonly osVersion: string;
  /** What a mirror takes the place of. */
  readonly site: string;
  /** Tried in order: a release moves to the archive after its end of life. */
  readonly locations: readonly string[];
  /** The checksum list. */
  readonly checksum: string;
  readonly signature?: ImageSignature;
  /** The project signs the lists of only some releases. */
  readonly signatureMayBeAbsent?: boolean;
}

const FREEBSD_VERSIONS = ["15.1", "15.0", "14.5", "14.4", "14.3", "14.2"];
const UBUNTU_CODENAMES = { "26.04": "resolute", "24.04": "noble", "22.04": "jammy" };
const DEBIAN_CODENAMES = { "13": "trixie", "12": "bookworm" };

export const FREEBSD_SIGNATURE: ImageSignature = {
  keys: "https://docs.freebsd.org/pgpkeys/pgpkeys.txt",
  fingerprints: ["82563B84D0620EDC0DFB86413897F2E22E65AD3F"],
};
const UBUNTU_KEY = "D2EB44626FDDC30B513D5BB71A5D6C4C7DB87C81";
const ROCKY_KEYS = {
  "10": "FC226859C0860BF0DDB95B085B106C736FEDFC85",
  "9": "21CB256AE16FC54C6E652949702D426D350D275D",
  "8": "7051C470A929F454CEBE37B715AF5DAC6D745A60",
};

/** The images that have a name, at their official sites or at a mirror. */
export function officialImages(mirror?: string): OfficialImage[] {
  return [
    ...FREEBSD_VERSIONS.flatMap((version) => ["zfs", "ufs"].map((system) => freeBsd(version, system, mirror))),
    ...Object.entries(UBUNTU_CODENAMES).map(([version, codename]) => ubuntu(version, codename, mirror)),
    ...Object.entries(DEBIAN_CODENAMES).map(([version, codename]) => debian(version, codename, mirror)),
    ...Object.entries(ROCKY_KEYS).map(([version, fingerprint]) => rocky(version, fingerprint, mirror)),
  ];
}

/** Whether a source is meant as a name: it has neither a folder nor a file extension. */
export function isImageName(source: string): boolean {
  return !/[/\\]|\.[a-z]\w*$/i.test(source);
}

export function officialImage(name: string, mirror?: string): OfficialImage {
  const images = officialImages(mirror);
  const listed = images.find((image) => image.name === name.toLowerCase());
  if (listed) return listed;

  const [, version, system] = /^freebsd-(\d+\.\d+)(?:-(zfs|ufs))?$/.exec(name.toLowerCase()) ?? [];
  if (version && version.localeCompare("14.2", "en", { numeric: true }) < 0) {
    throw new UserError(`FreeBSD ${version} has no cloud image to build from. Make an installer with \`image iso\`.`);
  }
  // FreeBSD's names follow a rule, so a release that is newer than this list needs no new list.
  if (version && system) return freeBsd(version, system, mirror);

  const names = images.map((image) => image.name);
  throw new UserError(
    `No official image is called "${name}". Did you mean ${closest(name, names)}? ` +
      `\`image list\` shows them all. For a file, write ./${name}`,
  );
}

function freeBsd(version: string, system: string, mirror: string | undefined): OfficialImage {
  const release = `FreeBSD-${version}-RELEASE-amd64`;
  const file = `${release}-BASIC-CLOUDINIT${version === "14.2" ? "." : "-"}${system}.qcow2.xz`;
  const path = `VM-IMAGES/${version}-RELEASE/amd64/Latest/${file}`;
  const site = mirror ?? "https://download.freebsd.org";
  return {
    name: `freebsd-${version}-${system}`,
    os: "freebsd",
    osVersion: version,
    site,
    locations: [`${site}/releases/${path}`, `${mirror ?? "https://archive.freebsd.org"}/old-releases/${path}`],
    // The signed list is on the web site, which download mirrors do not carry.
    checksum: `https://www.freebsd.org/releases/${version}R/checksums/CHECKSUM.SHA256-${release}-vm.asc`,
    signature: FREEBSD_SIGNATURE,
  };
}

function ubuntu(version: string, codename: string, site = "https://cloud-images.ubuntu.com"): OfficialImage {
  const folder = `${site}/releases/${codename}/release`;
  return {
    name: `ubuntu-${version}`,
    os: "ubuntu",
    osVersion: version,
    site,
    locations: [`${folder}/ubuntu-${version}-server-cloudimg-amd64.img`],
    checksum: `${folder}/SHA256SUMS`,
    signature: {
      location: `${folder}/SHA256SUMS.gpg`,
      keys: `https://keyserver.ubuntu.com/pks/lookup?op=get&options=mr&search=0x${UBUNTU_KEY}`,
      fingerprints: [UBUNTU_KEY],
    },
  };
}

function debian(version: string, codename: string, site = "https://cloud.debian.org/images/cloud"): OfficialImage {
  const folder = `${site}/${codename}/latest`;
  return {
    name: `debian-${version}`,
    os: "debian",
    osVersion: version,
    site,
    // Not genericcloud, whose kernel lacks the drivers for some of VMware's controllers.
    locations: [`${folder}/debian-${version}-generic-amd64.qcow2`],
    checksum: `${folder}/SHA512SUMS`,
  };
}

function rocky(version: string, fingerprint: string, site = "https://dl.rockylinux.org/pub/rocky"): OfficialImage {
  const location = `${site}/${version}/images/x86_64/Rocky-${version}-GenericCloud-Base.latest.x86_64.qcow2`;
  return {
    name: `rocky-${version}`,
    os: "rocky",
    osVersion: version,
    site,
    locations: [location],
    checksum: `${location}.CHECKSUM`,
    signature: {
      location: `${location}.CHECKSUM.asc`,
      keys: `${site}/RPM-GPG-KEY-Rocky-${version}`,
      fingerprints: [fingerprint],
    },
    signatureMayBeAbsent: true,
  };
}
