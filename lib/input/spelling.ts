import { distance } from "fastest-levenshtein";

/** The candidate that `word` is most likely a slip for. */
export function likelyMeant(word: string, candidates: Iterable<string>): string | undefined {
  const typed = letters(word);
  let best: { candidate: string; edits: number } | undefined;
  for (const candidate of candidates) {
    const meant = letters(candidate);
    if (Math.abs(meant.length - typed.length) > 1) continue;
    const edits = distance(typed, meant);
    const allowed = meant.length > 11 || sorted(typed) === sorted(meant) ? 2 : meant.length > 2 ? 1 : 0;
    if (edits <= allowed && edits < (best?.edits ?? Infinity)) best = { candidate, edits };
  }
  return best?.candidate;
}

/** A sentence with a leading space, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const meant = likelyMeant(word, candidates);
  return meant === undefined ? "" : ` Did you mean "${meant}"?`;
}

function letters(word: string): string {
  return word.toLowerCase().replace(/[-_\s]/g, "");
}

function sorted(word: string): string {
  return word.split("").sort().join("");
}
