const STORED_AS: Readonly<Record<string, string>> = { "%": "%25", "/": "%2f", "\\": "%5c" };

/** A name as vSphere's API stores it. The vSphere Client shows it decoded. */
export function storedName(name: string): string {
  return name.replace(/[%/\\]/g, (character) => STORED_AS[character] ?? character);
}

/** A stored name as the vSphere Client shows it. */
export function shownName(stored: string): string {
  return stored.replace(/%(25|2f|5c)/gi, decodeURIComponent);
}

/** The names in a path of folders or resource pools. */
export function segmentsOf(path: string): string[] {
  return path.split("/").filter(Boolean);
}
