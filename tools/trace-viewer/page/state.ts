// What the user has chosen is kept in the address, so that a reload or a shared link shows the same.

const DEFAULTS = { id: "", search: "", only: "", party: "", protocol: "", scope: "conversation" };

export const state = { ...DEFAULTS };

export function readAddress(): void {
  const given = new URLSearchParams(location.hash.slice(1));
  for (const key of Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]) state[key] = given.get(key) ?? DEFAULTS[key];
}

export function change(changes: Partial<typeof DEFAULTS>): void {
  Object.assign(state, changes);
  const set = Object.entries(state).filter(([key, value]) => value !== DEFAULTS[key as keyof typeof DEFAULTS]);
  history.replaceState(null, "", `#${new URLSearchParams(set)}`);
}
