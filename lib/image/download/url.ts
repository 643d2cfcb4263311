export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location) && URL.canParse(location);
}

/** A location fit for messages and records: a mirror's password or a signed query is a secret. */
export function withoutSecrets(location: string): string {
  if (!isUrl(location))
    return location.includes("://") ? location.replace(/(?<=:\/\/).*@/, "").replace(/\?.*/, "") : location;
  const { origin, pathname } = new URL(location);
  return origin + pathname;
}
