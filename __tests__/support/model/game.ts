import { reviewPlan, type Vm } from "../../../lib";
import { HELD_VARIABLE } from "../../../lib/stack-names";
import type { Plan } from "../../../rig/tofu-types";
import { BASE_PROPS, type Props } from "../fleet";
import { deployFrom } from "../image-library";
import type { Lab } from "../lab";
import { DEVICE_EDITS } from "./device-edits";
import type { Dice } from "./dice";
import { errorsIn, objectionsTo, type Objection } from "./objections";
import { RECORD_EDITS } from "./record-edits";
import { REMEDIES, undo } from "./remedies";
import { breaches, idsIn, isDue, machineAfter, type Outcome } from "./rules";
import { isManaged, propsFor, recordOf, type Server } from "./server";
import { VCENTER_EDITS } from "./vcenter-edits";
import { World } from "./world";

const EDITS = { ...RECORD_EDITS, ...DEVICE_EDITS, ...VCENTER_EDITS };
const FLEET_SIZE = 9;
const EDITS_IN_A_BATCH = 14;
const MOST_PLANS_FOR_A_BATCH = 8;

/** Plays batches of edits, and has each planned, reviewed and applied as a careful user would. */
export class Game {
  /** The broken rules. */
  readonly faults: string[] = [];
  readonly tally = { edits: 0, applies: 0, remedies: 0, undone: 0, plan: 0, review: 0, "apply command": 0 };
  /** The effects of all applied plans. */
  readonly effects = new Set<string>();

  private readonly world: World;
  private deck: string[] = [];

  constructor(
    private readonly lab: Lab,
    private readonly ova: string,
    private readonly dice: Dice,
    private readonly log: (line: string) => void,
  ) {
    this.world = new World(lab.vcenter, dice);
  }

  async playBatch() {
    const { world } = this;
    const managed = () => world.servers.filter(isManaged);
    if (world.servers.length > 0) await this.edit();
    while (managed().length < FLEET_SIZE) this.log(`VM ${world.add().id}: is new`);
    await this.apply(await this.acceptablePlan());
  }

  /** Edits are dealt from a deck, so that each has its turn. One that fits no server waits at the top. */
  private async edit() {
    const { world, dice } = this;
    if (this.deck.length < 2 * EDITS_IN_A_BATCH) {
      this.deck.push(...dice.shuffled(Object.keys(EDITS).filter((name) => !this.deck.includes(name))));
    }
    const isCrowded = world.servers.filter(isManaged).length > FLEET_SIZE + 3;
    const played: string[] = [];
    for (const name of isCrowded ? ["decommission", "decommission", ...this.deck] : this.deck) {
      if (played.length === EDITS_IN_A_BATCH) break;
      const { fits = () => true, isForUnmanaged = false, mayBeRefused, play } = EDITS[name]!;
      const scenes = world.servers
        .filter((server) => isManaged(server) !== isForUnmanaged)
        .map((server) => ({ world, dice, server, machine: world.machineOf(server)! }))
        .filter(fits);
      if (scenes.length === 0) continue;
      const scene = dice.pick(scenes);
      this.log(`VM ${scene.server.id} (${scene.server.name}): ${name}`);
      await play(scene);
      await world.look();
      if (mayBeRefused) world.suspects.add(scene.server.id);
      played.push(name);
    }
    this.deck = this.deck.filter((name) => !played.includes(name));
    this.tally.edits += played.length;
  }

  private async acceptablePlan() {
    const tried = new Set<string>();
    for (let count = 0; count < MOST_PLANS_FOR_A_BATCH; count++) {
      const plan = await this.plan();
      const objections = await objectionsTo(plan, this.lab.vcenter);
      if (objections.length === 0) return plan;
      await this.answer(objections, tried);
    }
    throw new Error("Neither the remedies nor undoing the edits led to a plan that could be applied.");
  }

