import { randomBytes } from "node:crypto";
import { z } from "zod";
import type { Fields } from "../input/values";
import { isInvalid, withEditor, type Editor, type Table } from "./editor";
import { NetboxError } from "./netbox-error";
import type { NetboxConnection } from "./options";

const named = z.looseObject({ name: z.string() });
const typed = named.extend({ object_types: z.array(z.string()) });

/** Each list is as NetBox 4.2 and later take it, but that groups and users go by name. */
export const DEFINITIONS = {
  "custom-fields": z.array(typed.extend({ related_object_type: z.string().optional() })),
  tags: z.array(named.extend({ slug: z.string() })),
  "config-contexts": z.array(named),
  groups: z.array(named),
  permissions: z.array(typed.extend({ groups: z.array(named) })),
  tokens: z.array(z.looseObject({ user: z.object({ username: z.string() }) })),
};

export type Definitions = { readonly [Kind in keyof typeof DEFINITIONS]: z.infer<(typeof DEFINITIONS)[Kind]> };

/** One object that NetBox is to have. */
export interface Preparation {
  readonly kind: string;
  readonly name: string;
  readonly outcome: "pending" | "written" | "exists";
  /** A new token, which NetBox does not show again. */
  readonly secret?: string;
}

export interface PrepareOptions extends NetboxConnection {
  readonly definitions: Definitions;
  /** Makes the objects, which are otherwise only listed. @default false */
  readonly write?: boolean;
  /** Called as each is done, so that a later failure loses no token. */
  readonly onPreparation: (preparation: Preparation) => void;
}

const row = z.looseObject({ id: z.int() });
const TOKENS = {
  path: "users/tokens/",
  row: row.extend({ user: z.object({ username: z.string() }), key: z.string().nullish(), token: z.string().nullish() }),
};

/** Makes the fields, tags, contexts, users and tokens that NetBox lacks, and changes none that it has. */
export function prepareNetbox(options: PrepareOptions): Promise<void> {
  return withEditor(options, "netbox-vsphere prepare", (editor) => new Preparer(editor, options).run());
}

class Preparer {
  constructor(
    private readonly editor: Editor,
    private readonly options: PrepareOptions,
  ) {}

  async run(): Promise<void> {
    const { definitions } = this.options;
    for (const field of definitions["custom-fields"]) {
      await this.ensure("custom field", "extras/custom-fields/", "name", this.customField(field));
    }
    for (const tag of definitions.tags) await this.ensure("tag", "extras/tags/", "slug", tag);
    for (const context of definitions["config-contexts"]) {
      await this.ensure("config context", "extras/config-contexts/", "name", context);
    }

    const groups = new Map<string, number | undefined>();
    for (const group of definitions.groups)
      groups.set(group.name, await this.ensure("group", "users/groups/", "name", group));
    for (const permission of definitions.permissions) {
      const types = permission.object_types.filter(
        (type) => type !== "dcim.macaddress" || this.editor.isAtLeast("4.2"),
      );
      const fields = {
        ...permission,
        object_types: types,
        groups: permission.groups.map(({ name }) => groups.get(name)),
      };
      if (types.length > 0) await this.ensure("permission", "users/permissions/", "name", fields);
    }

    const users = new Map<string, number | undefined>();
    for (const [username, group] of groups) {
      // Nobody is to know it. The start satisfies NetBox's rules for passwords.
      const password = `Aa1${randomBytes(24).toString("hex")}`;
      users.set(
        username,
        await this.ensure("user", "users/users/", "username", { username, password, groups: [group] }),
      );
    }
    const holders = (await this.editor.list(TOKENS)).map(({ user }) => user.username);
    for (const token of definitions.tokens) {
      const { username: name } = token.user;
      const outcome = this.outcome(holders.includes(name));
      const secret =
        outcome === "written" ? await this.token({ ...token, user: users.get(name) ?? token.user }) : undefined;
      this.options.onPreparation({ kind: "token", name, outcome, secret });
    }
  }

  /** Gives the object's id, unless it is yet to be made. */
  private async ensure(kind: string, path: string, key: string, fields: Fields): Promise<number | undefined> {
    const table: Table<z.infer<typeof row>> = { path, row };
    const name = String(fields[key]);
    const find = async (): Promise<{ id: number } | undefined> =>
      (await this.editor.list(table, { [key]: [name] })).find((each) => each[key] === name);
    const found = await find();
    const outcome = this.outcome(found !== undefined);
    const object = outcome === "written" ? await this.editor.createOnce<{ id: number }>(table, fields, find) : found;
    this.options.onPreparation({ kind, name, outcome });
    return object?.id;
  }

  private outcome(exists: boolean): Preparation["outcome"] {
    return exists ? "exists" : this.options.write ? "written" : "pending";
  }

  private customField(field: Definitions["custom-fields"][number]): Fields {
    if (this.editor.isAtLeast("4.0")) return field;
    const { object_types, related_object_type, ...rest } = field;
    return { ...rest, content_types: object_types, object_type: related_object_type };
  }

  private async token(fields: Fields): Promise<string> {
    if (!this.editor.isAtLeast("4.5")) {
      // NetBox may be set never to show a token, as it is from 4.3, but it takes one that it is given.
      const key = randomBytes(20).toString("hex");
      await this.editor.create(TOKENS, { ...fields, key });
      return key;
    }
    const made = await this.editor.create(TOKENS, fields).catch((error: unknown) => {
      // An nbt_ token needs API_TOKEN_PEPPERS, which an upgraded NetBox may lack.
      if (!isInvalid(error) || !/pepper/i.test(String(error))) throw error;
      return this.editor.create(TOKENS, { ...fields, version: 1 });
    });
    if (made.token) return made.version === 2 ? `nbt_${made.key}.${made.token}` : made.token;
    await this.editor.delete(TOKENS, made.id);
    throw new NetboxError(
      `NetBox did not show the token that it made for ${made.user.username}. Make one in its web interface.`,
    );
  }
}
