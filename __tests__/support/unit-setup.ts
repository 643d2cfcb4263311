import fc from "fast-check";

fc.configureGlobal({ seed: 20261221 });
// Only a hang should time out, however busy the machine.
jest.setTimeout(60_000);
