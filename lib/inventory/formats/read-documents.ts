import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decode } from "../../input/decode";
import { INPUT_LIMITS } from "../../input/limits";
import { parseText } from "../../input/parse";
import { UserError } from "../../user-error";
import { InventoryError } from "../inventory-error";
import { type Problem } from "../problem";
import type { Document } from "./input";

/** What people and their tools leave beside the data. */
const NOT_DATA = /^\.|^(readme|thumbs\.db$|desktop\.ini$)|(~|\.(md|sh|ps1|py|bak|orig))$/i;

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path, or run `netbox-vsphere pull` to write it.",
  EACCES: "it may not be read. Check its permissions.",
};

/** The values in a file, or in all files of a folder. */
export function readDocuments(path: string): Document[] {
  const problems: Problem[] = [];
  const attempt = (where: string | undefined, read: () => Document[]): Document[] => {
    try {
      return read();
    } catch (error) {
      problems.push({ ...(where && { where }), message: explain(error) });
      return [];
    }
  };

  const documents = attempt(undefined, () => {
    if (!statSync(path).isDirectory()) return readValues(path).map((value) => ({ value }));
    return listFiles(path).flatMap((file) =>
      attempt(file, () => readValues(join(path, file)).map((value) => ({ file, value }))),
    );
  });
  if (problems.length > 0) throw new InventoryError(path, problems);
  return documents;
}

function listFiles(folder: string): string[] {
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => (entry.isFile() || entry.isSymbolicLink()) && !NOT_DATA.test(entry.name))
    .map(({ name }) => name);
  if (files.length === 0) throw new UserError("the folder has no files. Give the one that holds the saved responses.");
  if (files.length > INPUT_LIMITS.filesInFolder) {
    throw new UserError(`the folder has more than ${INPUT_LIMITS.filesInFolder} files. Save larger pages.`);
  }
  return files.sort();
}

function readValues(file: string): unknown[] {
  if (statSync(file).size > INPUT_LIMITS.fileBytes) {
    throw new UserError(`it is larger than ${INPUT_LIMITS.fileBytes / 2 ** 20} MiB. Split the fleet by filters.`);
  }
  const values = parseText(decode(readFileSync(file)), file);
  if (values.length === 0) throw new UserError("it holds no data. An inventory without VMs is written {}.");
  return values;
}

function explain(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const { code = "", syscall, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) throw error;
  return SYSTEM_ERRORS[code] ?? `it cannot be read: ${message}`;
}
