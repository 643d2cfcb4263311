import { isFields, isList, show } from "../../input/values";
import { type Document, problemIn, type Input, unreadable } from "./input";
import { readKeyed } from "./keyed";
import { isResponse, readResponses } from "./responses";
import { isSnapshot, readSnapshot } from "./snapshot";

/** Tells the format from the content. */
export function readInput(documents: readonly Document[]): Input {
  const [first] = documents;
  if (documents.length === 1 && first && isSnapshot(first.value)) return readSnapshot(first.value);

  const problems = documents.flatMap((document) => {
    const message = describeMisfit(document.value);
    return message === undefined ? [] : [problemIn(document, message)];
  });
  if (problems.length > 0) return unreadable(problems);

  const responses = documents.map(responsesIn);
  if (responses.every((found) => found.length === 0)) return readKeyed(documents);
  const others = documents.filter(({ value }, index) => responses[index]?.length === 0 && !isEmptyList(value));
  if (others.length === 0) return readResponses(responses.flat());
  return unreadable(
    others.map((other) =>
      problemIn(other, "this is not a response of NetBox's API, but other files are. Move it away."),
    ),
  );
}

function describeMisfit(value: unknown): string | undefined {
  if (isSnapshot(value)) return "a snapshot is a whole inventory. Give its path, not the folder's.";
  if (!isFields(value) && !isList(value)) {
    const found = typeof value === "string" ? "text" : show(value);
    return `expected VMs keyed by id, a list of VMs, a snapshot or responses of NetBox's API, but found ${found}.`;
  }
  if (isFields(value) && typeof value.detail === "string") {
    return `this is an error from NetBox, not data: ${show(value.detail)}. Save the response again.`;
  }
  return undefined;
}

/** A document is one response, or a list or map of them, or none. */
function responsesIn({ file, value }: Document): Document[] {
  if (isResponse(value)) return [{ file, value }];
  const children = isList(value) ? value : isFields(value) ? Object.values(value) : [];
  const responses = children.every((child) => isResponse(child) || isEmptyList(child))
    ? children.filter(isResponse)
    : [];
  return responses.map((child) => ({ file, value: child }));
}

function isEmptyList(value: unknown): boolean {
  return isList(value) && value.length === 0;
}
