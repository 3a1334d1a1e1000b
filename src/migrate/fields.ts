/* Reads configs and other values whose shape nothing promises. */

export function field(owner: unknown, ...keys: readonly string[]): unknown {
  return keys.reduce<unknown>(
    (value, key) => (typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined),
    owner,
  );
}

export function fieldsOf(owner: unknown, ...keys: readonly string[]): Record<string, unknown> {
  const value = field(owner, ...keys);
  return typeof value === "object" && value !== null ? { ...value } : {};
}
