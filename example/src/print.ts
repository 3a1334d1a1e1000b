import { Level } from "./log.js";

// The name is looked up by number, in another file than the enum's. So `--fix` leaves it, and the command converts it.
export function print(level: Level, text: string): void {
  console.log(`[${Level[level]}] ${text}`);
}
