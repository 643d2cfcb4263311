import { UserError } from "../user-error";
import { parseJson } from "./json";
import { namingWrappings } from "./wrappings";
import type * as Yaml from "./yaml";

const PULL = "Run `netbox-vsphere pull` to save all that is needed.";

/** The values in the text of a file: one for JSON, one for each document of YAML. */
export function parseText(text: string, fileName: string): unknown[] {
  const start = text.trimStart().slice(0, 4096);
  if (start === "") throw new UserError("it is empty. An inventory without VMs is written {}.");
  if (/^<(!doctype|html|\?xml)/i.test(start)) {
    throw new UserError(`it is a web page, perhaps NetBox's login page, and not JSON or YAML. ${PULL}`);
  }
  if (/\.[ct]sv$/i.test(fileName) || isCsvHeader(start)) {
    throw new UserError(
      "it is a CSV export, which lacks the VMs' interfaces, their addresses, the virtual disks and the config " +
        `contexts. ${PULL}`,
    );
  }
  if (/^(\{|\[|\/[/*])/.test(start) || (/\.jsonc?$/i.test(fileName) && !start.startsWith("#"))) {
    try {
      return [parseJson(text)];
    } catch (error) {
      if (!/\.ya?ml$/i.test(fileName)) throw error;
    }
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- few files need it
  return namingWrappings(text, (require("./yaml") as typeof Yaml).parseYaml);
}

function isCsvHeader(start: string): boolean {
  const [line = ""] = start.replace(/^sep=.\s*/, "").split(/[\r\n]/, 1);
  const columns = line.split(/[,;\t]/);
  return /^["\w]/.test(line) && !/:(\s|$)/.test(line) && columns.length > 1 && /\b(name|id)\b/i.test(line);
}
