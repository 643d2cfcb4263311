import { Token } from "cdktf";
import { storedName } from "../../vsphere-name";
import { literal } from "./literal";

// Besides globs, the provider reads a leading dot as a path, and `datastore-12` or `Network:n1` as an object's id.
const SPECIAL_IN_PATTERN =
  /[*?[:]|^\.|(?<=^(?:datacenter|datastore|domain|dvportgroup|dvs|group|host|network|resgroup|vm))-/g;

/** A pattern that finds the object of exactly this name, since the provider reads names as glob paths. */
export function namePattern(name: string): string {
  return Token.isUnresolved(name) ? name : literal(storedName(name).replace(SPECIAL_IN_PATTERN, "\\$&"));
}

/** The same for a path, whose slashes separate folders. */
export function pathPattern(path: string): string {
  return path.split("/").map(namePattern).join("/");
}
