import { UserError } from "../user-error";

/** How patient a client is, and how much it asks at once. */
export interface RequestLimits {
  readonly timeoutSeconds: number;
  readonly retries: number;
  readonly concurrency: number;
  readonly pageSize: number;
}

/** Checks what the user gave, and fills in the rest. */
export function requestLimits(given: Partial<RequestLimits>, defaultPageSize: number): RequestLimits {
  return {
    timeoutSeconds: seconds(given.timeoutSeconds ?? 120),
    retries: wholeNumber("retries", given.retries ?? 4, 0),
    concurrency: wholeNumber("concurrency", given.concurrency ?? 4, 1),
    pageSize: wholeNumber("page size", given.pageSize ?? defaultPageSize, 1),
  };
}

function wholeNumber(name: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new UserError(`The ${name} must be a whole number, ${least} or more, not ${value}.`);
}

function seconds(value: number): number {
  if (value > 0 && value <= 86_400) return value;
  throw new UserError(`The time-out must be above 0 and at most 86400 seconds, not ${value}.`);
}
