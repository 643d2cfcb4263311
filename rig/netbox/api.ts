import type { NetboxObject } from "../../lib/netbox/snapshot";

/** A bare client that shares no code with the one under test. Paths are below `/api/`. */
export interface NetboxApi {
  get<T = NetboxObject>(path: string): Promise<T>;
  post<T = NetboxObject>(path: string, body: unknown): Promise<T>;
  patch(path: string, body: unknown): Promise<NetboxObject>;
  delete(path: string): Promise<void>;
}

export function netboxApi(url: string, token: string): NetboxApi {
  async function call<T>(method: string, path: string, body?: unknown): Promise<T> {
    const headers = { authorization: `Token ${token}`, "content-type": "application/json" };
    const response = await fetch(`${url}/api/${path}`, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text.slice(0, 2000)}`);
    return (text ? JSON.parse(text) : undefined) as T;
  }
  return {
    get: (path) => call("GET", path),
    post: (path, body) => call("POST", path, body),
    patch: (path, body) => call("PATCH", path, body),
    delete: (path) => call("DELETE", path),
  };
}
