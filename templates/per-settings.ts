import type { GuestSettings } from "./settings";

/** Makes `render` run once for all the guests that share their settings. */
export function perSettings<T extends object>(render: (settings: GuestSettings) => T): (settings: GuestSettings) => T {
  const results = new WeakMap<GuestSettings, T>();
  return (settings) => {
    let result = results.get(settings);
    if (!result) results.set(settings, (result = render(settings)));
    return result;
  };
}
