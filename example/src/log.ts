export enum Level {
  Info,
  Warning,
}

// The name of a level is looked up by its number, which only an enum can do. So this one is reported, and not fixed.
export function log(level: Level, text: string): void {
  console.log(`[${Level[level]}] ${text}`);
}
