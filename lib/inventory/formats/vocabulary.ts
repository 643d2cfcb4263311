import { likelyMeant } from "../../input/spelling";
import { type Fields, isBlank, show } from "../../input/values";

/** The fields of one kind of hand-written record. A site may add its own, unless they look like a slip. */
export class Vocabulary {
  private readonly known: ReadonlySet<string>;
  private readonly meanings: Map<string, string | undefined>;

  /** @param synonyms - words that people try, and the field that they are after */
  constructor(known: readonly string[], synonyms: Readonly<Record<string, string>> = {}) {
    this.known = new Set(known);
    this.meanings = new Map(Object.entries(synonyms));
  }

  /** Reports each misspelt field, and returns the fields without stray spaces in their names. */
  check(fields: Fields, report: (message: string) => void): Fields {
    let tidy = fields;
    for (const key in fields) {
      if (this.known.has(key)) continue;
      if (!this.meanings.has(key)) this.meanings.set(key, likelyMeant(key, this.known));
      const meant = this.meanings.get(key);
      if (meant === undefined || tidy[meant] !== undefined || isBlank(fields[key])) continue;
      if (key.trim() === meant) tidy = { ...tidy, [meant]: fields[key] };
      else report(`the field ${show(key)} is unknown. Did you mean "${meant}"?`);
    }
    return tidy;
  }
}
