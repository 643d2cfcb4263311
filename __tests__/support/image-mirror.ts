import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export const hash = (content: string | Buffer, algorithm = "sha256") =>
  createHash(algorithm).update(content).digest("hex");

/** A download site on loopback. */
export class Mirror {
  static async start(files: Record<string, string | Buffer> = {}): Promise<Mirror> {
    const mirror = new Mirror(files);
    await once(mirror.server.listen(0, "127.0.0.1"), "listening");
    return mirror;
  }

  readonly requests: { path: string; range?: string; authorization?: string }[] = [];
  /** By path: the coming responses break off after this many bytes each. */
  readonly cuts: Record<string, number[]> = {};
  readonly redirects: Record<string, string> = {};
  readonly statuses: Record<string, number[]> = {};
  knowsRanges = true;
  private readonly server = createServer((request, response) => this.answer(request, response));

  private constructor(readonly files: Record<string, string | Buffer>) {}

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  rangesOf(path: string) {
    return this.requests.filter((request) => request.path === path).map(({ range }) => range);
  }

  async stop(): Promise<void> {
    this.server.closeAllConnections();
    await once(this.server.close(), "close");
  }

  private answer({ url = "", headers: { range, authorization } }: IncomingMessage, response: ServerResponse) {
    const path = decodeURIComponent(url.split("?")[0]);
    this.requests.push({ path, range, authorization });
    if (path in this.redirects) return response.writeHead(302, { location: this.redirects[path] }).end();
    const status = this.statuses[path]?.shift() ?? (path in this.files ? undefined : 404);
    if (status) return response.writeHead(status).end();

    const file = this.files[path];
    const start = range && this.knowsRanges ? Number(/\d+/.exec(range)) : 0;
    const body = (typeof file === "string" ? Buffer.from(file) : file).subarray(start);
    if (start && !body.length) return response.writeHead(416).end();
    response.writeHead(start ? 206 : 200, { "content-length": body.length });
    const cut = this.cuts[path]?.shift();
    if (cut === undefined) return response.end(body);
    response.flushHeaders();
    return response.write(body.subarray(0, cut), () => response.socket?.end());
  }
}
