import "./unit-setup";

// A suite may have to build its tools first.
jest.setTimeout(30 * 60_000);
