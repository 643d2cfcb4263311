/** The folders of lib/, each of which may import only those after it. */
const ORDER = [
  "cli",
  "constructs",
  "sync",
  "fleet",
  "inventory",
  "guest",
  "review",
  "image",
  "netbox",
  "vcenter",
  "tofu",
  "ssh",
  "http",
  "input",
];

const downwards = ORDER.slice(1).map((folder, index) => ({
  name: `${folder}-imports-only-downwards`,
  from: { path: `^lib/${folder}/` },
  to: { path: `^lib/(${ORDER.slice(0, index + 1).join("|")})/` },
}));

const rules = [
  ...downwards,
  { name: "no-circle", from: {}, to: { circular: true } },
  { name: "every-folder-has-its-place", from: {}, to: { path: `^lib/(?!(${ORDER.join("|")})/)[^/]+/` } },
  { name: "loose-files-import-no-folder", from: { path: "^lib/(?!index\\.ts)[^/]+$" }, to: { path: "^lib/[^/]+/" } },
  { name: "nothing-imports-the-index", from: {}, to: { path: "^lib/index\\.ts$" } },
  { name: "templates-stand-alone", from: { path: "^templates/" }, to: { path: "^lib/" } },
  {
    name: "only-constructs-import-cdktf",
    from: { pathNot: "^lib/constructs/" },
    to: { path: "(^|node_modules/)(cdktf|constructs|@cdktf)(/|$)" },
  },
  {
    name: "synthesis-has-one-door",
    from: { pathNot: "^lib/constructs/synthesis/" },
    to: { path: "^lib/constructs/synthesis/(?!index\\.ts)" },
  },
];

export default {
  forbidden: rules.map((rule) => ({ severity: "error", ...rule })),
  options: { tsPreCompilationDeps: true, doNotFollow: "node_modules", skipAnalysisNotInRules: true },
};