  private async plan() {
    const { servers, interfaceOrder, existingFolders } = this.world;
    const props: Props = {
      ...propsFor(servers),
      templates: { ...BASE_PROPS.templates, ubuntu2404: "efi_template" },
      options: { onInvalid: "hold", interfaceOrder },
      vsphereTags: { category: "NetBox" },
      existing: { folders: [...existingFolders] },
      userData: "inline",
      customize: stopWaitingForGuest,
    };
    const records = servers.filter(({ isDeleted }) => !isDeleted).map(recordOf);
    await deployFrom(this.lab, this.ova, records, {}, props);
    return this.lab.workspace.plan();
  }

  /** Follows each remedy once. Where there is none left, the edit is undone. */
  private async answer(objections: Objection[], tried: Set<string>) {
    const { world } = this;
    const [remedied, stuck] = [new Set<number>(), new Set<number>()];
    for (const { from, text } of objections) {
      this.log(`  refused by the ${from}: ${text}`);
      this.tally[from]++;
      const named = world.servers.filter(({ id }) => idsIn(text).includes(id));
      if (from === "plan" && !named.some((server) => this.isSuspect(server)))
        this.fault(`a refusal has no cause: ${text}`);
      for (const server of named) {
        const followed = await this.remedy(server, text, tried);
        (followed ? remedied : stuck).add(server.id);
      }
    }
    for (const id of [...stuck].filter((id) => !remedied.has(id))) {
      this.log(`  VM ${id}: undo`);
      this.tally.undone++;
      await undo(id, world);
      for (const { name } of REMEDIES) tried.delete(`${id} ${name}`);
    }
    await world.look();
  }

  private async remedy(server: Server, refusal: string, tried: Set<string>) {
    for (const { name, answers, follow } of REMEDIES) {
      const attempt = `${server.id} ${name}`;
      if (!answers.test(refusal) || tried.has(attempt)) continue;
      if ((await follow(server, this.world, refusal)) === false) continue;
      this.log(`  VM ${server.id}: ${name}`);
      this.tally.remedies++;
      return tried.add(attempt);
    }
    return undefined;
  }

  private isSuspect(server: Server) {
    const machine = this.world.machineOf(server);
    return this.world.suspects.has(server.id) || machine?.hasSnapshot || (machine?.tpm && !server.tpm);
  }

  private async apply(plan: Plan) {
    const { world, lab } = this;
    const review = reviewPlan(plan.json);
    for (const { address, findings } of review.vms) {
      this.log(`  ${address}: ${findings.map(({ effect }) => effect).join(", ")}`);
      for (const { effect } of findings) this.effects.add(effect);
    }
    const before = await world.look();
    const { stderr } = await lab.workspace.tofu(["apply", "-parallelism=50", plan.file]);
    for (const error of errorsIn(stderr)) this.fault(`the apply failed: ${error}`);
    this.tally.applies++;
    for (const { type, change } of plan.json.resource_changes ?? []) {
      if (type === "vsphere_folder" && change.actions[0] === "forget")
        world.existingFolders.add(String(change.before?.path));
    }

    const { variables } = plan.json as any;
    const held = idsIn(Object.keys(variables[HELD_VARIABLE]?.value ?? {}).join());
    const outcome: Outcome = { world, review, before, after: await world.look(), held };
    for (const breach of await breaches(outcome)) this.fault(breach);
    for (const server of world.servers) {
      if (isDue(server, outcome)) world.settle(server, machineAfter(server, outcome));
      else if (!isManaged(server)) world.settle(server);
    }
    const second = await lab.workspace.tofu(["plan", "-detailed-exitcode"]);
    if (second.code !== 0)
      this.fault(
        `a second plan is not empty: ${second.stdout.replace(/^.*(Refreshing|Read).*\n/gm, "")}${second.stderr}`,
      );
  }

  private fault(text: string) {
    this.log(`  FAULT ${text}`);
    this.faults.push(text);
  }
}

/** An import turns the provider's wait for an address on, and the simulator has no guests to report one. */
function stopWaitingForGuest({ resource: { lifecycle } }: Vm) {
  const ignored = lifecycle?.ignoreChanges;
  const at = Array.isArray(ignored) ? ignored.indexOf("wait_for_guest_net_timeout") : -1;
  if (at >= 0) (ignored as string[]).splice(at, 1);
}
