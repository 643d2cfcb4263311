import { Workspace } from "../../../rig/tofu";

const stack = (input) => ({
  terraform: { backend: { local: { path: "../elsewhere.tfstate" } } },
  variable: { server: { default: "unset" } },
  resource: { terraform_data: { note: { input } } },
  output: { note: { value: "${terraform_data.note.output}" }, server: { value: "${var.server}" } },
});

test("a workspace needs no providers, keeps its state to itself and ignores the user's variables", async () => {
  process.env.TF_VAR_server = "vcenter.example.org";
  const workspace = await Workspace.create({ providers: false });
  try {
    await workspace.writeStack(stack("first"));
    await workspace.validate();
    await workspace.apply();
    expect(await workspace.outputs()).toEqual({ note: "first", server: "unset" });

    await workspace.writeStack(stack("second"));
    expect(await workspace.plan()).toMatchObject({ code: 2, changes: { "terraform_data.note": "update" } });
    await workspace.writeStack(stack("${nonsense.here}"));
    expect(await workspace.plan()).toMatchObject({ code: 1, json: { errored: true } });
  } finally {
    delete process.env.TF_VAR_server;
    await workspace.dispose();
  }
});
