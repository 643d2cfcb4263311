import { reviewPlan } from "../../lib/review";
import { UserError } from "../../lib/user-error";
import { planOf, vmChange } from "../support/plans";

const plan = planOf([vmChange(1, ["delete"], { from: { name: "büro-東京" } })]);
const text = JSON.stringify(plan);
const utf16 = (content) => Buffer.from(content, "utf16le");

test.each([
  ["a value", plan],
  ["text", text],
  ["indented text with Windows line ends", JSON.stringify(plan, undefined, 2).replaceAll("\n", "\r\n")],
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a byte-order mark", Buffer.from(`\ufeff${text}`)],
  ["UTF-16 from PowerShell", utf16(`\ufeff${text}\r\n`)],
  ["UTF-16 with no mark", utf16(text)],
  ["big-endian UTF-16", utf16(`\ufeff${text}`).swap16()],
  ["a CI wrapper's lines around it", `[command]tofu show -json tfplan\r\n${text}\r\n::debug::exitcode: 0\r\n`],
])("reads %s", (_, input) => {
  expect(reviewPlan(input).vms).toMatchObject([{ name: "büro-東京", effect: "destroy" }]);
});

test.each([
  ["", "is empty"],
  ["PK\x03\x04\x14\x00", "is a saved plan"],
  ['{"format_version":"1.0"}', "is a state"],
  ['{"format_version":"1.0","values":{"root_module":{}}}', "is a state"],
  ['{"version":4,"lineage":"x","resources":[]}', "is a state"],
  ['{"terraform":{},"resource":{}}', "is a configuration"],
  ['{"@level":"info"}\n{"@level":"info"}\n', "is the log of `tofu plan -json`"],
  ["Plan: 0 to add, 1 to change, 0 to destroy.", "is not JSON"],
  [text.slice(0, -9), "may have been cut short"],
  [`${text}\n${text}\n`, "is not one whole JSON document"],
  ["[]", "is JSON, but not a plan"],
  ["null", "is JSON, but not a plan"],
  [JSON.stringify({ ...plan, format_version: "2.0" }), "format_version: only format 1 is known"],
  [JSON.stringify(planOf([vmChange(1, ["explode"])])), "resource_changes.0.change.actions.0"],
])("refuses input %#, and says how to get a plan", (input, reason) => {
  const review = () => reviewPlan(Buffer.from(input), { origin: "plan.json" });
  expect(review).toThrow(UserError);
  expect(review).toThrow(reason);
  expect(review).toThrow(/^plan\.json .*\nRun: tofu plan -out=tfplan/);
});

test("an error quotes nothing of the input", () => {
  expect(() => reviewPlan('{"password": hunter2}')).toThrow(/^(?!.*hunter2)/s);
});
