/**
 * A network configuration of version 2 as lines that can be compared and read, such as `eth0 addresses 192.0.2.41/24`.
 * Guests keep such lines: never change their form.
 */
export function networkFacts(network: unknown): string[] {
  const sections = entriesOf(network).filter(([key]) => key === "ethernets" || key === "vlans");
  return sections
    .flatMap(([, devices]) => entriesOf(devices))
    .flatMap(([device, settings]) =>
      entriesOf(settings).flatMap(([key, value]) =>
        (Array.isArray(value) ? value : [value]).map((item) => `${device} ${key} ${words(item)}`),
      ),
    );
}

function entriesOf(value: unknown): [string, unknown][] {
  return typeof value === "object" && value !== null
    ? Object.entries(value).filter(([, item]) => item !== undefined)
    : [];
}

function words(value: unknown): string {
  if (Array.isArray(value)) return value.map(words).join(" ");
  if (typeof value === "object") return words(entriesOf(value));
  return typeof value === "string" ? value : JSON.stringify(value);
}
