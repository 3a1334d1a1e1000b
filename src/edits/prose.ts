const MOST_ITEMS = 6;
const LONGEST_ITEM = 60;

/** Code or a name, on one line and short enough for a message. */
export function abbreviate(text: string, longest = LONGEST_ITEM): string {
  const line = text.replace(/\s*\n\s*/g, " ");
  return line.length > longest ? `${line.slice(0, longest - 1)}…` : line;
}

/** The first few items, and a count of the rest. */
export function firstItems(items: readonly string[], most = MOST_ITEMS): string[] {
  const shown = items.length > most ? items.slice(0, most - 1) : items;
  const rest = items.length - shown.length;
  return [...shown.map((item) => abbreviate(item)), ...(rest > 0 ? [`${String(rest)} more`] : [])];
}

/** `a, b and c`. */
export function listInProse(items: readonly string[], most = MOST_ITEMS): string {
  const shown = firstItems(items, most);
  const last = shown.pop() ?? "";
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : last;
}
