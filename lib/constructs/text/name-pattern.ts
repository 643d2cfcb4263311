import { Token } from "cdktf";
import { literal } from "./literal";

const STORED_AS: Readonly<Record<string, string>> = { "%": "%25", "/": "%2f", "\\": "%5c" };

// Besides globs, the provider reads a leading dot as a path, and `datastore-12` or `Network:n1` as an object's id.
const SPECIAL_IN_PATTERN =
  /[*?[:]|^\.|(?<=^(?:datacenter|datastore|domain|dvportgroup|dvs|group|host|network|resgroup|vm))-/g;

/** A name as vSphere's API stores it. The vSphere Client shows it decoded. */
export function storedName(name: string): string {
  return name.replace(/[%/\\]/g, (character) => STORED_AS[character] ?? character);
}

/** A pattern that finds the object of exactly this name, since the provider reads names as glob paths. */
export function namePattern(name: string): string {
  return Token.isUnresolved(name) ? name : literal(storedName(name).replace(SPECIAL_IN_PATTERN, "\\$&"));
}

/** The same for a path, whose slashes separate folders. */
export function pathPattern(path: string): string {
  return path.split("/").map(namePattern).join("/");
}

/** The names in a path of folders or resource pools. */
export function segmentsOf(path: string): string[] {
  return path.split("/").filter(Boolean);
}
