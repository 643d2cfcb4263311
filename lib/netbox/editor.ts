import { z } from "zod";
import { withClient, type Client, type Query } from "./client";
import { NetboxError } from "./netbox-error";
import type { NetboxConnection } from "./options";
import { netboxObject, readRows } from "./paging";
import { checkServer, isAtLeast } from "./version";

const BAD_REQUEST = 400;
const NOT_FOUND = 404;
const LONGEST_CHANGELOG_MESSAGE = 200;

/** A list of NetBox's API, and the fields that are read of its rows. */
export interface Table<T> {
  /** Below `/api/`. */
  readonly path: string;
  readonly row: z.ZodType<T>;
}

/** Lends `work` an editor that leaves this message in NetBox's changelog. */
export function withEditor<T>(
  connection: NetboxConnection,
  message: string,
  work: (editor: Editor) => Promise<T>,
): Promise<T> {
  return withClient(connection, async (client) => work(new Editor(client, await checkServer(client), message)));
}

/** Reads and writes single records, for the commands that make some. */
export class Editor {
  constructor(
    private readonly client: Client,
    private readonly version: string,
    private readonly message: string,
  ) {}

  isAtLeast(version: string): boolean {
    return isAtLeast(this.version, version);
  }

  /** In the order of their ids. */
  async list<T>({ path, row }: Table<T>, query: Query = {}): Promise<T[]> {
    const { data, error } = z.array(row).safeParse(await readRows(this.client, path, query));
    if (data) return data;
    throw new NetboxError(
      `/api/${path} gave rows that are not NetBox's (at ${error.issues[0]?.path.join(".")}). ` +
        "Check the address, and any proxy on the way.",
    );
  }

  async create<T>({ path, row }: Table<T>, fields: object): Promise<T> {
    return (await this.client.send({ method: "POST", path, body: this.logged(fields), expect: row })).body;
  }

  /** Makes a record whose name NetBox keeps unique, unless another run has just done so. */
  async createOnce<T>(table: Table<T>, fields: object, find: () => Promise<T | undefined>): Promise<T> {
    try {
      return await this.create(table, fields);
    } catch (error) {
      const mayExist = error instanceof NetboxError && (isInvalid(error) || isUnanswered(error));
      const found = mayExist ? await find() : undefined;
      if (found === undefined) throw error;
      return found;
    }
  }

  async change({ path }: Table<unknown>, id: number, fields: object): Promise<void> {
    await this.client.send({ method: "PATCH", path: `${path}${id}/`, body: this.logged(fields), expect: netboxObject });
  }

  /** A record that is gone already is no error. */
  async delete({ path }: Table<unknown>, id: number): Promise<void> {
    try {
      await this.client.send({ method: "DELETE", path: `${path}${id}/`, body: this.logged({}), expect: z.unknown() });
    } catch (error) {
      if (!(error instanceof NetboxError && error.status === NOT_FOUND)) throw error;
    }
  }

  private logged(fields: object): object {
    const changelog_message = this.message.slice(0, LONGEST_CHANGELOG_MESSAGE);
    return this.isAtLeast("4.4") ? { ...fields, changelog_message } : fields;
  }
}

/** Whether NetBox turned the fields down. */
export function isInvalid(error: unknown): boolean {
  return error instanceof NetboxError && error.status === BAD_REQUEST;
}

/** Whether the request may have been carried out all the same. */
export function isUnanswered(error: unknown): boolean {
  return error instanceof NetboxError && (error.status === undefined || error.status >= 500);
}
