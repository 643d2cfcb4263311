/** What an input may be. Each is far above real use. */
export const INPUT_LIMITS = {
  /** Node cannot hold a longer text. */
  fileBytes: 500 * 2 ** 20,
  filesInFolder: 20_000,
  nesting: 64,
  /** The YAML parser needs about a hundred times the memory of the text that it has in hand. */
  yamlCharactersAtOnce: 16 * 2 ** 20,
  valuesFromYamlAliases: 20_000_000,
} as const;

/** What vSphere 8 and its provider accept. */
export const VSPHERE_LIMITS = {
  nameBytes: 80,
  cpus: 960,
  memoryMiB: 24 * 2 ** 20,
  diskGiB: 62 * 2 ** 10,
  disks: 60,
  nics: 10,
  mtu: 9190,
} as const;
