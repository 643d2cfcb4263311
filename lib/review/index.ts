export { formatReview, type FormatReviewOptions, type ReviewFormat } from "./format-review";
export { vmsFailing, type FailOn } from "./gate";
export { reviewPlan, type ReviewOptions } from "./review-plan";
export type {
  Effect,
  Finding,
  HeldVmReview,
  OtherChange,
  PlanReview,
  StaleGuest,
  VmNote,
  VmReview,
} from "./review-types";
