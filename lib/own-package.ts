import { readFileSync } from "node:fs";
import { dirname } from "node:path";

type Ranges = Readonly<Record<string, string>>;

/** The parts of this library's package.json that it reads itself. */
export interface OwnPackage {
  /** The checkout, or the folder in node_modules. */
  readonly root: string;
  readonly name: string;
  readonly version: string;
  readonly files: readonly string[];
  readonly peerDependencies: Ranges;
  readonly devDependencies: Ranges;
  readonly overrides: Ranges;
}

export function ownPackage(): OwnPackage {
  const file = require.resolve("cdktf-netbox-vsphere/package.json");
  return { ...(JSON.parse(readFileSync(file, "utf8")) as OwnPackage), root: dirname(file) };
}
