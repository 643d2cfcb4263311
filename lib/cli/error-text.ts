import { InventoryError } from "../inventory/inventory-error";
import { UserError } from "../user-error";
import { printableLines, printableProblem } from "./views/terminal-text";

const NOT_ALLOWED = "permission denied. Check its owner and mode.";
const NO_ROOM = "there is no room left on its disk. Free some.";

/** The file-system errors that say something about the user's paths or machine, and nothing about this library. */
export const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EDQUOT: NO_ROOM,
  ENOSPC: NO_ROOM,
  EEXIST: "it exists already. Remove it, or choose another name.",
  EISDIR: "it is a folder. Name a file.",
  ELOOP: "its symbolic links form a loop. Check the path.",
  ENAMETOOLONG: "the name is too long. Shorten it.",
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "the path has a file where a folder is needed. Check it.",
  EROFS: "its file system is read-only. Choose another place.",
};

/** What to tell the user of an error that they can mend, safe for a terminal. Undefined for any other. */
export function userErrorText(error: unknown): string | undefined {
  const message = messageOf(error);
  return message === undefined ? undefined : printableLines(message);
}

function messageOf(error: unknown): string | undefined {
  if (error instanceof InventoryError) {
    return new InventoryError(error.source, error.problems.map(printableProblem)).message;
  }
  if (error instanceof UserError) return error.message;
  const { code = "", syscall, path = "a file" } = (error ?? {}) as NodeJS.ErrnoException;
  return syscall && FILE_PROBLEMS[code] && `Cannot use ${path}: ${FILE_PROBLEMS[code]}`;
}
