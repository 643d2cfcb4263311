import { reviewAsMarkdown } from "./markdown-format";
import type { PlanReview } from "./review-types";
import { reviewAsText } from "./text-format";

/** `text` for a terminal, `markdown` for a pull request, or `json` for a program. */
export type ReviewFormat = "text" | "markdown" | "json";

export const REVIEW_FORMATS: readonly ReviewFormat[] = ["text", "markdown", "json"];

/** How a review is printed. */
export interface FormatReviewOptions {
  /**
   * Whom the output is for: a terminal, a pull request or a program.
   * @default "text"
   */
  readonly format?: ReviewFormat;
  /**
   * Colours text for a terminal.
   * @default false
   */
  readonly color?: boolean;
}

/** The review as the command prints it. */
export function formatReview(review: PlanReview, { format = "text", color = false }: FormatReviewOptions = {}): string {
  switch (format) {
    case "text":
      return reviewAsText(review, color);
    case "markdown":
      return reviewAsMarkdown(review);
    case "json":
      return `${JSON.stringify(review, undefined, 2)}\n`;
  }
}
