import fc from "fast-check";

const syntax = ["${", "%{", "$${", "%%{", "}", "$", "%", '"', "'", "\\", "\\n", "\n", "\r", "\t", "$(id)", "`id`"];
const others = [" ", "#", ": ", "- ", "*", "?", "[", "]", "/", "~", ";", "&", "=", "a", "0", "é", "日本", "😀"];

/** Text made of what HCL, YAML, the shell and vSphere paths each treat as syntax. */
export const awkwardText = fc.string({ unit: fc.constantFrom(...syntax, ...others), minLength: 1, maxLength: 8 });
